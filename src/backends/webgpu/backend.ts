/** The WebGPU back end. Launches and small writes are queued, so that many steps go into one submit. */
import type { BackendInfo } from '../../api.js';
import { sum } from '../../arrays.js';
import type { Buffer } from '../../compiler/kernel.js';
import type { Schedule } from '../../compiler/schedule.js';
import { ShocklineError } from '../../errors.js';
import { type Backend, buffersOf, type Device, formatBytes } from '../backend.js';
import { type Arithmetic, F32 } from './arithmetic.js';
import type { PartLimits } from './parts.js';
import { type Dispatch, entryBytes, Pipelines, USAGE } from './pipelines.js';

export interface Adapter {
  readonly handle: GPUAdapter;
  readonly name: string;
  readonly software: boolean;
  /** Lets go of whatever must stay alive while the adapter is in use. */
  release(): void;
}

const STAGING_BYTES = 1 << 18;
const DISPATCHES_PER_SUBMIT = 2048;
/** A few hundredths of a second on the slowest GPUs: far below any watchdog's limit. */
const OPERATIONS_PER_SUBMIT = 4e9;

class GpuBackend implements Backend {
  readonly info: BackendInfo;
  private readonly storage = new Map<Buffer, GPUBuffer>();
  private readonly dispatches = new Map<Schedule, Dispatch[]>();
  private readonly staging: GPUBuffer;
  private readonly staged = new Uint8Array(STAGING_BYTES);
  private queued = { bytes: 0, dispatches: 0, operations: 0 };
  private encoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private readback?: GPUBuffer;
  private failure?: string;

  constructor(
    private readonly adapter: Adapter,
    private readonly device: GPUDevice,
    private readonly arithmetic: Arithmetic,
  ) {
    this.info = {
      kind: 'gpu',
      device: `${adapter.name}${adapter.software ? ', software' : ''}`,
      precision: 'f32',
    };
    this.staging = device.createBuffer({ size: STAGING_BYTES, usage: USAGE.copySource | USAGE.copyTarget });
  }

  async prepare(kernels: readonly Schedule[], template: string): Promise<void> {
    const { device, arithmetic } = this;
    await this.allocate(buffersOf(kernels));
    const limits: PartLimits = {
      bindingEntries: device.limits.maxStorageBufferBindingSize / (4 * arithmetic.words),
      alignment: device.limits.minStorageBufferOffsetAlignment / 4,
      operations: OPERATIONS_PER_SUBMIT,
      invocations: this.adapter.software ? 1024 : 65536,
    };
    const pipelines = new Pipelines(device, arithmetic, template, limits, this.storage);
    await Promise.all(
      kernels.map(async (kernel) => this.dispatches.set(kernel, await pipelines.dispatchesOf(kernel))),
    );
  }

  private async allocate(buffers: readonly Buffer[]): Promise<void> {
    const { device } = this;
    const sizes = buffers.map((buffer) => buffer.length * entryBytes(buffer, this.arithmetic));
    const refuse = (cause: string): ShocklineError =>
      new ShocklineError(
        `this grid needs ${formatBytes(sum(sizes))} on ${this.adapter.name}, ${cause}. Use a smaller grid.`,
      );
    if (Math.max(...sizes) > device.limits.maxBufferSize) {
      throw refuse(
        `with ${formatBytes(Math.max(...sizes))} in one buffer, where it allows ${formatBytes(device.limits.maxBufferSize)}`,
      );
    }
    device.pushErrorScope('out-of-memory');
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    buffers.forEach((buffer, i) => {
      this.storage.set(buffer, device.createBuffer({ label: buffer.name, size: sizes[i], usage }));
    });
    if (await device.popErrorScope()) throw refuse('which has less than that free');
    device.pushErrorScope('validation');
    for (const buffer of buffers) {
      for (const { first, values } of buffer.initial) this.write(buffer, first, values);
    }
  }

  launch(kernels: readonly Schedule[]): void {
    for (const kernel of kernels) {
      for (const { pipeline, bindGroup, groups, operations } of this.dispatches.get(kernel) as Dispatch[]) {
        const { queued } = this;
        if (
          queued.dispatches >= DISPATCHES_PER_SUBMIT ||
          queued.operations + operations > OPERATIONS_PER_SUBMIT
        ) {
          this.submit();
        }
        this.pass ??= this.commands().beginComputePass();
        this.pass.setPipeline(pipeline);
        this.pass.setBindGroup(0, bindGroup);
        this.pass.dispatchWorkgroups(...groups);
        this.queued.dispatches++;
        this.queued.operations += operations;
      }
    }
  }

  write(buffer: Buffer, first: number, values: ArrayLike<number>): void {
    const data = buffer.kind === 'index' ? new Int32Array(values) : this.arithmetic.encode(values);
    const target = this.storage.get(buffer) as GPUBuffer;
    const offset = first * entryBytes(buffer, this.arithmetic);
    if (this.queued.bytes + data.byteLength > STAGING_BYTES) {
      this.submit();
      this.device.queue.writeBuffer(target, offset, data);
      return;
    }
    this.staged.set(new Uint8Array(data.buffer), this.queued.bytes);
    this.commands().copyBufferToBuffer(this.staging, this.queued.bytes, target, offset, data.byteLength);
    this.queued.bytes += data.byteLength;
  }

  async read(buffer: Buffer, first: number, count: number): Promise<ArrayLike<number>> {
    const { device } = this;
    const bytes = entryBytes(buffer, this.arithmetic);
    const size = count * bytes;
    if (!this.readback || this.readback.size < size) {
      this.readback?.destroy();
      this.readback = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    }
    const { readback } = this;
    this.commands().copyBufferToBuffer(
      this.storage.get(buffer) as GPUBuffer,
      first * bytes,
      readback,
      0,
      size,
    );
    this.submit();
    const invalid = device.popErrorScope();
    device.pushErrorScope('validation');
    try {
      const [error] = await Promise.all([invalid, readback.mapAsync(USAGE.mapRead, 0, size)]);
      this.failure ??= error?.message;
    } catch (error) {
      this.failure ??= (error as Error).message || 'the device was lost';
    }
    if (this.failure !== undefined) {
      throw new ShocklineError(
        `${this.adapter.name} failed: ${this.failure}\nTry another --adapter, or --backend cpu.`,
      );
    }
    const words = new Float32Array(readback.getMappedRange(0, size).slice(0));
    readback.unmap();
    return this.arithmetic.decode(words);
  }

  dispose(): void {
    this.device.destroy();
    this.adapter.release();
  }

  /** The open encoder, outside any compute pass. */
  private commands(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    this.encoder ??= this.device.createCommandEncoder();
    return this.encoder;
  }

  private submit(): void {
    if (!this.encoder) return;
    const { queue } = this.device;
    if (this.queued.bytes > 0) queue.writeBuffer(this.staging, 0, this.staged, 0, this.queued.bytes);
    queue.submit([this.commands().finish()]);
    this.encoder = undefined;
    this.queued = { bytes: 0, dispatches: 0, operations: 0 };
  }
}

export function gpuDevice(adapter: Adapter, readShader: (path: string) => string): Device {
  async function load(kernels: readonly Schedule[]): Promise<Backend> {
    const { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage } =
      adapter.handle.limits;
    const device = await adapter.handle.requestDevice({
      requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage },
    });
    const backend = new GpuBackend(adapter, device, F32);
    try {
      await backend.prepare(kernels, readShader('kernels/march.wgsl'));
    } catch (error) {
      backend.dispose();
      throw error;
    }
    return backend;
  }
  return { precision: 'f32', load };
}
