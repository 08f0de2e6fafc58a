/**
 * Compiled kernels in the user's cache. An entry's name is its key and the digest of its bytes, and it appears by a
 * rename. So any number of processes may fill the cache at once, and a damaged entry is never loaded.
 */
import { createHash, randomUUID } from 'node:crypto';
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../cache.js';

const MOST_ENTRIES = 200;

const folder = (): string => join(cacheFolder(), 'kernels');
const nameOf = (key: string, path: string): string =>
  `${key}-${createHash('sha256').update(readFileSync(path)).digest('hex')}.so`;

/** Nothing in the cache is needed, and other processes change it too. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The path of a whole entry, if there is one. */
export function lookUp(key: string): string | undefined {
  for (const name of ifPossible(() => readdirSync(folder())) ?? []) {
    if (!name.startsWith(key)) continue;
    const path = join(folder(), name);
    if (ifPossible(() => nameOf(key, path)) === name) {
      ifPossible(() => utimesSync(path, new Date(), new Date()));
      return path;
    }
    ifPossible(() => rmSync(path));
  }
  return undefined;
}

/** Copies a library in, and drops the entries that have gone unused for longest. */
export function store(key: string, built: string): void {
  ifPossible(() => {
    mkdirSync(folder(), { recursive: true, mode: 0o700 });
    const partial = join(folder(), `.${randomUUID()}.partial`);
    copyFileSync(built, partial);
    renameSync(partial, join(folder(), nameOf(key, built)));
    const entries = readdirSync(folder())
      .map((name) => join(folder(), name))
      .map((path) => ({ path, used: statSync(path).mtimeMs }));
    for (const { path } of entries.sort((a, b) => b.used - a.used).slice(MOST_ENTRIES)) rmSync(path);
  });
}
