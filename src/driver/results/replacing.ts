/** Lets a job replace the results in its folder, so that they stay whole unless it succeeds. */
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { JobResult } from '../../api.js';
import { unlessFaulty } from '../../errors.js';
import { MODEL_NAME } from '../../node/dmd-files.js';
import { hasCheckpoint, makeWay } from '../../node/results/checkpoint-file.js';
import { holdingFolder } from '../../node/results/folder-lock.js';
import {
  dropFinishedRuns,
  dropIfUntouched,
  dropKeptResults,
  keepResults,
} from '../../node/results/previous-run.js';
import { ALONE, together } from '../../parallel/communicator.js';
import { isRestart, type Job } from '../job.js';
import type { Destination } from './destination.js';

type Warn = (message: string) => void;

/** What the first rank does with the work of earlier runs. */
class EarlierResults {
  private readonly isPrediction: boolean;
  /** The folder of the DMD that this job trains. */
  private readonly models?: string;
  /** Whether a warning has named the place of the results already, since they go with a checkpoint. */
  private isTold = false;
  private kept?: string;
  private keptModel?: string;

  constructor(
    private readonly job: Job,
    private readonly destination: Destination,
    private readonly warn: Warn,
  ) {
    const [{ dmd }] = job.members;
    this.isPrediction = dmd?.task === 'predict';
    if (dmd?.task === 'train') this.models = resolve(destination.directory, dmd.directory);
  }

  keep(resumes: boolean): void {
    const [{ isPrediction, models }, { directory }] = [this, this.destination];
    this.isTold = hasCheckpoint(directory);
    if (isPrediction || !resumes || !this.isTold)
      this.kept = makeWay(directory, isPrediction ? 'prediction' : 'run', this.warn);
    if (!models || !existsSync(models)) return;
    const names = readdirSync(models).filter((name) => MODEL_NAME.test(name));
    // Windows without an index are no model yet.
    if (names.some((name) => name.endsWith('dmd.shockline'))) this.keptModel = keepResults(models, names);
  }

  /** After all members have finished. A prediction is no reason to give up a run's checkpoint. */
  drop(): void {
    (this.isPrediction ? dropKeptResults : dropFinishedRuns)(this.destination.directory);
    if (this.models && existsSync(this.models)) dropKeptResults(this.models);
  }

  /** After an error, when other ranks may be anywhere. Only the first rank of a single case knows all its files. */
  abandon(): void {
    const { job, destination } = this;
    const isSingle = job.count === 1;
    if (isSingle && this.keptModel && dropIfUntouched(this.keptModel)) this.keptModel = undefined;
    if (isSingle && this.kept && dropIfUntouched(this.kept)) this.kept = undefined;
    this.tell();
    if (!isSingle || !this.kept || destination.own.size === 0) return;
    destination.removeLeftovers(ALONE);
    this.warnOfLeftovers();
  }

  warnOfLeftovers(): void {
    this.destination.warnOfLeftovers(isRestart(this.job), this.warn, this.isPrediction);
  }

  tell(): void {
    const places = [!this.isTold && this.kept, this.keptModel].filter(Boolean);
    if (places.length > 0) this.warn(`the earlier results are kept in ${places.join(' and ')}.`);
  }
}

/** Runs work that writes results, alone in their folder, and then clears what earlier runs have left there. */
export function replacingResults(
  { job, destination, resumes, warn }: { job: Job; destination: Destination; resumes: boolean; warn: Warn },
  work: () => Promise<JobResult>,
): Promise<JobResult> {
  const { comm } = job;
  const earlier = comm.rank === 0 ? new EarlierResults(job, destination, warn) : undefined;
  return holdingFolder(destination.directory, comm, async () => {
    await together(comm, async () => earlier?.keep(resumes));
    const result = await work()
      .finally(() => destination.catchUp())
      .catch((error) => {
        unlessFaulty(() => earlier?.abandon());
        throw error;
      });
    if (result.failed.length === 0) earlier?.drop();
    else earlier?.tell();
    destination.removeLeftovers(comm);
    earlier?.warnOfLeftovers();
    return result;
  });
}
