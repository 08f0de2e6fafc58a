/** What the two engines of the CPU back end have in common. Both work on one memory, and give the same bits. */
import { roundedUp } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import { formatBytes } from '../backend.js';

/** Bytes in memory for each entry of a buffer. */
export const ENTRY_BYTES = 8;
/** The entries in a line of the cache. */
export const LINE_ENTRIES = 8;
const PIECES_PER_THREAD = 16;
/** Longer segments spread the cost of starting one. Shorter ones keep neighbouring lines in the cache. */
const LONGEST_SEGMENT = 128;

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
export interface EngineLoad {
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

/** `allocate` makes an engine's memory, and throws if the system will not give it. */
export function allocated<T>(bytes: number, allocate: () => T, remedy: string): T {
  try {
    return allocate();
  } catch {
    throw new ShocklineError(`this grid needs ${formatBytes(bytes)}, which the system refuses. ${remedy}`);
  }
}

/** The length of the segments of a line, where lanes take different lines. */
export const segmentOf = (length: number): number => Math.ceil(length / Math.ceil(length / LONGEST_SEGMENT));

/** The same where lanes share a line, which then needs enough equal segments to fill them all. */
export const sharedSegmentOf = (length: number, lanes: number): number =>
  Math.max(1, Math.floor(length / (lanes * Math.ceil(length / (lanes * LONGEST_SEGMENT)))));

/** The work of one point, in operations. */
export const workOf = ({ body, writes }: Schedule): number => body.length + 4 * writes.length;

/** A kernel as independent items, which threads take a piece at a time. */
export interface Task {
  readonly number: number;
  readonly items: number;
  readonly piece: number;
}

/** How many items a thread should take at a time. Handing it fewer than `fewest` costs more than it saves. */
export const pieceOf = (items: number, fewest: number, threads: number): number =>
  roundedUp(Math.max(fewest, items / (PIECES_PER_THREAD * threads)), LINE_ENTRIES);

/** No more threads are started than some task has pieces for. */
export function teamSize(tasks: Iterable<Task>, threads: number): number {
  return Math.min(threads, Math.max(...Array.from(tasks, ({ items, piece }) => Math.ceil(items / piece))));
}
