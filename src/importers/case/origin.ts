/** How a case was written, which decides the words of messages about it, and what becomes of input that is not used. */
import { CaseError } from '../../errors.js';
import type { Warn } from '../../input/options.js';

export interface Origin {
  readonly kind: 'module' | 'folder';
  /** The paths of the keywords that its author wrote, such as `physics.re`, in lower case. */
  readonly written: ReadonlySet<string>;
  /** Of a module: the entry behind each zone, such as `boundaries.bottom[1]`. */
  readonly zoneEntries?: readonly string[];
  /** Of a module: the entry and the problem of each warning so far. Reading a lazy array can add to them. */
  readonly warnings?: ReadonlyMap<string, readonly [path: string, problem: string]>;
}

/** A case is plain data, so this is kept beside it, under its list of zones, which a changed copy of it shares. */
const origins = new WeakMap<object, Origin>();

export const originOf = (boundaries: object): Origin | undefined => origins.get(boundaries);

export function recordOrigin(boundaries: object, origin: Origin): void {
  origins.set(boundaries, origin);
}

export const refuse: Warn = (path, problem) => {
  throw new CaseError(path, problem);
};

/** A keyword without effect is an error, except in a folder: HyPar's own are full of leftovers. */
export const onUnused = (boundaries: object, warn: Warn): Warn =>
  originOf(boundaries)?.kind === 'folder' ? warn : refuse;

/** The paths of the keywords that some sections give. */
export function writtenIn(sections: Readonly<Record<string, object | undefined>>): Set<string> {
  const paths = Object.entries(sections).flatMap(([section, keywords]) =>
    Object.entries(keywords ?? {}).flatMap(([keyword, value]) =>
      value === undefined ? [] : `${section}.${keyword}`.toLowerCase(),
    ),
  );
  return new Set(paths);
}
