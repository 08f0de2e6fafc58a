/** Keywords and their values. One table of options serves a HyPar file, which gives words, and a program. */
import { CaseError, nearestWord, quote, suggest } from '../errors.js';

export interface Shape {
  readonly ndims: number;
  readonly nvars: number;
}

/** For options whose length does not depend on the case. */
export const ANY_SHAPE: Shape = { ndims: 1, nvars: 1 };

export interface Option<T> {
  /** The value for what was given, or the default for `undefined`. Throws a `Fault`. */
  accept(given: unknown, shape: Shape, keyword: string): T;
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;
export type Resolved<Table extends OptionTable> = {
  readonly [Keyword in keyof Table]: ReturnType<Table[Keyword]['accept']>;
};

/** What is wrong with a value, before it is known where the value stands. */
export class Fault extends Error {}

export interface Range {
  readonly whole?: boolean;
  readonly above?: number;
  readonly least?: number;
  readonly most?: number;
}

export const POSITIVE: Range = { above: 0 };
export const COUNT: Range = { whole: true, least: 0 };

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d+)?$/i;

/** The number that a word spells, in C's or Fortran's way, or NaN. */
export function parseNumber(word: string): number {
  if (!NUMBER.test(word)) return Number.NaN;
  const value = Number(word);
  return Number.isNaN(value) ? Number(word.replace(/d/i, 'e')) : value;
}

/** Says why a word is no number. */
export function notANumber(word: unknown): string {
  if (typeof word === 'function') return 'a function is not a number.';
  const text = String(word);
  if (/^[+-]?\d*,\d+(?:[ed][+-]?\d+)?$/i.test(text))
    return `${quote(text)} has a decimal comma. Write a point.`;
  if (/\d[,;]/.test(text)) return `${quote(text)} is not a number. Put only spaces between numbers.`;
  return `${quote(text)} is not a finite number.`;
}

export function acceptNumber(given: unknown, what: string, range: Range = {}): number {
  const value = typeof given === 'string' ? parseNumber(given) : given;
  if (typeof value !== 'number' || !Number.isFinite(value)) throw new Fault(`${what}: ${notANumber(given)}`);
  const { whole, above = -Infinity, least = -Infinity, most = Infinity } = range;
  const demand = (met: boolean, condition: string): void => {
    if (!met) throw new Fault(`${what} must be ${condition}, not ${value}.`);
  };
  demand(!whole || Number.isSafeInteger(value), 'a whole number');
  demand(value > above, `greater than ${above}`);
  demand(value >= least, `at least ${least}`);
  demand(value <= most, `at most ${most}`);
  return value;
}

export function acceptName<Name extends string>(given: unknown, what: string, names: readonly Name[]): Name {
  const word = String(given).toLowerCase();
  const name = names.find((candidate) => candidate.toLowerCase() === word);
  if (name === undefined) throw new Fault(`unknown ${what} ${quote(given)}. ${suggest(word, names)}`);
  return name;
}

function listOf(given: unknown): unknown[] {
  return Array.isArray(given) || ArrayBuffer.isView(given) ? Array.from(given as unknown[]) : [given];
}

function exactly(count: number, given: unknown, keyword: string): unknown[] {
  const list = listOf(given);
  if (list.length === count) return list;
  const comma = list.find((word) => String(word).includes(','));
  const hint = comma === undefined ? '' : ` ${notANumber(comma)}`;
  throw new Fault(`${keyword} needs ${count} value${count === 1 ? '' : 's'}, but has ${list.length}.${hint}`);
}

function single<T>(fallback: T | undefined, accept: (given: unknown, keyword: string) => T): Option<T> {
  return {
    accept(given, _, keyword) {
      if (given !== undefined) return accept(exactly(1, given, keyword)[0], keyword);
      if (fallback === undefined) throw new Fault(`${keyword} is missing. Add a line that gives it.`);
      return fallback;
    },
  };
}

export function real(fallback?: number, range?: Range): Option<number> {
  return single(fallback, (given, keyword) => acceptNumber(given, keyword, range));
}

/** A number, or the word that leaves the choice to Shockline. */
export function realOrAuto(range?: Range): Option<number | 'auto'> {
  return single(undefined, (given, keyword) =>
    String(given).toLowerCase() === 'auto' ? 'auto' : acceptNumber(given, keyword, range),
  );
}

export function oneOf<const Name extends string>(
  names: readonly Name[],
  fallback?: NoInfer<Name>,
): Option<Name> {
  return single(fallback, (given, keyword) => acceptName(given, keyword, names));
}

export function word(fallback?: string): Option<string> {
  return single(fallback, (given) => String(given));
}

export function flag(fallback?: boolean): Option<boolean> {
  const yes = ['yes', 'true', '1'];
  const no = ['no', 'false', '0'];
  return single(fallback, (given, keyword) => yes.includes(acceptName(given, keyword, [...yes, ...no])));
}

/** A list of numbers, of a length that the shape may fix. A number as the default fills the list. */
export function reals(
  count: ((shape: Shape) => number) | undefined,
  fallback?: number | readonly number[],
  range?: Range,
): Option<readonly number[]> {
  return {
    accept(given, shape, keyword) {
      if (given === undefined) {
        if (fallback === undefined) throw new Fault(`${keyword} is missing. Add a line that gives it.`);
        return typeof fallback === 'number' ? Array(count?.(shape)).fill(fallback) : fallback;
      }
      const list = count ? exactly(count(shape), given, keyword) : listOf(given);
      return list.map((item) => acceptNumber(item, keyword, range));
    },
  };
}

/** Any number of words, as a list or with commas between them. */
export const words: Option<readonly string[]> = {
  accept: (given) =>
    listOf(given ?? []).flatMap((item) =>
      String(item)
        .split(',')
        .map((one) => one.trim()),
    ),
};

/** One name or several, given in the same way. */
export function someOf<const Name extends string>(
  names: readonly Name[],
): Option<readonly Name[] | undefined> {
  return {
    accept(given, shape, keyword) {
      const list = words.accept(given, shape, keyword);
      return list.length > 0 ? list.map((one) => acceptName(one, `term in ${keyword}`, names)) : undefined;
    },
  };
}

/** A list of numbers, each of which may be written as a fraction. */
export const fractions: Option<readonly number[]> = {
  accept: (given, _, keyword) =>
    listOf(given).map((item) => {
      const [above, below = 1] = typeof item === 'string' ? item.split(/\/(.*)/s, 2) : [item];
      return acceptNumber(above, keyword) / acceptNumber(below, `a denominator in ${keyword}`, POSITIVE);
    }),
};

/** A name, some of which are followed by a number, as in `HB 3 0.01`. The first name is the default. */
export function tagged<const Name extends string>(
  names: readonly Name[],
  numbered: Partial<Record<Name, Range>>,
): Option<readonly [Name, number?]> {
  return {
    accept(given, _, keyword) {
      if (given === undefined) return [names[0]];
      const name = acceptName(listOf(given)[0], keyword, names);
      const range = numbered[name];
      const what = range ? `${keyword} (${name}, then a number)` : keyword;
      const [, number] = exactly(range ? 2 : 1, given, what);
      return range ? [name, acceptNumber(number, `${keyword} ${name}`, range)] : [name];
    },
  };
}

export function optional<T>(option: Option<T>): Option<T | undefined> {
  return { accept: (given, ...rest) => (given === undefined ? undefined : option.accept(given, ...rest)) };
}

/** Runs a check, and blames the entry at `path` for its fault. */
export function blame<T>(path: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof Fault ? new CaseError(path, error.message) : error;
  }
}

export type Warn = (path: string, problem: string) => void;

/** Takes a warning that needs no path. */
export type Notify = (message: string) => void;

/** Checks the keywords of one section, and fills in the defaults. Letter case does not matter. */
export function resolveOptions<Table extends OptionTable>(
  table: Table,
  section: string,
  given: Readonly<Record<string, unknown>> | undefined,
  shape: Shape,
  warn: Warn,
): Resolved<Table> {
  const known = Object.keys(table);
  const values = new Map<string, unknown>();
  for (const [keyword, value] of Object.entries(given ?? {})) {
    const match = known.find((name) => name.toLowerCase() === keyword.toLowerCase());
    if (match) values.set(match, value);
    else {
      const nearest = nearestWord(keyword, known);
      const hint = nearest ? ` Did you mean "${nearest}"?` : '';
      warn(`${section}.${keyword}`, `unknown keyword ${quote(keyword)} is not used.${hint}`);
    }
  }
  const resolved = known.map((keyword) => [
    keyword,
    blame(`${section}.${keyword}`, () => table[keyword].accept(values.get(keyword), shape, keyword)),
  ]);
  return Object.fromEntries(resolved);
}

/** What a section gives for a keyword, in any letter case. */
export const keywordIn = (section: object | undefined, keyword: string): unknown =>
  Object.entries(section ?? {}).findLast(([name]) => name.toLowerCase() === keyword.toLowerCase())?.[1];

/** The names in a table of choices. */
export function namesOf<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table) as (keyof Table & string)[];
}

/** Resolves the options of a function, where an unknown one is an error. */
export function strictOptions<Table extends OptionTable>(
  table: Table,
  section: string,
  given: object | undefined,
): Resolved<Table> {
  const known = Object.keys(table);
  const stray = Object.keys(given ?? {}).find((name) => !known.includes(name));
  if (stray !== undefined)
    throw new CaseError(section, `unknown option ${quote(stray)}. ${suggest(stray, known)}`);
  return resolveOptions(table, section, { ...given }, ANY_SHAPE, () => {});
}

export const refuse: Warn = (path, problem) => {
  throw new CaseError(path, problem);
};
