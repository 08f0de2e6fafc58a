/** The totals and the extrema of a case's history, over the points that are not in a body. */

import type { Scalar } from '../../compiler/graph.js';
import { LEAST_NUMBER } from '../../compiler/kernel.js';
import type { Action } from '../../kernels/actions.js';
import type { KernelBuilder } from '../../kernels/builder.js';
import { canBeDry } from '../../kernels/compose.js';
import type { Reduced, Reduction } from '../../kernels/reduction.js';
import { reduce } from '../../kernels/reduction.js';
import type { Workspace } from '../../kernels/workspace.js';
import { type HistoryColumn, isExtremum, needsWater } from '../../setup/recording.js';
import type { Discretisation } from '../discretisation.js';
import { forceOf } from './force.js';
import { looksAround, measured } from './quantities.js';

/** Its results are what `historyRow` takes. The actions include its kernels. */
export interface History extends Reduction {
  readonly actions: readonly Action[];
}

export function historyOf(given: Workspace, discretisation: Discretisation): History | undefined {
  const { history } = given.setup;
  if (history.length === 0) return undefined;
  const { immersion } = discretisation;
  const needsGhosts = history.some(({ quantity }) => looksAround(given, quantity));
  const space = needsGhosts ? discretisation.measuring : given;
  const hasForce = history.some(({ quantity }) => quantity.kind === 'force');
  const force = immersion && hasForce ? forceOf(space, immersion) : undefined;

  function reduced(kernel: KernelBuilder, column: HistoryColumn): Reduced[number] {
    const value = measured(kernel, column.quantity, force && kernel.read(force.field));
    const within = needsWater(column.quantity) ? inWet : inFluid;
    if (!isExtremum(column)) return ['add', within(kernel, kernel.apply('mul', kernel.volume(), value), 0)];
    return ['signedMax', within(kernel, value.negatedIf(column.statistic === 'min'), LEAST_NUMBER)];
  }
  const inFluid = (kernel: KernelBuilder, value: Scalar, otherwise: number): Scalar =>
    immersion ? kernel.apply('select', kernel.isSet(immersion.mask), value, otherwise) : value;
  const inWet = (kernel: KernelBuilder, value: Scalar, otherwise: number): Scalar =>
    canBeDry(given.setup)
      ? kernel.apply('select', kernel.call<Scalar>('is_measurably_wet', kernel.cell().u), value, otherwise)
      : inFluid(kernel, value, otherwise);
  const totals = reduce(space, 'history', space.own, (kernel) => [
    ['add', inFluid(kernel, kernel.volume(), 0)],
    ['add', inWet(kernel, kernel.volume(), 0)],
    ...history.map((column) => reduced(kernel, column)),
  ]);
  const actions = [...(force?.actions ?? []), ...totals.kernels];
  return { ...totals, actions: needsGhosts ? discretisation.measured(actions) : actions };
}
