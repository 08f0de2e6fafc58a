import type { BackendInfo, Precision } from '../api.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Buffer } from '../compiler/memory.js';
import { usesOf } from '../compiler/uses.js';
import { ShocklineError } from '../errors.js';
import type { Toolchain } from './cpu/native/toolchain.js';
import type { StartThread } from './cpu/wasm/team.js';

export type Entries = Float32Array | Float64Array;

/** Holds the buffers and runs the kernels of one simulation. Calls take effect in the order given. */
export interface Backend {
  readonly info: BackendInfo;
  launch(kernels: readonly Schedule[]): void;
  /** `tails` are small parts to add to the values. */
  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails?: ArrayLike<number>): void;
  /** Waits for all earlier work. The result is valid until the next call. In df64, `word` picks the heads or the tails. */
  read(buffer: Buffer, first: number, count: number, word?: number): Promise<Entries>;
  clear(buffer: Buffer): void;
  /** Sets the device to work on what has been launched, without waiting for it. */
  flush(): void;
  /** The seconds that one launch takes, as a mean of several, and what measures them. */
  time(kernel: Schedule, repeats: number): Promise<number>;
  readonly timer: string;
  dispose(): void;
}

/** What a back end needs of the machine around it. */
export interface Host {
  readShader(path: string): string;
  readonly startThread: StartThread;
  /** What builds native code. Where it is lacking, the error says what to install. A browser has none. */
  toolchain?(): Promise<Toolchain>;
  /** The bytes of memory that can still be had. */
  freeMemory(): number;
  /** Keeps small texts from one run to the next, where it can. */
  readonly cache: { get(key: string): string | undefined; set(key: string, value: string): void };
}

/** A processor that has been chosen, and can now be loaded with kernels. */
export interface Device {
  readonly precision: Precision;
  /** Where caches bound the speed: the grid points that stay in them. */
  readonly cachedPoints?: number;
  /** For one that will not be loaded after all. */
  release(): void;
  /** Finds out whether some buffers would fit. It takes the place of `load`, and keeps nothing. */
  checkRoom(buffers: readonly Buffer[]): Promise<void>;
  /** `launches` is about how often each kernel will run, which tells whether tuning pays. */
  load(kernels: readonly Schedule[], launches?: number): Promise<Backend>;
}

export function buffersOf(kernels: readonly Schedule[]): Buffer[] {
  return [...new Set(kernels.flatMap((kernel) => usesOf(kernel).map((use) => use.access.buffer)))];
}

export function formatBytes(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}

export function checkHostMemory(bytes: number, host: Host): void {
  const free = host.freeMemory();
  if (bytes <= free) return;
  const problem = `this grid needs ${formatBytes(bytes)}, but only ${formatBytes(free)} of memory is free.`;
  throw new ShocklineError(`${problem} Use a smaller grid.`);
}
