/** What every scheme does with values on faces. */
import { shifted } from '../compiler/values.js';
import type { Cell, Pass, State } from './pass.js';

export interface FaceTerms {
  /** On the face above the current point. */
  readonly flux: State;
  /** At the point. */
  readonly source: State;
}

/** The derivative at the current point of a value given on the face above it. */
export function acrossFaces(pass: Pass, above: State): State {
  return pass.call('face_difference', shifted(above, -1), above, pass.inverseSpacing());
}

/** What a model's balanced source takes the derivatives of. */
export function potentialsOf(pass: Pass, cell: Cell, axis: number = pass.axis): State[] {
  return pass.space.defines('potentials') ? pass.call<State[]>('potentials', cell, axis) : [];
}

/** From the potentials on the face above the point. */
export function balancedSource(pass: Pass, potentials: readonly State[]): State {
  if (potentials.length === 0) return pass.zeros();
  const slopes = potentials.map((above) => acrossFaces(pass, above));
  return pass.call('balanced_source', pass.cell(), slopes, pass.axis);
}
