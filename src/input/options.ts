/** Schemas for keywords. One table of them serves a HyPar file, which gives words, and a program. */

import * as v from 'valibot';
import { cached, mapValues } from '../arrays.js';
import { blame, CaseError, Fault, quote, refuse, suggest } from '../errors.js';
import { converted, entries, isList, NAME, parse, type Schema, unknownKey } from './entries.js';

/** The numbers of axes and of variables. */
export interface CaseShape {
  readonly ndims: number;
  readonly nvars: number;
}

/** For options whose length does not depend on the case. */
export const ANY_SHAPE: CaseShape = { ndims: 1, nvars: 1 };

/** The schema of a keyword, which gives the default for `undefined`. */
export interface Option<T> extends Schema<T> {
  /** Of a list whose length depends on the case. */
  readonly forShape?: (shape: CaseShape) => Schema<T>;
}

export type OptionTable = Readonly<Record<string, Option<unknown>>>;
export type Resolved<Table extends OptionTable> = {
  readonly [Keyword in keyof Table]: v.InferOutput<Table[Keyword]>;
};

export const forShape = <T>(option: Option<T>, shape: CaseShape): Schema<T> =>
  option.forShape?.(shape) ?? option;

/** Each case of a sweep asks for the defaults of a hundred keywords. */
const DEFAULTS = new WeakMap<Option<unknown>, unknown[]>();

/** The value as the option gives it, or else a `Fault` that calls the value `name`. */
export function accept<T>(option: Option<T>, given: unknown, name: string, shape: CaseShape = ANY_SHAPE): T {
  const schema = forShape(option, shape);
  try {
    if (given !== undefined) return parse(schema, given, name);
    const [usual] = cached(DEFAULTS, schema, () => [parse(schema, given, name)]);
    // A program may change the lists of a case that it has read.
    return (Array.isArray(usual) ? usual.slice() : usual) as T;
  } catch (error) {
    throw error instanceof CaseError ? new Fault(error.problem) : error;
  }
}

export interface NumberRange {
  readonly whole?: boolean;
  readonly above?: number;
  readonly least?: number;
  readonly most?: number;
}

export const POSITIVE: NumberRange = { above: 0 };
export const COUNT: NumberRange = { whole: true, least: 0 };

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

const spelt = (given: unknown): number =>
  typeof given === 'string' ? parseNumber(given) : (given as number);

/** What is wrong with a value that should be a finite number in a range, or a word that spells it. */
function faultOfNumber(given: unknown, subject: string, range: NumberRange = {}): string | undefined {
  const { whole, above = -Infinity, least = -Infinity, most = Infinity } = range;
  const value = spelt(given);
  if (!Number.isFinite(value)) return `${subject}: ${notANumber(given)}`;
  if (whole && !Number.isSafeInteger(value)) return `${subject} must be a whole number, not ${value}.`;
  if (value <= above) return `${subject} must be greater than ${above}, not ${value}.`;
  if (value < least) return `${subject} must be at least ${least}, not ${value}.`;
  return value > most ? `${subject} must be at most ${most}, not ${value}.` : undefined;
}

export function numberIn(range?: NumberRange, subject: string = NAME): Schema<number> {
  const fits = (given: unknown): boolean => !faultOfNumber(given, subject, range);
  const checked = v.custom(fits, ({ input }) => `${faultOfNumber(input, subject, range)}`);
  return converted(checked, spelt);
}

export function acceptNumber(given: unknown, what: string, range?: NumberRange): number {
  const fault = faultOfNumber(given, what, range);
  if (fault) throw new Fault(fault);
  return spelt(given);
}

const matchOf = (word: string, names: readonly string[]): string | undefined =>
  names.includes(word) ? word : names.find((name) => name.toLowerCase() === word.toLowerCase());

/** One of some names, in any letter case. */
export function nameIn<Name extends string>(names: readonly Name[], subject: string = NAME): Schema<Name> {
  return v.pipe(
    v.unknown(),
    v.transform((given) => matchOf(String(given), names) ?? given),
    v.picklist(names, ({ input }) => `unknown ${subject} ${quote(input)}. ${suggest(String(input), names)}`),
  );
}

export const acceptName = <Name extends string>(
  given: unknown,
  what: string,
  names: readonly Name[],
): Name => (names.includes(given as Name) ? (given as Name) : accept(nameIn(names), given, what));

const made = <T>(make: (given: unknown) => T): Schema<T> => converted(v.unknown(), make);

const itemsOf = (given: unknown): unknown[] => (isList(given) ? Array.from(given) : [given]);

/** A list, or its only item. */
function items(count?: number, subject: string = NAME): Schema<unknown[]> {
  if (count === undefined) return made(itemsOf);
  return v.pipe(
    made(itemsOf),
    v.length(count, ({ input }) => {
      const comma = input.find((word) => String(word).includes(','));
      const hint = comma === undefined ? '' : ` ${notANumber(comma)}`;
      return `${subject} needs ${count} value${count === 1 ? '' : 's'}, but has ${input.length}.${hint}`;
    }),
  );
}

const MISSING = v.never(`${NAME} is missing. Add it.`);

function orElse<T>(fallback: T | undefined, schema: Schema<T>): Option<T> {
  const unset = fallback === undefined ? MISSING : made(() => fallback);
  return v.lazy((given) => (given === undefined ? unset : schema));
}

const ONLY_ITEM = converted(items(1), ([only]) => only);

const single = <T>(fallback: T | undefined, schema: Schema<T>): Option<T> =>
  orElse(fallback, v.pipe(ONLY_ITEM, schema));

/** A sweep checks thousands of cases, and a schema takes longer to make than to use. */
export function byShape<T>(make: (shape: CaseShape) => Schema<T>): Option<T> {
  const schemas = new Map<string, Schema<T>>();
  const forShape = (shape: CaseShape): Schema<T> =>
    cached(schemas, `${shape.ndims} ${shape.nvars}`, () => make(shape));
  return Object.assign(
    v.lazy(() => forShape(ANY_SHAPE)),
    { forShape },
  );
}

export const real = (fallback?: number, range?: NumberRange): Option<number> =>
  single(fallback, numberIn(range));

/** A number, or the word that leaves the choice to Shockline. */
export const realOrAuto = (range?: NumberRange): Option<number | 'auto'> =>
  v.lazy((given) => (/^auto$/i.test(String(given)) ? oneOf(['auto']) : real(undefined, range)));

export const oneOf = <const Name extends string>(
  names: readonly Name[],
  fallback?: NoInfer<Name>,
): Option<Name> => single(fallback, nameIn(names));

export const word = (fallback?: string): Option<string> => single(fallback, made(String));

const YES_OR_NO = [
  ['yes', 'true', '1'],
  ['no', 'false', '0'],
];

export const flag = (fallback?: boolean, [yes, no]: readonly string[][] = YES_OR_NO): Option<boolean> =>
  single(
    fallback,
    converted(nameIn([...yes, ...no]), (name) => yes.includes(name)),
  );

/** A list of numbers, of a length that the shape may fix. A number as the default fills the list. */
export function reals(
  count: ((shape: CaseShape) => number) | undefined,
  fallback?: number | readonly number[],
  range?: NumberRange,
): Option<readonly number[]> {
  const numbers = v.array(numberIn(range));
  const ofLength = (length?: number): Schema<readonly number[]> =>
    orElse<readonly number[]>(
      typeof fallback === 'number' ? Array(length).fill(fallback) : fallback,
      v.pipe(items(length), numbers),
    );
  return count ? byShape((shape) => ofLength(count(shape))) : ofLength();
}

/** Any number of words, as a list or with commas between them. */
export const words: Option<readonly string[]> = made((given) =>
  itemsOf(given ?? []).flatMap((item) => `${item}`.split(',').map((one) => one.trim())),
);

/** One name or several, given in the same way. */
export const someOf = <const Name extends string>(
  names: readonly Name[],
): Option<readonly Name[] | undefined> =>
  v.pipe(
    words as Schema<unknown[]>,
    v.array(nameIn(names, `term in ${NAME}`)),
    v.transform((list) => (list.length > 0 ? list : undefined)),
  );

const FRACTION = v.pipe(
  made((item) => (typeof item === 'string' ? item.split(/\/(.*)/s, 2) : [item]) as [unknown, unknown]),
  v.tuple([numberIn(), orElse(1, numberIn(POSITIVE, `a denominator in ${NAME}`))]),
  v.transform(([above, below]) => above / below),
);

/** A list of numbers, each of which may be written as a fraction. */
export const fractions: Option<readonly number[]> = v.pipe(items(), v.array(FRACTION));

/** A name, some of which are followed by a number, as in `HB 3 0.01`. The first name is the default. */
export function tagged<const Name extends string>(
  names: readonly Name[],
  numbered: Partial<Record<Name, NumberRange>>,
): Option<readonly [Name, number?]> {
  const tag = nameIn(names);
  const schema = v.lazy((given) => {
    const name = v.safeParse(tag, itemsOf(given)[0]).output as Name;
    const [isKnown, range] = [names.includes(name), numbered[name]];
    if (!isKnown || !range)
      return v.pipe(items(isKnown ? 1 : undefined) as Schema<[unknown]>, v.tuple([tag]));
    const pair = items(2, `${NAME} (${name}, then a number)`) as Schema<[unknown, unknown]>;
    return v.pipe(pair, v.tuple([tag, numberIn(range, `${NAME} ${name}`)]));
  });
  return orElse<readonly [Name, number?]>([names[0]], schema);
}

export function optional<T>(option: Option<T>): Option<T | undefined> {
  return option.forShape ? byShape((shape) => v.optional(forShape(option, shape))) : v.optional(option);
}

type OnUnknown = (path: string, keyword: string, known: readonly string[]) => void;

export const refuseUnknown: OnUnknown = (path, keyword, known) =>
  refuse(path, unknownKey('keyword', keyword, suggest(keyword, known)));

/** Checks the keywords of one section, and fills in the defaults. Letter case does not matter. */
export function resolveOptions<Table extends OptionTable>(
  table: Table,
  section: string,
  given: object | undefined,
  shape?: CaseShape,
  onUnknown?: OnUnknown,
): Resolved<Table> {
  const known = Object.keys(table);
  const values = new Map<string, unknown>();
  for (const [keyword, value] of Object.entries(given ?? {})) {
    const match = matchOf(keyword, known);
    if (match) values.set(match, value);
    else onUnknown?.(`${section}.${keyword}`, keyword, known);
  }
  return mapValues(table, (option, keyword) =>
    blame(`${section}.${keyword}`, () => accept(option, values.get(keyword), keyword, shape)),
  ) as Resolved<Table>;
}

/** What a section gives for a keyword, in any letter case. */
export const keywordIn = (section: object | undefined, keyword: string): unknown =>
  Object.entries(section ?? {}).findLast(([name]) => name.toLowerCase() === keyword.toLowerCase())?.[1];

/** The names in a table of choices. */
export function namesOf<Table extends object>(table: Table): (keyof Table & string)[] {
  return Object.keys(table) as (keyof Table & string)[];
}

/** Resolves the options of a function, where an unknown one is an error. */
export const strictOptions = <Table extends OptionTable>(
  table: Table,
  section: string,
  given: object | undefined,
): Resolved<Table> => parse(entries(table), given ?? {}, section) as Resolved<Table>;
