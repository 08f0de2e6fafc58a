/** A trained DMD, started from a case's initial state, which goes on from window to window. */

import { ShocklineError } from '../../errors.js';
import { valuesIn } from '../../mesh/grid-array.js';
import type { DmdFiles } from '../../node/dmd-files.js';
import { restarted, stateAt, type Window } from '../../numerics/dmd.js';
import { precedes } from '../../numerics/dmd-dynamics.js';
import type { DmdChoices } from '../../spec/job-choices.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import type { JobMember } from '../job.js';
import { dmdShape, filesOf } from './common.js';

export class Forecast {
  private readonly files: DmdFiles;
  private readonly index: ReturnType<DmdFiles['readIndex']>;
  private number = 0;
  private window: Window;

  /** The model lies in the first of some folders that has one, or else in the last. */
  constructor(
    private readonly member: JobMember,
    count: number,
    folders: readonly string[],
  ) {
    const { setup, case: given } = member;
    const places = folders.map((place) => filesOf(place, member.dmd as DmdChoices, member.number, count));
    this.files = places.find(({ exist }) => exist) ?? places[places.length - 1];
    this.index = this.files.readIndex();
    if (this.index.shape !== dmdShape(setup))
      throw new ShocklineError(
        `the DMD was trained for ${this.index.shape}, but the case has ${dmdShape(setup)}. Train it again.`,
      );
    while (this.hasNextBegun(setup.timing.start)) this.number++;
    this.window = this.started(valuesIn(given.initial, setup.grid.size), setup.timing.start);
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
