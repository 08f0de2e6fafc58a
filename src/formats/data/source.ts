/** What the readers of data files share: the user's choices, and named arrays on a grid. */

import * as v from 'valibot';
import { Fault, quote, suggest } from '../../errors.js';
import { type Entries, isList, type Schema, shaped } from '../../input/entries.js';
import type { Medium } from '../../physics/fluids/fluid.js';

const FINITE = v.pipe(v.number(), v.finite());
const NAMES = v.pipe(
  v.array(v.string()),
  v.nonEmpty(),
  v.check((names) => new Set(names).size === names.length),
);
const RANGE = v.pipe(
  v.strictTuple([FINITE, FINITE]),
  v.check(([from, to]) => from !== to),
);

const option = <T>(wanted: string, fits: v.GenericSchema): Schema<T | undefined> =>
  v.optional(shaped<T>(wanted, fits));

/** What to take from a file, and what the file does not tell. */
export const FILE_OPTIONS = {
  /** The column or variable to read, or a list of them. */
  variable: option<string | readonly string[]>(
    'a name, or a list of different names',
    v.union([v.string(), NAMES]),
  ),
  /** The time to read, which the file must have. */
  time: option<number>('a number', FINITE),
  /** For each axis: the name of its column or dimension. For a `.npy` array: its coordinates, or the `.npy` file of them. */
  coordinates: option<readonly (string | ArrayLike<number>)[]>(
    'a list with a name or a list of numbers for each axis',
    v.pipe(v.array(v.union([v.string(), v.custom(isList)])), v.nonEmpty()),
  ),
  /** For an array without coordinates: the range that its equal cells cover along each axis. */
  domain: option<readonly (readonly [number, number])[]>(
    'a range for each axis, as in [[0, 1]]',
    v.pipe(v.array(RANGE), v.nonEmpty()),
  ),
  /** What the indices of a `.npy` array stand for, as in `yx` or `vxy`, where `v` is the variable. */
  order: option<string>("a word such as 'yx'", v.string()),
  /** The names of a table's columns, or of the variables of a `.npy` array. */
  names: option<readonly string[]>('a list of different names', NAMES),
  /** The numbers that mark a missing value, beside the marks that the file declares. They replace the usual marks, such as -9999. */
  missing: option<number | readonly number[]>(
    'a number, or a list of numbers',
    v.union([FINITE, v.array(FINITE)]),
  ),
  /** For what the file marks as positive downwards: `elevation` turns its sign, and `depth` keeps it. */
  as: option<'elevation' | 'depth'>("'elevation' or 'depth'", v.picklist(['elevation', 'depth'])),
};

export type FileOptions = Entries<typeof FILE_OPTIONS>;

export interface Request extends FileOptions {
  /** How many coordinates the function is called with. */
  readonly ndims: number;
  /** If the grid is too large to read at once: the number of the tile to read, along each axis. */
  readonly tile?: readonly number[];
}

export interface DataSource {
  /** The increasing coordinates along each axis, and what the file calls it. */
  readonly grid: readonly Float64Array[];
  readonly axes: readonly string[];
  /** The file's whole grid, if `grid` is only a tile of it. */
  readonly whole?: readonly Float64Array[];
  /** The variables and axes that the file marks as positive downwards. */
  readonly downward?: readonly string[];
  readonly names: readonly string[];
  /** The values on the grid, with the first axis varying fastest. NaN is a missing value. */
  read(name: string): Float64Array;
  /** Of an earlier run: its conserved variables, what they mean, and where its body is. */
  readonly variables?: readonly string[];
  readonly medium?: Medium;
  readonly iblank?: ArrayLike<number>;
}

export const listed = (names: readonly string[]): string =>
  names.slice(0, 20).map(quote).join(', ') + (names.length > 20 ? ', ...' : '');

export const counted = (ndims: number): string => (ndims === 1 ? '1 axis' : `${ndims} axes`);

export const briefly = (value: number): number => Number(value.toPrecision(8));

/** Refuses the options that mean nothing for a kind of file. */
export function checkUnused(kind: string, request: Request, unused: (keyof FileOptions)[]): void {
  const given = unused.find((option) => request[option] !== undefined);
  if (given) throw new Fault(`the option "${given}" has no meaning for ${kind}. Leave it out.`);
}

/** Refuses what does not suit a map, which has two axes and no names for them. */
export function checkRaster(kind: string, request: Request): void {
  checkUnused(kind, request, ['time', 'coordinates', 'domain', 'order', 'names']);
  if (request.ndims !== 2)
    throw new Fault(
      `is ${kind}, but is asked for ${counted(request.ndims)}. Call the function with x and y.`,
    );
}

export const withoutUnit = (name: string): string =>
  name.replace(/\s*(\(.*\)|\[.*\]| \/ .*)\s*$/s, '').trim();

/** The name in a file that the user means. Letter case and a unit count only where they tell two apart. */
export function nameAmong(wanted: string, names: readonly string[]): string {
  const folded = (name: string): string => name.normalize().toLowerCase();
  const found = names.includes(wanted)
    ? [wanted]
    : names.filter((name) => [name, withoutUnit(name)].some((one) => folded(one) === folded(wanted)));
  if (found.length === 1) return found[0];
  const remedy = suggest(wanted, found.length > 0 ? found : names);
  throw new Fault(`has no ${quote(wanted)}.${names.length > 0 ? ` ${remedy}` : ''}`);
}

/** The place of the wanted time among those of a file. Only a file with one time needs no choice. */
export function timeIndex(times: ArrayLike<number>, wanted: number | undefined): number {
  const all = Array.from(times);
  const [first, last] = [all[0], all[all.length - 1]].map(briefly);
  if (all.length === 0) throw new Fault('has no times yet.');
  if (wanted === undefined) {
    if (all.length === 1) return 0;
    throw new Fault(
      `has ${all.length} times, from ${first} to ${last}. Choose one, as in { time: ${last} }.`,
    );
  }
  const distance = (time: number): number => Math.abs(time - wanted);
  const nearest = all.reduce((best, time, i) => (distance(time) < distance(all[best]) ? i : best), 0);
  const gap = Math.min(...[nearest - 1, nearest + 1].map((i) => Math.abs(all[i] - all[nearest]) || Infinity));
  if (distance(all[nearest]) <= Math.min(1e-6 * Math.abs(all[nearest]), 1e-3 * gap)) return nearest;
  const range = all.length > 1 ? `Its times run from ${first} to ${last}, and the nearest` : 'Its only time';
  throw new Fault(`has nothing at the time ${wanted}. ${range} is ${Number(all[nearest].toPrecision(15))}.`);
}
