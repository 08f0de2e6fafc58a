/** The f64 back end: one shared memory, and an engine that runs the kernels on it with any number of threads. */
import type { BackendInfo } from '../../api.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { type Backend, buffersOf, checkHostMemory, type Device, type Host } from '../backend.js';
import { Changeover, checkEngine, type EngineOptions } from './changeover.js';
import { ENTRY_BYTES, type Placement, place } from './engine.js';

/** About so many grid points stay in the caches of one thread. */
const CACHED_POINTS = 1 << 14;

class CpuBackend implements Backend {
  readonly timer = 'the wall clock';

  constructor(
    private readonly placement: Placement,
    private readonly engines: Changeover,
    private readonly threads: number,
  ) {
    for (const buffer of placement.starts.keys())
      for (const { first, values } of buffer.initial) this.write(buffer, first, values);
  }

  get info(): BackendInfo {
    const { threads } = this;
    return {
      kind: 'cpu',
      device: `${threads} thread${threads > 1 ? 's' : ''}`,
      precision: 'f64',
      ...this.engines.info,
    };
  }

  launch(kernels: readonly Schedule[]): void {
    for (const kernel of kernels) this.engines.launch(kernel);
  }

  async time(kernels: readonly Schedule[]): Promise<number> {
    const began = performance.now();
    this.launch(kernels);
    return (performance.now() - began) / 1000;
  }

  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails: ArrayLike<number> = []): void {
    const target = this.view(buffer, first, values.length);
    if (buffer.kind === 'real') target.set(values);
    else new BigUint64Array(target.buffer, target.byteOffset, target.length).set(Array.from(values, BigInt));
    for (let i = 0; i < tails.length; i++) target[i] += tails[i];
  }

  async read(buffer: Buffer, first: number, count: number): Promise<Float64Array> {
    await this.engines.catchUp();
    return this.view(buffer, first, count);
  }

  clear(buffer: Buffer): void {
    this.view(buffer, 0, buffer.length).fill(0);
  }

  flush(): void {}

  dispose(): void {
    this.engines.dispose();
  }

  private view(buffer: Buffer, first: number, count: number): Float64Array {
    const start = this.placement.starts.get(buffer);
    if (start === undefined) throw new Error(`no kernel uses the buffer "${buffer.name}"`);
    return new Float64Array(this.engines.engine.memory, (start + first) * ENTRY_BYTES, count);
  }
}

export function cpuDevice(threads: number, options: EngineOptions, host: Host): Device {
  async function placed(buffers: readonly Buffer[]): Promise<Placement> {
    const placement = place(buffers);
    checkHostMemory(placement.bytes, host);
    await checkEngine(placement, options.engine, host);
    return placement;
  }

  return {
    precision: 'f64',
    cachedPoints: threads * CACHED_POINTS,
    release() {},
    checkRoom: async (buffers) => void (await placed(buffers)),
    async load({ kernels, launches = 1 }) {
      const placement = await placed(buffersOf(kernels));
      const engines = new Changeover({ kernels, placement, threads }, options, host);
      await engines.start(launches);
      return new CpuBackend(placement, engines, threads);
    },
  };
}
