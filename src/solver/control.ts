/** What a round knows of the members of a batch, and what it asks of whoever chooses and judges their steps. */

import type { Evaluations, Solves } from '../api.js';
import type { Backend } from '../backends/backend.js';
import type { Setup } from '../setup/setup.js';
import type { ControllerState } from './additive/step-control.js';
import type { Progress } from './diagnostics/buffer.js';
import type { Stepper } from './stepper.js';

export interface Position {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Under a CFL number: the time of the next output. */
  readonly stop: number;
  /** Where something varies in time: the next knot, which is at most the stop. */
  readonly knot?: number;
  /** Where the device chooses the steps: about how long the next will be. */
  readonly next?: number;
  /** Where the host chooses the steps: what it knows for the next. */
  readonly control?: ControllerState;
}

/** Under a CFL number: the time that the steps land on next. */
export const landingOf = ({ knot, stop }: Position): number => knot ?? stop;

export const NO_EVALUATIONS: Evaluations = { hyperbolic: 0, parabolic: 0, source: 0 };

export type Counts<T> = Record<keyof T, number>;

/** What the stepper sees of a member. It adds to the counts and to the lines. */
export interface Stepped {
  /** Its place in the batch. */
  readonly place: number;
  readonly setup: Setup;
  readonly stepper: Stepper;
  readonly engine: Backend;
  readonly position: Position;
  readonly finished: boolean;
  readonly evaluations: Counts<Evaluations>;
  readonly solves: Counts<Solves>;
  /** The lines of PETSc's monitors that nobody has taken yet. Only a job takes them, and sets this. */
  readonly lines?: { readonly step: number; readonly text: string }[];
  /** What is expected of this rank's points at a time. An implicit stage starts from it, in place of the stage before. */
  readonly guess?: (time: number) => Float64Array;
}

/** A member during a round. */
export interface Track {
  readonly member: Stepped;
  readonly departure: Position;
  /** The start, the length and the end of its latest step, as far as the host knows them. */
  time: number;
  dt: number;
  end: number;
  /** Why the host cannot take its next step. */
  failure?: string;
}

/** Serves one round. */
export interface Control {
  /** The members that go on after so many steps. */
  open(queued: number): readonly Track[];
  /** Follows the opening. It gives the steps their lengths, makes the stages, and gives the members whose steps are to be closed. */
  advance(tracks: readonly Track[]): Promise<readonly Track[]>;
  positionOf(track: Track, progress: Progress): Position;
}
