/** The GPU back end, on a runtime of WebGPU or of CUDA. */

import type { BackendInfo } from '../../api.js';
import { sum } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import {
  type Backend,
  type BufferValues,
  buffersOf,
  checkHostMemory,
  formatBytes,
  type Host,
  type KernelCounts,
  type Workload,
} from '../backend.js';
import type { KernelShape } from '../shape-names.js';
import { type Arithmetic, entryBytes, storageOf } from './arithmetic.js';
import { countsOf } from './counts.js';
import { type DispatchesOf, groupCompiler } from './dispatches.js';
import type { GroupLaunch } from './groups.js';
import { gathered, type KernelGroup, launchAlone, sharedLaunchesOf } from './groups.js';
import type { Adapter, Runtime } from './runtime.js';
import { isWideWith, Shaper } from './shapes.js';
import { isWorthTuning, tunerOf } from './tuning.js';

/** A kernel counts positions in 32 bits, with a sign. */
const MOST_ENTRIES = 2 ** 31;

export class GpuBackend implements Backend {
  readonly info: BackendInfo;
  readonly timer: string;
  private readonly storage = new Map<Buffer, unknown>();
  private launches = new Map<Schedule, GroupLaunch>();
  private readonly dispatches = new Map<KernelGroup, DispatchesOf>();
  /** The last launch is held back, since the next might share its dispatch. */
  private held: GroupLaunch[] = [];

  constructor(
    private readonly adapter: Adapter,
    private readonly runtime: Runtime,
    private readonly arithmetic: Arithmetic,
    private readonly host: Host,
    /** The shape that all sweeps must take, if any. */
    private readonly shape?: KernelShape,
  ) {
    const name = `${adapter.name}${adapter.software ? ', software' : ''}`;
    this.info = { kind: 'gpu', device: name, precision: arithmetic.precision };
    this.timer = runtime.timer;
  }

  /** `operations` is the most that one dispatch may take. */
  async prepare(workload: Workload, operations?: number): Promise<this> {
    const { adapter, runtime, arithmetic, host, shape } = this;
    const { kernels, launches = 0 } = workload;
    await this.allocate(buffersOf(kernels));
    const shaper = new Shaper(arithmetic, adapter.limits, isWideWith(shape, adapter.software), operations);
    const compile = groupCompiler(runtime, adapter.dialect, shaper, host, this.storage);
    const device = `${adapter.name} in ${arithmetic.precision}`;
    let hasRun = false;
    const fastest = tunerOf(shaper, host.cache, device, async (shaped) => {
      hasRun = true;
      const [dispatch] = (await compile([shaped]))([0], true);
      return (repeats) => runtime.time(Array(repeats).fill(dispatch));
    });
    this.launches = sharedLaunchesOf(workload, shaper);
    for (const kernel of kernels.filter((one) => !this.launches.has(one))) {
      const isTuned = !shape && isWorthTuning(kernel);
      this.launches.set(
        kernel,
        launchAlone(isTuned ? await fastest(kernel, launches) : shaper.shaped(kernel, shape)),
      );
    }
    const groups = new Set([...this.launches.values()].map(({ group }) => group));
    await Promise.all([...groups].map(async (group) => this.dispatches.set(group, await compile(group))));
    for (const [buffer, memory] of this.storage) {
      // Timings leave rubbish in the buffers.
      if (hasRun) runtime.clear(memory);
      for (const { first, values } of buffer.initial) this.write(buffer, first, values);
    }
    return this;
  }

  async allocate(buffers: readonly Buffer[]): Promise<void> {
    const { adapter } = this;
    const sizes = buffers.map((buffer) => buffer.length * entryBytes(buffer, this.arithmetic));
    const total = formatBytes(sum(sizes));
    const refuse = (cause: string): ShocklineError =>
      new ShocklineError(`this grid needs ${total} on ${adapter.name}, ${cause}. Use a smaller grid.`);
    for (const [i, size] of sizes.entries()) {
      const allowed = Math.min(adapter.limits.maxBufferSize, (MOST_ENTRIES * size) / buffers[i].length);
      if (size > allowed)
        throw refuse(`with ${formatBytes(size)} in one buffer, where it allows ${formatBytes(allowed)}`);
    }
    if (adapter.software) checkHostMemory(sum(sizes), this.host);
    const memories = await this.runtime.allocate(sizes);
    if (!memories) throw refuse('which has less than that free');
    for (const [i, buffer] of buffers.entries()) this.storage.set(buffer, memories[i]);
  }

  launch(kernels: readonly Schedule[]): void {
    const launches = gathered([...this.held, ...kernels.map(this.launchOf)]);
    this.held = launches.splice(-1);
    this.queue(launches);
  }

  time(kernels: readonly Schedule[]): Promise<number> {
    return this.drained.time(gathered(kernels.map(this.launchOf)).flatMap(this.dispatchesOf));
  }

  count(kernels: readonly Schedule[]): KernelCounts[] {
    return countsOf(kernels.map(this.launchOf), this.arithmetic);
  }

  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails?: ArrayLike<number>): void {
    const storage = storageOf(buffer, this.arithmetic);
    const data = buffer.kind === 'index' ? new Int32Array(values) : storage.encode(values, tails);
    this.drained.write(this.storage.get(buffer), first * entryBytes(buffer, this.arithmetic), data);
  }

  async read(buffer: Buffer, first: number, count: number, word?: number): Promise<BufferValues> {
    const [memory, each] = [this.storage.get(buffer), entryBytes(buffer, this.arithmetic)];
    const bytes = await this.drained.read({ memory, offset: first * each, size: count * each });
    return word === undefined
      ? storageOf(buffer, this.arithmetic).decode(bytes)
      : new Float32Array(bytes).filter((_, i) => i % 2 === word);
  }

  clear(buffer: Buffer): void {
    this.drained.clear(this.storage.get(buffer));
  }

  flush(): void {
    this.drained.submit();
  }

  dispose(): void {
    this.runtime.destroy();
    this.adapter.release();
  }

  /** The runtime, once it has every launch so far. */
  private get drained(): Runtime {
    this.queue(this.held.splice(0));
    return this.runtime;
  }

  private queue(launches: readonly GroupLaunch[]): void {
    for (const launch of launches)
      for (const dispatch of this.dispatchesOf(launch)) this.runtime.dispatch(dispatch);
  }

  private readonly launchOf = (kernel: Schedule): GroupLaunch => this.launches.get(kernel) as GroupLaunch;
  private readonly dispatchesOf = ({ group, members }: GroupLaunch): unknown[] =>
    (this.dispatches.get(group) as DispatchesOf)(members);
}
