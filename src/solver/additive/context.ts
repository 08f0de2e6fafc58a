/** What the parts of an additive step share while their kernels are built, and while they run. */

import type { Evaluations, Solves } from '../../api.js';
import type { Action } from '../../kernels/actions.js';
import type { Field } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { AdditiveScheme, Monitor } from '../../spec/time/additive-scheme.js';
import type { SeenRange } from '../diagnostics/scales.js';
import type { Discretisation, Operator } from '../discretisation.js';
import type { Lockstep, Placed } from '../time/lockstep.js';
import type { Accuracy } from './accuracy.js';

export interface Context {
  readonly space: Workspace;
  readonly discretisation: Discretisation;
  readonly scheme: AdditiveScheme;
  readonly accuracy: Accuracy;
  /** The step's result so far. The state stays as it was until the step is accepted. */
  readonly result: Field;
  /** The stage Y, which is the input of every right-hand side. */
  readonly stage: Field;
  /** Gives some actions back, and notes that the host may run them, so that their kernels get loaded. */
  loaded(actions: readonly Action[]): readonly Action[];
}

/** A member, with the counts and the lines that its steps add to. */
export interface Counted extends Placed {
  readonly evaluations: Record<keyof Evaluations, number>;
  readonly solves: Record<keyof Solves, number>;
  /** The lines of PETSc's monitors that nobody has taken yet. Only a job takes them, and sets this. */
  readonly lines?: { readonly step: number; readonly text: string }[];
  /** What is expected of this rank's points at a time. An implicit stage starts from it, in place of the stage before. */
  readonly guess?: (time: number) => Float64Array;
}

/** One member's attempt at a step. */
export interface Attempt {
  readonly member: Counted;
  readonly time: number;
  readonly dt: number;
  /** The length of the step before, or 0. */
  readonly lastDt: number;
  /** The values that the variables have had, and the scales by which the solvers weigh them. */
  readonly range: SeenRange;
  readonly scales: readonly number[];
  /** One over the longest explicit step of the diffusion. */
  readonly diffusionRate: number;
  /** Each substep adds its own, if it makes any. */
  readonly estimates: Estimate[];
  /** Why it cannot go on. */
  failure?: string;
  log(monitor: Monitor, line: () => string): void;
}

export const unfailed = <T extends { failure?: string }>(some: readonly T[]): T[] =>
  some.filter(({ failure }) => !failure);

/** Runs an operator, and counts it for the attempts that need it. */
export function evaluate(
  lockstep: Lockstep,
  { actions, terms }: Pick<Operator, 'actions' | 'terms'>,
  some: readonly Pick<Attempt, 'member'>[],
  kind: keyof Solves,
): Promise<void> {
  for (const { member } of some) {
    member.solves[kind]++;
    for (const term of terms) member.evaluations[term]++;
  }
  return lockstep.run(actions);
}

export interface Estimate {
  /** For each variable, the norm of its weighted error. */
  readonly errors: readonly number[];
  /** The range of the variables, the result included. */
  readonly range: SeenRange;
  /** The most e-foldings in the step that the errors do not show. */
  readonly growth: number;
}

/** A part of a step, which takes the result further. */
export type Substep = (lockstep: Lockstep, attempts: readonly Attempt[]) => Promise<void>;

/** The equation of an implicit stage: Y = Z + W, and W = gamma dt G(Y). */
export interface StageEquation {
  readonly base: Field;
  readonly increment: Field;
  /** Uniforms. */
  readonly gammaDt: Field;
  readonly scales: Field;
}

/** Takes the stage from its guess to the solution, or fails an attempt. `isFirst` holds for the first solve of an attempt. */
export type StageSolver = (
  lockstep: Lockstep,
  attempts: readonly Attempt[],
  gamma: number,
  isFirst: boolean,
) => Promise<void>;

/** The inverse of a matrix near I - gamma dt J. */
export interface Preconditioner {
  readonly input: Field;
  /** These take J from the stage, and then make the inverse for the gamma dt of the equation. */
  readonly assembly: readonly Action[];
  readonly factoring: readonly Action[];
  /** Takes its input to the direction of the tangent. */
  readonly application: readonly Action[];
}
