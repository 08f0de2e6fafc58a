/** Additive Runge-Kutta methods, which take some parts of the right-hand side explicitly, and the others implicitly. */

import { sum } from '../../arrays.js';
import type { Tableau } from './tableau.js';

export type Rows = readonly (readonly number[])[];

/** The row of an implicit stage ends on the diagonal, and that of an explicit one before it. */
export interface Butcher extends Pick<Tableau, 'stages' | 'weights'> {
  /** The weights of a method of one order less. */
  readonly embedded?: readonly number[];
  /** When each stage lies, as a part of the step. */
  readonly times: readonly number[];
}

export interface AdditiveMethod {
  /** The estimate of a step's error grows as this power of the step. */
  readonly order: number;
  readonly explicit?: Butcher;
  readonly implicit?: Butcher;
  /** Whether it estimates its error from the state a step earlier, for want of an embedded method. */
  readonly looksBack?: boolean;
}

export const butcher = (stages: Rows, weights: readonly number[], embedded?: readonly number[]): Butcher => ({
  stages,
  weights,
  embedded,
  times: stages.map(sum),
});

export const explicitMethod = (order: number, ...tableau: Parameters<typeof butcher>): AdditiveMethod => ({
  order,
  explicit: butcher(...tableau),
});

/** The method of a tableau that explicit steps take too. */
export const methodFrom = (
  order: number,
  { stages, weights }: Tableau,
  embedded?: number[],
): AdditiveMethod => explicitMethod(order, stages, weights, embedded);

/** Either half, for what they have in common. */
export const halfOf = ({ explicit, implicit }: AdditiveMethod): Butcher => (implicit ?? explicit) as Butcher;

export const hasEstimate = (method: AdditiveMethod): boolean =>
  Boolean(method.looksBack || halfOf(method).embedded);
