/** The f64 back end: WebAssembly SIMD on one shared memory, with any number of threads. */
import type { BackendInfo } from '../../api.js';
import { product } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import { type Backend, buffersOf, checkHostMemory, type Device, formatBytes, type Host } from '../backend.js';
import { assembleModule, PAGE_BYTES } from './assembler.js';
import { ENTRY_BYTES, KernelEmitter } from './emit-wasm.js';
import { BOARD_SLOTS, joinTeam, type Member, type TeamData } from './team.js';

const MAX_BYTES = 2 ** 32;
const CACHE_LINE = 64;
/** Longer segments spread the cost of starting one. Shorter ones keep neighbouring lines in the cache. */
const LONGEST_SEGMENT = 128;
/** Below this many operations, handing work to another thread costs more than it saves. */
const SMALLEST_PIECE = 100_000;
const PIECES_PER_THREAD = 16;

interface Job {
  readonly number: number;
  readonly segment: number;
  readonly items: number;
  readonly piece: number;
}

function planJob(scheduled: Schedule, number: number, threads: number): Job {
  const { kernel, body, writes, sequential } = scheduled;
  const length = kernel.size[kernel.axis];
  const lines = product(kernel.size) / length;
  const parts = Math.ceil(length / LONGEST_SEGMENT);
  // A lone line needs an even number of equal segments to fill both lanes.
  const balanced =
    lines > 1 ? Math.ceil(length / parts) : Math.max(1, Math.floor(length / (parts + (parts % 2))));
  const segment = kernel.segment ?? (sequential ? length : balanced);
  const items = lines * Math.ceil(length / segment);
  const fewest = SMALLEST_PIECE / (segment * (body.length + 4 * writes.length));
  const piece = 8 * Math.ceil(Math.max(fewest, items / (PIECES_PER_THREAD * threads)) / 8);
  return { number, segment, items, piece };
}

function layOut(buffers: readonly Buffer[]): { addresses: Map<Buffer, number>; pages: number } {
  const addresses = new Map<Buffer, number>();
  let bytes = 0;
  for (const buffer of buffers) {
    addresses.set(buffer, bytes);
    bytes += CACHE_LINE * Math.ceil((buffer.length * ENTRY_BYTES) / CACHE_LINE);
  }
  if (bytes > MAX_BYTES) {
    const problem = `this grid needs ${formatBytes(bytes)}, but the CPU back end can address only ${formatBytes(MAX_BYTES)}.`;
    throw new ShocklineError(`${problem} Use a smaller grid, more ranks, or --backend gpu.`);
  }
  return { addresses, pages: Math.ceil(bytes / PAGE_BYTES) };
}

function allocate(pages: number, host: Host): WebAssembly.Memory {
  if (typeof SharedArrayBuffer === 'undefined') {
    const problem = 'the CPU back end needs a page that is isolated from other origins.';
    throw new ShocklineError(`${problem} Send the headers for that, or use the GPU.`);
  }
  checkHostMemory(pages * PAGE_BYTES, host);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  } catch {
    const problem = `this grid needs ${formatBytes(pages * PAGE_BYTES)}, which the system refuses.`;
    const remedy = 'WebAssembly also reserves 10 GiB of addresses, so lift any "ulimit -v".';
    throw new ShocklineError(`${problem} ${remedy}`);
  }
}

class CpuBackend implements Backend {
  readonly timer = 'the wall clock';
  readonly info: BackendInfo;
  private readonly jobs: Map<Schedule, Job>;
  private readonly addresses: Map<Buffer, number>;
  private readonly entries: Float64Array;
  private readonly team: Member;

  constructor(kernels: readonly Schedule[], threads: number, host: Host) {
    this.info = { kind: 'cpu', device: `${threads} thread${threads > 1 ? 's' : ''}`, precision: 'f64' };
    this.jobs = new Map(kernels.map((kernel, number) => [kernel, planJob(kernel, number, threads)]));
    const buffers = buffersOf(kernels);
    const { addresses, pages } = layOut(buffers);
    this.addresses = addresses;
    const functions = [...this.jobs].map(([kernel, job]) =>
      new KernelEmitter(kernel, job.segment, addresses).emit(),
    );
    const data: TeamData = {
      module: new WebAssembly.Module(assembleModule(functions, pages)),
      memory: allocate(pages, host),
      board: new Int32Array(new SharedArrayBuffer(BOARD_SLOTS * Int32Array.BYTES_PER_ELEMENT)),
    };
    this.entries = new Float64Array(data.memory.buffer);
    for (const buffer of buffers)
      for (const { first, values } of buffer.initial) this.write(buffer, first, values);
    this.team = joinTeam(data);
    const pieces = Math.max(...[...this.jobs.values()].map(({ items, piece }) => Math.ceil(items / piece)));
    for (let thread = 1; thread < Math.min(threads, pieces); thread++) host.startThread(joinTeam, data);
  }

  launch(kernels: readonly Schedule[]): void {
    for (const kernel of kernels) {
      const { number, items, piece } = this.jobs.get(kernel) as Job;
      this.team.lead(number, items, piece);
    }
  }

  async time(kernel: Schedule, repeats: number): Promise<number> {
    const began = performance.now();
    this.launch(Array(repeats).fill(kernel));
    return (performance.now() - began) / 1000 / repeats;
  }

  write(buffer: Buffer, first: number, values: ArrayLike<number>, tails: ArrayLike<number> = []): void {
    const target = this.view(buffer, first, values.length);
    if (buffer.kind === 'real') target.set(values);
    else new BigUint64Array(target.buffer, target.byteOffset).set(Array.from(values, BigInt));
    for (let i = 0; i < tails.length; i++) target[i] += tails[i];
  }

  async read(buffer: Buffer, first: number, count: number): Promise<Float64Array> {
    return this.view(buffer, first, count);
  }

  clear(buffer: Buffer): void {
    this.view(buffer, 0, buffer.length).fill(0);
  }

  flush(): void {}

  dispose(): void {
    this.team.dismiss();
  }

  private view(buffer: Buffer, first: number, count: number): Float64Array {
    const start = (this.addresses.get(buffer) as number) / ENTRY_BYTES + first;
    return this.entries.subarray(start, start + count);
  }
}

export function cpuDevice(threads: number, host: Host): Device {
  return {
    precision: 'f64',
    checkRoom: async (buffers) => checkHostMemory(layOut(buffers).pages * PAGE_BYTES, host),
    load: async (kernels) => new CpuBackend(kernels, threads, host),
  };
}
