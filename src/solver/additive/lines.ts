/**
 * Approximate factorisation on this rank's points, in its diagonally dominant form (Bardina and Lombard, 1987). With D
 * the points' own blocks, and X and Y the couplings along two axes, it inverts (D + X) D⁻¹ (D + Y): a block-tridiagonal
 * solve along each axis in turn. On one axis that is exact. Lines end at a periodic face.
 */

import { times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import { isZero, KernelBuilder } from '../../kernels/builder.js';
import { type Field, remapped } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Matrix } from '../time/jacobians.js';
import { multiple, summed } from '../time/jacobians.js';
import { type BlockPlace, Blocks, blockField, bundleWidthOf } from './blocks.js';
import type { Preconditioner } from './context.js';
import { ownJacobian, type Stencil } from './stencil.js';

/** A matrix with a 1 wherever elimination can leave an entry: between any two variables that some matrices link. */
function fillOf(kernel: KernelBuilder, matrices: readonly Matrix[]): Matrix {
  const linked = matrices[0].map((column, k) =>
    column.map((_, v) => v === k || matrices.some((one) => !isZero(one[k][v]))),
  );
  for (const via of linked.keys())
    for (const column of linked.filter((one) => one[via]))
      for (const [v, holds] of linked[via].entries()) column[v] ||= holds;
  return linked.map((column) => column.map((holds) => kernel.graph.constant(Number(holds))));
}

/** The lines along an axis, in bundles of neighbours that are solved side by side. */
interface Bundles extends BlockPlace {
  /** Shows a field on the grid to a kernel over the bundles. Its box has one more axis, which counts them. */
  view(field: Field): Field;
  /** Whether the current line is on the grid, since the last bundle may overhang it. */
  exists(kernel: KernelBuilder): Scalar;
}

/** The factors of a bundle lie in one stretch of memory, in the order in which a solve reads them. */
function bundlesOf(space: Workspace, axis: number): Bundles {
  const { own, grid } = space;
  const [across, ...others] = grid.axes.toSpliced(axis, 1);
  if (across === undefined)
    return { box: own, view: (field) => field, exists: (kernel) => kernel.graph.constant(1) };
  const [count, width] = [own.size[across], bundleWidthOf(space, across)];
  return {
    box: { start: [...own.start, 0], size: [...own.size.with(across, width), Math.ceil(count / width)] },
    order: [across, axis, grid.ndims, ...others],
    margins: [axis],
    view: (field) => ({ ...field, strides: [...field.strides, width * field.strides[across]] }),
    exists(kernel) {
      const line = kernel.sum([
        kernel.graph.index(across),
        kernel.apply('mul', width, kernel.index(grid.ndims)),
      ]);
      return count % width ? kernel.apply('less', line, count) : kernel.graph.constant(1);
    },
  };
}

/**
 * Thomas's algorithm for blocks. After the first axis, the right side is multiplied by D first. Elimination gives
 * y = fromRight r + fromBefore y before, and substitution x = y + multiplier x after. It solves for `right`, into
 * `solution` and perhaps a copy, whose ghost points need not stay zero.
 */
function solvesAlong(
  space: Workspace,
  stencil: Stencil,
  gammaDt: Field,
  axis: number,
  [right, solution, copy]: readonly Field[],
): Pick<Preconditioner, 'factoring' | 'application'> {
  const bundles = bundlesOf(space, axis);
  const { box, view, exists } = bundles;
  const kernel = new KernelBuilder(space, `line factors along axis ${axis}`, box, axis);
  const [factor] = kernel.read(view(gammaDt));
  const identity = times(space.setup.nvars, (k) => kernel.call('unit', k));
  const [below, above] = stencil.couplings[axis]
    .read(kernel, view)
    .map((one) => multiple(kernel, factor, one));
  const jacobian = ownJacobian(kernel, stencil, space.grid.axes, view);
  const own = summed(kernel, [identity, multiple(kernel, factor.negatedIf(true), jacobian)]);
  const fill = fillOf(kernel, [own, below, above]);
  const [multipliers] = Blocks.like(space, 'line multipliers', bundles, [[fill]]);
  const carried = multipliers.loopCarried(kernel)[0].map((column) => kernel.call('applied', below, column));
  const pivot = kernel.call('factored', summed(kernel, [own, multiple(kernel, -1, carried)]));
  const divided = (matrix: Matrix): Matrix => matrix.map((column) => kernel.call('solved', pivot, column));
  multipliers.write(kernel, [divided(above)]);
  const factors = [axis === 0 ? identity : own, below].map(divided);
  const [elimination] = Blocks.stored('line factors', bundles, [kernel, factors]);

  const eliminated = view(blockField(space, 'eliminated lines', { box: space.own }, space.setup.nvars));
  const [forward, back] = ['elimination', 'substitution'].map(
    (name) => new KernelBuilder(space, `line ${name} along axis ${axis}`, box, axis),
  );
  const [fromRight, fromBefore] = elimination.read(forward);
  const parts = [
    forward.call('applied', fromRight, forward.read(view(right))),
    forward.call('applied', fromBefore, forward.loopCarried(eliminated)),
  ];
  forward.write(eliminated, forward.total(parts));

  const reversed = (field: Field): Field =>
    remapped(field, axis, 2 * box.start[axis] + box.size[axis] - 1, -1);
  const [multiplier] = multipliers.read(back, reversed);
  const fromAfter = back.call('applied', multiplier, back.loopCarried(reversed(view(solution))));
  const x = back.call('plus', back.read(reversed(eliminated)), fromAfter);
  back.write(reversed(view(solution)), x);
  const isOnGrid = exists(back);
  if (copy) back.write(reversed(view(copy)), x, isOnGrid.constant ? {} : { when: isOnGrid });
  return {
    factoring: kernel.finish(),
    application: [...forward.finish({ feedsNext: true }), ...back.finish()],
  };
}

export function lineSolves(
  space: Workspace,
  stencil: Stencil,
  gammaDt: Field,
  output: Field,
): Preconditioner {
  const { axes } = space.grid;
  const fields = times(axes.length + 1, () =>
    blockField(space, 'line solution', { box: space.own }, space.setup.nvars),
  );
  const solves = axes.map((axis) => {
    const copy = axis === axes.length - 1 ? [output] : [];
    return solvesAlong(space, stencil, gammaDt, axis, [fields[axis], fields[axis + 1], ...copy]);
  });
  return {
    input: fields[0],
    assembly: [],
    factoring: solves.flatMap(({ factoring }) => factoring),
    application: solves.flatMap(({ application }) => application),
  };
}
