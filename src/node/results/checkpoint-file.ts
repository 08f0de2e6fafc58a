/** A checkpoint on disk, which has a record for each member, and when to write one. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Interruption } from '../../errors.js';
import type { Output } from '../../formats/run-record.js';
import type { InputFile } from '../../formats/words.js';
import type { Communicator } from '../../parallel/communicator.js';
import type { Checkpoint } from '../../solver/checkpoint.js';
import type { Format } from '../archive.js';
import { fileAt } from '../files.js';

export const CHECKPOINT_FILE = 'checkpoint.shockline';

export const CHECKPOINT: Format = {
  signature: 'Shockline checkpoint\n',
  version: 1,
  remedy: 'The results so far are untouched. Put back a copy of it, or run afresh without --resume.',
};

/** How far the results had been written. */
export interface Progress {
  readonly number: number;
  readonly outputs: readonly Output[];
  /** The length of each file that grows. */
  readonly lengths: Readonly<Record<string, number>>;
}

export interface SavedRun<Values> extends Checkpoint<Values> {
  readonly progress: Progress;
  /** That of the full grid, in the first record of sparse grids. */
  readonly combined?: Progress;
  /** How far a DMD had been trained. Its vectors are the arrays `dmd`. */
  readonly dmd?: object;
  /** A digest of the settings that decide the numbers. */
  readonly settings: string;
}

/** The file to go on from, if that is wanted and there is one. */
export function fileToResume(
  directory: string,
  name: string,
  resume: boolean,
  warn: (message: string) => void,
): InputFile | undefined {
  const path = join(directory, name);
  const exists = existsSync(path);
  if (resume && !exists) warn(`${path}: not found, so the run starts from the beginning.`);
  if (exists && !resume) warn(`${path}: is not used. --resume would go on from it.`);
  return resume ? fileAt(path) : undefined;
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
