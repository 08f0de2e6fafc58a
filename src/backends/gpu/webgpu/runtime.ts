/** A device of WebGPU. It gathers dispatches and small writes, so that many steps go into one submit, and none runs for long. */
import {
  type ByteRange,
  type Encoded,
  failureOf,
  LIMIT_NAMES,
  type Pipeline,
  type Runtime,
  type Shader,
} from '../runtime.js';
import { compile, type Dispatch, USAGE } from './pipelines.js';

const STAGING_BYTES = 1 << 18;
/** After a wait the device is idle, so the first submit is short. Each later one has twice the dispatches, up to the most. */
const [FEWEST_DISPATCHES, MOST_DISPATCHES] = [16, 512];
const TIMESTAMP_BYTES = 8;

export async function openWebGpu(handle: GPUAdapter, name: string): Promise<Runtime> {
  const device = await handle.requestDevice({
    requiredLimits: Object.fromEntries(LIMIT_NAMES.map((limit) => [limit, handle.limits[limit]])),
    requiredFeatures: handle.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
  return new WebGpuRuntime(device, name);
}

class WebGpuRuntime implements Runtime<GPUBuffer, Dispatch> {
  readonly timer: string;
  private readonly staging: GPUBuffer;
  private readonly staged = new Uint8Array(STAGING_BYTES);
  private queued = { bytes: 0, dispatches: 0, share: 0 };
  private submitLength = FEWEST_DISPATCHES;
  private encoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private readback?: GPUBuffer;
  private failure?: string;

  constructor(
    private readonly device: GPUDevice,
    private readonly adapterName: string,
  ) {
    this.staging = device.createBuffer({ size: STAGING_BYTES, usage: USAGE.copySource | USAGE.copyTarget });
    this.timer = device.features.has('timestamp-query') ? 'timestamp queries' : 'the wall clock';
    this.watch();
  }

  async allocate(sizes: readonly number[]): Promise<GPUBuffer[] | undefined> {
    const { device } = this;
    device.pushErrorScope('out-of-memory');
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    const buffers = sizes.map((size) => device.createBuffer({ size, usage }));
    return (await device.popErrorScope()) ? undefined : buffers;
  }

  compile(shader: Shader): Promise<Pipeline<GPUBuffer, Dispatch>> {
    return compile(this.device, shader);
  }

  dispatch(dispatch: Dispatch): void {
    const { dispatches, share } = this.queued;
    if (dispatches >= this.submitLength || share + dispatch.share > 1) {
      this.submit();
      this.submitLength = Math.min(2 * this.submitLength, MOST_DISPATCHES);
    }
    this.pass ??= this.commands().beginComputePass();
    this.pass.setPipeline(dispatch.pipeline);
    this.pass.setBindGroup(0, dispatch.bindGroup);
    this.pass.dispatchWorkgroups(...dispatch.groups);
    this.queued.dispatches++;
    this.queued.share += dispatch.share;
  }

  write(target: GPUBuffer, offset: number, data: Encoded): void {
    if (this.queued.bytes + data.byteLength > STAGING_BYTES) {
      this.submit();
      this.device.queue.writeBuffer(target, offset, data);
      return;
    }
    this.staged.set(new Uint8Array(data.buffer), this.queued.bytes);
    this.commands().copyBufferToBuffer(this.staging, this.queued.bytes, target, offset, data.byteLength);
    this.queued.bytes += data.byteLength;
  }

  clear(target: GPUBuffer): void {
    this.commands().clearBuffer(target);
  }

  async read({ memory, offset, size }: ByteRange<GPUBuffer>): Promise<ArrayBuffer> {
    const { device } = this;
    if (!this.readback || this.readback.size < size) {
      this.readback?.destroy();
      this.readback = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    }
    const { readback } = this;
    this.commands().copyBufferToBuffer(memory, offset, readback, 0, size);
    this.submit();
    this.submitLength = FEWEST_DISPATCHES;
    const errors = Promise.all([device.popErrorScope(), device.popErrorScope()]);
    this.watch();
    try {
      const [[invalid, exhausted]] = await Promise.all([errors, readback.mapAsync(USAGE.mapRead, 0, size)]);
      this.failure ??= exhausted ? 'it ran out of memory' : invalid?.message;
    } catch {
      this.failure ??= 'the device was lost, as after a reset of its driver or when its memory runs out';
    }
    if (this.failure !== undefined) throw failureOf(this.adapterName, `${this.failure}.`);
    const bytes = readback.getMappedRange(0, size).slice(0);
    readback.unmap();
    return bytes;
  }

  async time(dispatches: readonly Dispatch[]): Promise<number> {
    const { device } = this;
    const idle = (): Promise<unknown> => this.read({ memory: this.staging, offset: 0, size: 4 });
    await idle();
    if (!device.features.has('timestamp-query')) {
      const began = performance.now();
      for (const dispatch of dispatches) this.dispatch(dispatch);
      await idle();
      return (performance.now() - began) / 1000;
    }
    const querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
    const usage = USAGE.queryResolve | USAGE.copySource;
    const stamps = device.createBuffer({ size: 2 * TIMESTAMP_BYTES, usage });
    const stamp = (index: number): void => {
      this.pass = this.commands().beginComputePass({
        timestampWrites: { querySet, [index ? 'endOfPassWriteIndex' : 'beginningOfPassWriteIndex']: index },
      });
    };
    stamp(0);
    for (const dispatch of dispatches.slice(0, -1)) this.dispatch(dispatch);
    stamp(1);
    for (const dispatch of dispatches.slice(-1)) this.dispatch(dispatch);
    this.commands().resolveQuerySet(querySet, 0, 2, stamps, 0);
    const bytes = await this.read({ memory: stamps, offset: 0, size: stamps.size });
    const [began, ended] = new BigUint64Array(bytes);
    querySet.destroy();
    stamps.destroy();
    return Number(ended - began) / 1e9;
  }

  destroy(): void {
    this.device.destroy();
  }

  private watch(): void {
    this.device.pushErrorScope('out-of-memory');
    this.device.pushErrorScope('validation');
  }

  /** The open encoder, outside any compute pass. */
  private commands(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    this.encoder ??= this.device.createCommandEncoder();
    return this.encoder;
  }

  submit(): void {
    if (!this.encoder) return;
    const { queue } = this.device;
    if (this.queued.bytes > 0) queue.writeBuffer(this.staging, 0, this.staged, 0, this.queued.bytes);
    queue.submit([this.commands().finish()]);
    this.encoder = undefined;
    this.queued = { bytes: 0, dispatches: 0, share: 0 };
  }
}
