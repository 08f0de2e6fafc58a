/** A Jacobian that ties each point to its nearest neighbours, as stored blocks. */

import type { Scalar } from '../../compiler/graph.js';
import { isZero, KernelBuilder, type State } from '../../kernels/builder.js';
import { type Field, remapped } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Box } from '../../mesh/grid.js';
import { outrunsWaves } from '../../spec/time/additive-scheme.js';
import type { Matrix } from '../time/jacobians.js';
import { multiple, summed } from '../time/jacobians.js';
import type { Blocks } from './blocks.js';

/**
 * At a point, J x is `rowSum` x, plus for each neighbour its coupling times the difference of x from here to there.
 * An axis has a coupling below and a coupling above. At an edge that does not wrap round, there is none.
 */
export interface Stencil {
  readonly box: Box;
  readonly wraps: readonly boolean[];
  readonly couplings: readonly Blocks[];
  /** Their sum is the row sum. */
  readonly rowSums: readonly Blocks[];
}

export function rowSumOf(kernel: KernelBuilder, stencil: Stencil, view?: (field: Field) => Field): Matrix {
  const parts = stencil.rowSums.map((blocks) => blocks.read(kernel, view)[0]);
  return summed(kernel, parts);
}

/** How J x at a point depends on x there, if it has neighbours along some axes. */
export function ownJacobian(
  kernel: KernelBuilder,
  stencil: Stencil,
  axes: readonly number[],
  view?: (field: Field) => Field,
): Matrix {
  const couplings = axes.flatMap((axis) => stencil.couplings[axis].read(kernel, view));
  const negated = couplings.map((one) => multiple(kernel, -1, one));
  return summed(kernel, [rowSumOf(kernel, stencil, view), ...negated]);
}

/** Whether a flux is implicit, and is not zero everywhere. */
export function hasImplicitWaves(space: Workspace): boolean {
  if (!space.has('flux') || !outrunsWaves(space.setup.additive)) return false;
  const probe = new KernelBuilder(space, 'probe');
  return space.grid.axes.some((axis) => !probe.call('flux', probe.cell(), axis).every(isZero));
}

/** The axes along which there are neighbours. */
export const openAxes = ({ box }: Stencil): number[] =>
  [...box.size.keys()].filter((axis) => box.size[axis] > 1);

/** What is left of a right side by (volume I - gamma dt J) x. */
export function residualOf(
  kernel: KernelBuilder,
  stencil: Stencil,
  { gammaDt, x, right }: Readonly<Record<'gammaDt' | 'x' | 'right', Field>>,
  volume: Scalar | number = 1,
): State {
  const { box, wraps, couplings } = stencil;
  const here = kernel.read(x);
  const coupled = openAxes(stencil).flatMap((axis) => {
    const edges = [box.start[axis], box.start[axis] + box.size[axis] - 1];
    return couplings[axis].read(kernel).map((coupling, side) => {
      const beyond = wraps[axis] ? kernel.read(remapped(x, axis, edges[1 - side], 0)) : here;
      const next = kernel.read(remapped(x, axis, 2 * side - 1));
      const neighbour = kernel.select(kernel.isAt(edges[side], axis), beyond, next);
      return kernel.call('applied', coupling, kernel.call('minus', neighbour, here));
    });
  });
  const rhs = kernel.total([kernel.call('applied', rowSumOf(kernel, stencil), here), ...coupled]);
  const left = kernel.call('stage_residual', kernel.scaled(volume, here), rhs, kernel.read(gammaDt)[0]);
  return kernel.call('plus', kernel.read(right), left);
}
