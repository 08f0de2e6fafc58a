/** Takes the members of a batch through their steps, in rounds. The host reads what the device has done once a round. */

import { cached } from '../arrays.js';
import type { Action } from '../kernels/actions.js';
import { greatest } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import { stopAhead } from '../spec/time/timing.js';
import type { Position, Stepped, Track } from './control.js';
import type { DeviceReading, Measurement } from './diagnostics/buffer.js';
import { hostControl } from './host-control.js';
import { Lock } from './lock.js';
import type { Plan } from './plan.js';
import { queuedControl } from './queued-control.js';
import type { KnotFinder } from './time/forcing.js';
import { knotFinderOf } from './time/forcing.js';
import { Lockstep } from './time/lockstep.js';
import { reviewsSteps } from './time/status.js';
import type { RateSurvey } from './time/step-rate.js';

export interface MeasuredStep {
  readonly measured: Measurement;
  readonly position: Position;
  /** A step that was queued past a stop repeats the position before it. */
  readonly repeats: boolean;
}

/** What a round did to one member. */
export interface Round extends Pick<DeviceReading, 'failed' | 'failedHere'>, Pick<Track, 'failure'> {
  readonly position: Position;
  readonly rows: readonly MeasuredStep[];
  readonly queued: number;
  /** The wall-clock time of the round, on the slowest rank. */
  readonly seconds: number;
}

/** A member whose kernels are loaded. */
export interface LoadedMember extends Stepped {
  readonly stepper: Stepper;
}

export class Stepper {
  readonly lock = new Lock();
  private all: readonly { readonly member: Stepped }[] = [];
  private lockstep!: Lockstep;
  private isReadyForOutput = false;
  /** By their zones, which members share if they differ only in their initial states. */
  private readonly knotFinders = new WeakMap<Setup['zones'], KnotFinder | null>();

  constructor(readonly plan: Plan) {}

  /** Takes members whose initial states are on the device, in place of any before them, and measures them. */
  async start(members: readonly Stepped[]): Promise<Measurement[]> {
    const { space, separate, start, afterStep } = this.plan;
    this.all = members.map((member) => ({ member }));
    this.lockstep = new Lockstep(space, separate, members);
    this.isReadyForOutput = false;
    await this.atRest([...start, ...afterStep]);
    return this.measure(members);
  }

  /** Measures the states of some members as they are. */
  async measure(members: readonly Stepped[]): Promise<Measurement[]> {
    const { poisson, recording } = this.plan;
    await this.atRest([...poisson, ...recording]);
    await this.addRow(members, 0);
    return (await this.collect(members, 1)).map(({ rows }) => rows[0]);
  }

  /** Under a CFL number: the rate that limits a member's next step, and then the greatest of each of `STEP_LIMITS`. */
  async stepRates({ engine }: Stepped): Promise<number[]> {
    await this.atRest(this.plan.surveying);
    return (this.plan.survey as RateSurvey).read(engine);
  }

  /** Runs some actions on the states of all members, each at its time. */
  async atRest(actions: readonly Action[]): Promise<void> {
    this.lockstep.rest(this.all, ({ member }) => member.position.time);
    await this.lockstep.run(actions);
  }

  /** Finds what goes with the solutions, once for all members. */
  async prepareOutput(): Promise<void> {
    if (!this.isReadyForOutput) await this.atRest(this.plan.snapshot.actions);
    this.isReadyForOutput = true;
  }

  /** Takes some members at most `most` steps on, and none past a landing. It measures after the steps that are due. */
  async round(members: readonly Stepped[], most: number, isDue: (step: number) => boolean): Promise<Round[]> {
    const { plan, lockstep } = this;
    const { additive, diagnostics, afterStep, recording, stages, terms } = plan;
    const { spec, split } = plan.space.setup;
    const [began, tracks] = [performance.now(), this.depart(members)];
    const control = additive
      ? hostControl(plan, additive, lockstep, tracks)
      : queuedControl(plan, lockstep, tracks);
    const firstSteps = [...new Set(members.map(({ position }) => position.step))];
    const beginning = [...plan.choice, ...plan.opening];
    const finalTime = additive?.scheme.finalTime?.time ?? Infinity;
    this.isReadyForOutput = false;
    // A review has left the rates of the next step, even in a checkpoint.
    const isPrimed = reviewsSteps(plan.space.setup) && members.every(({ position }) => position.next);
    if (!isPrimed && plan.priming.length > 0) await this.atRest(plan.priming);

    /** For each row of measurements, how many steps had been queued. */
    const measured: number[] = [];
    let queued = 0;
    for (let open = control.open(0); open.length > 0 && measured.length < diagnostics.capacity; ) {
      for (const track of open) track.time = track.end;
      lockstep.rest(open, ({ time }) => time);
      await lockstep.run(beginning);
      lockstep.at(await control.advance(open), () => 1);
      await lockstep.run(plan.closing);
      open = ++queued < most ? control.open(queued) : [];
      const hasRow =
        firstSteps.some((step) => isDue(step + queued)) ||
        (open.length === 0 && (spec.measurements.conservation || tracks.some(({ end }) => end >= finalTime)));
      if (!hasRow && afterStep.length === 0) continue;
      lockstep.rest(tracks, ({ end }) => end);
      await lockstep.run(hasRow ? [...afterStep, ...recording] : afterStep);
      if (!hasRow) continue;
      // The CFL number of a step is measured at its start.
      lockstep.rest(tracks, ({ time }) => time);
      await this.addRow(members, measured.push(queued) - 1);
    }

    const readings = await this.collect(members, measured.length);
    const seconds = greatest(split.comm, (performance.now() - began) / 1000);
    return tracks.map((track, i) => {
      const { steps, rows, failed, failedHere } = readings[i];
      for (const term of terms) track.member.evaluations[term] += steps * stages.length;
      const placed = rows
        .filter((_, k) => !failed || measured[k] <= steps)
        .map((row, k) => ({
          measured: row,
          position: control.positionOf(track, row),
          repeats: row.steps < measured[k],
        }));
      const position = control.positionOf(track, readings[i]);
      return { position, rows: placed, failed, failedHere, failure: track.failure, queued, seconds };
    });
  }

  private addRow([{ engine }]: readonly Stepped[], number: number): Promise<void> {
    const { cursor, measuring } = this.plan.diagnostics;
    engine.write(cursor.buffer, 0, [number]);
    return this.lockstep.run(measuring);
  }

  /** Waits for the device, reads so many rows of each member, and begins to count steps anew. */
  private async collect(members: readonly Stepped[], rows: number): Promise<DeviceReading[]> {
    const { diagnostics } = this.plan;
    const readings: DeviceReading[] = [];
    for (const { engine } of members) readings.push(await diagnostics.read(engine, rows));
    members[0].engine.launch(diagnostics.reset);
    return readings;
  }

  /** Under a CFL number, members get the next stop once all have reached the last, and each gets its next knot. */
  private depart(members: readonly Stepped[]): Track[] {
    const { space, controller } = this.plan;
    const { timing } = space.setup;
    const trackOf = (member: Stepped, departure: Position = member.position, failure?: string): Track => {
      return { member, departure, time: departure.time, dt: 0, end: departure.time, failure };
    };
    if ('dt' in timing) return members.map((member) => trackOf(member));
    const stop = Math.min(...members.map(({ position }) => stopAhead(timing, position)));
    return members.map((member) => {
      const { position, engine, setup } = member;
      const knotAfter = cached(this.knotFinders, setup.zones, () => knotFinderOf(space, setup));
      const isAimed = position.stop === stop && (!knotAfter || position.time < (position.knot ?? -Infinity));
      if (isAimed || stopAhead(timing, position) !== stop) return trackOf(member);
      const found = knotAfter?.(position.time, stop);
      const [knot, failure] = typeof found === 'string' ? [position.time, found] : [found];
      controller?.aim(engine, position.time, knot ?? stop);
      return trackOf(member, { ...position, stop: failure ? position.stop : stop, knot }, failure);
    });
  }
}
