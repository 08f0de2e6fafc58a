/** Where the accesses of a kernel lie, as C expressions of the indices `i0`, `i1` and so on. */
import { cached } from '../../../arrays.js';
import type { Schedule } from '../../../compiler/instructions.js';
import type { Access } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import { LINE_ENTRIES, type Placement } from '../engine.js';
import type { PassedRows } from './chains.js';
import type { Traversal } from './traversal.js';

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
