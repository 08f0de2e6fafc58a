import type { BackendInfo, Precision } from '../api.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Buffer } from '../compiler/memory.js';
import { usesOf } from '../compiler/uses.js';
import { ShocklineError } from '../errors.js';
import type { Toolchain } from './cpu/native/toolchain.js';
import type { StartThread } from './cpu/wasm/team.js';
import type { Adapter } from './gpu/runtime.js';

export type BufferValues = Float32Array | Float64Array;

/** A GPU fetches memory in sectors of this many bytes, which hold this many entries of f32. */
export const SECTOR_BYTES = 32;
export const SECTOR_ENTRIES = SECTOR_BYTES / 4;
/** On a wide device, rows of at least so many points are padded to whole sectors. */
export const SHORTEST_ALIGNED_ROW = 32;

/** What one launch of a kernel asks of a GPU. These are counted, and not timed. */
export interface KernelCounts {
  readonly shape: string;
  /** Of kernels that share a dispatch, the last counts it. */
  readonly dispatches: number;
  /** In its smallest dispatch. */
  readonly invocations: number;
  readonly workgroupBytes: number;
  /** The arithmetic and the loads for each point, as its shape has them. */
  readonly operations: number;
  /** How often the body runs for each point: halos, prologues and idle invocations make that more than 1. */
  readonly repetition: number;
  /** Of the sectors that a workgroup fetches into its cache, for one point of each invocation: the share of the bytes that they use. */
  readonly sectorUse: number;
}

/** Holds the buffers and runs the kernels of one simulation. Calls take effect in the order given. */
export interface Backend {
  readonly info: BackendInfo;
  launch(kernels: readonly Schedule[]): void;
  /** `tails` are small parts to add to the values. */
  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails?: ArrayLike<number>): void;
  /** Waits for all earlier work. The result is valid until the next call. In df64, `word` picks the heads or the tails. */
  read(buffer: Buffer, first: number, count: number, word?: number): Promise<BufferValues>;
  clear(buffer: Buffer): void;
  /** Sets the device to work on what has been launched, without waiting for it. */
  flush(): void;
  /** The seconds that some launches take, and what measures them. */
  time(kernels: readonly Schedule[]): Promise<number>;
  readonly timer: string;
  /** On a GPU: the counts of each of some launches in a row. */
  count?(kernels: readonly Schedule[]): KernelCounts[];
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

/** What the solver must know of a processor to plan for it. */
export interface Target {
  readonly precision: Precision;
  /** Whether it wants tens of thousands of invocations and few dispatches, as a hardware GPU does. */
  readonly isWide?: boolean;
  /** Whether it gains nothing by branching round rare work, as a software adapter does. */
  readonly runsBothArms?: boolean;
  /** The most entries of a buffer that a kernel can reach at once, where there is a limit. */
  readonly bindingEntries?: number;
  /** The most buffers that a kernel can use, where there is a limit. */
  readonly bindings?: number;
}

/** The kernels of a simulation. */
export interface Workload {
  readonly kernels: readonly Schedule[];
  /** Sets of kernels that do not depend on one another. Those of a set that are launched in a row may run at once. */
  readonly concurrent?: readonly (readonly Schedule[])[];
  /** About how often each kernel will run, which tells whether tuning pays. */
  readonly launches?: number;
  /** Whether a value may be infinite on the way to a finite result. */
  readonly mayOverflow?: boolean;
}

/** A processor that has been chosen, and can now be loaded with kernels. */
export interface Device extends Target, Pick<Adapter, 'fastF64'> {
  readonly kind: BackendInfo['kind'];
  /** Where caches bound the speed: the grid points that stay in them. */
  readonly cachedPoints?: number;
  /** For one that will not be loaded after all. */
  release(): void;
  /** Finds out whether some buffers would fit. It takes the place of `load`, and keeps nothing. */
  checkRoom(buffers: readonly Buffer[]): Promise<void>;
  load(workload: Workload): Promise<Backend>;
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
