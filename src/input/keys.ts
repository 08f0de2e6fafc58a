import { nearestWord, quote, suggest } from '../errors.js';
import { isAbsent } from './entries.js';
import { Fault } from './options.js';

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
