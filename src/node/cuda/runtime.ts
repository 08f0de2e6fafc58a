/** A card of NVIDIA's as an adapter: one stream of copies and launches, whose recurring runs become graphs. */
import { cached } from '../../arrays.js';
import { CUDA } from '../../backends/gpu/dialects.js';
import {
  type Adapter,
  type Arguments,
  type ByteRange,
  CUDA_LIMITS,
  type Encoded,
  failureOf,
  type Pipeline,
  type Runtime,
  type Shader,
} from '../../backends/gpu/runtime.js';
import { ifPossible } from '../../errors.js';
import { type Call, result } from '../koffi.js';
import type { Card } from './cards.js';
import { CudaError, type Driver, type Handle, loadDriver, STATUS } from './driver.js';
import { compileShader } from './kernels.js';
import { type CudaCompiler, compilerFor } from './nvrtc.js';
import { Replayer } from './replay.js';

interface Memory {
  readonly address: bigint;
  readonly size: number;
}

interface Launch {
  readonly id: number;
  readonly kernel: Handle;
  readonly blocks: number;
  readonly threads: number;
  readonly parameters: unknown;
}

/** CU_STREAM_NON_BLOCKING and CU_STREAM_CAPTURE_MODE_THREAD_LOCAL: other users of CUDA in the process do not interfere. */
const [NON_BLOCKING, THREAD_LOCAL] = [1, 1];
/** After so many bytes of writes the host waits, so that it can let go of them. */
const MOST_PENDING_BYTES = 1 << 26;

/** Making a context takes about 0.2 s, so each card's is kept until the process ends. */
const contexts = new Map<number, Handle>();

/** Throws if no NVRTC suits the card. */
export async function cudaAdapter(card: Card): Promise<Adapter> {
  const [cu, compiler, name] = [await loadDriver(), await compilerFor(card), `${card.name}, CUDA`];
  return {
    name,
    software: false,
    dialect: CUDA,
    limits: CUDA_LIMITS,
    open: async () => new CudaRuntime(cu, compiler, card, name),
    release() {},
  };
}

class CudaRuntime implements Runtime<Memory, Launch> {
  readonly timer = 'CUDA events';
  private readonly context: Handle;
  private readonly stream: Handle;
  private readonly replayer = new Replayer<Launch>(
    ({ kernel, blocks, threads, parameters }) =>
      this.cu.cuLaunchKernel(kernel, blocks, 1, 1, threads, 1, 1, 0, this.stream, parameters, null),
    (work) => this.record(work),
  );
  /** What undoes each thing that has been made, until the runtime is destroyed. */
  private cleanUps?: (() => void)[] = [];
  /** The driver may read a write's data until the next wait. */
  private pending = { data: [] as Encoded[], bytes: 0 };
  private launches = 0;

  constructor(
    private readonly cu: Driver,
    private readonly compiler: CudaCompiler,
    { device }: Card,
    private readonly name: string,
  ) {
    this.context = this.explaining(() =>
      cached(contexts, device, () => result(cu.cuDevicePrimaryCtxRetain, device)),
    );
    this.stream = this.inContext(() => this.make(cu.cuStreamCreate, cu.cuStreamDestroy_v2, NON_BLOCKING));
  }

  async allocate(sizes: readonly number[]): Promise<Memory[] | undefined> {
    const { cu } = this;
    const memories = this.inContext(() => {
      try {
        return sizes.map((size) => ({
          address: BigInt(this.make<bigint>(cu.cuMemAlloc_v2, cu.cuMemFree_v2, size)),
          size,
        }));
      } catch (error) {
        if ((error as CudaError).status === STATUS.outOfMemory) return undefined;
        throw error;
      }
    });
    for (const memory of memories ?? []) this.clear(memory);
    return memories;
  }

  async compile(shader: Shader): Promise<Pipeline<Memory, Launch>> {
    const { cu } = this;
    const { image } = await compileShader(this.compiler, shader);
    const kernel = this.inContext(() =>
      result(cu.cuModuleGetFunction, this.make(cu.cuModuleLoadData, cu.cuModuleUnload, image), 'run'),
    );
    const dispatchOf = (given: Arguments<Memory>): Launch => ({
      id: this.launches++,
      kernel,
      blocks: given.workgroups,
      threads: shader.workgroup,
      parameters: this.parametersOf(given),
    });
    return { dispatchOf };
  }

  dispatch(launch: Launch): void {
    if (this.replayer.endsBefore(launch)) this.submit();
    this.replayer.add(launch);
  }

  write({ address }: Memory, offset: number, data: Encoded): void {
    if (data.byteLength === 0) return;
    this.inTurn(() => {
      this.cu.cuMemcpyHtoDAsync_v2(address + BigInt(offset), data, data.byteLength, this.stream);
      this.pending.data.push(data);
      this.pending.bytes += data.byteLength;
      if (this.pending.bytes > MOST_PENDING_BYTES) this.wait();
    });
  }

  async read({ memory, offset, size }: ByteRange<Memory>): Promise<ArrayBuffer> {
    const bytes = new Uint8Array(size);
    this.inTurn(() => {
      if (size > 0) this.cu.cuMemcpyDtoHAsync_v2(bytes, memory.address + BigInt(offset), size, this.stream);
      this.wait();
    });
    return bytes.buffer;
  }

  clear({ address, size }: Memory): void {
    this.inTurn(() => this.cu.cuMemsetD8Async(address, 0, size, this.stream));
  }

  submit(): void {
    this.inTurn(() => {});
  }

  async time(launches: readonly Launch[]): Promise<number> {
    const { cu, stream } = this;
    const [began, ended] = this.inContext(() => [0, 1].map(() => result(cu.cuEventCreate, 0)));
    this.inTurn(() => cu.cuEventRecord(began, stream));
    for (const launch of launches) this.dispatch(launch);
    return this.inTurn(() => {
      cu.cuEventRecord(ended, stream);
      this.wait();
      const milliseconds = result<number>(cu.cuEventElapsedTime, began, ended);
      for (const event of [began, ended]) cu.cuEventDestroy_v2(event);
      return milliseconds / 1000;
    });
  }

  destroy(): void {
    const { cleanUps } = this;
    if (!cleanUps) return;
    this.cleanUps = undefined;
    const steps = [() => this.cu.cuCtxSetCurrent(this.context), () => this.wait(), ...cleanUps.reverse()];
    // After a fault of the device every call fails, and the first has reported it.
    for (const step of steps) ifPossible(step);
  }

  private wait(): void {
    this.cu.cuStreamSynchronize(this.stream);
    this.pending = { data: [], bytes: 0 };
  }

  private record(work: () => void): () => void {
    const { cu, stream } = this;
    const graph = [null];
    cu.cuStreamBeginCapture_v2(stream, THREAD_LOCAL);
    try {
      work();
    } finally {
      cu.cuStreamEndCapture(stream, graph);
    }
    try {
      const executable = this.make(cu.cuGraphInstantiateWithFlags, cu.cuGraphExecDestroy, graph[0], 0);
      return () => cu.cuGraphLaunch(executable, stream);
    } finally {
      cu.cuGraphDestroy(graph[0]);
    }
  }

  /** A list of pointers to the values of a kernel's parameters, then those values, where no garbage collector moves them. */
  private parametersOf({ ranges, numbers }: Arguments<Memory>): unknown {
    const { koffi } = this.cu;
    // The struct `Part` of entry.cu, filled up to whole words of 64 bits.
    const part = new BigUint64Array(Int32Array.of(0, ...numbers, 0).buffer);
    const values = [...ranges.map(({ memory, offset }) => memory.address + BigInt(offset)), ...part];
    const [count, length] = [1 + ranges.length, 1 + ranges.length + values.length];
    const list = koffi.alloc('uint64', length);
    this.cleanUps?.push(() => koffi.free(list));
    const pointerTo = (value: number): bigint => koffi.address(list) + 8n * BigInt(count + value);
    const pointers = [pointerTo(ranges.length), ...ranges.map((_, i) => pointerTo(i))];
    koffi.encode(list, 'uint64', [...pointers, ...values], length);
    return list;
  }

  /** Makes something that lasts as long as the runtime. */
  private make<T = Handle>(create: Call, undo: Call, ...args: unknown[]): T {
    const made = result<T>(create, ...args);
    this.cleanUps?.push(() => undo(made));
    return made;
  }

  /** Does some work after all launches so far. */
  private inTurn<T>(work: () => T): T {
    return this.inContext(() => {
      this.replayer.flush();
      return work();
    });
  }

  /** Another runtime, or an MPI library, may have made its own context the current one. */
  private inContext<T>(work: () => T): T {
    if (!this.cleanUps) throw failureOf(this.name, 'it has been closed.');
    return this.explaining(() => {
      this.cu.cuCtxSetCurrent(this.context);
      return work();
    });
  }

  private explaining<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      if (!(cause instanceof CudaError)) throw cause;
      const reason =
        cause.status === STATUS.outOfMemory
          ? 'it ran out of memory. Use a smaller grid, or end other work on this card'
          : cause.message;
      throw failureOf(this.name, `${reason}.`, { cause });
    }
  }
}
