/** Queues time steps in batches, and waits only once for each batch. */
import { type Backend, buffersOf } from '../backends/backend.js';
import { nextStop, type Timing } from '../case/timing.js';
import type { Measurement } from './journal.js';
import type { Plan } from './plan.js';
import type { Feed, Moment } from './workspace.js';

/** Batches grow until they take this long, which hides the wait and keeps reports timely. */
const BATCH_SECONDS = 0.1;
const LARGEST_BATCH = 4096;

export interface Position {
  readonly step: number;
  readonly time: number;
  /** The length of the last step, or 0 before the first. */
  readonly dt: number;
  /** Where the device chooses the steps: the time that it is to stop at. */
  readonly stop: number;
}

export interface Batch {
  /** A step that was queued past a stop repeats the position before it. */
  readonly rows: readonly (Measurement & Position & { readonly repeats: boolean })[];
  /** Whether the step after the position failed. */
  readonly failed: boolean;
  readonly secondsPerStep: number;
}

export class Stepper {
  position: Position;
  private size = 1;
  private readonly timing: Timing;
  private readonly hasSignals: boolean;
  private readonly levels = new Map<Feed, number>();

  constructor(
    private readonly plan: Plan,
    private readonly engine: Backend,
  ) {
    const { timing, solver } = plan.space.setup;
    this.timing = timing;
    this.position = { step: solver.restart_iter, time: timing.start, dt: 0, stop: timing.start };
    this.hasSignals = buffersOf(plan.kernels).includes(plan.space.signals);
  }

  /** Measures the state as it is. */
  async measure(): Promise<Measurement> {
    this.signal({ time: this.position.time, fraction: 0, weight: 0 });
    this.engine.launch(this.plan.poisson?.kernels ?? []);
    this.plan.journal.addRow(this.engine);
    return (await this.plan.journal.collect(this.engine)).rows[0];
  }

  /** Takes at most the steps up to `last`, and none past a stop. It measures after that step and those that are due. */
  async batch(last: number, isDue: (step: number) => boolean): Promise<Batch> {
    const { engine, plan } = this;
    const { journal, clock, space } = plan;
    this.aim();
    const [began, first] = [performance.now(), this.position];
    const count = Math.min(this.size, last - first.step, this.safeCount());
    const times = [first.time];
    const measured: number[] = [];
    for (let taken = 1; taken <= count && !journal.full; taken++) {
      const time = times[taken - 1];
      const dt = 'dt' in this.timing ? this.timing.dt : await this.chooseStep(time);
      this.queueStep(time, dt);
      times.push(time + dt);
      const step = first.step + taken;
      if (!isDue(step) && step !== last && !(taken === count && space.setup.solver.conservation_check))
        continue;
      this.signal({ time, fraction: 0, weight: 0 });
      journal.addRow(engine);
      measured.push(taken);
    }
    const { steps, failed, rows } = await journal.collect(engine);
    const secondsPerStep = (performance.now() - began) / 1000 / (times.length - 1);
    this.size = Math.max(
      1,
      Math.min(4 * this.size, LARGEST_BATCH, Math.floor(BATCH_SECONDS / secondsPerStep)),
    );

    const positionAfter = (taken: number, [remaining, dt]: readonly number[]): Position => ({
      ...first,
      step: first.step + taken,
      ...('dt' in this.timing
        ? { time: times[taken], dt: this.timing.dt }
        : { time: first.stop - remaining, dt }),
    });
    this.position = positionAfter(steps, clock ? await clock.read(engine) : []);
    const good = rows.filter((_, i) => !failed || measured[i] <= steps);
    return {
      ...{ failed, secondsPerStep },
      rows: good.map((row, i) => ({
        ...row,
        ...positionAfter(row.steps, row.clock),
        repeats: row.steps < measured[i],
      })),
    };
  }

  /** Gives the device its next stop, if it has reached the last one or the end has moved before it. */
  private aim(): void {
    if (!('cfl' in this.timing)) return;
    const { time, stop } = this.position;
    if (time < stop && !(time < this.timing.end && this.timing.end < stop)) return;
    this.position = { ...this.position, stop: nextStop(this.timing, time) };
    this.plan.clock?.aim(this.engine, time, this.position.stop);
  }

  /** How many steps can be queued without many of them falling past the stop. */
  private safeCount(): number {
    const { time, stop, dt } = this.position;
    if (!this.plan.clock) return Infinity;
    return dt === 0 || this.plan.space.needsTime ? 1 : Math.ceil((0.7 * (stop - time)) / dt);
  }

  /** The length of the next step, or 0 where the host need not know it. */
  private async chooseStep(time: number): Promise<number> {
    const { engine, plan } = this;
    this.signal({ time, fraction: 0, weight: 0 });
    engine.launch(plan.choice);
    return plan.clock && plan.space.needsTime ? (await plan.clock.read(engine))[1] : 0;
  }

  private queueStep(time: number, dt: number): void {
    const { engine, plan } = this;
    if (plan.opening.length > 0) this.signal({ time, fraction: 0, weight: 0 });
    engine.launch(plan.opening);
    for (const { time: fraction, weight, update } of plan.stages) {
      this.signal({ time: time + fraction * dt, fraction, weight });
      engine.launch(plan.rates);
      engine.launch(update);
    }
    engine.launch(plan.journal.tick);
  }

  private signal(moment: Moment): void {
    const { space } = this.plan;
    if (this.hasSignals) this.engine.write(space.signals, 0, space.signalsAt(moment));
    for (const feed of space.feeds) {
      const level = feed.levelAt(moment.time);
      if (this.levels.get(feed) !== level) this.engine.write(feed.buffer, 0, feed.entriesOf(level));
      this.levels.set(feed, level);
    }
  }
}
