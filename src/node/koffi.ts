/** koffi calls C from Node. It is optional, so it is loaded only where it is needed. */
import type { LibraryHandle } from 'koffi';
import { mapValues } from '../arrays.js';
import { ifPossible, ShocklineError } from '../errors.js';

export type Koffi = typeof import('koffi')['default'];

/** C runs on a stack of koffi's. A native kernel keeps all its values there, and NVRTC recurses deeply. */
const STACK_BYTES = 16 << 20;

export async function loadKoffi(): Promise<Koffi> {
  const { default: koffi } = await import('koffi').catch(({ message }: Error) => {
    throw new ShocklineError(
      `the package koffi does not load (${message.split('\n')[0]}). Install it with "npm install koffi".`,
    );
  });
  // Once any library is loaded, the stack stays as it is.
  ifPossible(() => koffi.config({ sync_stack_size: STACK_BYTES, async_stack_size: STACK_BYTES }));
  return koffi;
}

export type Call = (...args: unknown[]) => void;

/** The functions of a library that return a status, from their names and parameters. Any status but 0 goes to `fail`. */
export function bound<Name extends string>(
  library: LibraryHandle,
  functions: Readonly<Record<Name, string>>,
  fail: (status: number, name: string) => void,
): Record<Name, Call> {
  return mapValues<string, Call>(functions, (parameters, name) => {
    const call = library.func(`int ${name}(${parameters})`);
    return (...args) => {
      const status = call(...args);
      if (status) fail(status, name);
    };
  }) as Record<Name, Call>;
}

/** What a call leaves in its first argument. */
export function result<T = unknown>(call: Call, ...args: unknown[]): T {
  const out = [null];
  call(out, ...args);
  return out[0] as T;
}
