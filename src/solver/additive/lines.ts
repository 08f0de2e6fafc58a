/**
 * Approximate factorisation on this rank's points, in its diagonally dominant form (Bardina and Lombard, 1987). With D
 * the points' own blocks, and X and Y the couplings along two axes, it inverts (D + X) D⁻¹ (D + Y): a block-tridiagonal
 * solve along each axis in turn. On one axis that is exact. Lines end at a periodic face.
 */
import { times } from '../../arrays.js';
import type { Action } from '../kernels/actions.js';
import { isZero, KernelBuilder } from '../kernels/builder.js';
import { type Field, remapped } from '../kernels/field.js';
import { Blocks, levelField, type Matrix, multiple, summed } from './blocks.js';
import type { Context, Preconditioner, PreconditionerFields } from './context.js';
import { lowOrderStencil, ownJacobian } from './stencil.js';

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

export function lineSolves(
  context: Context,
  { gammaDt, input, output }: PreconditionerFields,
): Preconditioner {
  const { space } = context;
  // Schemes of high order damp little, and half of the first order's damping matches them best.
  const stencil = lowOrderStencil(context, space.setup.interpolation.order > 1 ? 0.5 : 1);
  const { box } = stencil;
  const { axes } = space.grid;
  const { nvars } = space.setup;
  const [factoring, application]: Action[][] = [[], []];
  let right = input;
  for (const axis of axes) {
    // Neighbouring lines are solved side by side, so their factors lie side by side.
    const place = { box, order: axis === 0 && axes.length > 1 ? [1, 0, ...axes.slice(2)] : axes };
    const kernel = new KernelBuilder(space, `line factors along axis ${axis}`, box, axis);
    const product = (a: Matrix, b: Matrix): Matrix => b.map((column) => kernel.call('applied', a, column));
    const [factor] = kernel.read(gammaDt);
    const identity = times(nvars, (k) => kernel.call('unit', k));
    const [below, above] = stencil.couplings[axis].read(kernel).map((one) => multiple(kernel, factor, one));
    const own = summed(kernel, [
      identity,
      multiple(kernel, factor.negatedIf(true), ownJacobian(kernel, stencil, axes)),
    ]);
    const gains = new Blocks(space, 'line gains', place, [fillOf(kernel, [own, below, above])]);
    const pivot = summed(kernel, [own, multiple(kernel, -1, product(below, gains.loopCarried(kernel)[0]))]);
    const factors = kernel.call('factored', pivot);
    const divided = (matrix: Matrix): Matrix =>
      matrix.map((column) => kernel.call('solved', factors, column));
    gains.write(kernel, [divided(above)]);
    const steps = Blocks.stored(kernel, 'line factors', place, [
      divided(axis === 0 ? identity : own),
      divided(below),
    ]);
    factoring.push(...kernel.finish());

    const [eliminated, solution] = ['eliminated', 'solution'].map((name) =>
      levelField(space, `line ${name}`, { box }, nvars),
    );
    const [forward, back] = ['elimination', 'substitution'].map(
      (name) => new KernelBuilder(space, `line ${name} along axis ${axis}`, box, axis),
    );
    const [fromRight, fromBefore] = steps.read(forward);
    const parts = [
      forward.call('applied', fromRight, forward.read(right)),
      forward.call('applied', fromBefore, forward.loopCarried(eliminated)),
    ];
    forward.write(eliminated, forward.total(parts));
    const reversed = (field: Field): Field =>
      remapped(field, axis, 2 * box.start[axis] + box.size[axis] - 1, -1);
    const fromNext = back.call(
      'applied',
      gains.read(back, reversed)[0],
      back.loopCarried(reversed(solution)),
    );
    const x = back.call('plus', back.read(reversed(eliminated)), fromNext);
    for (const field of [solution, ...(axis === axes.length - 1 ? [output] : [])])
      back.write(reversed(field), x);
    application.push(...forward.finish({ feedsNext: true }), ...back.finish());
    right = solution;
  }
  return { assembly: stencil.actions, factoring, application };
}
