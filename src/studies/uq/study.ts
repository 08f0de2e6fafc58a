/** A Monte Carlo study on one or many levels. All ranks run samples, and the first adds them up in order. */

import type { BackendInfo } from '../../api.js';
import { mapValues, product, sum, times } from '../../arrays.js';
import type { Platform } from '../../backends/choose.js';
import { shareOf } from '../../driver/batching.js';
import { warningHandler, warningOnce } from '../../driver/warnings.js';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import type { CaseDefinition } from '../../importers/module/define.js';
import { ALONE, type Communicator, together } from '../../parallel/communicator.js';
import type { Saved } from '../resumable.js';
import type { Study, UqOptions } from './api.js';
import { firstCounts, gridError, nextCounts, samplingError } from './counts.js';
import { Estimator, type Tally } from './estimator.js';
import { Hierarchy, type Sample } from './hierarchy.js';
import type { StudyPlan } from './plan.js';
import { Sampler, type Trial } from './sampler.js';

/** All that a study needs to go on. */
export interface StudyState extends Saved {
  /** For each level: how many samples are wanted so far, and how many have been run. */
  readonly counts: readonly number[];
  readonly taken: readonly number[];
  readonly tally: Tally;
}

/** Whether the finest grid takes more than its half of the squared tolerance. */
export const isTooCoarse = (
  { gridError = 0 }: Pick<Study, 'gridError'>,
  { tolerance = Infinity }: StudyPlan,
): boolean => gridError > tolerance / Math.SQRT2;

export class MonteCarlo {
  readonly hierarchy: Hierarchy;
  private readonly sampler: Sampler;
  private readonly estimator: Estimator;
  private readonly warn: Notify;
  private counts: readonly number[];
  private taken: number[] = [];

  constructor(
    define: CaseDefinition,
    given: UqOptions,
    platform: Platform,
    readonly comm: Communicator = ALONE,
  ) {
    const options = warningOnce(given);
    this.warn = warningHandler(options);
    this.hierarchy = new Hierarchy(define, options);
    this.sampler = new Sampler(this.hierarchy, options, platform);
    this.estimator = new Estimator(this.hierarchy);
    this.counts = firstCounts(this.hierarchy.plan, this.hierarchy.central);
  }

  /** Known once this rank has run a sample. */
  get backend(): BackendInfo | undefined {
    return this.sampler.backend;
  }

  /** The part of the work that is done, and how many of the samples that are wanted so far. */
  get progress(): [number, string] {
    const workOf = (counts: readonly number[]): number =>
      sum(counts.map((count, level) => count * this.costAt(level)));
    return [workOf(this.taken) / workOf(this.counts), `${sum(this.taken)} of ${sum(this.counts)} samples`];
  }

  /** Whole only on the first rank. */
  get state(): StudyState {
    const { counts, taken, estimator } = this;
    const arrays = mapValues(Object.fromEntries(estimator.data), (data) => [data]);
    return { counts, taken, tally: estimator.tally, arrays };
  }

  /** The plan may ask for more samples than the state has, or for another tolerance. */
  restore({ counts, taken, tally, arrays }: StudyState): void {
    const wanted = this.hierarchy.plan.tolerance ? counts : this.counts;
    this.taken = [...taken];
    this.counts = times(Math.max(wanted.length, taken.length), (level) =>
      Math.max(wanted[level] ?? 2, taken[level] ?? 0),
    );
    this.estimator.tally = tally;
    for (const [key, [data]] of Object.entries(arrays)) this.estimator.data.set(key, data);
  }

  /** `pause` is called on all ranks after each round of samples. */
  async run(pause?: () => Promise<void>): Promise<Study> {
    const { plan } = this.hierarchy;
    try {
      for (let counts: readonly number[] | undefined = this.counts; counts; ) {
        this.counts = counts;
        for (let samples = this.nextRound(); samples.length > 0; samples = this.nextRound()) {
          await this.runRound(samples);
          await pause?.();
        }
        counts = await this.fromFirstRank(() => {
          this.checkLevels();
          return nextCounts(this.estimator.levels(), plan, this.estimator.convergence());
        });
      }
    } finally {
      this.sampler.dispose();
    }
    return this.fromFirstRank(() => this.result());
  }

  /** What the first rank finds. */
  private async fromFirstRank<T>(find: () => T): Promise<T> {
    const { comm } = this;
    return comm.allgather(await together(comm, async () => (comm.rank === 0 ? find() : undefined)))[0] as T;
  }

  /** The steps of a run grow with its cells along an axis. */
  private costAt(level: number): number {
    return product(this.hierarchy.cellsAt(level)) * 2 ** level;
  }

  /** About one batch for each rank, from the finest level down. */
  private nextRound(): Sample[] {
    let batches = this.comm.size;
    return [...this.counts.keys()].reverse().flatMap((level) => {
      const [first, size] = [this.taken[level] ?? 0, this.sampler.roundSizeAt(level)];
      const count = Math.min(this.counts[level] - first, Math.floor(batches * size));
      batches -= count / size;
      return times(count, (k) => ({ level, index: first + k }));
    });
  }

  private async runRound(samples: readonly Sample[]): Promise<void> {
    const { comm } = this;
    const costs = samples.map(({ level }) => this.costAt(level));
    const own = shareOf(costs, comm.rank, comm.size);
    const trials = await together(comm, () => this.sampler.run(own.map((job) => samples[job])));
    this.taken = this.counts.map((_, level) => this.taken[level] ?? 0);
    for (const { level } of samples) this.taken[level]++;
    if (comm.rank > 0) return comm.send(0, trials);
    const all = [trials, ...times(comm.size - 1, (other) => comm.receive<Trial[]>(other + 1))].flat();
    for (const trial of all.sort((a, b) => b.level - a.level || a.index - b.index)) this.estimator.add(trial);
  }

  private checkLevels(): void {
    const { levels, failures } = this.estimator.tally;
    const level = levels.findIndex(({ samples }) => samples < 2);
    if (level < 0) return;
    const { failed, samples } = levels[level];
    const { index, message } = failures.find((one) => one.level === level) ?? failures[0];
    throw new ShocklineError(
      `${failed} of the ${failed + samples} samples of level ${level} failed, which leaves too few. In sample ${index}, ${message}`,
    );
  }

  private result(): Study {
    const { estimator, hierarchy } = this;
    const { plan } = hierarchy;
    const levels = estimator.levels();
    const outputs = estimator.tally.times.map((_, output) => estimator.statistics(output));
    const failures = estimator.tally.failures.toSorted((a, b) => a.level - b.level || a.index - b.index);
    const errors = { samplingError: samplingError(levels), gridError: gridError(estimator.convergence()) };
    if (failures.length > 0) {
      const [{ level, index, message }] = failures;
      const failed = sum(levels.map((one) => one.failed));
      this.warn(
        `${failed} of ${sum(this.taken)} samples failed, and the statistics leave them out. In sample ${index} of level ${level}, ${message}`,
      );
    }
    if (isTooCoarse(errors, plan))
      this.warn(
        `the finest grid is too coarse for the tolerance: its error is about ${errors.gridError?.toPrecision(2)}. Raise cells or refinements.`,
      );
    return {
      ...outputs[outputs.length - 1],
      ...errors,
      levels,
      failures,
      variables: plan.variables,
      grid: hierarchy.gridAt(levels.length - 1),
      earlier: outputs.slice(0, -1),
    };
  }
}
