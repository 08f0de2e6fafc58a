/** Drivers are steered by environment variables, and write to the process's standard error, past Node's streams. */
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { loadKoffi } from '../koffi.js';
import { queueOf } from '../queue.js';

export type Variables = Readonly<Record<string, string>>;

const STANDARD_ERROR = 2;

/** Shuts standard error, and gives the function that opens it again. It needs the optional koffi. */
async function silence(): Promise<() => void> {
  const library = (await loadKoffi()).load(process.platform === 'darwin' ? 'libSystem.B.dylib' : 'libc.so.6');
  const [dup, dup2] = [library.func('int dup(int)'), library.func('int dup2(int, int)')];
  const [saved, sink] = [dup(STANDARD_ERROR), openSync(devNull, 'w')];
  dup2(sink, STANDARD_ERROR);
  closeSync(sink);
  return () => {
    dup2(saved, STANDARD_ERROR);
    closeSync(saved);
  };
}

const inTurn = queueOf(1);

/** Runs an action with some variables set, and silently unless SHOCKLINE_DEBUG is set. Both hold for the whole process, so actions take turns. */
export function probing<T>(environment: Variables, action: () => Promise<T>): Promise<T> {
  return inTurn(async () => {
    const restore = process.env.SHOCKLINE_DEBUG ? undefined : await silence().catch(() => undefined);
    const before = Object.keys(environment).map((key) => [key, process.env[key]] as const);
    Object.assign(process.env, environment);
    try {
      return await action();
    } finally {
      for (const [key, value] of before) {
        if (value === undefined) delete process.env[key];
        else process.env[key] = value;
      }
      restore?.();
    }
  });
}
