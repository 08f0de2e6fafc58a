/** The WebGPU back end. */
import type { BackendInfo, Precision } from '../../api.js';
import { cached, sum, times } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import {
  type Backend,
  buffersOf,
  checkHostMemory,
  type Device,
  type Entries,
  formatBytes,
  type Host,
} from '../backend.js';
import { type Arithmetic, DF64, F32 } from './arithmetic.js';
import type { PartLimits } from './parts.js';
import { type Dispatch, entryBytes, Pipelines, USAGE } from './pipelines.js';
import { failureOf, OPERATIONS_PER_SUBMIT, Queue } from './queue.js';
import { faultOf } from './self-test.js';
import { isWorthTuning, Tuner } from './tuning.js';

export interface Adapter {
  readonly handle: GPUAdapter;
  readonly name: string;
  readonly software: boolean;
  /** Lets go of whatever must stay alive while the adapter is in use. */
  release(): void;
}

class GpuBackend implements Backend {
  readonly info: BackendInfo;
  readonly timer: string;
  private readonly storage = new Map<Buffer, GPUBuffer>();
  private readonly dispatches = new Map<Schedule, Dispatch[]>();
  private readonly queue: Queue;

  constructor(
    private readonly adapter: Adapter,
    private readonly device: GPUDevice,
    private readonly arithmetic: Arithmetic,
    private readonly host: Host,
  ) {
    const name = `${adapter.name}${adapter.software ? ', software' : ''}`;
    this.info = { kind: 'gpu', device: name, precision: arithmetic.precision };
    this.timer = device.features.has('timestamp-query') ? 'timestamp queries' : 'the wall clock';
    this.queue = new Queue(device, adapter.name);
  }

  async prepare(kernels: readonly Schedule[], launches: number = 0): Promise<this> {
    const { adapter, device, arithmetic, host } = this;
    await this.allocate(buffersOf(kernels));
    const limits: PartLimits = {
      bindingEntries: device.limits.maxStorageBufferBindingSize / (4 * arithmetic.words),
      alignment: device.limits.minStorageBufferOffsetAlignment / 4,
      operations: OPERATIONS_PER_SUBMIT / arithmetic.cost,
      invocations: adapter.software ? 1024 : 65536,
      plainSegment: adapter.software ? 8 : 1,
    };
    const texts = new Map<string, string>();
    const readKernel = (name: string): string =>
      cached(texts, name, () => host.readShader(`kernels/${name}.wgsl`));
    const pipelines = new Pipelines(device, arithmetic, readKernel, this.storage);
    const plain = kernels.filter((kernel) => !isWorthTuning(kernel));
    await Promise.all(
      plain.map(async (kernel) => this.dispatches.set(kernel, await pipelines.dispatchesOf(kernel, limits))),
    );

    const name = `${adapter.name} in ${arithmetic.precision}`;
    const tuner = new Tuner(this.queue, host.cache, name, !adapter.software, (kernel, segment) =>
      pipelines.dispatchesOf(kernel, { ...limits, segment }),
    );
    for (const kernel of kernels.filter(isWorthTuning))
      this.dispatches.set(kernel, await tuner.fastest(kernel, launches));
    for (const [buffer, memory] of this.storage) {
      if (tuner.hasRun) this.queue.clear(memory);
      for (const { first, values } of buffer.initial) this.write(buffer, first, values);
    }
    return this;
  }

  async allocate(buffers: readonly Buffer[]): Promise<void> {
    const { device, adapter } = this;
    const sizes = buffers.map((buffer) => buffer.length * entryBytes(buffer, this.arithmetic));
    const total = formatBytes(sum(sizes));
    const refuse = (cause: string): ShocklineError =>
      new ShocklineError(`this grid needs ${total} on ${adapter.name}, ${cause}. Use a smaller grid.`);
    const largest = Math.max(...sizes);
    const allowed = device.limits.maxBufferSize;
    if (largest > allowed)
      throw refuse(`with ${formatBytes(largest)} in one buffer, where it allows ${formatBytes(allowed)}`);
    if (adapter.software) checkHostMemory(sum(sizes), this.host);
    device.pushErrorScope('out-of-memory');
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    for (const [i, buffer] of buffers.entries())
      this.storage.set(buffer, device.createBuffer({ label: buffer.name, size: sizes[i], usage }));
    if (await device.popErrorScope()) throw refuse('which has less than that free');
  }

  launch(kernels: readonly Schedule[]): void {
    for (const kernel of kernels)
      for (const dispatch of this.dispatches.get(kernel) as Dispatch[]) this.queue.dispatch(dispatch);
  }

  async time(kernel: Schedule, repeats: number): Promise<number> {
    const dispatches = this.dispatches.get(kernel) as Dispatch[];
    return (await this.queue.time(times(repeats, () => dispatches).flat())) / repeats;
  }

  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails?: ArrayLike<number>): void {
    const data = buffer.kind === 'index' ? new Int32Array(values) : this.arithmetic.encode(values, tails);
    const offset = first * entryBytes(buffer, this.arithmetic);
    this.queue.write(this.storage.get(buffer) as GPUBuffer, offset, data);
  }

  async read(buffer: Buffer, first: number, count: number, word?: number): Promise<Entries> {
    const bytes = entryBytes(buffer, this.arithmetic);
    const words = await this.queue.read(this.storage.get(buffer) as GPUBuffer, first * bytes, count * bytes);
    const entries = new Float32Array(words);
    return word === undefined ? this.arithmetic.decode(entries) : entries.filter((_, i) => i % 2 === word);
  }

  clear(buffer: Buffer): void {
    this.queue.clear(this.storage.get(buffer) as GPUBuffer);
  }

  flush(): void {
    this.queue.submit();
  }

  dispose(): void {
    this.device.destroy();
    this.adapter.release();
  }
}

/** The arithmetic that each adapter has passed its self-test with. */
const tested = new WeakMap<Host, Map<string, Arithmetic>>();

/** The first arithmetic of a precision that the device computes rightly. */
async function soundArithmetic(
  adapter: Adapter,
  device: GPUDevice,
  precision: Precision,
  host: Host,
): Promise<Arithmetic> {
  const [passed, key] = [tested.get(host) ?? new Map<string, Arithmetic>(), `${adapter.name} ${precision}`];
  const known = passed.get(key);
  if (known) return known;
  let fault = '';
  for (const arithmetic of precision === 'df64' ? DF64 : [F32]) {
    fault = await faultOf(precision, (kernels) =>
      new GpuBackend(adapter, device, arithmetic, host).prepare(kernels),
    );
    if (fault) continue;
    tested.set(host, passed.set(key, arithmetic));
    return arithmetic;
  }
  const problem = `${precision} does not work on ${adapter.name}: its driver ${fault}.`;
  throw new ShocklineError(`${problem} Use another --adapter, or --backend cpu.`);
}

export function gpuDevice(adapter: Adapter, precision: Precision, host: Host): Device {
  /** Opens the device for some work, and closes it if that fails. */
  async function opening<T>(work: (device: GPUDevice) => Promise<T>): Promise<T> {
    const { limits, features } = adapter.handle;
    const { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage } = limits;
    let device: GPUDevice | undefined;
    try {
      device = await adapter.handle.requestDevice({
        requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxStorageBuffersPerShaderStage },
        requiredFeatures: features.has('timestamp-query') ? ['timestamp-query'] : [],
      });
      return await work(device);
    } catch (error) {
      device?.destroy();
      adapter.release();
      if (error instanceof ShocklineError) throw error;
      throw failureOf(adapter.name, (error as Error).message, { cause: error });
    }
  }
  return {
    precision,
    release: () => adapter.release(),
    checkRoom: (buffers) =>
      opening(async (device) => {
        const backend = new GpuBackend(adapter, device, precision === 'df64' ? DF64[0] : F32, host);
        await backend.allocate(buffers);
        backend.dispose();
      }),
    load: (kernels, launches) =>
      opening(async (device) => {
        const arithmetic = await soundArithmetic(adapter, device, precision, host);
        return new GpuBackend(adapter, device, arithmetic, host).prepare(kernels, launches);
      }),
  };
}
