/**
 * The results of a job. It first moves the earlier results that it does not continue into a folder `previous-N`.
 * Once it has succeeded, it deletes those of them that a record listed.
 */

import { existsSync } from 'node:fs';
import type { JobResult } from '../api.js';
import type { Notify } from '../errors.js';
import { unlessFaulty } from '../errors.js';
import type { InputFile } from '../formats/input-file.js';
import { suffixOf } from '../importers/hypar/group-files.js';
import { type Communicator, together } from '../parallel/communicator.js';
import { type EarlierRuns, earlierRunsIn } from './earlier-runs.js';
import { holdingFolder } from './lock.js';
import type { SolutionKind } from './names.js';
import type { WrittenCase } from './output-files.js';
import {
  bringBackResults,
  dropFinishedRuns,
  dropKeptResults,
  hasCheckpoint,
  keepResults,
  keptWith,
  removeFiles,
  setAside,
} from './previous.js';
import { type Destination, ResultWriter } from './writer.js';

type Member = WrittenCase & { readonly number: number };

/** This rank's members of a job, of how many. Sparse grids also have a full grid. */
export interface Members {
  readonly comm: Communicator;
  readonly count: number;
  readonly members: readonly Member[];
  readonly sparse?: { readonly full: WrittenCase };
}

export interface ResultOptions extends Pick<Destination, 'directory' | 'backendOf'> {
  /** Whether each solution is drawn, even if the case does not ask for it. */
  readonly plots?: boolean;
  readonly warn: Notify;
}

const listed = (files: readonly string[]): string =>
  files.length > 1 ? `${files.length} files, from ${files[0]} to ${files.at(-1)}, are` : `${files[0]} is`;

/** All ranks call its asynchronous methods, and the first rank moves the files. */
export class JobResults implements Destination {
  readonly directory: string;
  readonly plots: boolean;
  readonly lines: string[] = [];
  readonly backendOf: Destination['backendOf'];
  /** On the first rank, the writer of the full grid of sparse grids. */
  readonly combined?: ResultWriter;
  /** The folder of the DMD that the job trains, and the files of an earlier model there. */
  model?: { readonly directory: string; readonly files: string[] };
  private readonly warn: Notify;
  private readonly writers: ResultWriter[] = [];
  private readonly byNumber = new Map<number, ResultWriter>();
  /** The folders with earlier results that no warning has named yet. */
  private readonly kept: string[] = [];

  constructor(
    private readonly job: Members,
    { directory, plots, backendOf, warn }: ResultOptions,
  ) {
    const { comm, members, sparse } = job;
    [this.directory, this.backendOf, this.warn] = [directory, backendOf, warn];
    this.plots = plots || members.some((member) => member.plots);
    for (const member of members) this.byNumber.set(member.number, this.open(member, sparse ? '_sg' : ''));
    if (!sparse || comm.rank > 0) return;
    this.combined = new ResultWriter(this, sparse.full, '_fg', '');
    this.writers.push(this.combined);
  }

  /** Adds a writer for one kind of a member's solutions. */
  open(member: Member, kind: SolutionKind): ResultWriter {
    const writer = new ResultWriter(
      this,
      member,
      kind,
      suffixOf({ number: member.number, count: this.job.count }),
    );
    this.writers.push(writer);
    return writer;
  }

  writerOf(number: number): ResultWriter {
    return this.byNumber.get(number) as ResultWriter;
  }

  /** Brings the records up to date. */
  catchUp(): void {
    for (const { recorder } of this.writers) recorder.catchUp();
  }

  /** Puts the results of a checkpoint back, if they were set aside with it. The results in their place are kept in turn. */
  async bringBack(checkpoint: InputFile): Promise<void> {
    const { directory } = this;
    await this.onFirstRank(() => {
      if (!existsSync(keptWith(directory, checkpoint))) return;
      const earlier = this.earlierRuns();
      this.warnOfForeign(earlier.foreign, keepResults(directory, earlier));
      this.keepModel();
      removeFiles(directory, earlier.replaced);
      bringBackResults(directory, checkpoint);
    });
  }

  /** Makes way for the job. It is called once nothing can refuse the job any more, and before its first file is written. */
  async begin(isResumed: boolean): Promise<void> {
    const [{ directory }, { comm, members }] = [this, this.job];
    const superseded = comm.allgather(this.writers.flatMap(({ recorder }) => recorder.superseded)).flat();
    await this.onFirstRank(() => {
      const earlier = this.earlierRuns();
      const hadCheckpoint = hasCheckpoint(directory);
      const kept = isResumed
        ? keepResults(directory, { ...earlier, own: superseded })
        : setAside(directory, this.isPrediction ? 'prediction' : 'run', earlier, this.warn);
      if (kept && !hadCheckpoint) this.kept.push(kept);
      this.warnOfForeign(earlier.foreign, kept);
      this.keepModel();
      const continues = isResumed || members[0].setup.timing.firstStep > 0;
      removeFiles(directory, continues ? superseded : earlier.replaced);
      if (continues || earlier.left.length === 0) return;
      this.warn(
        `${directory}: ${listed(earlier.left)} left from an earlier run. Move or remove what this run does not write.`,
      );
    });
  }

  /** Deletes what the job has replaced if all its members have succeeded. Otherwise it tells where that is kept. */
  end(hasSucceeded: boolean): void {
    const { job, kept, model } = this;
    if (!hasSucceeded && kept.length > 0) this.warn(`the earlier results are kept in ${kept.join(' and ')}.`);
    if (!hasSucceeded || job.comm.rank > 0) return;
    // A prediction is no reason to give up a run's checkpoint.
    (this.isPrediction ? dropKeptResults : dropFinishedRuns)(this.directory);
    if (model && existsSync(model.directory)) dropKeptResults(model.directory);
  }

  private get isPrediction(): boolean {
    return this.job.members[0].dmd?.task === 'predict';
  }

  private earlierRuns(): EarlierRuns {
    return earlierRunsIn(this.directory, this.job.members[0], this.plots);
  }

  private keepModel(): void {
    const kept = this.model && keepResults(this.model.directory, { own: this.model.files.splice(0) });
    if (kept) this.kept.push(kept);
  }

  private warnOfForeign(files: readonly string[], kept?: string): void {
    if (kept && files.length > 0)
      this.warn(
        `${this.directory}: ${listed(files)} in this run's way, and no run.json lists such a file. Find the originals in ${kept}, until you remove it.`,
      );
  }

  /** No rank may still be reading a record when it is moved. */
  private async onFirstRank(work: () => void): Promise<void> {
    const { comm } = this.job;
    comm.allgather(true);
    await together(comm, async () => comm.rank === 0 && work());
  }
}

/** Lets a job write its results, alone in their folder. All ranks call this. */
export function withResults(
  job: Members,
  options: ResultOptions,
  work: (results: JobResults) => Promise<JobResult>,
): Promise<JobResult> {
  return holdingFolder(options.directory, job.comm, async () => {
    const results = await together(job.comm, async () => new JobResults(job, options));
    const result = await work(results).catch((error) => {
      unlessFaulty(() => results.catchUp());
      results.end(false);
      throw error;
    });
    await together(job.comm, async () => results.catchUp());
    results.end(result.failed.length === 0);
    return result;
  });
}
