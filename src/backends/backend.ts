import type { BackendInfo, Precision } from '../api.js';
import type { Buffer } from '../compiler/kernel.js';
import { type Schedule, usesOf } from '../compiler/schedule.js';

/** Holds the buffers and runs the kernels of one simulation. Calls take effect in the order given. */
export interface Backend {
  readonly info: BackendInfo;
  launch(kernels: readonly Schedule[]): void;
  write(buffer: Buffer, first: number, values: ArrayLike<number>): void;
  /** Waits for all earlier work. The result is valid until the next call. */
  read(buffer: Buffer, first: number, count: number): Promise<ArrayLike<number>>;
  dispose(): void;
}

/** A processor that has been chosen, and can now be loaded with kernels. */
export interface Device {
  readonly precision: Precision;
  load(kernels: readonly Schedule[]): Promise<Backend>;
}

export function buffersOf(kernels: readonly Schedule[]): Buffer[] {
  return [...new Set(kernels.flatMap((kernel) => usesOf(kernel).map((use) => use.access.buffer)))];
}

export function formatBytes(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}
