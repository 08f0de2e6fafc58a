/** What the parts of an additive step share while their kernels are built. */
import type { AdditiveScheme } from '../../spec/time/additive-scheme.js';
import type { Discretisation } from '../discretisation.js';
import type { Action } from '../kernels/actions.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import type { Accuracy } from './accuracy.js';
import type { Controls, Lockstep, Trial } from './lockstep.js';

export interface Context {
  readonly space: Workspace;
  readonly discretisation: Discretisation;
  readonly scheme: AdditiveScheme;
  readonly accuracy: Accuracy;
  readonly controls: Controls;
  /** The step's result so far. The state stays as it was until the step is accepted. */
  readonly result: Field;
  /** The stage Y, which is the input of every right-hand side. */
  readonly stage: Field;
}

/** The equation of an implicit stage: Y = Z + W, and W = gamma dt G(Y). */
export interface StageEquation {
  readonly base: Field;
  readonly increment: Field;
  /** Controls. */
  readonly gammaDt: Field;
  readonly scales: Field;
}

export interface StageSolver {
  readonly actions: readonly Action[];
  /** Takes the stage from its guess to the solution, or fails a trial. `isFirst` holds for the first solve of an attempt. */
  solve(lockstep: Lockstep, trials: readonly Trial[], gamma: number, isFirst: boolean): Promise<void>;
}

/** The inverse of a matrix near I - gamma dt J. */
export interface Preconditioner {
  readonly input: Field;
  /** These take J from the stage, and then make the inverse for the gamma dt of the controls. */
  readonly assembly: readonly Action[];
  readonly factoring: readonly Action[];
  /** Takes its input to the direction of the tangent. */
  readonly application: readonly Action[];
}
