/** `run.json`: what a folder of results holds, for the commands that read it later. */
import type { BackendInfo } from '../api.js';
import { ShocklineError } from '../errors.js';
import { isRecord } from '../input/entries.js';
import type { Medium } from '../physics/fluids/primitives.js';
import { Bytes } from './bytes.js';
import { checkVersion, objectIn } from './versions.js';
import type { InputFile } from './words.js';

/** Each member of an ensemble has its own. */
export const recordFile = (suffix: string = ''): string => `run${suffix}.json`;
const VERSION = 1;

export interface Output {
  readonly file: string;
  readonly step: number;
  readonly time: number;
  /** The other files of this output, such as a model's arrays and the picture. */
  readonly companions?: readonly string[];
  /** The constant arrays of earlier outputs that no longer hold, since a resumed run has no body. */
  readonly dropped?: readonly string[];
  /** For a prediction: the file of its standard deviations. */
  readonly spread?: string;
  /** For a file that grows: the time of each solution in it, where that is known. */
  readonly times?: readonly (number | null)[];
}

/** What the variables are. A file that names its arrays holds this too, so that it can be read alone. */
export interface Meaning {
  readonly variables: readonly string[];
  readonly medium: Medium;
  /** The derived fields that were written. */
  readonly derived?: readonly string[];
}

/** What made the results. The earliest records have none of it. */
export interface Provenance {
  /** The version of the program. */
  readonly shockline?: string;
  readonly backend?: Pick<BackendInfo, 'kind' | 'precision'> & { readonly device?: string };
  readonly model?: string;
  /** A module's parameters, and all that `--set` has changed. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly physics?: Readonly<Record<string, unknown>>;
}

/** What held up to a step from which the run was resumed with other settings. */
export interface Period extends Pick<Provenance, 'parameters' | 'physics'>, Pick<Meaning, 'medium'> {
  readonly until: number;
}

export interface RunRecord extends Meaning, Provenance {
  /** The coordinates along each axis. */
  readonly grid?: readonly ArrayLike<number>[];
  /** Whether water lies on a bed that is not flat. */
  readonly topography?: boolean;
  /** In the modes `parallel` and `mpi-io`: the blocks along each axis, and the files that share them. */
  readonly blocks?: { readonly iproc: readonly number[]; readonly files: number };
  /** The histories that the run has written, such as `probes.csv`. Early records do not tell. */
  readonly tables?: readonly string[];
  /** In the order of their steps. The record's own settings hold after the last. */
  readonly periods?: readonly Period[];
  readonly outputs: readonly Output[];
}

/** A record with the settings that held at a step. */
export function recordAtStep<T extends Omit<RunRecord, 'outputs'>>(record: T, step: number = Infinity): T {
  const { parameters, physics, medium } = record.periods?.find(({ until }) => step <= until) ?? record;
  return { ...record, parameters, physics, medium };
}

/** Whether a name that a file gives stays within the folder of results. */
export const isResultName = (name: unknown): name is string =>
  typeof name === 'string' && /^(\w[\w.-]*\/)*\w[\w.-]*$/.test(name);

export const filesOfOutput = ({ file, companions, spread }: Output): string[] =>
  [file, spread, companions].flat().filter(isResultName);

/** The grid comes last, with a line for each axis. */
export function recordText({ grid, ...record }: RunRecord): string {
  const size = grid?.map((x) => x.length);
  const text = JSON.stringify({ format: 'shockline run', version: VERSION, size, ...record }, undefined, 2);
  if (!grid) return `${text}\n`;
  const axes = grid.map((x) => `    [${Float64Array.from(x).join(', ')}]`);
  return `${text.slice(0, -2)},\n  "grid": [\n${axes.join(',\n')}\n  ]\n}\n`;
}

const isListOf = (list: unknown, holds: (item: never) => boolean): boolean =>
  Array.isArray(list) && (list as never[]).every(holds);
const isText = (value: unknown): boolean => typeof value === 'string';
const isCount = (value: number): boolean => Number.isSafeInteger(value) && value > 0;

/** The meaning that an object from a file gives, if it is whole. */
export function meaningIn({
  variables,
  medium,
  derived = [],
}: Record<string, unknown> = {}): Meaning | undefined {
  const isWhole = isListOf(variables, isText) && isRecord(medium) && isListOf(derived, isText);
  return isWhole ? ({ variables, medium, derived } as Meaning) : undefined;
}

export function parseRecord(file: InputFile): RunRecord {
  const { format: _, version, size: __, ...rest } = objectIn(new Bytes(file).take(file.bytes)) ?? {};
  checkVersion(file.name, version, VERSION);
  const record = rest as unknown as RunRecord;
  const { outputs, grid = [], tables = [], periods = [], blocks } = record;
  const isOutput = (output: Output): boolean =>
    isText(output?.file) &&
    Number.isFinite(output.time) &&
    [output.times, output.dropped].every((list) => Array.isArray(list ?? []));
  const isWhole =
    meaningIn(rest) &&
    isListOf(outputs, isOutput) &&
    isListOf(tables, isText) &&
    isListOf(periods, (period: Period) => Number.isFinite(period?.until) && isRecord(period.medium)) &&
    isListOf(grid, (x) => isListOf(x, Number.isFinite)) &&
    (!blocks || (isListOf(blocks.iproc, isCount) && isCount(blocks.files)));
  if (isWhole) return record;
  const remedy = 'Remove it to read the results without their names and times.';
  throw new ShocklineError(`${file.name}: is damaged. ${remedy}`);
}
