/** Where the accesses of a chain of kernels lie, as C expressions of the indices `i0`, `i1` and so on. */
import { cached, sum } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import { type Access, type Buffer, reach } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import { LINE_ENTRIES, type Placement } from '../engine.js';
import type { Traversal } from './traversal.js';

/** The stretch of one line of a buffer that a chain uses, in points along it. */
interface Row {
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
  private readonly rows = new Map<string, Row>();
  private readonly axis: number;

  constructor(chain: readonly Schedule[]) {
    this.axis = chain[0].kernel.axis;
    this.buffers = chain.slice(0, -1).flatMap(({ writes }) => writes.map(({ access }) => access.buffer));
    for (const scheduled of chain) {
      const { size } = scheduled.kernel;
      const [origin, point] = [0, 1].map((each) => size.map(() => each));
      for (const { access, over } of usesOf(scheduled).filter((use) => this.has(use.access))) {
        const row = this.rowOf(access);
        const ends = reach(access, origin, over === 'starts' ? point : point.with(this.axis, size[this.axis]));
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

  private rowOf({ buffer, base, steps }: Access): Row {
    const key = `${this.buffers.indexOf(buffer)} ${base % steps[this.axis]}`;
    return cached(this.rows, key, () => ({ name: `row${this.rows.size}`, first: Infinity, last: -Infinity }));
  }
}

/** The accesses that move through a buffer in the same steps share one pointer. */
interface Stream {
  readonly name: string;
  readonly access: Access;
}

export class Addresses {
  private readonly streams = new Map<string, Stream>();

  constructor(
    private readonly scheduled: Schedule,
    private readonly traversal: Traversal,
    private readonly starts: Placement['starts'],
    private readonly passed: PassedRows,
  ) {
    for (const { access } of usesOf(scheduled)) if (!passed.has(access)) this.streamOf(access);
  }

  /** Points each stream at the current line. */
  declare(): string[] {
    const { axis } = this.scheduled.kernel;
    return [...this.streams.values()].map(({ name, access: { buffer, base, steps } }) => {
      const across = steps.map((step, k) => (k === axis || step === 0 ? '' : ` + i${k} * ${step}`));
      return `double *${name} = memory + ${(this.starts.get(buffer) as number) + base}${across.join('')};`;
    });
  }

  /** The address of the first lane, and the step to the next. */
  ofLanes(access: Access, spacing: number = this.traversal.spacing): string {
    if (this.passed.has(access)) return `${this.passed.address(access)}, 1`;
    return `${this.address(access)}, ${spacing * access.steps[this.traversal.axis]}`;
  }

  /** A processor does not foresee a march across rows, or along many at once. These fetch what later items need. */
  prefetches(): string[] {
    const { across, axis, lanes } = this.traversal;
    const march = this.scheduled.kernel.axis;
    const addresses = usesOf(this.scheduled).flatMap(({ access, over }) => {
      const [sideways, onwards] = [access.steps[axis], Math.abs(access.steps[march])];
      if (across !== 'lines' || over !== 'points' || access.via || this.passed.has(access)) return [];
      if (sideways === 1 && onwards > LINE_ENTRIES) return `${this.address(access)} + ${LINE_ENTRIES}`;
      // The lines of the next item take turns.
      if (onwards === 1 && sideways > LINE_ENTRIES)
        return `${this.address(access)} + (${lanes} + i${march} % ${lanes}) * ${sideways}`;
      return [];
    });
    return [...new Set(addresses)].map((address) => `prefetch(${address});`);
  }

  private streamOf(access: Access): Stream {
    const key = `${this.starts.get(access.buffer)} ${access.steps}`;
    return cached(this.streams, key, () => ({ name: `p${this.streams.size}`, access }));
  }

  private address(access: Access): string {
    const { axis } = this.scheduled.kernel;
    const stream = this.streamOf(access);
    return `${stream.name} + (i${axis} * ${access.steps[axis]} + ${access.base - stream.access.base})`;
  }
}
