/** Gravity in a gas: what is interpolated is the departure from a local state of rest. */

import type { Scalar } from '../../compiler/graph.js';
import { type Struct, shifted } from '../../compiler/values.js';
import type { Cell, KernelBuilder, State } from '../../kernels/builder.js';
import { onLine } from '../../kernels/builder.js';
import { columnName } from '../../physics/fluids/gravity.js';
import type { SpaceValue } from '../../physics/model.js';
import type { Setup } from '../../setup/setup.js';
import type { Interpolant } from '../interpolation.js';

interface CellColumn extends Struct {
  readonly rises: State;
  readonly density: Scalar;
}

function columnOf(cell: Cell, axis: number): CellColumn | undefined {
  const entries = cell[columnName(axis)] as State | undefined;
  if (!entries) return undefined;
  return { rises: entries.slice(0, 2), growths: entries.slice(2, 4), sense: entries[4], density: entries[5] };
}

/** A quantity whose values on the face above the point lack `changes`, which are the changes of the state of rest from the left and from the right. */
export interface Departure extends Interpolant {
  readonly changes?: readonly State[];
}

/** The values come from the state, and the guide from the frozen state, if there is one. */
export function departure(kernel: KernelBuilder, quantity: Interpolant, kind: 'flux' | 'state'): Departure {
  const column = columnOf(kernel.cell(), kernel.axis);
  if (!column) return quantity;
  const changesOf = ({ u }: Cell): State[] =>
    [1, 0].map((side) =>
      shifted(kernel.call(`hydrostatic_${kind}_change`, u, column, side, kernel.axis), 1 - side),
    );
  const differenceOf = (values: State, [left, right]: readonly State[]): State =>
    kernel.call('plus', kernel.rise(values), kernel.call('minus', right, left));
  const changes = changesOf(kernel.cell());
  const values = differenceOf(quantity.values, changes);
  const guide =
    quantity.guide === quantity.values
      ? values
      : differenceOf(quantity.guide, changesOf(kernel.cell(kernel.space.frozen)));
  return { ...quantity, changes, differences: { values, guide } };
}

/** From the values on the two sides of the face, as they were interpolated. */
export const onFace = (kernel: KernelBuilder, { changes }: Departure, sides: readonly State[]): State[] =>
  sides.map((values, side) => (changes ? kernel.call('plus', values, changes[side]) : values));

/** On the face above the point, for the gas or for its initial atmosphere. */
function excessOf(kernel: KernelBuilder, column: CellColumn, u?: State): Scalar {
  const { order } = kernel.setup.interpolation;
  const own = kernel.call<Scalar>('steepest_rise', column);
  const steepest = kernel.greatest([own, own.shifted(1)]);
  const loads = onLine(column, -2, 6).map((there, k) =>
    u
      ? kernel.call<Struct>('gas_load', shifted(u, k - 2), there, steepest)
      : kernel.call<Struct>('atmosphere_load', there, steepest),
  );
  return kernel.call('weight_excess', loads, order);
}

/** The flux on the face above the point, at the order of the scheme. */
export function withWeightExcess(kernel: KernelBuilder, flux: State): State {
  const [cell, momentum] = [kernel.cell(), 1 + kernel.axis];
  const column = columnOf(cell, kernel.axis);
  if (!column) return flux;
  return flux.with(momentum, kernel.difference(flux[momentum], excessOf(kernel, column, cell.u)));
}

/** The force and its work: from the point to the face above it, and from there to the next point. */
export function weightHalves(kernel: KernelBuilder, order: 'high' | 'low'): State[] | undefined {
  const cell = kernel.cell();
  const column = columnOf(cell, kernel.axis);
  if (!column) return undefined;
  const excess = order === 'high' ? excessOf(kernel, column) : 0;
  return [0, 1].map((side) => {
    const { rises, density } = shifted(column, side);
    const rise = kernel.sum([rises[1 - side], kernel.apply('div', excess, density)]);
    const [{ u, spacing }, { axis, space }] = [shifted(cell, side), kernel];
    const weight = kernel.call('weight_over', u, rise.negatedIf(side === 1), axis);
    if (!space.setup.positivity) return weight;
    const work = kernel.call('advanced_work', u, rises[1 - side], spacing[axis], kernel.step());
    return kernel.call('plus', weight, work);
  });
}

/** The force along an axis and its work, at a cell alone. */
export function weightAt(kernel: KernelBuilder, cell: Cell, axis: number): State {
  const column = columnOf(cell, axis);
  if (!column) return kernel.zeros();
  const rise = kernel.difference(column.rises[1], column.rises[0]);
  return kernel.call('weight_over', cell.u, kernel.apply('div', rise, cell.spacing[axis]), axis);
}

/** A uniform state, with the density and the pressure that the atmosphere has at the point, if there is one. */
export function inAtmosphere(kernel: KernelBuilder, u: State): State {
  const { space } = kernel;
  if (!space.setup.physics.layers) return u;
  const statesOf = ({ physics }: Setup): SpaceValue => [...(physics.layers?.values() ?? [])][0].states;
  const table = space.shared('atmosphere', () => space.table(statesOf, space.own));
  return kernel.call('in_atmosphere', u, kernel.read(table));
}
