/** What the parts of an additive step share while their kernels are built, and while they run. */

import type { Evaluations, Solves } from '../../api.js';
import type { Backend } from '../../backends/backend.js';
import type { Action } from '../../kernels/actions.js';
import type { Field } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { AdditiveScheme, Monitor } from '../../spec/time/additive-scheme.js';
import type { Range } from '../diagnostics/scales.js';
import type { Discretisation, Operator } from '../discretisation.js';
import type { InStep, Lockstep } from '../time/lockstep.js';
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

export type Counts = Record<keyof Evaluations | keyof Solves, number>;

/** One member's attempt at a step. */
export interface Attempt extends InStep {
  readonly engine: Backend;
  /** The length of the step before, or 0. */
  readonly lastDt: number;
  /** The values that the variables have had, and the scales by which the solvers weigh them. */
  readonly range: Range;
  readonly scales: readonly number[];
  /** One over the longest explicit step of the diffusion. */
  readonly diffusionRate: number;
  readonly counts: Counts;
  /** Why it cannot go on. */
  failure?: string;
  /** What is expected of this rank's points at a time. */
  readonly guess?: (time: number) => Float64Array;
  log(monitor: Monitor, line: () => string): void;
}

export const unfailed = (attempts: readonly Attempt[]): Attempt[] =>
  attempts.filter(({ failure }) => !failure);

/** Runs an operator, and counts it for the attempts that need it. */
export function evaluate(
  lockstep: Lockstep,
  { actions, terms }: Pick<Operator, 'actions' | 'terms'>,
  attempts: readonly Pick<Attempt, 'counts'>[],
  kind: keyof Solves,
): Promise<void> {
  for (const { counts } of attempts) {
    counts[kind]++;
    for (const term of terms) counts[term]++;
  }
  return lockstep.run(actions);
}

export interface Estimate {
  /** For each variable, the norm of its weighted error. */
  readonly errors: readonly number[];
  /** The range of the variables, the result included. */
  readonly range: Range;
  /** The most e-foldings in the step that the errors do not show. */
  readonly growth: number;
}

/** A part of a step, which takes the result further. It gives estimates for the attempts that have not failed, if it makes any. */
export type Substep = (lockstep: Lockstep, attempts: readonly Attempt[]) => Promise<Map<Attempt, Estimate>>;

/** The equation of an implicit stage: Y = Z + W, and W = gamma dt G(Y). */
export interface StageEquation {
  readonly base: Field;
  readonly increment: Field;
  /** Uniforms. */
  readonly gammaDt: Field;
  readonly scales: Field;
}

export interface StageSolver {
  /** Takes the stage from its guess to the solution, or fails an attempt. `isFirst` holds for the first solve of an attempt. */
  solve(lockstep: Lockstep, attempts: readonly Attempt[], gamma: number, isFirst: boolean): Promise<void>;
}

/** The inverse of a matrix near I - gamma dt J. */
export interface Preconditioner {
  readonly input: Field;
  /** These take J from the stage, and then make the inverse for the gamma dt of the equation. */
  readonly assembly: readonly Action[];
  readonly factoring: readonly Action[];
  /** Takes its input to the direction of the tangent. */
  readonly application: readonly Action[];
}
