/** Queues time steps for all members of a batch in rounds, and waits only once for each round. */

import type { Evaluations } from '../api.js';
import { cached } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { stopAhead, type Timing } from '../case/time/timing.js';
import { greatest } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import type { Measurement, Reading } from './diagnostics/buffer.js';
import { perform } from './kernels/actions.js';
import type { Feed, Moment } from './kernels/workspace.js';
import { Lock } from './lock.js';
import type { Plan } from './plan.js';
import { TimeStepController } from './time/controller.js';
import type { RateSurvey } from './time/step-rate.js';

export interface Position {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Where the device chooses the steps: the time that it is to stop at. */
  readonly stop: number;
}

/** What the stepper sees of a member. */
export interface Stepped {
  readonly setup: Setup;
  readonly engine: Backend;
  readonly position: Position;
}

export interface MeasuredStep {
  readonly measured: Measurement;
  readonly position: Position;
  /** A step that was queued past a stop repeats the position before it. */
  readonly repeats: boolean;
}

/** What a round did to one member. */
export interface Round extends Pick<Reading, 'failed' | 'failedHere'> {
  readonly position: Position;
  readonly rows: readonly MeasuredStep[];
  /** How many steps were queued, and how often those that the member took evaluated each term. */
  readonly queued: number;
  readonly evaluations: Evaluations;
  readonly secondsPerStep: number;
}

export const NO_EVALUATIONS: Evaluations = { hyperbolic: 0, parabolic: 0, source: 0 };

const atRest = (time: number): Moment => ({ time, fraction: 0, weight: 0 });

export class Stepper {
  readonly lock = new Lock();
  private all: readonly Stepped[] = [];
  private isReadyForOutput = false;
  private readonly timing: Timing;
  private readonly levels = new Map<Stepped, Map<Feed, number>>();

  /** Launches through any member's engine act on all. */
  constructor(
    readonly plan: Plan,
    private readonly engine: Backend,
  ) {
    this.timing = plan.space.setup.timing;
  }

  /** Takes members whose initial states are on the device, in place of any before them, and measures them. */
  start(members: readonly Stepped[]): Promise<Measurement[]> {
    [this.all, this.isReadyForOutput] = [members, false];
    this.levels.clear();
    this.engine.launch(this.plan.start);
    return this.measure(members);
  }

  /** Measures the states of some members as they are. */
  async measure(members: readonly Stepped[]): Promise<Measurement[]> {
    const { all, plan } = this;
    this.setUniforms(all, (i) => atRest(all[i].position.time));
    await perform(this.engine, plan.poisson?.kernels ?? []);
    plan.diagnostics.addRow(this.engine);
    return (await plan.diagnostics.collect(members.map(({ engine }) => engine))).map(({ rows }) => rows[0]);
  }

  /** Under a CFL number: the rate that limits a member's next step, and then the greatest of each of `STEP_LIMITS`. */
  async stepRates({ engine, setup }: Stepped): Promise<Float64Array> {
    const { all, plan } = this;
    const { buffer, components } = (plan.survey as RateSurvey).greatest;
    this.setUniforms(all, (i) => atRest(all[i].position.time));
    await perform(this.engine, plan.choice);
    const rates = (await engine.read(buffer, 0, components)).map((rate) =>
      Number.isNaN(rate) ? Infinity : rate,
    );
    return setup.split.comm.allreduce(rates, 'max');
  }

  /** Finds what goes with the solutions, once for all members. */
  async prepareOutput(): Promise<void> {
    if (!this.isReadyForOutput) await perform(this.engine, this.plan.forOutput);
    this.isReadyForOutput = true;
  }

  /** Takes the members that are running at most `most` steps on, and none past a stop. It measures after those that are due. */
  async round(members: readonly Stepped[], most: number, isDue: (step: number) => boolean): Promise<Round[]> {
    const { timing, plan } = this;
    const { diagnostics, controller, space } = plan;
    const { solver, split } = space.setup;
    const [began, firsts] = [performance.now(), this.aimed(members)];
    const count = Math.min(most, this.safeCount(firsts));
    const steps = [...new Set(firsts.map(({ step }) => step))];
    /** The time and the tally after each step. The device says afterwards how many of them a member has taken. */
    const [elapsed, tallies] = [[firsts[0].time], [NO_EVALUATIONS]];
    const measured: number[] = [];
    this.isReadyForOutput = false;
    for (let taken = 1; taken <= count && !diagnostics.full; taken++) {
      // Where the device chooses the steps, the host knows the time only before the first, and needs no more.
      const timeOf = (i: number): number => ('dt' in timing ? elapsed[taken - 1] : firsts[i].time);
      tallies.push(await this.queueStep(members, timeOf, tallies[taken - 1]));
      elapsed.push('dt' in timing ? timeOf(0) + timing.dt : 0);
      if (!steps.some((step) => isDue(step + taken)) && !(taken === count && solver.conservation_check))
        continue;
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      diagnostics.addRow(this.engine);
      measured.push(taken);
    }
    const readings = await diagnostics.collect(members.map(({ engine }) => engine));
    const queued = elapsed.length - 1;
    const secondsPerStep = greatest(split.comm, (performance.now() - began) / 1000 / queued);

    const rounds: Round[] = [];
    for (const [i, { steps: good, rows, failed, failedHere }] of readings.entries()) {
      const positionAfter = (taken: number, entries: readonly number[]): Position => {
        const [step, { stop }] = [firsts[i].step + taken, firsts[i]];
        if ('dt' in timing) return { step, time: elapsed[taken], dt: timing.dt, stop };
        const { remaining, dt } = TimeStepController.interpret(entries);
        return { step, time: stop - remaining, dt, stop };
      };
      const position = positionAfter(good, controller ? await controller.read(members[i].engine) : []);
      const placed = rows
        .filter((_, k) => !failed || measured[k] <= good)
        .map((row, k) => ({
          measured: row,
          position: positionAfter(row.steps, row.controller),
          repeats: row.steps < measured[k],
        }));
      rounds.push({
        position,
        rows: placed,
        failed,
        failedHere,
        queued,
        secondsPerStep,
        evaluations: tallies[good],
      });
    }
    return rounds;
  }

  /** Gives the device the next stop, once all members have reached the last one. */
  private aimed(members: readonly Stepped[]): Position[] {
    const { timing } = this;
    if ('dt' in timing) return members.map(({ position }) => position);
    const stop = Math.min(...members.map(({ position }) => stopAhead(timing, position)));
    return members.map(({ position, engine }) => {
      if (position.stop === stop || stopAhead(timing, position) !== stop) return position;
      this.plan.controller?.aim(engine, position.time, stop);
      return { ...position, stop };
    });
  }

  /** How many steps can be queued without many of them falling past the stop. */
  private safeCount(positions: readonly Position[]): number {
    if (!this.plan.controller) return Infinity;
    if (this.plan.space.needs.time) return 1;
    return Math.max(
      1,
      ...positions.map(({ time, stop, dt }) => (dt === 0 ? 1 : Math.ceil((0.7 * (stop - time)) / dt))),
    );
  }

  /** The length of each member's next step, or 0 where the host need not know it. */
  private async chooseStep(
    members: readonly Stepped[],
    timeOf: (i: number) => number,
  ): Promise<(i: number) => number> {
    const { timing, plan } = this;
    if ('dt' in timing) return () => timing.dt;
    this.setUniforms(members, (i) => atRest(timeOf(i)));
    await perform(this.engine, plan.choice);
    const lengths: number[] = [];
    if (plan.controller && plan.space.needs.time)
      for (const { engine } of members)
        lengths.push(TimeStepController.interpret(await plan.controller.read(engine)).dt);
    return (i) => lengths[i] ?? 0;
  }

  /** Gives the tally with the evaluations of this step added. */
  private async queueStep(
    members: readonly Stepped[],
    timeOf: (i: number) => number,
    before: Evaluations,
  ): Promise<Evaluations> {
    const { engine, plan } = this;
    const tally = { ...before };
    const lengthOf = await this.chooseStep(members, timeOf);
    if (plan.opening.length > 0) {
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      await perform(engine, plan.opening);
    }
    for (const { time: fraction, weight, update } of plan.stages) {
      this.setUniforms(members, (i) => ({ time: timeOf(i) + fraction * lengthOf(i), fraction, weight }));
      await perform(engine, plan.evaluation);
      for (const term of plan.terms) tally[term]++;
      engine.launch(update);
    }
    await perform(engine, plan.diagnostics.tick);
    return tally;
  }

  private setUniforms(members: readonly Stepped[], momentOf: (i: number) => Moment): void {
    const { space, separate } = this.plan;
    if (separate.includes(space.uniforms)) {
      const given = new Map(
        members.map((member, i) => [member, space.uniformsAt(momentOf(i), member.setup)]),
      );
      this.engine.write(
        space.uniforms,
        0,
        this.all.flatMap((member) => given.get(member) ?? Array(space.uniforms.length).fill(0)),
      );
    }
    for (const feed of space.feeds) {
      for (const [i, member] of members.entries()) {
        const [levels, level] = [
          cached(this.levels, member, () => new Map()),
          feed.levelAt(momentOf(i).time, member.setup),
        ];
        if (levels.get(feed) !== level)
          member.engine.write(feed.buffer, 0, feed.entriesOf(level, member.setup));
        levels.set(feed, level);
      }
    }
  }
}
