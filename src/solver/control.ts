/** What a round knows of the members of a batch, and what it asks of whoever chooses and judges their steps. */

import type { Evaluations } from '../api.js';
import type { Counted } from './additive/context.js';
import type { HostPosition } from './additive/step-control.js';
import type { Progress } from './diagnostics/buffer.js';

export interface Position extends HostPosition {
  /** Under a CFL number: the time of the next output. */
  readonly stop: number;
  /** Where something varies in time: the next knot, which is at most the stop. */
  readonly knot?: number;
  /** Where the device chooses the steps: about how long the next will be. */
  readonly next?: number;
}

/** Under a CFL number: the time that the steps land on next. */
export const landingOf = ({ knot, stop }: Position): number => knot ?? stop;

export const NO_EVALUATIONS: Evaluations = { hyperbolic: 0, parabolic: 0, source: 0 };

/** What the stepper sees of a member. */
export interface Stepped extends Counted {
  readonly position: Position;
  readonly finished: boolean;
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
