/**
 * The user's cache. An entry's name is its key and the digest of its bytes, and it appears by a rename. So any number of
 * processes may fill the cache at once, and a damaged entry is never loaded. Nothing in it is needed, so nothing here fails.
 */
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Host } from '../backends/backend.js';
import { ifPossible } from '../errors.js';

/** In one folder, which every look-up lists. */
const MOST_ENTRIES = 200;

export const cacheFolder = (name: string): string =>
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'shockline', name);

const sha256 = (bytes: Buffer | string): string => createHash('sha256').update(bytes).digest('hex');

export interface CacheEntry {
  /** The file and its contents, if they are whole. */
  read(): { path: string; bytes: Buffer } | undefined;
  /** Replaces the entry, and drops the entries that have gone unused for longest. */
  write(bytes: Buffer): void;
}

export function cacheEntry(kind: string, key: string, extension: string): CacheEntry {
  const folder = cacheFolder(kind);
  const paths = (): string[] =>
    (ifPossible(() => fs.readdirSync(folder)) ?? []).map((name) => join(folder, name));
  const pathOf = (bytes: Buffer): string => join(folder, `${key}-${sha256(bytes)}.${extension}`);
  const own = (): string[] => paths().filter((path) => path.startsWith(join(folder, key)));
  return {
    read() {
      for (const path of own()) {
        const bytes = ifPossible(() => fs.readFileSync(path));
        if (bytes && pathOf(bytes) === path) {
          ifPossible(() => fs.utimesSync(path, new Date(), new Date()));
          return { path, bytes };
        }
        ifPossible(() => fs.rmSync(path));
      }
      return undefined;
    },
    write: (bytes) =>
      ifPossible(() => {
        fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
        const partial = join(folder, `.${randomUUID()}.partial`);
        fs.writeFileSync(partial, bytes, { mode: 0o700 });
        for (const path of own()) fs.rmSync(path, { force: true });
        fs.renameSync(partial, pathOf(bytes));
        const entries = paths().map((path) => ({ path, used: fs.statSync(path).mtimeMs }));
        for (const { path } of entries.sort((a, b) => b.used - a.used).slice(MOST_ENTRIES)) fs.rmSync(path);
      }),
  };
}

/** A GPU has hundreds of timings and kernels, so they are spread over 16 folders. */
export function spreadEntry(kind: string, text: string, extension: string): CacheEntry {
  const key = sha256(text);
  return cacheEntry(join(kind, key[0]), key, extension);
}

export const TIMINGS: Host['cache'] = {
  get: (key) => spreadEntry('timings', key, 'txt').read()?.bytes.toString(),
  set: (key, value) => spreadEntry('timings', key, 'txt').write(Buffer.from(value)),
};
