/** The fast engine: C with vectors as wide as the processor's, which the system's compiler builds. */
import { product } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { allocated, type Engine, type Job, pieceOf, teamSize, type Work } from '../engine.js';
import { chainsOf } from './chains.js';
import { emitC } from './emit-c.js';
import type { Library, Toolchain } from './toolchain.js';
import { traversalOf } from './traversal.js';

/** In vector instructions. */
const SMALLEST_PIECE = 5000;

/** An item is a whole group of lines, so a small grid has few. The threads then get equal shares of them. */
function jobOf(
  number: number,
  { items: counts, cost }: ReturnType<typeof traversalOf>,
  threads: number,
): Job {
  const items = product(counts);
  const fewest = (SMALLEST_PIECE * items) / cost;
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
  private readonly jobs = new Map<Schedule, Job>();
  private library?: Library;

  constructor(
    private readonly work: Work,
    private readonly toolchain: Toolchain,
  ) {
    const { kernels, placement, threads } = work;
    const chains = chainsOf(kernels, toolchain.lanes, toolchain.stackBytes);
    const names = chains.map((_, number) => `kernel${number}`);
    const functions = chains.map((chain, number) => {
      const traversal = traversalOf(chain, toolchain.lanes);
      this.jobs.set(chain[chain.length - 1], jobOf(number, traversal, threads));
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
    const { jobs } = this;
    const library = this.library as Library;
    let team = library.startTeam(memory, teamSize(jobs.values(), this.work.threads));
    return {
      name: 'native',
      memory,
      launch(kernel) {
        if (!team) throw new Error('a kernel is launched after its engine was disposed of');
        const job = jobs.get(kernel);
        if (job) library.lead(team, job.number, job.items, job.piece);
      },
      dispose() {
        if (team) library.dismiss(team);
        team = undefined;
      },
    };
  }
}
