/** A checkpoint on disk, which has a record for each member. */
import type { Output } from '../formats/run-record.js';
import type { Checkpoint } from '../solver/checkpoint.js';
import type { Format } from './archive.js';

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
