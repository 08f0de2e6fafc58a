/** Drivers are steered by environment variables, and write to the process's standard error, past Node's streams. */
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { loadKoffi } from '../koffi.js';

export type Variables = Readonly<Record<string, string>>;

const STANDARD_ERROR = 2;

interface Descriptors {
  dup(descriptor: number): number;
  dup2(from: number, to: number): number;
}

let descriptors: Promise<Descriptors | undefined> | undefined;

/** The C library's functions, where the optional koffi is installed. */
async function loadDescriptors(): Promise<Descriptors | undefined> {
  try {
    const koffi = await loadKoffi();
    const library = koffi.load(process.platform === 'darwin' ? 'libSystem.B.dylib' : 'libc.so.6');
    return { dup: library.func('int dup(int)'), dup2: library.func('int dup2(int, int)') };
  } catch {
    return undefined;
  }
}

/** Runs an action with standard error shut, unless SHOCKLINE_DEBUG is set. */
async function silently<T>(action: () => Promise<T>): Promise<T> {
  descriptors ??= loadDescriptors();
  const c = await descriptors;
  if (!c || process.env.SHOCKLINE_DEBUG) return action();
  const [saved, sink] = [c.dup(STANDARD_ERROR), openSync(devNull, 'w')];
  c.dup2(sink, STANDARD_ERROR);
  try {
    return await action();
  } finally {
    c.dup2(saved, STANDARD_ERROR);
    closeSync(saved);
    closeSync(sink);
  }
}

let latest: Promise<unknown> = Promise.resolve();

/** Runs an action silently, with some variables set. Both hold for the whole process, so one runs at a time. */
export function probing<T>(environment: Variables, action: () => Promise<T>): Promise<T> {
  async function withEnvironment(): Promise<T> {
    const before = Object.keys(environment).map((key) => [key, process.env[key]] as const);
    Object.assign(process.env, environment);
    try {
      return await action();
    } finally {
      for (const [key, value] of before) {
        if (value === undefined) delete process.env[key];
        else process.env[key] = value;
      }
    }
  }
  const result = latest.then(() => silently(withEnvironment));
  latest = result.catch(() => {});
  return result;
}
