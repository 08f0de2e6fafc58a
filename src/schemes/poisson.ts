/**
 * The electric field of a periodic plasma. The spectral solution of Poisson's equation is a convolution of the
 * charge density, which costs about as much as one pass over a square grid, and needs no transform on the device.
 */

import { sum, times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Action, transferring } from '../kernels/actions.js';
import { copied, KernelBuilder } from '../kernels/builder.js';
import { componentsOf, denseField, type Field } from '../kernels/field.js';
import { reduceAlong } from '../kernels/reduction.js';
import type { Workspace } from '../kernels/workspace.js';
import { type Box, withRange } from '../mesh/grid.js';

export interface Poisson {
  /** Finds the field of the current state. */
  readonly kernels: readonly Action[];
  /** Finds the potential that goes with the field last found. */
  readonly potentialKernels: readonly Schedule[];
  readonly electric: Field;
  readonly potential: Field;
}

/** HyPar takes the period to be 2 pi. To match it, a period this close counts as 2 pi written with few digits. */
const SAME_PERIOD = 1e-5;

/** The field and the potential at each distance from a unit of charge at one of `count` points. */
function responses(count: number, period: number, matchHyPar: boolean): number[][] {
  const lowest =
    matchHyPar && Math.abs(period / (2 * Math.PI) - 1) < SAME_PERIOD ? 1 : (2 * Math.PI) / period;
  const [sines, cosines] = [Math.sin, Math.cos].map((wave) =>
    times(count, (i) => wave((2 * Math.PI * i) / count)),
  );
  const modes = times(count >> 1, (i) => i + 1);
  const weight = (mode: number): number => (2 * mode === count ? 1 : 2) / count;
  const response = (wave: number[], power: number): number[] =>
    times(count, (distance) =>
      sum(modes.map((mode) => (weight(mode) * wave[(mode * distance) % count]) / (mode * lowest) ** power)),
    );
  return [response(sines, 1), response(cosines, 2)];
}

/** The charge at every point along the first axis, on every rank. */
function chargeDensity(space: Workspace): { kernels: readonly Action[]; results: Field } {
  const { own, grid } = space;
  const { comm } = space.setup.split;
  const kernel = new KernelBuilder(space, 'charge', own, 1);
  const partial = reduceAlong(kernel, [['add', kernel.call<Scalar>('charge', kernel.cell())]]);
  if (comm.size === 1) return partial;
  const results = denseField('charge', withRange(grid.interior, 1, 0, 1), 1);
  const addUp = transferring({
    from: partial.results.buffer,
    to: results.buffer,
    between: (from, to) => async (engine) => {
      const charges = new Float64Array(grid.size[0]);
      charges.set(await engine.read(from, 0, own.size[0]), own.start[0]);
      engine.write(to, 0, comm.allreduce(charges, 'add'));
    },
  });
  return { kernels: [...partial.kernels, addUp], results };
}

/** Fills the field and the potential in `fields`. HyPar leaves them zero at ghost points. */
export function solvePoisson(space: Workspace, fields: Field): Poisson {
  const [{ grid }, matchHyPar] = [space.setup, space.setup.quirks.electricField];
  const [count] = grid.size;
  const density = chargeDensity(space);
  const period = (count * (grid.x(0, count - 1) - grid.x(0, 0))) / (count - 1);
  const [first, end] = [space.own.start[0] - 1, space.own.start[0] + space.own.size[0] + 1].map((i) =>
    matchHyPar ? Math.max(0, Math.min(i, count)) : i,
  );
  const pairs: Box = { start: [first, 0], size: [end - first, count] };
  const targets = [0, 1].map((component) => componentsOf(fields, component, 1));

  const [kernels, potentialKernels] = responses(count, period, matchHyPar).map((response, component) => {
    const byDistance = space.tables.constant(
      { components: 1, componentStride: 1, strides: [1, -1], origin: count },
      Float64Array.from(times(2 * count + 1, (i) => response[i % count])),
    );
    const kernel = new KernelBuilder(space, 'convolution', pairs, 1);
    // A uniform charge has no field, so taking one away changes nothing but the rounding.
    const [source, uniform] = [density.results.strides.toReversed(), [0, 0]].map((strides) =>
      kernel.read({ ...density.results, strides }),
    );
    const [term] = kernel.call('times', kernel.read(byDistance), kernel.call('minus', source, uniform));
    const convolution = reduceAlong(kernel, [['add', term]]);
    const copy = copied(space, 'field', withRange(pairs, 1, 0, 1), convolution.results, targets[component]);
    return [...convolution.kernels, ...copy];
  });
  const [electric, potential] = targets;
  return { kernels: [...density.kernels, ...kernels], potentialKernels, electric, potential };
}
