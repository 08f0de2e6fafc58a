/** Dawn and the drivers write their probing to the process's standard error, past Node's streams. */
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';

const STANDARD_ERROR = 2;

interface Descriptors {
  dup(descriptor: number): number;
  dup2(from: number, to: number): number;
}

let descriptors: Promise<Descriptors | undefined> | undefined;

/** The C library's functions, where the optional koffi is installed. */
async function loadDescriptors(): Promise<Descriptors | undefined> {
  try {
    const { default: koffi } = await import('koffi');
    const library = koffi.load(process.platform === 'darwin' ? 'libSystem.B.dylib' : 'libc.so.6');
    return { dup: library.func('int dup(int)'), dup2: library.func('int dup2(int, int)') };
  } catch {
    return undefined;
  }
}

/** Runs an action with standard error shut, unless SHOCKLINE_DEBUG is set. */
export async function silently<T>(action: () => Promise<T>): Promise<T> {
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
