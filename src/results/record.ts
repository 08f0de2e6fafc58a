/** `run.json`, the record of a run. It lists every file that belongs to the run, and tells what the solutions mean. */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { cached } from '../arrays.js';
import { unlessFaulty } from '../errors.js';
import type { InputFile } from '../formats/input-file.js';
import { bytesIn } from '../formats/input-file.js';
import { MEANING, type Meaning, type Provenance } from '../formats/meaning.js';
import { objectIn, readVersioned } from '../formats/versions.js';
import { sampledDigest } from '../node/archive.js';
import { fileAt, textAt } from '../node/files.js';
import { arraysAmong, constantIn, type SolutionKind, SUMMARY_FILE, TABLE_FILES } from './names.js';

export interface Output {
  readonly file: string;
  /** They are unknown for a solution that a restart has taken over from HyPar. */
  readonly step?: number;
  readonly time?: number;
  /** The other files of this output, such as a model's arrays and the picture. Outputs may share some. */
  readonly companions?: readonly string[];
  /** For a prediction: the file of its standard deviations. */
  readonly spread?: string;
  /** For a file that grows: the time of each solution in it, where that is known. */
  readonly times?: readonly (number | null)[];
}

/** What held up to a step from which the run was resumed with other settings. */
export interface Period extends Pick<Provenance, 'parameters' | 'physics'>, Pick<Meaning, 'medium'> {
  readonly until: number;
}

/** What a record tells of the case. */
export interface CaseRecord extends Meaning, Provenance {
  /** The coordinates along each axis. */
  readonly grid?: readonly ArrayLike<number>[];
  /** Whether water lies on a bed that is not flat. */
  readonly topography?: boolean;
  /** For solutions in binary blocks: the blocks along each axis, and the files that share them. */
  readonly blocks?: { readonly iproc: readonly number[]; readonly files: number };
  /** In the order of their steps. The record's own settings hold after the last. */
  readonly periods?: readonly Period[];
}

export interface RunRecord extends CaseRecord {
  readonly outputs: readonly Output[];
  /** The histories, such as `probes.csv`. */
  readonly tables?: readonly string[];
  /** The files of a trained DMD, which later runs may read. */
  readonly dmd?: readonly string[];
  /** The run's other files, such as `errors.dat`. */
  readonly files?: readonly string[];
  /** In a HyPar folder: a digest of each file in HyPar's formats, which tells whether HyPar has written over it since. */
  readonly digests?: Readonly<Record<string, string | undefined>>;
}

const VERSION = 2;

/** Each member of an ensemble has its own record, and so has a DMD beside its training. */
export const recordFile = (suffix: string = '', kind: SolutionKind = ''): string =>
  `run${kind === '_rom' ? kind : ''}${suffix}.json`;
export const RECORD_FILE = /^run(?<kind>_rom|)(?<suffix>_\d+|)\.json$/;

/** A record's journal has a line of JSON for each addition since the record was saved. A run that ends leaves none. */
export const journalOf = (record: string): string => `${record}l`;
export type Addition = Partial<Pick<RunRecord, 'outputs' | 'digests'>>;

/** Whether a name stays within the folder of results. */
export const isResultName = (name: string): boolean => /^(\w[\w.-]*\/)*\w[\w.-]*$/.test(name);

const NAME = v.pipe(v.string(), v.check(isResultName));
const NAMES = v.optional(v.array(NAME));
const FINITE = v.pipe(v.number(), v.finite());
const COUNT = v.pipe(v.number(), v.safeInteger(), v.minValue(1));
export const OUTPUTS = v.array(
  v.object({
    file: NAME,
    step: v.optional(FINITE),
    time: v.optional(FINITE),
    companions: NAMES,
    spread: v.optional(NAME),
    times: v.optional(v.array(v.nullable(FINITE))),
  }),
);
const DIGESTS = v.optional(v.record(NAME, v.string()));
const ADDITION = v.object({ outputs: v.optional(OUTPUTS), digests: DIGESTS });
const RECORD = v.looseObject({
  ...MEANING.entries,
  grid: v.optional(v.array(v.array(FINITE))),
  blocks: v.optional(v.object({ iproc: v.array(COUNT), files: COUNT })),
  periods: v.optional(v.array(v.looseObject({ until: FINITE, medium: MEANING.entries.medium }))),
  outputs: OUTPUTS,
  tables: NAMES,
  dmd: NAMES,
  files: NAMES,
  digests: DIGESTS,
});

/** In version 1, only the first output with a constant array listed its file, and `dropped` ended its use. */
export function upgradedOutputs(outputs: readonly (Output & { dropped?: string[] })[]): Output[] {
  const constants = new Map<string, string[]>();
  return outputs.map(({ dropped = [], ...output }) => {
    const own = output.companions ?? [];
    for (const name of [...dropped, ...own.flatMap((file) => constantIn(file) ?? [])]) constants.delete(name);
    const companions = [...[...constants.values()].flat(), ...own];
    for (const file of own.filter(constantIn)) cached(constants, constantIn(file), () => []).push(file);
    return companions.length > 0 ? { ...output, companions } : output;
  });
}

/** Version 1 listed no summaries. At first it listed no tables and no arrays either, and named no program. */
function upgraded(old: RunRecord, listing: readonly string[], suffix: string): RunRecord {
  const arraysOf = arraysAmong(listing, suffix);
  const isOwn = (file: string): boolean => (/_\d+/.exec(file)?.[0] ?? '') === suffix;
  const isTable = (file: string): boolean => TABLE_FILES.includes(file.replace(suffix, ''));
  return {
    ...old,
    outputs: old.shockline
      ? upgradedOutputs(old.outputs)
      : old.outputs.map((output) => ({ ...output, companions: arraysOf(output.file) })),
    tables: old.tables ?? listing.filter(isOwn).filter(isTable),
    files: listing.filter(isOwn).filter((file) => SUMMARY_FILE.test(file) || /^op(_\w+)?\.pvd$/.test(file)),
  };
}

export function parseRecord(
  file: InputFile,
  listing: () => string[] = () => [],
  suffix: string = '',
): RunRecord {
  const format = {
    version: VERSION,
    remedy: 'Remove it to read the results without their names and times.',
    schema: RECORD,
    upgrade: (old: RunRecord): RunRecord => upgraded(old, listing(), suffix),
  };
  const { format: _, size, ...found } = objectIn(bytesIn(file)) ?? {};
  const { version, ...record } = readVersioned<RunRecord & { version: number }>(format, file.name, found);
  return record;
}

/** A killed run may have left half a line. */
function withJournal(record: RunRecord, journal: string): RunRecord {
  const additions = journal
    .split('\n')
    .map((line) => objectIn(Buffer.from(line)))
    .filter((line) => v.is(ADDITION, line));
  const outputs = [...record.outputs, ...additions.flatMap(({ outputs = [] }) => outputs)];
  return {
    ...record,
    outputs: [...new Map(outputs.map((output) => [output.file, output])).values()],
    digests: Object.assign({}, record.digests, ...additions.map(({ digests }) => digests)),
  };
}

/**
 * A folder's record. There is none once HyPar, which knows nothing of records, has written over a file of the run.
 * Whoever wants `only` one file need not look at the others.
 */
export function recordIn(
  directory: string,
  name: string = recordFile(),
  only?: string,
): RunRecord | undefined {
  const [file, journal] = [fileAt(join(directory, name)), textAt(join(directory, journalOf(name)))];
  if (!file) return undefined;
  const saved = parseRecord(file, () => readdirSync(directory), RECORD_FILE.exec(name)?.groups?.suffix);
  const record = journal ? withJournal(saved, journal) : saved;
  const isOverwritten = ([listed, digest]: [string, unknown]): boolean =>
    listed === (only ?? listed) && digest !== (sampledDigest(join(directory, listed)) ?? digest);
  return Object.entries(record.digests ?? {}).some(isOverwritten) ? undefined : record;
}

/** For those who write to a folder, a record that cannot be read lists nothing. */
export const readableRecordIn = (directory: string, name?: string): RunRecord | undefined =>
  unlessFaulty(() => recordIn(directory, name));

/** The tables of the recorded run, and those left from before it. */
export function tablesIn(directory: string): { own: string[]; left: string[] } {
  const { tables = TABLE_FILES } = readableRecordIn(directory) ?? {};
  const all = TABLE_FILES.filter((name) => existsSync(join(directory, name)));
  return {
    own: all.filter((name) => tables.includes(name)),
    left: all.filter((name) => !tables.includes(name)),
  };
}

/** A record with the settings that held at a step. */
export function recordAtStep(record: CaseRecord, step: number = Infinity): CaseRecord {
  const { parameters, physics, medium } = record.periods?.find(({ until }) => step <= until) ?? record;
  return { ...record, parameters, physics, medium };
}

export const filesOfOutput = ({ file, companions = [], spread }: Output): string[] =>
  spread ? [file, spread, ...companions] : [file, ...companions];

export const filesOfRun = ({ outputs, tables = [], dmd = [], files = [] }: RunRecord): string[] =>
  [outputs.flatMap(filesOfOutput), tables, dmd, files].flat();

const gridTexts = new WeakMap<object, Uint8Array>();

/** The grid comes last, with a line for each axis. A long axis takes time to print, so its text is kept. */
export function recordText({ grid, ...record }: RunRecord): (string | Uint8Array)[] {
  const size = grid?.map((x) => x.length);
  const text = JSON.stringify({ format: 'shockline run', version: VERSION, size, ...record }, undefined, 2);
  if (!grid) return [`${text}\n`];
  const lineOf = (x: ArrayLike<number>): string => `    [${Float64Array.from(x).join(', ')}]`;
  const axes = cached(gridTexts, grid, () => Buffer.from(grid.map(lineOf).join(',\n')));
  return [`${text.slice(0, -2)},\n  "grid": [\n`, axes, '\n  ]\n}\n'];
}
