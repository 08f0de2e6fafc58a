/** Checks on the objects that programs write: their shapes, and their keys. */
import { CaseError, nearestWord, quote, suggest } from '../errors.js';
import { Fault } from './options.js';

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

/** An unknown key is a `Fault`. */
export function checkKey(given: object, key: string, keys: Keys): void {
  const { what, known, offered = known } = keys;
  if (known.includes(key) || given[key as keyof object] === undefined) return;
  const other = offered.find(
    (name) => keys.otherNames?.[name]?.test(key) && isAbsent(given[name as keyof object]),
  );
  const meant = nearestWord(key, known) ?? other;
  throw new Fault(
    `unknown ${what} ${quote(key)}. ${meant ? `Did you mean "${meant}"?` : suggest(key, offered)}`,
  );
}

export function checkKeys(given: object, keys: Keys): void {
  for (const key of Object.keys(given)) checkKey(given, key, keys);
}

export const OTHER_NAMES: Keys['otherNames'] = {
  density: /^(rho|ρ|dens|mass)$/i,
  depth: /^(h|height|level|eta)$/i,
  velocity: /^([uvw]_?[xyz0-3]?|vel.*|speed|mach|momentum.*|discharge.*|h[uv]|rho_?[uvw])$/i,
  pressure: /^(p|pres|press)$/i,
  magnetic: /^(b_?[xyz0-3]?|field|magnetic.*)$/i,
};
