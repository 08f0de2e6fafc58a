/** The engine that runs anywhere, and starts at once: WebAssembly SIMD, on worker threads. */
import { product } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { ShocklineError } from '../../../errors.js';
import type { Host } from '../../backend.js';
import {
  allocated,
  type Engine,
  type EngineLoad,
  pieceOf,
  segmentOf,
  sharedSegmentOf,
  type Task,
  teamSize,
  workOf,
} from '../engine.js';
import { assembleModule, PAGE_BYTES } from './assembler.js';
import { emitWasm, LANES } from './emit-wasm.js';
import { BOARD_SLOTS, joinTeam, type TeamData } from './team.js';

export const MOST_WASM_BYTES = 2 ** 32;
/** In operations. */
const SMALLEST_PIECE = 100_000;

function taskOf(scheduled: Schedule, number: number, threads: number): Task & { readonly segment: number } {
  const { kernel, sequential } = scheduled;
  const length = kernel.size[kernel.axis];
  const lines = product(kernel.size) / length;
  const balanced = lines > 1 ? segmentOf(length) : sharedSegmentOf(length, LANES.length);
  const segment = kernel.segment ?? (sequential ? length : balanced);
  const items = lines * Math.ceil(length / segment);
  const piece = pieceOf(items, SMALLEST_PIECE / (segment * workOf(scheduled)), threads);
  return { number, items, piece, segment };
}

function allocate(bytes: number): WebAssembly.Memory {
  if (typeof SharedArrayBuffer === 'undefined') {
    const problem = 'the CPU back end needs a page that is isolated from other origins.';
    throw new ShocklineError(`${problem} Send the headers for that, or use the GPU.`);
  }
  const pages = Math.ceil(bytes / PAGE_BYTES);
  return allocated(
    bytes,
    () => new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }),
    'WebAssembly also reserves 10 GiB of addresses, so lift any "ulimit -v".',
  );
}

export function wasmEngine(
  { kernels, placement: { starts, bytes }, threads }: EngineLoad,
  host: Host,
): Engine {
  const memory = allocate(bytes);
  const tasks = new Map(kernels.map((kernel, number) => [kernel, taskOf(kernel, number, threads)]));
  const functions = [...tasks].map(([kernel, task]) => emitWasm(kernel, task.segment, starts));
  const data: TeamData = {
    module: new WebAssembly.Module(assembleModule(functions, memory.buffer.byteLength / PAGE_BYTES)),
    memory,
    board: new Int32Array(new SharedArrayBuffer(BOARD_SLOTS * Int32Array.BYTES_PER_ELEMENT)),
  };
  const team = joinTeam(data);
  for (let thread = 1; thread < teamSize(tasks.values(), threads); thread++) host.startThread(joinTeam, data);
  return {
    name: 'wasm',
    memory: memory.buffer,
    launch(kernel) {
      const { number, items, piece } = tasks.get(kernel) as Task;
      team.lead(number, items, piece);
    },
    dispose: () => team.dismiss(),
  };
}
