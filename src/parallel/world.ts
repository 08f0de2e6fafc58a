/** The ranks that work on a run together. Apart from `send` and `receive`, all of them must make each call. */
import type { Combination } from '../compiler/kernel.js';
import { ShocklineError } from '../errors.js';

export interface Message {
  readonly rank: number;
  /** Tells apart the messages between two ranks. */
  readonly tag: number;
  readonly data: Float32Array | Float64Array;
}

export interface World {
  readonly rank: number;
  readonly size: number;
  /** Starts messages on their way, and returns the wait for them. Only the ranks that they name take part. */
  exchange(sends: readonly Message[], receives: readonly Message[]): () => void;
  combine(values: ArrayLike<number>, how: Combination): Float64Array;
  /** The plain data that each rank gives. */
  share<T>(value: T): T[];
  send(rank: number, value: unknown): void;
  receive<T>(rank: number): T;
  /** The ranks that give the same number. */
  group(number: number): World;
}

function lonely(): never {
  throw new Error('there is no other rank');
}

export const ALONE: World = {
  ...{ rank: 0, size: 1, exchange: lonely, send: lonely, receive: lonely },
  combine: (values) => Float64Array.from(values),
  share: (value) => [value],
  group: () => ALONE,
};

export const greatest = (world: World, value: number): number => world.combine([value], 'max')[0];
export const least = (world: World, value: number): number => -greatest(world, -value);

/** Runs work that needs no messages. If it fails on any rank, it fails on all, so that none waits for ever. */
export async function together<T>(world: World, work: () => Promise<T>): Promise<T> {
  const [outcome] = await Promise.allSettled([work()]);
  const faults = world.share(outcome.status === 'rejected' ? String(outcome.reason?.message) : undefined);
  if (outcome.status === 'rejected') throw outcome.reason;
  const rank = faults.findIndex((fault) => fault !== undefined);
  if (rank >= 0) throw new ShocklineError(`on rank ${rank}: ${faults[rank]}`);
  return outcome.value;
}

/** Gives a function that acts, on all ranks at once, if a minute has passed since it last did. */
export function periodically(world: World, act: () => Promise<void>): () => Promise<void> {
  let last = performance.now();
  return async () => {
    if (greatest(world, performance.now() - last) < 60_000) return;
    await act();
    last = performance.now();
  };
}
