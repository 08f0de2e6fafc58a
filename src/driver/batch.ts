/** Cases of one structure that are loaded on a back end together, and advance in the same launches. */

import type { BackendInfo, Precision, Report, SimulationOptions } from '../api.js';
import { type Platform, rungsOf } from '../backends/choose.js';
import { ShocklineError } from '../errors.js';
import { rangeOf } from '../setup/range.js';
import type { Setup } from '../setup/setup.js';
import { lifted } from '../solver/checkpoint.js';
import type { Stepper } from '../solver/stepper.js';
import { type Loaded, loadKernels } from './loading.js';
import { PrecisionControl } from './precision.js';
import { Solver } from './solver.js';
import { warningHandler } from './warnings.js';

const ignore = (): void => {};

export interface BatchEntry {
  /** Its place in its ensemble or sweep. */
  readonly number: number;
  readonly setup: Setup;
  /** In place of the setup's initial state. Cases that differ only in this share a setup. */
  readonly initial?: Float64Array;
}

interface Advance {
  readonly steps: number;
  readonly reports: Map<Solver, Report[]>;
}

export class Batch {
  members: readonly Solver[] = [];
  /** How many steps its next round may take. The driver adapts this. */
  roundLength = 1;

  readonly control: PrecisionControl;
  /** Whether its buffers have been written since they were made. */
  private isUsed = false;

  private constructor(
    public loaded: Loaded,
    private readonly samples: readonly Setup[],
    private readonly options: SimulationOptions,
    private readonly platform: Platform,
  ) {
    this.control = new PrecisionControl(this, options);
  }

  /** Builds the kernels, and loads some cases. Further samples show what differs among the cases that it will take later. */
  static async launch(
    entries: readonly BatchEntry[],
    options: SimulationOptions,
    platform: Platform,
    samples: readonly Setup[] = [],
  ): Promise<Batch> {
    const all = [...new Set([...samples, ...entries.map(({ setup }) => setup)])];
    const loaded = await loadKernels(all, entries.length, options, platform);
    const batch = new Batch(loaded, all, options, platform);
    try {
      await batch.load(entries, warningHandler(options));
      return batch;
    } catch (error) {
      batch.dispose();
      throw error;
    }
  }

  get stepper(): Stepper {
    return this.loaded.stepper;
  }

  get backend(): BackendInfo {
    return this.loaded.engines[0].info;
  }

  get room(): number {
    return this.loaded.engines.length;
  }

  /** The members that have not failed. */
  get running(): Solver[] {
    return this.members.filter(({ failure }) => !failure);
  }

  /** Puts members at their start, in place of any before them. The tables must admit them. */
  async load(entries: readonly BatchEntry[], warn: (message: string) => void): Promise<void> {
    await this.control.start((isTrial) => this.place(entries, isTrial ? ignore : warn));
    for (const warning of this.stepper.plan.additive?.accuracy.warnings ?? []) warn(warning);
  }

  /** Queues at most `most` steps, and none past a stop. It gives their number, and each member's reports. */
  advance(most: number, isDue: (step: number) => boolean): Promise<Advance> {
    return this.stepper.lock.hold(async () => {
      const advance = await this.round(Math.min(most, this.control.stepsToCheck), isDue);
      await this.control.watch();
      return advance;
    });
  }

  /** Takes the members so many steps on, but not past their end, and tells nobody. */
  async stepQuietly(steps: number): Promise<void> {
    for (let left = steps; left > 0 && this.running.some(({ finished }) => !finished); ) {
      const [{ setup, step }] = this.running;
      const most = 'dt' in setup.timing ? Math.min(left, setup.timing.lastStep - step) : left;
      left -= Math.max(1, (await this.round(most, () => false)).steps);
    }
  }

  /**
   * Loads the kernels in f64 on a GPU whose f64 is fast, or else in the first of some precisions that can be had. The
   * members keep their states, or must be placed anew.
   */
  async moveTo(precisions: readonly Precision[], keepsStates: boolean): Promise<void> {
    const restorers = [];
    for (const member of keepsStates ? this.members : []) restorers.push(await lifted(member));
    const rungs = await this.rungs(precisions);
    this.dispose();
    this.loaded = await this.firstThatLoads(rungs);
    this.isUsed = keepsStates;
    if (!keepsStates) return;
    for (const member of this.members) member.attach(this.loaded);
    // The start needs a valid state, and changes what is kept.
    for (const restore of restorers) restore();
    await this.stepper.start(this.members);
    for (const restore of restorers) restore();
  }

  /** Whether any of some members takes so many steps in f64 without failing. */
  async survivesInF64(members: readonly Solver[], steps: number): Promise<boolean> {
    for (const options of await this.rungs(['f64'])) {
      let other: Batch | undefined;
      try {
        other = await Batch.launch(members, { ...options, onWarning: ignore }, this.platform);
        await other.stepQuietly(steps);
        return other.running.length > 0;
      } catch (error) {
        if (!(error instanceof ShocklineError)) throw error;
      } finally {
        other?.dispose();
      }
    }
    return false;
  }

  /** Looks for values that should be positive and are not. Under `positivity`, every stage has done so. */
  async inspect(): Promise<void> {
    const { stepper, members } = this;
    if (members[0].setup.positivity || !members[0].setup.physics.positives) return;
    const found = await stepper.lock.hold(() => stepper.measure(members));
    for (const [i, member] of members.entries()) member.failure ??= member.supervisor.atOutput(found[i]);
  }

  dispose(): void {
    const { lock } = this.stepper;
    if (lock.status !== 'disposed') this.loaded.engines[0].dispose();
    lock.status = 'disposed';
  }

  /** Fast f64 comes first only if the cards of all ranks have it. */
  private async rungs(precisions: readonly Precision[]): Promise<SimulationOptions[]> {
    const card = await this.loaded.fastF64?.();
    const isEverywhere = this.samples[0].split.comm.allgather(card !== undefined).every(Boolean);
    return rungsOf(precisions, this.options, isEverywhere ? card : undefined);
  }

  private async firstThatLoads([rung, ...later]: readonly SimulationOptions[]): Promise<Loaded> {
    try {
      if (this.platform.lacksCpu && rung.backend === 'cpu')
        throw new ShocklineError('the CPU cannot run here.');
      return await loadKernels(this.samples, this.room, rung, this.platform);
    } catch (error) {
      if (later.length === 0 || !(error instanceof ShocklineError)) throw error;
      if (rung.precision === 'f64')
        warningHandler(rung)(`this GPU's fast f64 is passed over: ${error.message}`);
      return this.firstThatLoads(later);
    }
  }

  private async place(entries: readonly BatchEntry[], warn: (message: string) => void): Promise<void> {
    const { stepper, engines } = this.loaded;
    if (this.isUsed) for (const buffer of stepper.plan.separate) engines[0].clear(buffer);
    this.isUsed = true;
    this.members = entries.map(({ number, setup, initial }, place) => {
      const own = initial ? { ...setup, initial, range: rangeOf(setup, initial) } : setup;
      return new Solver(this, place, number, own, warn);
    });
    this.roundLength = 1;
    for (const [i, start] of (await stepper.start(this.members)).entries()) this.members[i].begin(start);
  }

  private async round(most: number, isDue: (step: number) => boolean): Promise<Advance> {
    const { running, stepper } = this;
    const { fronts } = stepper.plan;
    const checks = fronts ? running.map(({ supervisor }) => supervisor.stepsToFrontCheck) : [];
    const rounds = await stepper.round(running, Math.min(most, ...checks), isDue);
    const reports = new Map<Solver, Report[]>();
    for (const [i, member] of running.entries())
      reports.set(member, await member.take(rounds[i], running.length));
    const due = fronts ? this.running.filter(({ supervisor }) => supervisor.isFrontCheckDue) : [];
    if (fronts && due.length > 0) {
      await stepper.atRest(fronts.actions);
      for (const member of due) member.failure = await member.supervisor.checkFronts(fronts);
    }
    return { steps: rounds[0].queued, reports };
  }
}

/** The members of some batches, in the order of their numbers. */
export const solversOf = (batches: readonly Batch[]): Solver[] =>
  batches.flatMap((batch) => batch.members).sort((a, b) => a.number - b.number);
