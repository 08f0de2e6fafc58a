/** Schemas for the objects that programs write, and the errors that a value which does not fit a schema gives. */
import * as v from 'valibot';
import { mapValues } from '../arrays.js';
import { CaseError, quote, suggest } from '../errors.js';

/** Each of its messages says what is wrong with a value and how to mend it, but not where the value stands. */
export type Schema<T> = v.GenericSchema<unknown, T>;

/** Stands in a message for the name of the entry. `quote` keeps it out of the user's words. */
export const NAME = '\0';

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);

export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  typeof value === 'object' && value !== null && !isList(value) && !(value instanceof Promise);

export const isAbsent = (value: unknown): value is null | undefined => value === undefined || value === null;

/** Says what a value of the wrong shape is. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise';
  if (isList(value)) return 'a list';
  return isRecord(value) ? 'an object' : String(value);
}

/**
 * The value as the schema gives it, or else a `CaseError`. Its place is `whole`, or the path of the entry at fault after
 * `prefix`.
 */
export function parse<T>(schema: Schema<T>, given: unknown, whole: string, prefix: string = `${whole}.`): T {
  const { success, output, issues } = v.safeParse(schema, given, { abortEarly: true });
  if (success) return output;
  const [{ path = [], message }] = issues;
  const keys = path.map(({ key }) => key);
  const name = keys.findLast((key) => typeof key === 'string') ?? whole;
  throw new CaseError(keys.length > 0 ? prefix + keys.join('.') : whole, message.split(NAME).join(name));
}

/** A value that passes a test or fits a schema as a whole, and stays as it is. `wanted` completes "must be ...". */
export function shaped<T>(wanted: string, fits: v.GenericSchema | ((value: unknown) => boolean)): Schema<T> {
  return v.custom<T>(typeof fits === 'function' ? fits : (value) => v.is(fits, value), ({ input }) =>
    input === undefined ? `is missing. It must be ${wanted}.` : `must be ${wanted}, not ${shown(input)}.`,
  );
}

/** Refuses a mistake that has a remedy of its own. */
export const unless = (
  isMistaken: (value: unknown) => boolean,
  problem: v.ErrorMessage<v.CustomIssue>,
): Schema<unknown> => v.custom((value) => !isMistaken(value), problem);

/** A value that is checked where it is used. */
export const unchecked = <T>(): Schema<T> => v.any();

export const callable = <T>(wanted: string): Schema<T> => shaped(wanted, v.function());

export const FILE_PATH = shaped<string | URL>(
  'given the path of a file',
  v.union([v.string(), v.instance(URL)]),
);

export const INTERVAL = v.pipe(
  v.strictTuple([v.number(), v.number()]),
  v.check(([from, to]) => from < to),
);

/** What fits a schema, turned into another value. */
export const converted = <From, To>(schema: Schema<From>, convert: (value: From) => To): Schema<To> =>
  v.pipe(schema, v.transform(convert));

const LEFT_OUT = converted(v.unknown(), () => undefined);

/** An entry that may be left out, or be null. */
export const maybe = <T>(schema: Schema<T>): Schema<T | undefined> =>
  v.optional(v.lazy((given) => (given === null ? LEFT_OUT : schema)));

/** An entry that a condition may switch off, as in `physics: Re && { Re }`. */
export const switchable = <T>(schema: Schema<T>): Schema<T | undefined> =>
  v.optional(v.lazy((given) => (given ? schema : LEFT_OUT)));

export const listOf = <T>(wanted: string, item: Schema<T>): Schema<readonly T[]> =>
  v.pipe(shaped<unknown[]>(wanted, Array.isArray), v.array(item));

export const oneOrMore = <T>(item: Schema<T>): Schema<T | readonly T[]> =>
  v.lazy((given) => (Array.isArray(given) ? v.array(item) : item));

export const recordOf = <T>(wanted: string, item: Schema<T>): Schema<Readonly<Record<string, T>>> =>
  v.pipe(shaped<Record<string, unknown>>(wanted, isRecord), v.record(v.string(), item));

export const unknownKey = (what: string, key: string, remedy: string): string =>
  `unknown ${what} ${quote(key)}. ${remedy}`;

export function checkEntry(name: string, known: readonly string[], what: string): void {
  if (!known.includes(name)) throw new CaseError(name, unknownKey(what, name, suggest(name, known)));
}

type Table = Readonly<Record<string, Schema<unknown>>>;
type MayLack<Of extends Table> = {
  [Key in keyof Of]: undefined extends v.InferOutput<Of[Key]> ? Key : never;
}[keyof Of];

/** The type of an object with a table's entries. An editor shows the comment that each has in the table. */
export type Entries<Of extends Table> = {
  readonly [Key in keyof Omit<Of, MayLack<Of>>]: v.InferOutput<Of[Key]>;
} & { readonly [Key in keyof Pick<Of, MayLack<Of>>]?: v.InferOutput<Of[Key]> };

interface ObjectWords {
  /** What the object must be. */
  readonly wanted?: string;
  /** What a key is called. */
  readonly key?: string;
  /** The problem with an unknown key, where there is more to say than the nearest known key. */
  readonly onUnknown?: (key: string, given: Readonly<Record<string, unknown>>) => string | undefined;
}

export function withoutUnset<T>(all: Record<string, unknown>): T {
  const set: Record<string, unknown> = {};
  for (const key in all) if (all[key] !== undefined) set[key] = all[key];
  return set as T;
}

/** An object with the entries of a table and no others. An unknown key is told first, since it may be a missing one misspelt. */
export function entries<Of extends Table>(table: Of, words: ObjectWords = {}): Schema<Entries<Of>> {
  const { wanted = 'an object', key: what = 'option', onUnknown } = words;
  const strayIn = (given: Readonly<Record<string, unknown>>): string =>
    Object.keys(given).find((key) => !Object.hasOwn(table, key) && given[key] !== undefined) as string;
  return v.pipe(
    shaped<Readonly<Record<string, unknown>>>(wanted, isRecord),
    v.check(
      (given) => strayIn(given) === undefined,
      ({ input }) => {
        const key = strayIn(input);
        return onUnknown?.(key, input) ?? unknownKey(what, key, suggest(key, Object.keys(table)));
      },
    ),
    // The schema of a missing entry has its default, or the words for its absence.
    v.transform((given) => mapValues(table, (_, key) => given[key])),
    v.object(table as Table),
    v.transform(withoutUnset<Entries<Of>>),
  );
}
