/** A checkpoint on disk, which has a record for each member, and when to write one. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Interruption, ShocklineError } from '../../errors.js';
import type { Output } from '../../formats/run-record.js';
import type { InputFile } from '../../formats/words.js';
import type { Communicator } from '../../parallel/communicator.js';
import { signatureOf } from '../archive.js';
import { fileAt } from '../files.js';
import { isFinished, keepResults, keptCheckpoints, resultsIn, setAside } from './previous-run.js';

export const CHECKPOINT_FILE = 'checkpoint.shockline';

/** How far the results had been written. */
export interface Progress {
  readonly number: number;
  readonly outputs: readonly Output[];
  /** The length of each file that grows. */
  readonly lengths: Readonly<Record<string, number>>;
  /** The digests of a module's constant arrays, as they were last written. Early checkpoints lack them. */
  readonly constants?: Readonly<Record<string, string>>;
  /** How the blocks of `output_mode` lie in their files. Early checkpoints lack it. */
  readonly layout?: string;
}

const HOW_TO_RESUME = `rename it to ${CHECKPOINT_FILE} and add --resume`;

/** The checkpoint to go on from, if there is one. */
export function checkpointIn(directory: string, warn: (message: string) => void): InputFile | undefined {
  const path = join(directory, CHECKPOINT_FILE);
  const [file, kept] = [fileAt(path), keptCheckpoints(directory).at(-1)];
  const remark = kept ? ` To go on from ${kept}, ${HOW_TO_RESUME}.` : '';
  if (!file) warn(`${path}: not found, so the run starts from the beginning.${remark}`);
  return file;
}

export const hasCheckpoint = (directory: string): boolean => existsSync(join(directory, CHECKPOINT_FILE));

/** The first line of each kind of checkpoint. */
export const SIGNATURES = {
  run: 'Shockline checkpoint\n',
  study: 'Shockline study\n',
  training: 'Shockline training\n',
};
type Work = keyof typeof SIGNATURES | 'prediction';

/**
 * Makes way for work that starts afresh, and tells where the results of runs are kept. A checkpoint of another kind of work
 * is refused, since this work would take its place for good. A prediction drops no checkpoint.
 */
export function makeWay(directory: string, work: Work, warn: (message: string) => void): string | undefined {
  const file = fileAt(join(directory, CHECKPOINT_FILE));
  const isPrediction = work === 'prediction';
  const names = work === 'run' || isPrediction ? resultsIn(directory) : [];
  if (!file) return keepResults(directory, names);
  const [owner] = Object.entries(SIGNATURES).find(([, signature]) => signature === signatureOf(file)) ?? [];
  if (owner && owner !== (isPrediction ? 'run' : work))
    throw new ShocklineError(`${directory}: holds a ${owner}. Give this ${work} another folder with --out.`);
  const until = isFinished(file) ? `, until ${isPrediction ? 'another' : 'this'} run has finished` : '';
  const { name, results } = setAside(directory, file, names);
  warn(
    `${file.name}: is not used ${isPrediction ? 'by a prediction' : 'without --resume'}. ` +
      `It is kept as ${name}${results ? `, and its results in ${results}` : ''}${until}. ` +
      `To go on from it, ${isPrediction ? '' : 'stop this run, '}${HOW_TO_RESUME}.`,
  );
  return results;
}

/** The checkpoint of a study or a training, if that is wanted and there is one. If it is not wanted, it is set aside. */
export function takeCheckpoint(
  directory: string,
  work: Work,
  resume: boolean,
  warn: (message: string) => void,
): InputFile | undefined {
  if (resume) return checkpointIn(directory, warn);
  makeWay(directory, work, warn);
  return undefined;
}

export interface Saving {
  readonly comm: Communicator;
  /** The wall-clock time between saves. The default is a minute. */
  readonly seconds?: number;
  readonly signal?: AbortSignal;
  save(): Promise<void>;
  /** How far the work has come, as in `step 7`. */
  reached?(): string;
}

/** Gives what long work calls on all ranks wherever it can be saved. That saves it if it is time, or if it must stop. */
export function savingWhenDue({ comm, seconds = 60, signal, save, reached }: Saving): () => Promise<void> {
  let savedAt = performance.now();
  return async () => {
    // Signals and timers arrive only when the event loop turns.
    if (signal) await setImmediate();
    const own = [Number(signal?.aborted ?? 0), performance.now() - savedAt];
    const [isAborted, waited] = comm.allreduce(own, 'max');
    if (!isAborted && waited < 1000 * seconds) return;
    await save();
    savedAt = performance.now();
    if (!isAborted) return;
    const reason = comm.allgather(typeof signal?.reason === 'string' ? signal.reason : '').find(Boolean);
    throw new Interruption(reason ?? 'an abort', reached?.() ?? 'its last save');
  };
}
