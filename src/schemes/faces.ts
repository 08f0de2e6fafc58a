/** What every scheme does with values on faces. */
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Struct, shifted, type Value } from '../compiler/values.js';
import type { Cell, KernelBuilder, State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { weightHalves } from './balance/gravity.js';

export interface FaceTerms {
  /** On the face above the current point. */
  readonly flux: State;
  /** At the point. */
  readonly source: State;
  /** The same source as integrals: from the point to the face above it, and from there to the next point. */
  readonly halves: readonly State[];
}

/** A well-balanced flux. The two cells of a face feel it differently, since it holds the source between the face and each cell. */
export interface BalancedFlux extends Struct {
  readonly left: State;
  readonly right: State;
}

export const bySide = (of: (side: 'left' | 'right') => State): BalancedFlux => ({
  left: of('left'),
  right: of('right'),
});

/** Adds what both cells of the face feel alike. */
export const plusOnBoth = (kernel: KernelBuilder, flux: BalancedFlux, more: State): BalancedFlux =>
  bySide((side) => kernel.call('plus', flux[side], more));

/** Takes the part theta of the high-order flux. `isOne`, if it is given, is a quick test that theta is 1. */
export function blend(
  kernel: KernelBuilder,
  low: BalancedFlux,
  high: BalancedFlux,
  theta: Scalar,
  isOne?: Scalar,
): BalancedFlux {
  return bySide((side) => {
    const flux = kernel.call('limited_flux', low[side], high[side], theta);
    return isOne ? kernel.shortcut(isOne, () => high[side], flux) : flux;
  });
}

/** The derivative at the current point of a value given on the face above it. */
export const acrossFaces = (kernel: KernelBuilder, above: State): State =>
  kernel.call('face_difference', shifted(above, -1), above, kernel.inverseSpacing());

/** What a model's balanced source takes the derivatives of. */
export function potentialsOf(kernel: KernelBuilder, cell: Cell, axis: number = kernel.axis): State[] {
  return kernel.setup.physics.balance === 'potentials' ? kernel.call<State[]>('potentials', cell, axis) : [];
}

/** The `halves` of the balanced source, from the potentials on the face above the point. */
export function sourceHalves(kernel: KernelBuilder, potentials: readonly State[]): State[] {
  return [0, 1].map((side) => {
    if (potentials.length === 0) return kernel.zeros();
    const cell = shifted(kernel.cell(), side);
    const changes = potentialsOf(kernel, cell).map((own, i) =>
      side === 0 ? kernel.call('minus', potentials[i], own) : kernel.call('minus', own, potentials[i]),
    );
    return kernel.call('balanced_source', cell, changes, kernel.axis);
  });
}

/** The balanced source: of gravity in a gas, or else from the potentials on the face above the point. */
export function balancedSource(kernel: KernelBuilder, potentials: readonly State[]): Omit<FaceTerms, 'flux'> {
  const halves = weightHalves(kernel, 'high');
  if (halves) {
    const whole = kernel.call('plus', halves[0], shifted(halves[1], -1));
    return { source: kernel.scaled(kernel.inverseSpacing(), whole), halves };
  }
  const slopes = potentials.map((above) => acrossFaces(kernel, above));
  const source =
    slopes.length > 0 ? kernel.call('balanced_source', kernel.cell(), slopes, kernel.axis) : kernel.zeros();
  return { source, halves: sourceHalves(kernel, potentials) };
}

/** A flux with the carbuncle fix, if the case has it. `jump` is what the dissipation acts on. */
export function withCarbuncleFix(kernel: KernelBuilder, flux: State, face: Value, jump: State): State {
  const { setup, grid, state } = kernel.space;
  if (!setup.carbuncleFix) return flux;
  const compressions = grid.axes.toSpliced(kernel.axis, 1).map((other) => {
    const [below, above] = [-1, 1].map((by) => kernel.readAt(state, kernel.along(other, by)));
    return kernel.call<Scalar>('compression', below, above, other);
  });
  const here = kernel.greatest(compressions);
  const across = kernel.greatest([here, here.shifted(1)]);
  const sensor = kernel.call<Scalar>('shock_sensor', face, across, kernel.axis);
  const blended = kernel.call('towards_hll', flux, face, jump, sensor, kernel.axis);
  const isFar = kernel.call<Scalar>('is_far_from_shocks', face, across, kernel.axis);
  return kernel.shortcut(isFar, () => flux, blended);
}

/** Where div B is cleaned: the potential psi of the step under way, times the length of the step. */
export const cleaningImpulseOf = (space: Workspace): Field | undefined =>
  space.setup.physics.magnetic === 'cleaned'
    ? space.field('next cleaning impulse', 1, { ghosts: 'potential', isShared: true })
    : undefined;

/** What the cleaning adds to the flux along an axis, on the face above the point that lies `by` points further on. */
export function cleaningFlux(kernel: KernelBuilder, axis: number = kernel.axis, by: number = 0): State {
  const impulse = cleaningImpulseOf(kernel.space);
  if (!impulse) return kernel.zeros();
  const at = (field: Field, points: number): State => kernel.readAt(field, kernel.along(axis, points));
  const [u, [psi]] = [kernel.space.state, impulse].map((one) => kernel.between(at(one, by), at(one, by + 1)));
  return kernel.call('cleaning_flux', u, psi, kernel.step(), axis);
}

/** A flux on the face above the point, at the scheme's order and at the lowest. */
export interface Orders {
  readonly high: State;
  readonly low: State;
}

/** A parabolic term, which is a sum over the axes. */
export interface ParabolicTerm {
  /** What must run before the sweeps. */
  readonly kernels: readonly Schedule[];
  /** What must run once the term has been taken as a stage, where it depends on the stage before. */
  readonly afterStage?: readonly Schedule[];
  along(kernel: KernelBuilder): State;
  /** What it gives as a flux on the faces instead. */
  onFaces?(kernel: KernelBuilder): Orders;
}
