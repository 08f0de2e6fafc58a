/** Where the accesses of a kernel lie, as C expressions of the indices `i0`, `i1` and so on. */
import type { Schedule } from '../../../compiler/instructions.js';
import type { Access } from '../../../compiler/memory.js';
import { usesOf } from '../../../compiler/uses.js';
import { LINE_ENTRIES, type Placement } from '../engine.js';
import { Streams } from '../streams.js';
import type { PassedRows } from './chains.js';
import type { Traversal } from './traversal.js';

export class Addresses {
  private readonly streams: Streams;

  constructor(
    private readonly scheduled: Schedule,
    private readonly traversal: Traversal,
    starts: Placement['starts'],
    private readonly passed: PassedRows,
  ) {
    const accesses = usesOf(scheduled).flatMap(({ access }) => (passed.has(access) ? [] : access));
    this.streams = new Streams(accesses, starts);
  }

  /** Points each stream at the current line. */
  declare(): string[] {
    const { axis } = this.scheduled.kernel;
    return this.streams.all.map(({ number, start, steps }) => {
      const across = steps.map((step, k) => (k === axis || step === 0 ? '' : ` + i${k} * ${step}`));
      return `double *p${number} = memory + ${start}${across.join('')};`;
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

  private address(access: Access): string {
    const { axis } = this.scheduled.kernel;
    const { streams } = this;
    return `p${streams.of(access).number} + (i${axis} * ${access.steps[axis]} + ${streams.offsetOf(access)})`;
  }
}
