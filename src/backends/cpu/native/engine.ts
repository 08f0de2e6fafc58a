/** The fast engine: C with vectors as wide as the processor's, which the system's compiler builds. */

import { product } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { allocated, type Engine, type EngineLoad, pieceOf, type Task, teamSize } from '../engine.js';
import { chainsOf } from './chains.js';
import { emitC } from './emit-c.js';
import type { Library, Toolchain } from './toolchain.js';
import type { Traversal } from './traversal.js';
import { traversalOf } from './traversal.js';

/** In vector instructions. */
const SMALLEST_PIECE = 5000;

/** An item is a whole group of lines, so a small grid has few. The threads then get equal shares of them. */
function taskOf(number: number, traversal: Traversal & { cost: number }, threads: number): Task {
  const items = product(traversal.items);
  const fewest = (SMALLEST_PIECE * items) / traversal.cost;
  const turns = Math.ceil(items / (threads * pieceOf(items, fewest, threads)));
  const takers = Math.max(1, Math.min(threads, Math.floor(items / fewest)));
  return { number, items, piece: Math.ceil(items / (takers * turns)) };
}

const allocate = (bytes: number): SharedArrayBuffer =>
  allocated(bytes, () => new SharedArrayBuffer(bytes), 'Use a smaller grid, or lift any "ulimit -v".');

/** Some kernels as C, and their library once there is one. */
export class NativeCode {
  readonly vectors: string;
  private readonly source: string;
  /** A chain runs when its last kernel is launched. */
  private readonly tasks = new Map<Schedule, Task>();
  private library?: Library;

  constructor(
    private readonly work: EngineLoad,
    private readonly toolchain: Toolchain,
  ) {
    const { kernels, placement, threads } = work;
    const chains = chainsOf(kernels, toolchain.lanes, toolchain.stackBytes);
    const names = chains.map((_, number) => `kernel${number}`);
    const functions = chains.map((chain, number) => {
      const traversal = traversalOf(chain, toolchain.lanes);
      this.tasks.set(chain[chain.length - 1], taskOf(number, traversal, threads));
      return emitC(names[number], chain, traversal, placement.starts);
    });
    this.vectors = toolchain.vectors;
    this.source = [...functions, `Kernel *const KERNELS[] = {${names.join(', ')}};\n`].join('\n\n');
    this.library = toolchain.cached(this.source);
  }

  get isCompiled(): boolean {
    return Boolean(this.library);
  }

  async compile(signal?: AbortSignal): Promise<void> {
    this.library ??= await this.toolchain.compile(this.source, signal);
  }

  /** Goes on in the memory of another engine, or begins in its own. */
  start(memory: ArrayBufferLike = allocate(this.work.placement.bytes)): Engine {
    const { tasks } = this;
    const library = this.library as Library;
    let team = library.startTeam(memory, teamSize(tasks.values(), this.work.threads));
    return {
      name: 'native',
      memory,
      launch(kernel) {
        if (!team) throw new Error('a kernel is launched after its engine was disposed of');
        const task = tasks.get(kernel);
        if (task) library.lead(team, task.number, task.items, task.piece);
      },
      dispose() {
        if (team) library.dismiss(team);
        team = undefined;
      },
    };
  }
}
