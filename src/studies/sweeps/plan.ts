/** Checks every run of a sweep against what its folder holds, before any is made. */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { JobOptions } from '../../api.js';
import { mapValues } from '../../arrays.js';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import { changesOf, listedChanges } from '../../identity/identity.js';
import { digestOf } from '../../node/archive.js';
import { attempt } from '../../node/files.js';
import { checkOutputs } from '../../results/checks.js';
import { hasCheckpoint } from '../../results/previous.js';
import type { Cases, LoadedRun } from './cases.js';
import { type Ending, readMark, readRecord, type SweepRecord } from './records.js';
import { TABLE_FILE } from './table.js';
import { combinationsOf, folderOf, type Over, runLabelOf, type SweepValues } from './values.js';

/** The runs of one chunk are in memory together. Their states have at most this many numbers, unless there is only one run. */
const CHUNK_NUMBERS = 1 << 23;
const CHUNK_RUNS = 4096;

export interface SweepRun {
  readonly values: SweepValues;
  readonly directory: string;
  /** The digests of its identity and of its input, when the sweep was planned. */
  readonly digest: string;
  readonly input: string;
  /** The case of a run in the first chunk, which need not be loaded again. */
  held?: LoadedRun;
  ending?: Ending;
}

export interface SweepPlan {
  /** The rows of the table: the runs that have ended earlier and are not asked for again, and then the runs that are. */
  readonly runs: readonly SweepRun[];
  /** The runs that are asked for, in consecutive chunks. */
  readonly chunks: readonly (readonly SweepRun[])[];
  readonly points: number;
}

export interface SweepRequest extends JobOptions {
  readonly over: Over;
  readonly out: string;
}

const ELSEWHERE = 'Give another folder with --out.';

/** Whether a run's folder has anything that a sweep could go on from. */
const hasWork = (directory: string): boolean =>
  Boolean(readMark(directory)?.ending) || hasCheckpoint(directory);

function checkFree(directory: string): void {
  if (!existsSync(directory) || readMark(directory)) return;
  if (attempt('read', directory, () => readdirSync(directory)).some((name) => !name.startsWith('.')))
    throw new ShocklineError(
      `${directory}: holds files that are not from this sweep. Move it away, or give another folder with --out.`,
    );
}

/** The runs that are asked for, and the others that have ended. Names keep the order that the folders have. */
function valuesOf(
  { over, out }: SweepRequest,
  record?: SweepRecord,
): { asked: SweepValues[]; kept: SweepValues[] } {
  const begun = (record?.runs ?? []).filter((values) => hasWork(join(out, folderOf(values))));
  const [before, now] = [Object.keys(begun[0] ?? over), Object.keys(over)];
  if (before.length !== now.length || before.some((name) => !now.includes(name)))
    throw new ShocklineError(
      `${out}: holds a sweep over ${before.join(', ')}, not ${now.join(', ')}. ${ELSEWHERE}`,
    );
  const asked = combinationsOf(begun.length > 0 ? mapValues(begun[0], (_, name) => over[name]) : over);
  const folders = new Set(asked.map(folderOf));
  const hasEnded = (values: SweepValues): boolean => Boolean(readMark(join(out, folderOf(values)))?.ending);
  return { asked, kept: begun.filter((values) => !folders.has(folderOf(values)) && hasEnded(values)) };
}

function changeSince(
  record: SweepRecord | undefined,
  source: string,
  { settings = {} }: SweepRequest,
): string {
  const { settings: before = settings, case: earlier = source } = record ?? {};
  const changed = Object.keys({ ...before, ...settings }).filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(settings[name]),
  );
  if (changed.length > 0) return `--set gave ${changed.join(', ')} otherwise`;
  return earlier === source
    ? `${source}, a file that it reads, --format or Shockline itself has changed`
    : `the case was ${earlier}`;
}

export async function sweepPlanOf(
  source: string,
  cases: Cases,
  request: SweepRequest,
  warn: Notify,
): Promise<SweepPlan> {
  const { out, resume } = request;
  const record = readRecord(out);
  if (!record && existsSync(join(out, TABLE_FILE)))
    throw new ShocklineError(`${join(out, TABLE_FILE)}: is in the way of the sweep's table. ${ELSEWHERE}`);
  const { asked, kept } = valuesOf(request, record);
  const all = [...kept, ...asked].map((values) => ({ values, directory: join(out, folderOf(values)) }));
  for (const { directory } of all) checkFree(directory);
  const begun = new Set(
    [...(record?.runs ?? []), ...asked].map(folderOf).filter((name) => hasWork(join(out, name))),
  );
  if (!resume && begun.size > 0)
    throw new ShocklineError(
      `${out}: holds the work of an earlier sweep. Add --resume to go on with it. To start afresh, remove it or give another folder with --out.`,
    );
  if (resume && begun.size === 0)
    warn(`${out}: has nothing to resume, so the sweep starts from the beginning.`);

  const [runs, chunks]: [SweepRun[], SweepRun[][]] = [[], []];
  const twins = new Map<string, SweepValues>();
  let [points, numbers, hasTwins] = [0, Infinity, false];
  for (const [i, { values, directory }] of all.entries()) {
    const loaded = await cases.load(values);
    const mark = hasWork(directory) ? readMark(directory, loaded) : undefined;
    const changes = changesOf(mark?.identity ?? loaded.identity, loaded.identity);
    if (mark && changes.length > 0 && !(await cases.isRedrawn(values, mark.input, loaded)))
      throw new ShocklineError(
        `${directory}: was run with another case: ${changeSince(record, source, request)} (${listedChanges(changes)}). Undo that, or give another folder with --out.`,
      );
    const { identity, input } = loaded;
    const run: SweepRun = { values, directory, digest: digestOf(identity), input, ending: mark?.ending };
    runs.push(run);
    const twin = twins.get(run.digest);
    if (twin && !hasTwins)
      warn(`${runLabelOf(twin)} and ${runLabelOf(values)} give the same case. Is a value not used?`);
    hasTwins ||= Boolean(twin);
    twins.set(run.digest, values);
    if (i < kept.length) continue;
    if (!run.ending) checkOutputs(loaded.job.members, directory, warn);
    const { grid, nvars } = loaded.job.members[0].setup;
    points += grid.points;
    numbers += grid.points * nvars;
    if (numbers > CHUNK_NUMBERS || chunks.at(-1)?.length === CHUNK_RUNS) {
      chunks.push([]);
      numbers = grid.points * nvars;
    }
    chunks.at(-1)?.push(run);
    if (chunks.length === 1) run.held = loaded;
  }
  return { runs, chunks, points };
}
