/** Trains a DMD beside a run. Each window is fitted, used for its outputs and written as soon as it is full. */

import type { Callback, Solution } from '../../api.js';
import { formatBytes } from '../../backends/backend.js';
import { ShocklineError } from '../../errors.js';
import { checksumOf } from '../../identity/checksum.js';
import { DURATION, type Identity, REPORTING, withoutPaths } from '../../identity/identity.js';
import { DMD_WORDS } from '../../importers/hypar/librom.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { digestOf, wholeArray } from '../../node/archive.js';
import { NODE } from '../../node/platform.js';
import { gatherAtRoot } from '../../parallel/gather.js';
import type { JobResults } from '../../results/job-results.js';
import type { ResultWriter, WriterProgress } from '../../results/writer.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import { relativeNorms } from '../../solver/diagnostics/norms.js';
import type { DmdChoices } from '../../spec/job-choices.js';
import type { FixedSteps } from '../../spec/time/timing.js';
import { memberIdentity } from '../checkpoints/changes.js';
import type { JobMember } from '../job.js';
import type { Solver } from '../solver.js';
import { precedes } from './dynamics.js';
import { DmdFiles, dmdShape, headOf, vectorsOf, type WindowHead, windowOf } from './files.js';
import { fitWindow, type Window } from './fit.js';
import { type Instant, predicted, unsplit } from './forecast.js';

/** How far a training has come. */
interface Training {
  identity: string;
  /** The step of the last sample. */
  sampled: number;
  /** When each window began. The last is still open. */
  starts: number[];
  /** The outputs that are yet to be predicted. */
  pending: Instant[];
}

/** What a checkpoint keeps of a training, besides its vectors. */
export interface DmdProgress extends Training {
  readonly closed?: WindowHead;
  readonly written: WriterProgress;
}

/** The callback of one member. */
export class DmdTrainer implements Callback<Solver> {
  readonly pauseEvery: number;
  private training: Training = { identity: '', sampled: -1, starts: [], pending: [] };
  private samples: Float64Array[] = [];
  /** The window before the open one. */
  private closed?: Window;
  private readonly interval: number;
  private readonly settings: DmdChoices;
  private readonly member: JobMember;
  private readonly files: DmdFiles;
  private readonly writer: ResultWriter;
  private readonly caseIdentity: Identity;

  constructor(
    private readonly solver: Solver,
    member: JobMember,
    count: number,
    results: JobResults,
  ) {
    const settings = member.dmd as DmdChoices;
    [this.settings, this.member] = [settings, unsplit(member)];
    this.files = new DmdFiles(results.directory, member, count);
    this.writer = results.open(this.member, '_rom');
    results.model ??= { directory: this.files.directory, files: this.files.models };
    const { grid, nvars, timing } = solver.setup;
    this.caseIdentity = withoutPaths(memberIdentity(member), [...REPORTING, ...DURATION]);
    this.pauseEvery = settings.stepsPerSample;
    this.interval = settings.stepsPerSample * (timing as FixedSteps).dt;
    const bytes = 8 * settings.mostSamples * grid.points * nvars;
    if (bytes > NODE.freeMemory())
      throw new ShocklineError(
        `${DMD_WORDS.file}: a window of ${settings.mostSamples} samples needs ${formatBytes(bytes)}, which is more memory than is free. Lower ${DMD_WORDS.window}.`,
      );
  }

  /** Takes a sample if one is due. As in HyPar, the last step gives none. */
  async onPause(): Promise<void> {
    const { solver, settings, training } = this;
    const { step, time } = solver.position;
    const isDue =
      step % settings.stepsPerSample === 0 && step < settings.sampledSteps && step !== training.sampled;
    if (!isDue || solver.failure || solver.finished) return;
    training.sampled = step;
    await this.withWhole(await solver.state(), async (sample) => {
      if (this.samples.push(sample) === 1) {
        training.starts = [time];
        training.identity = digestOf([this.caseIdentity, checksumOf(sample)]);
      }
      if (this.samples.length <= settings.window) return;
      await this.predictBefore(time, this.close());
      this.samples = [sample];
      training.starts.push(time);
    });
  }

  onOutput({ step, time }: Instant, member: Solver): void {
    const { pending } = this.training;
    if (member === this.solver && pending.at(-1)?.step !== step) pending.push({ step, time });
  }

  /** On the first rank, it adds the difference from the last solution to the result. A last window that is too short is left out. */
  async onEnd(): Promise<void> {
    const { setup, result: solution } = this.solver;
    if (!solution) return;
    await this.withWhole(solution, async (values) => {
      const isShort = this.closed && this.samples.length <= this.settings.rank;
      const window = isShort ? (this.closed as Window) : this.close();
      await this.predictBefore(Infinity, window);
      const [{ identity, starts }, end] = [this.training, solution.time];
      if (this.settings.savesModel)
        this.files.writeIndex({
          identity,
          shape: dmdShape(setup),
          starts: isShort ? starts.slice(0, -1) : starts,
          end,
        });
      const last = predicted(setup, window, solution).values;
      const romDifference = relativeNorms(this.member.setup, (i) => values[i] - last[i], values);
      this.solver.result = { ...solution, romDifference };
    });
  }

  save(): { progress: DmdProgress; vectors: Float64Array[] } {
    const { training, closed, samples, writer } = this;
    return {
      progress: { ...training, closed: closed && headOf(closed), written: writer.progress },
      vectors: [...samples, ...(closed ? vectorsOf(closed) : [])],
    };
  }

  /** A checkpoint keeps only the last of the closed windows. The others must still be on the disk. */
  restore(
    { identity, sampled, starts, pending, closed, written }: DmdProgress,
    stored: readonly StoredArray[] = [],
  ): void {
    const lost = this.settings.savesModel && this.files.firstLost(Math.max(0, starts.length - 1), identity);
    if (lost)
      throw new ShocklineError(
        `${lost}: is missing, or from another training, so the saved DMD would not predict. Put back a copy of it, start afresh, or go on with ${DMD_WORDS.off}.`,
      );
    this.training = { identity, sampled, starts, pending };
    if (this.solver.setup.split.comm.rank > 0) return;
    this.samples = stored.map(wholeArray);
    const count = closed?.parts.flatMap(({ start }) => start).length ?? 0;
    this.closed = closed && windowOf(closed, this.samples.splice(this.samples.length - count));
    this.writer.resume(written);
  }

  private withWhole({ values }: Solution, use: (values: Float64Array) => Promise<void>): Promise<void> {
    const { grid, split } = this.solver.setup;
    return gatherAtRoot(split.comm, { state: { size: grid.size, box: split.own, values } }, ({ state }) =>
      use(valuesIn(state, grid.size)),
    );
  }

  private close(): Window {
    const { samples, settings, interval, files, writer } = this;
    const { starts, identity } = this.training;
    const number = starts.length - 1;
    if (settings.savesSamples) writer.addModelFile(files.writeSamples(number, samples));
    const parts = settings.isPerVariable ? this.solver.setup.nvars : 1;
    this.closed = fitWindow(samples, settings.rank, parts, { time: starts[number], interval });
    if (settings.savesModel) writer.addModelFile(files.writeWindow(number, identity, this.closed));
    return this.closed;
  }

  private async predictBefore(time: number, window: Window): Promise<void> {
    const { pending } = this.training;
    while (pending.length > 0 && precedes(pending[0].time, time, this.interval))
      await this.writer.write(predicted(this.solver.setup, window, pending.shift() as Instant));
  }
}
