/** Kernels that feed the next are fused with it: a few lines go through all of them while they are in the cache. */
import { cached, sum } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { type Access, type Buffer, reach } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import { ShocklineError } from '../../../errors.js';
import { ENTRY_BYTES } from '../engine.js';

/** The part of the stack that a function may take for its rows, and again for its registers. */
const STACK_SHARE = 1 / 4;

/** The stretch of one line of a buffer that a chain uses, in points along it. */
interface PassedRow {
  readonly name: string;
  first: number;
  last: number;
}

/**
 * What the kernels of a chain pass to one another never goes to its buffer. Each line of it is a small array of
 * vectors, which stays in the cache, and whose lanes are neighbours whatever the axis.
 */
export class PassedRows {
  private readonly buffers: readonly Buffer[];
  private readonly rows = new Map<string, PassedRow>();
  private readonly axis: number;

  constructor(chain: readonly Schedule[]) {
    this.axis = chain[0].kernel.axis;
    this.buffers = chain.slice(0, -1).flatMap(({ writes }) => writes.map(({ access }) => access.buffer));
    for (const scheduled of chain) {
      const { size } = scheduled.kernel;
      const [origin, point] = [0, 1].map((each) => size.map(() => each));
      for (const { access, over } of usesOf(scheduled).filter((use) => this.has(use.access))) {
        const row = this.rowOf(access);
        const box = over === 'starts' ? point : point.with(this.axis, size[this.axis]);
        const ends = reach(access, origin, box);
        row.first = Math.min(row.first, this.along(access, ends[0]));
        row.last = Math.max(row.last, this.along(access, ends[1]));
      }
    }
  }

  get vectors(): number {
    return sum([...this.rows.values()].map(({ first, last }) => last - first + 1));
  }

  has({ buffer }: Access): boolean {
    return this.buffers.includes(buffer);
  }

  /** They start as zeros, as their buffers do: a march reads one point past what is ever stored. */
  declare(): string[] {
    return [...this.rows.values()].map(({ name, first, last }) => `Real ${name}[${last - first + 1}] = {0};`);
  }

  address(access: Access): string {
    const { name, first } = this.rowOf(access);
    const direction = Math.sign(access.steps[this.axis]);
    return `(double *)(${name} + i${this.axis} * ${direction} + ${this.along(access, access.base) - first})`;
  }

  private along({ steps }: Access, position: number): number {
    return Math.floor(position / Math.abs(steps[this.axis]));
  }

  private rowOf({ buffer, base, steps }: Access): PassedRow {
    const key = `${this.buffers.indexOf(buffer)} ${base % steps[this.axis]}`;
    return cached(this.rows, key, () => ({ name: `row${this.rows.size}`, first: Infinity, last: -Infinity }));
  }
}

/** Each chain becomes one function. Most have a single kernel. */
export function chainsOf(kernels: readonly Schedule[], lanes: number, stackBytes: number): Schedule[][] {
  const room = (STACK_SHARE * stackBytes) / (lanes * ENTRY_BYTES);
  if (kernels.some(({ registers }) => registers > room))
    throw new ShocklineError('a kernel of this case is too large for it.');
  const chains: Schedule[][] = [];
  kernels.forEach((scheduled, i) => {
    if (kernels[i - 1]?.kernel.feedsNext) chains[chains.length - 1].push(scheduled);
    else chains.push([scheduled]);
  });
  const fits = (chain: readonly Schedule[]): boolean =>
    chain[0].kernel.size.length > 1 &&
    Math.max(new PassedRows(chain).vectors, sum(chain.map(({ registers }) => registers))) <= room;
  return chains.flatMap((chain) => (fits(chain) ? [chain] : chain.map((one) => [one])));
}
