/** What a sweep keeps on disk in order to resume: `sweep.json`, and `sweep-run.json` in the folder of each run. */

import { join } from 'node:path';
import * as v from 'valibot';
import { bytesIn } from '../../formats/input-file.js';
import { type Format, objectIn, readVersioned, STORED_COUNT } from '../../formats/versions.js';
import { identityIf, isCorrected, sweepDigest } from '../../identity/earlier/digests.js';
import { IDENTITY } from '../../identity/identity.js';
import { fileAt, writeAtomically } from '../../node/files.js';
import type { LoadedRun } from './cases.js';
import type { SweepValues } from './values.js';

export interface SweepRecord {
  readonly case: string;
  readonly settings: Readonly<Record<string, unknown>>;
  readonly runs: readonly SweepValues[];
}

/** How a run has ended. Numbers that may not be finite are kept as text. */
const ENDING = v.object({
  status: v.picklist(['finished', 'steady', 'failed']),
  steps: STORED_COUNT,
  time: v.string(),
  precision: v.string(),
  /** The names and values of the last row of its history. */
  history: v.optional(v.array(v.array(v.string()))),
  /** L1, L2 and L∞. */
  errors: v.optional(v.array(v.string())),
  message: v.optional(v.string()),
});
export type Ending = v.InferOutput<typeof ENDING>;

/** It is written before any result, and again with its `ending` after the last. */
export interface RunMark extends Omit<LoadedRun, 'job'> {
  readonly ending?: Ending;
}

type JsonFormat = Format & Readonly<Record<'file' | 'title', string>>;

function read<T>(format: JsonFormat, directory: string): T | undefined {
  const file = fileAt(join(directory, format.file));
  return file && readVersioned<T>(format, file.name, objectIn(bytesIn(file)));
}

function write({ file, title, version }: JsonFormat, directory: string, contents: object): void {
  const text = JSON.stringify({ format: title, version, ...contents }, undefined, 2);
  writeAtomically(join(directory, file), [`${text}\n`]);
}

const RECORD: JsonFormat = {
  file: 'sweep.json',
  title: 'shockline sweep',
  version: 1,
  schema: v.object({ case: v.string(), settings: v.object({}), runs: v.array(v.object({})) }),
  remedy: 'Move it and sweep.csv away, and run with --resume.',
};

export const readRecord = (directory: string): SweepRecord | undefined => read(RECORD, directory);
export const writeRecord = (directory: string, record: SweepRecord): void => write(RECORD, directory, record);

const markFormat = (now?: LoadedRun): JsonFormat => ({
  file: 'sweep-run.json',
  title: 'shockline sweep run',
  version: 2,
  schema: v.object({ identity: IDENTITY, input: v.string(), ending: v.optional(ENDING) }),
  remedy: 'Remove its folder to repeat that run.',
  /** Version 1 has a digest in place of an identity. */
  upgrade({ digests, ending }: { digests: Record<'case' | 'input', string>; ending?: Ending }) {
    const mark = { ending, input: digests.input, identity: {} };
    if (!now) return mark;
    const [member] = now.job.members;
    const isSame = digests.case === sweepDigest(member, now.input) && !isCorrected(member.setup);
    return { ...mark, identity: identityIf(isSame, now.identity) };
  },
});

/** The mark's identity counts only if the run's case is given. */
export const readMark = (directory: string, now?: LoadedRun): RunMark | undefined =>
  read(markFormat(now), directory);

export const writeMark = (directory: string, { identity, input }: LoadedRun, ending?: Ending): void =>
  write(markFormat(), directory, { ending, input, identity });
