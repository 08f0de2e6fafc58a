/**
 * A V-cycle of cell-centred multigrid on this rank's points, for a stencil of blocks. Coarse cells join two cells along
 * an axis, and their equations are the sums of their cells' equations (Wesseling, 1992). The smoother is damped Jacobi on
 * the blocks of the points.
 */

import { product, times, unravel } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { type Field, remapped } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type Box, boxOf } from '../../mesh/grid.js';
import type { Matrix } from '../time/jacobians.js';
import { multiple, summed } from '../time/jacobians.js';
import { Blocks, blockField } from './blocks.js';
import type { Context, Preconditioner, StageEquation } from './context.js';
import { isPoised } from './growth.js';
import { hasImplicitWaves, openAxes, ownJacobian, residualOf, rowSumOf, type Stencil } from './stencil.js';

const DAMPING = 0.8;

interface Level extends Stencil {
  /** Along each axis, how many of the finest cells a whole cell spans. */
  readonly spans: readonly number[];
}

interface Cycle {
  readonly space: Workspace;
  readonly gammaDt: Field;
  /** What a coarser level's couplings are, over the sum of the finer couplings. */
  readonly couplingFactor: number;
  readonly assembly: Action[];
  readonly factoring: Action[];
}

/** How many of the finest cells the current cell holds. The last along an axis may be short. */
function volumeOf(kernel: KernelBuilder, { box, spans }: Level): Scalar {
  const widths = spans.map((span, axis) => {
    const last = kernel.space.own.size[axis] - span * (box.size[axis] - 1);
    return kernel.apply('select', kernel.isAt(box.start[axis] + box.size[axis] - 1, axis), last, span);
  });
  return widths.reduce((a, b) => kernel.apply('mul', a, b));
}

/** The inverse of each point's own block, times the damping. */
function smootherOf({ space, gammaDt, factoring }: Cycle, level: Level, damping: number): Blocks {
  const kernel = new KernelBuilder(space, 'multigrid blocks', level.box);
  const own = ownJacobian(kernel, level, openAxes(level));
  const factors = kernel.call('stage_matrix', own, volumeOf(kernel, level), kernel.read(gammaDt)[0]);
  const inverse = own.map((_, k) =>
    kernel.call('solved', factors, kernel.scaled(damping, kernel.call('unit', k))),
  );
  const [blocks] = Blocks.stored('inverse blocks', level, [kernel, [inverse]]);
  factoring.push(...kernel.finish());
  return blocks;
}

/** Joins cells along the axes where they are narrowest, since a point smoother does not smooth along the others. */
function factorsOf({ grid, own }: Workspace, level: Level): number[] {
  const widths = grid.axes.map((axis) => {
    const length = grid.x(axis, own.start[axis] + own.size[axis]) - grid.x(axis, own.start[axis]);
    return level.box.size[axis] > 1 ? (level.spans[axis] * length) / own.size[axis] : Infinity;
  });
  return widths.map((width) => (width < 1.5 * Math.min(...widths) ? 2 : 1));
}

/** The views in which a coarse cell sees each of its cells. A cell past the edge holds zeros, or is never read. */
function childrenOf({ start }: Box, factors: number[]): { offset: number[]; view(field: Field): Field }[] {
  return times(product(factors), (number) => unravel(number, factors)).map((offset) => ({
    offset,
    view: (field) =>
      factors.reduce((moved, by, axis) => remapped(moved, axis, start[axis] + offset[axis], by), field),
  }));
}

function coarsened({ space, couplingFactor, assembly }: Cycle, fine: Level, factors: number[]): Level {
  const box = boxOf(fine.box.size.map((count, axis) => Math.ceil(count / factors[axis])));
  const kernel = new KernelBuilder(space, 'multigrid coarsening', box);
  const children = childrenOf(fine.box, factors);
  const pairs = fine.couplings.map((blocks, axis) => {
    function layer(side: number, at: number): Matrix {
      const inLayer = children.filter(({ offset }) => offset[axis] === at);
      const parts = inLayer.map(({ view }) => blocks.read(kernel, view)[side]);
      return summed(kernel, parts);
    }
    const isShort =
      fine.box.size[axis] % factors[axis] ? kernel.flag(kernel.isAt(box.size[axis] - 1, axis)) : 0;
    const above = summed(kernel, [layer(1, factors[axis] - 1), multiple(kernel, isShort, layer(1, 0))]);
    return [layer(0, 0), above].map((one) => multiple(kernel, factors[axis] > 1 ? couplingFactor : 1, one));
  });
  const parts = children.map(({ view }) => rowSumOf(kernel, fine, view));
  const lists = [[summed(kernel, parts)], ...pairs].map((matrices) => [kernel, matrices] as const);
  const [rowSum, ...couplings] = Blocks.stored('stencil', { box }, ...lists);
  assembly.push(...kernel.finish());
  const spans = fine.spans.map((span, axis) => span * factors[axis]);
  return { box, wraps: fine.wraps, couplings, rowSums: [rowSum], spans };
}

/** The kernels that take a right side to an approximate solution. `mask` tells which points take the coarse correction. */
function vCycle(cycle: Cycle, level: Level, right: Field, solution: Field, mask?: Field): Action[] {
  const { space } = cycle;
  const { box } = level;
  const isCoarsest = openAxes(level).length === 0;
  const smoother = smootherOf(cycle, level, isCoarsest ? 1 : DAMPING);
  const smoothed = (kernel: KernelBuilder, residual: State): State =>
    kernel.call('applied', smoother.read(kernel)[0], residual);
  const fieldOn = (on: Box, name: string): Field =>
    blockField(space, `multigrid ${name}`, { box: on }, space.setup.nvars);
  const [x, residual] = [isCoarsest ? solution : fieldOn(box, 'iterate'), fieldOn(box, 'residual')];
  const [first, measuring, last] = ['smoothing', 'residual', 'smoothing'].map(
    (name) => new KernelBuilder(space, `multigrid ${name}`, box),
  );
  first.write(x, smoothed(first, first.read(right)));
  if (isCoarsest) return first.finish();
  const leftOf = (kernel: KernelBuilder): State =>
    residualOf(kernel, level, { gammaDt: cycle.gammaDt, x, right }, volumeOf(kernel, level));
  measuring.write(residual, leftOf(measuring));
  last.write(solution, last.call('plus', last.read(x), smoothed(last, leftOf(last))));

  const factors = factorsOf(space, level);
  const [coarse, children] = [coarsened(cycle, level, factors), childrenOf(box, factors)];
  const [coarseRight, correction] = ['right side', 'correction'].map((name) => fieldOn(coarse.box, name));
  const [down, up] = ['restriction', 'prolongation'].map(
    (name) => new KernelBuilder(space, `multigrid ${name}`, coarse.box),
  );
  down.write(coarseRight, down.total(children.map(({ view }) => down.read(view(residual)))));
  for (const { view } of children) {
    const [isCorrected] = up.read(mask ? view(mask) : [1]);
    up.write(view(x), up.call('combine', up.read(view(x)), isCorrected, up.read(correction)));
  }
  const below = vCycle(cycle, coarse, coarseRight, correction);
  return [first.finish(), measuring.finish(), down.finish(), below, up.finish(), last.finish()].flat();
}

export function multigrid(
  { space, stage }: Context,
  stencil: Stencil,
  { gammaDt, scales }: StageEquation,
  output: Field,
): Preconditioner {
  // Sums of equations give upwinding its right couplings, but diffusion twice its own.
  const couplingFactor = hasImplicitWaves(space) ? 1 : 0.5;
  const cycle: Cycle = { space, gammaDt, couplingFactor, assembly: [], factoring: [] };
  // A coarse grid carries errors everywhere. So it does not correct a point at which the source would make them grow.
  const mask = space.has('source') ? space.field('coarse correction mask', 1) : undefined;
  if (mask) {
    const kernel = new KernelBuilder(space, 'multigrid mask');
    kernel.write(mask, [kernel.apply('select', isPoised(kernel, stage, scales), 0, 1)]);
    cycle.assembly.push(...kernel.finish());
  }
  const { nvars } = space.setup;
  const input = space.field('multigrid right side', nvars, { isCorrection: true, isShared: true });
  const finest = { ...stencil, spans: stencil.box.size.map(() => 1) };
  const application = vCycle(cycle, finest, input, output, mask);
  return { input, assembly: cycle.assembly, factoring: cycle.factoring, application };
}
