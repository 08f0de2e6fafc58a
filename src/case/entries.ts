/** Checks on the objects that programs write: their shapes, and their keys. */
import { CaseError, nearestWord, quote, suggest } from '../errors.js';
import { Fault, type Notify } from './options.js';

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

/** Refuses an entry that does not have the shape that `wanted` describes. */
export function demand(fits: boolean, path: string, wanted: string, value: unknown): void {
  if (fits) return;
  if (value === undefined) throw new CaseError(path, `is missing. It must be ${wanted}.`);
  throw new CaseError(path, `must be ${wanted}, not ${shown(value)}.`);
}

export function checkEntry(name: string, known: readonly string[], what: string): void {
  if (!known.includes(name))
    throw new CaseError(name, `unknown ${what} ${quote(name)}. ${suggest(name, known)}`);
}

export interface Keys {
  /** What a key is called in a message. */
  readonly what: string;
  readonly known: readonly string[];
  /** Those that a message offers, where not all of the known ones fit. */
  readonly offered?: readonly string[];
  /** What people also call a known key. */
  readonly otherNames?: Readonly<Record<string, RegExp>>;
}

export const otherNameOf = (key: string, { known, offered = known, otherNames }: Keys): string | undefined =>
  offered.find((name) => otherNames?.[name]?.test(key));

/**
 * A key that is a typo for a known one, or another name for one that is absent, would give a wrong answer, and is
 * a `Fault`. Any other may be a note of the author's, and gives a warning.
 */
export function checkKey(given: object, key: string, keys: Keys, warn: Notify): void {
  const { what, known, offered = known } = keys;
  if (known.includes(key) || given[key as keyof object] === undefined) return;
  const other = otherNameOf(key, keys);
  const meant = nearestWord(key, known) ?? (other && isAbsent(given[other as keyof object]) && other);
  if (meant) throw new Fault(`unknown ${what} ${quote(key)}. Did you mean "${meant}"?`);
  warn(`unknown ${what} ${quote(key)} is not used. ${suggest(key, offered)}`);
}

export function checkKeys(given: object, keys: Keys, warn: Notify): void {
  for (const key of Object.keys(given)) checkKey(given, key, keys, warn);
}

export const OTHER_NAMES: Keys['otherNames'] = {
  density: /^(rho|ρ|dens|mass)$/i,
  depth: /^(h|height|level|eta)$/i,
  velocity: /^([uvw]_?[xyz0-3]?|vel.*|speed|mach|momentum.*|discharge.*|h[uv]|rho_?[uvw])$/i,
  pressure: /^(p|pres|press)$/i,
  magnetic: /^(b_?[xyz0-3]?|field|magnetic.*)$/i,
};
