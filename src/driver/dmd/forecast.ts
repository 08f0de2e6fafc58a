/** A trained DMD, started from a case's initial state, which goes on from window to window. */

import type { Solution } from '../../api.js';
import { ShocklineError } from '../../errors.js';
import { DMD_WORDS } from '../../importers/hypar/librom.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { ALONE } from '../../parallel/communicator.js';
import { Split } from '../../parallel/split.js';
import type { Setup } from '../../setup/setup.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import type { JobMember } from '../job.js';
import { precedes } from './dynamics.js';
import type { DmdIndex } from './files.js';
import { DmdFiles, dmdShape } from './files.js';
import { restarted, stateAt, type Window } from './fit.js';

export interface Instant {
  readonly step: number;
  readonly time: number;
}

/** The first rank of a member trains its DMD and predicts with it, on the whole grid. */
export function unsplit(member: JobMember): JobMember {
  const { grid } = member.setup;
  return { ...member, setup: { ...member.setup, split: new Split(ALONE, grid, Array(grid.ndims).fill(1)) } };
}

export function predicted({ grid, nvars, physics }: Setup, window: Window, instant: Instant): Solution {
  const values = stateAt(window, instant.time);
  if (!values.every(Number.isFinite))
    throw new ShocklineError(
      `the DMD's prediction for t = ${instant.time} is not finite. Lower ${DMD_WORDS.rank}, or keep to the times that it was trained on.`,
    );
  return { ...instant, grid: grid.coordinates, nvars, values, variables: physics.variables, fields: {} };
}

export class Forecast {
  private readonly files: DmdFiles;
  private readonly index: DmdIndex;
  private number = 0;
  private window: Window;

  /** The model lies in the first of some folders that has one, or else in the last. */
  constructor(
    private readonly member: JobMember,
    count: number,
    folders: readonly string[],
  ) {
    const { setup } = member;
    const places = folders.map((place) => new DmdFiles(place, member, count));
    this.files = places.find(({ exist }) => exist) ?? places[places.length - 1];
    this.index = this.files.readIndex();
    if (this.index.shape !== dmdShape(setup))
      throw new ShocklineError(
        `the DMD was trained for ${this.index.shape}, but the case has ${dmdShape(setup)}. Train it again.`,
      );
    while (this.hasNextBegun(setup.timing.start)) this.number++;
    this.window = this.started(valuesIn(setup.spec.initial, setup.grid.size), setup.timing.start);
  }

  /** The time up to which it was trained. */
  get end(): number {
    return this.index.end;
  }

  /** It never goes back to an earlier window. */
  windowAt(time: number): Window {
    while (this.hasNextBegun(time)) {
      const start = this.index.starts[++this.number];
      this.window = this.started(stateAt(this.window, start), start);
    }
    return this.window;
  }

  private hasNextBegun(time: number): boolean {
    const next = this.index.starts[this.number + 1];
    return next !== undefined && !precedes(time, next, (this.member.setup.timing as FixedSteps).dt);
  }

  private started(state: Float64Array, time: number): Window {
    return restarted(this.files.readWindow(this.number, this.index.identity), state, time);
  }
}

/** `mode initial_guess`: what the DMD expects of this rank's points. */
export function guessesOf(
  member: JobMember,
  count: number,
  folders: readonly string[],
): (time: number) => Float64Array {
  const [forecast, { grid, split }] = [new Forecast(member, count, folders), member.setup];
  return (time) => valuesIn(stateAt(forecast.windowAt(time), time), grid.size, split.own);
}
