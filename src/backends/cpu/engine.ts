/** What the two engines of the CPU back end have in common. Both work on one memory, and give the same bits. */
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';

/** Bytes in memory for each entry of a buffer. */
export const ENTRY_BYTES = 8;
/** The entries in a line of the cache. */
export const LINE_ENTRIES = 8;
const PIECES_PER_THREAD = 16;

export interface Engine {
  readonly name: 'native' | 'wasm';
  readonly memory: ArrayBufferLike;
  launch(kernel: Schedule): void;
  dispose(): void;
}

/** Where each buffer begins in the memory, in entries, and the bytes of all. */
export interface Placement {
  readonly starts: ReadonlyMap<Buffer, number>;
  readonly bytes: number;
}

/** What an engine is loaded with. */
export interface Work {
  readonly kernels: readonly Schedule[];
  readonly placement: Placement;
  readonly threads: number;
}

export function place(buffers: readonly Buffer[]): Placement {
  const starts = new Map<Buffer, number>();
  let entries = 0;
  for (const buffer of buffers) {
    starts.set(buffer, entries);
    entries += LINE_ENTRIES * Math.ceil(buffer.length / LINE_ENTRIES);
  }
  return { starts, bytes: entries * ENTRY_BYTES };
}

/** The work of one point, in operations. */
export const workOf = ({ body, writes }: Schedule): number => body.length + 4 * writes.length;

/** A kernel as independent items, which threads take a piece at a time. */
export interface Job {
  readonly number: number;
  readonly items: number;
  readonly piece: number;
}

/** Handing fewer than `fewest` items to another thread costs more than it saves. */
export function jobOf(number: number, items: number, fewest: number, threads: number): Job {
  return { number, items, piece: 8 * Math.ceil(Math.max(fewest, items / (PIECES_PER_THREAD * threads)) / 8) };
}

/** No more threads are started than some job has pieces for. */
export function teamSize(jobs: Iterable<Job>, threads: number): number {
  return Math.min(threads, Math.max(...Array.from(jobs, ({ items, piece }) => Math.ceil(items / piece))));
}
