/** What is measured on the device for a report. */

import { countWhile, denseStrides, product, times, unravel } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { componentsOf, type Field } from '../../kernels/field.js';
import type { Reduction } from '../../kernels/reduction.js';
import { type Totals, totalsOf } from '../../kernels/totals.js';
import type { Workspace } from '../../kernels/workspace.js';
import { positionOf } from '../../mesh/layout.js';
import { arePositive } from '../../schemes/positivity.js';
import { limitingRates, STEP_LIMITS, stepRates } from '../time/step-rate.js';

/** For each value that must be positive: 0, or one more than the number of the last point where it is not. */
function unphysicalPoints(kernel: KernelBuilder): State {
  const { space } = kernel;
  const offsets = denseStrides(space.grid.size).map((stride, axis) =>
    kernel.apply('mul', stride, kernel.index(axis)),
  );
  const place = kernel.sum([kernel.graph.constant(1), ...offsets]);
  return arePositive(kernel, kernel.cell().u).map((holds) => kernel.apply('select', holds, 0, place));
}

export interface StateMeasures {
  /** The CFL number of the step, over dt. */
  readonly crossingRate: number;
  /** One over the next step at a CFL number of 1, and the same for each of `stepRates` alone. */
  readonly stepRate: number;
  readonly limitRates: readonly number[];
  readonly squaredChange: number;
  readonly integrals: readonly number[];
  /** What `unphysicalPoints` gives. */
  readonly unphysical: readonly number[];
}

export function measureState(space: Workspace, previous: Field): Totals<StateMeasures> {
  return totalsOf(space, 'measure', (kernel) => {
    const [before, after] = [kernel.cell(previous), kernel.cell()];
    const rates = limitingRates(kernel, stepRates(kernel));
    return {
      crossingRate: ['max', kernel.call<Scalar>('crossing_rate', before, kernel.inverseWidths())],
      stepRate: ['max', kernel.call<Scalar>('stable_rate', rates.slice(0, STEP_LIMITS.length))],
      limitRates: ['max', rates],
      squaredChange: ['add', kernel.call<Scalar>('squared_change', before.u, after.u)],
      integrals: ['add', kernel.scaled(kernel.volume(), after.u)],
      unphysical: ['max', unphysicalPoints(kernel)],
    };
  });
}

/** The variables at each probe, interpolated linearly along each axis. Past the outermost points they are level.
 * A rank gives the part of its own points. */
export function measureProbes(space: Workspace): Reduction {
  const { grid, nvars, probes, split } = space.setup;
  const count = nvars * probes.length;
  const results = space.field('probes', count, { place: 'global' });
  const kernels = probes.flatMap((point, number) => {
    const kernel = KernelBuilder.once(space, 'probe');
    const below = point.map((x, axis) => countWhile(grid.coordinates[axis], (at) => at <= x));
    const cell = below.map((count, axis) => Math.max(0, Math.min(count, grid.size[axis] - 1) - 1));
    const fractions = cell.map((i, axis) =>
      Math.max(0, Math.min((point[axis] - grid.x(axis, i)) / (grid.x(axis, i + 1) - grid.x(axis, i)), 1)),
    );
    const corners = times(2 ** grid.ndims, (corner) => {
      const offset = unravel(corner, Array(grid.ndims).fill(2));
      const weight = product(offset.map((up, axis) => (up ? fractions[axis] : 1 - fractions[axis])));
      const index = cell.map((i, axis) => i + offset[axis]);
      if (split.ownerOf(index) !== split.comm.rank) return kernel.zeros();
      const origin = positionOf(space.state, 0, index);
      return kernel.scaled(weight, kernel.read({ ...space.state, origin }));
    });
    kernel.write(componentsOf(results, number * nvars, nvars), kernel.total(corners));
    return kernel.finish();
  });
  return { kernels, results, combinations: Array(count).fill('add') };
}
