/** The HDF5 library, which NetCDF-4 rests on. It takes a fifth of a second to load, so it is loaded on demand. */
import type { Box } from '../../mesh/grid.js';

export async function loadHdf5(): Promise<typeof import('h5wasm/node')> {
  const library = await import('h5wasm/node');
  // Otherwise it prints its errors and goes on.
  (await library.ready).activate_throwing_error_handler();
  return library;
}

/** The innermost cause in the stack of messages that the library throws. */
export function causeOf(error: unknown): string {
  const text = String((error as Error)?.message ?? error);
  return (
    /error message = '([^']*)'/.exec(text)?.[1] ??
    [...text.matchAll(/minor: (.*)/g)].at(-1)?.[1] ??
    text.split('\n')[0]
  );
}

/** A box as the library takes it, with the slowest axis first. */
export const hyperslabOf = ({ start, size }: Box): [number, number][] =>
  start.map((first, axis): [number, number] => [first, first + size[axis]]).reverse();
