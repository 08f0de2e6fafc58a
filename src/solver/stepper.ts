/** Queues time steps for all members of a batch in rounds, and waits only once for each round. */
import { cached } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { stopAhead, type Timing } from '../case/time/timing.js';
import { greatest } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import type { Measurement, Reading } from './diagnostics/buffer.js';
import { perform } from './kernels/actions.js';
import type { Feed, Moment } from './kernels/workspace.js';
import type { Plan } from './plan.js';
import { TimeStepController } from './time/controller.js';

/** Rounds grow until they take this long, which hides the wait and keeps reports timely. */
const ROUND_SECONDS = 0.1;
const LONGEST_ROUND = 4096;

export interface Position {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Where the device chooses the steps: the time that it is to stop at. */
  readonly stop: number;
}

export interface Member {
  readonly setup: Setup;
  readonly engine: Backend;
  readonly position: Position;
}

/** What a round did to one member. */
export interface Round extends Pick<Reading, 'failed' | 'failedHere'> {
  readonly position: Position;
  /** A step that was queued past a stop repeats the position before it. */
  readonly rows: readonly (Measurement & Position & { readonly repeats: boolean })[];
  readonly secondsPerStep: number;
}

/** How many steps the next round should take, after one of some steps took so long for each. */
export function nextLength(steps: number, secondsPerStep: number): number {
  return Math.max(1, Math.min(4 * steps, LONGEST_ROUND, Math.floor(ROUND_SECONDS / secondsPerStep)));
}

const atRest = (time: number): Moment => ({ time, fraction: 0, weight: 0 });

/** Its methods take the members that are still running. */
export class Stepper {
  private length = 1;
  private readonly timing: Timing;
  private readonly levels = new Map<Member, Map<Feed, number>>();

  constructor(
    private readonly plan: Plan,
    private readonly all: readonly Member[],
  ) {
    this.timing = plan.space.setup.timing;
  }

  /** Measures the state of every member as it is. */
  async measure(): Promise<Measurement[]> {
    const { all, plan } = this;
    this.setUniforms(all, (i) => atRest(all[i].position.time));
    await perform(this.engine, plan.poisson?.kernels ?? []);
    plan.diagnostics.addRow(this.engine);
    return (await plan.diagnostics.collect(all.map(({ engine }) => engine))).map(({ rows }) => rows[0]);
  }

  /** Finds the rates that limit the next step of every member, without taking it. */
  async survey(): Promise<void> {
    const { all, plan } = this;
    this.setUniforms(all, (i) => atRest(all[i].position.time));
    await perform(this.engine, plan.choice);
  }

  /** Takes at most `most` steps, and none past a stop. It measures after those that are due. */
  async round(members: readonly Member[], most: number, isDue: (step: number) => boolean): Promise<Round[]> {
    const { timing, plan } = this;
    const { diagnostics, controller, space } = plan;
    const [began, firsts] = [performance.now(), this.aimed(members)];
    const count = Math.min(this.length, most, this.safeCount(firsts));
    const steps = [...new Set(firsts.map(({ step }) => step))];
    const elapsed = [firsts[0].time];
    const measured: number[] = [];
    for (let taken = 1; taken <= count && !diagnostics.full; taken++) {
      // Where the device chooses the steps, the host knows the time only before the first, and needs no more.
      const timeOf = (i: number): number => ('dt' in timing ? elapsed[taken - 1] : firsts[i].time);
      await this.queueStep(members, timeOf);
      elapsed.push('dt' in timing ? timeOf(0) + timing.dt : 0);
      if (
        !steps.some((step) => isDue(step + taken)) &&
        !(taken === count && space.setup.solver.conservation_check)
      )
        continue;
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      diagnostics.addRow(this.engine);
      measured.push(taken);
    }
    const readings = await diagnostics.collect(members.map(({ engine }) => engine));
    const secondsPerStep = greatest(
      space.setup.split.comm,
      (performance.now() - began) / 1000 / (elapsed.length - 1),
    );
    this.length = nextLength(this.length, secondsPerStep);

    const rounds: Round[] = [];
    for (const [i, { steps: good, rows, ...failure }] of readings.entries()) {
      const positionAfter = (taken: number, entries: readonly number[]): Position => {
        const step = firsts[i].step + taken;
        if ('dt' in timing) return { ...firsts[i], step, time: elapsed[taken], dt: timing.dt };
        const { remaining, dt } = TimeStepController.interpret(entries);
        return { ...firsts[i], step, time: firsts[i].stop - remaining, dt };
      };
      rounds.push({
        ...{ ...failure, secondsPerStep },
        position: positionAfter(good, controller ? await controller.read(members[i].engine) : []),
        rows: rows
          .filter((_, k) => !failure.failed || measured[k] <= good)
          .map((row, k) => ({
            ...row,
            ...positionAfter(row.steps, row.controller),
            repeats: row.steps < measured[k],
          })),
      });
    }
    return rounds;
  }

  private get engine(): Backend {
    return this.all[0].engine;
  }

  /** Gives the device the next stop, once all members have reached the last one. */
  private aimed(members: readonly Member[]): Position[] {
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
    if (this.plan.space.needsTime) return 1;
    return Math.max(
      1,
      ...positions.map(({ time, stop, dt }) => (dt === 0 ? 1 : Math.ceil((0.7 * (stop - time)) / dt))),
    );
  }

  /** The length of each member's next step, or 0 where the host need not know it. */
  private async chooseStep(
    members: readonly Member[],
    timeOf: (i: number) => number,
  ): Promise<(i: number) => number> {
    const { timing, plan } = this;
    if ('dt' in timing) return () => timing.dt;
    this.setUniforms(members, (i) => atRest(timeOf(i)));
    await perform(this.engine, plan.choice);
    const lengths: number[] = [];
    if (plan.controller && plan.space.needsTime)
      for (const { engine } of members)
        lengths.push(TimeStepController.interpret(await plan.controller.read(engine)).dt);
    return (i) => lengths[i] ?? 0;
  }

  private async queueStep(members: readonly Member[], timeOf: (i: number) => number): Promise<void> {
    const { engine, plan } = this;
    const lengthOf = await this.chooseStep(members, timeOf);
    if (plan.opening.length > 0) {
      this.setUniforms(members, (i) => atRest(timeOf(i)));
      await perform(engine, plan.opening);
    }
    for (const { time: fraction, weight, update } of plan.stages) {
      this.setUniforms(members, (i) => ({ time: timeOf(i) + fraction * lengthOf(i), fraction, weight }));
      await perform(engine, plan.rhs);
      engine.launch(update);
    }
    await perform(engine, plan.diagnostics.tick);
  }

  private setUniforms(members: readonly Member[], momentOf: (i: number) => Moment): void {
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
