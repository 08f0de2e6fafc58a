/** Stored formats. Each has one function that upgrades its older versions, so that its reader knows only the newest. */
import * as v from 'valibot';
import { ShocklineError } from '../errors.js';

export interface Format {
  readonly version: number;
  /** What the newest version must hold. */
  readonly schema: v.GenericSchema;
  /** What to do about a damaged file. */
  readonly remedy: string;
  /** Gives the contents of any older version the form of the newest. They have their `version`, and are not yet checked. */
  upgrade?(old: never): object;
}

export const STORED_COUNT = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
/** JSON writes a number that is not finite as null. */
export const ANY_NUMBER = v.nullable(v.number());

/** The object that some JSON holds, or nothing. */
export function objectIn(bytes: Uint8Array): Record<string, unknown> | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function checkVersion(name: string, version: unknown, newest: number): void {
  if (typeof version !== 'number' || version <= newest) return;
  const problem = `has version ${version} of its format, but this Shockline knows only up to ${newest}.`;
  throw new ShocklineError(`${name}: ${problem} Update Shockline.`);
}

export const damageOf = ({ remedy }: Format, name: string, cause?: unknown): ShocklineError =>
  new ShocklineError(`${name}: is damaged or cut short. ${remedy}`, { cause });

/** What was found in a file, in the form of the newest version. */
export function readVersioned<T>(format: Format, name: string, found: Record<string, unknown> = {}): T {
  checkVersion(name, found.version, format.version);
  let contents: object = found;
  try {
    if (found.version !== format.version && format.upgrade) contents = format.upgrade(found as never);
  } catch (error) {
    throw error instanceof ShocklineError ? error : damageOf(format, name, error);
  }
  if (!v.is(format.schema, contents)) throw damageOf(format, name);
  return contents as T;
}
