/** All that the GPU layer needs of a programming interface. WebGPU and CUDA each give it. */
import type { Precision } from '../../api.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import type { Dialect } from './dialects.js';

/** The limits of every card that CUDA 12 serves, by WebGPU's names. */
export const CUDA_LIMITS = {
  maxBufferSize: Infinity,
  maxStorageBufferBindingSize: Infinity,
  maxStorageBuffersPerShaderStage: 256,
  maxComputeInvocationsPerWorkgroup: 1024,
  maxComputeWorkgroupSizeX: 1024,
  maxComputeWorkgroupStorageSize: 49152,
};
export type Limits = Readonly<typeof CUDA_LIMITS>;
export const LIMIT_NAMES = Object.keys(CUDA_LIMITS) as (keyof Limits)[];

export interface Adapter {
  readonly name: string;
  readonly software: boolean;
  readonly dialect: Dialect;
  readonly limits: Limits;
  open(): Promise<Runtime>;
  /** If this very GPU has fast f64, perhaps through another interface: the value of the option `adapter` for that. */
  fastF64?(): Promise<string | undefined>;
  /** Lets go of whatever must stay alive while the adapter is in use. */
  release(): void;
}

export interface Shader {
  /** Of its first kernel. */
  readonly name: string;
  readonly code: string;
  readonly precision: Precision;
  /** The invocations of a workgroup. */
  readonly workgroup: number;
  readonly bindings: readonly { readonly buffer: Buffer; readonly isWritten: boolean }[];
}

/** Some bytes of device memory. */
export interface ByteRange<Memory> {
  readonly memory: Memory;
  readonly offset: number;
  readonly size: number;
}

/** What one dispatch of a shader is given. */
export interface Arguments<Memory> {
  /** One for each of the shader's bindings. */
  readonly ranges: readonly ByteRange<Memory>[];
  /** The members of `part.numbers`. */
  readonly numbers: readonly number[];
  readonly workgroups: number;
  /** Its share of the work that the device may be given at once. */
  readonly share: number;
}

/** A compiled shader. A dispatch can be queued any number of times. */
export interface Pipeline<Memory, Dispatch> {
  dispatchOf(given: Arguments<Memory>): Dispatch;
}

export type Encoded = Int32Array<ArrayBuffer> | Float32Array<ArrayBuffer> | Float64Array<ArrayBuffer>;

/** An open device, with one queue. Calls take effect in the order given. */
export interface Runtime<Memory = unknown, Dispatch = unknown> {
  /** What `time` measures with. */
  readonly timer: string;
  /** Zeroed memory of some sizes in bytes, or nothing if there is no room. */
  allocate(sizes: readonly number[]): Promise<Memory[] | undefined>;
  compile(shader: Shader): Promise<Pipeline<Memory, Dispatch>>;
  dispatch(dispatch: Dispatch): void;
  /** The data must not change afterwards. */
  write(target: Memory, offset: number, data: Encoded): void;
  /** Waits for all earlier work, and reports whatever went wrong in it. */
  read(source: ByteRange<Memory>): Promise<ArrayBuffer>;
  clear(target: Memory): void;
  /** Sets the device to work on what has been queued. */
  submit(): void;
  /** The seconds that some dispatches take. */
  time(dispatches: readonly Dispatch[]): Promise<number>;
  destroy(): void;
}

export const failureOf = (adapter: string, reason: string, options?: ErrorOptions): ShocklineError =>
  new ShocklineError(`${adapter} failed: ${reason}\nTry another --adapter, or --backend cpu.`, options);
