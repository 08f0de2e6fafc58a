/**
 * A sweep carries far more values than there are registers, and moving each along at every point would cost as much as
 * the arithmetic. So they lie in an array, oldest first, and a window slides over it by one entry a point. A value is
 * stored once, and is then found one entry lower at each later point.
 */
import type { Carry } from '../../../compiler/instructions.js';

/** After so many points the window goes back to the start, so that the array stays in the nearest cache. */
const LONGEST_SLIDE = 128;

export class Histories {
  /** Where a register lies in the window. */
  private readonly slots = new Map<number, number>();
  private readonly earlier: ReadonlySet<number>;

  constructor(carries: readonly Carry[]) {
    const older = new Map(
      carries.flatMap(({ register, next, isHistory }) => (isHistory ? [[next.register, register]] : [])),
    );
    this.earlier = new Set(older.values());
    for (const newest of older.keys()) {
      if (this.earlier.has(newest)) continue;
      const ages = [newest];
      while (older.has(ages[0])) ages.unshift(older.get(ages[0]) as number);
      for (const register of ages) this.slots.set(register, this.slots.size);
    }
  }

  /** Whether a register holds a value of an earlier point. */
  has(register: number): boolean {
    return this.earlier.has(register);
  }

  nameOf(register: number): string {
    return this.has(register) ? `window[${this.slots.get(register)}]` : `r${register}`;
  }

  /** What follows the computing of a register. */
  keep(register: number): string {
    return this.slots.has(register) ? ` window[${this.slots.get(register)}] = r${register};` : '';
  }

  declare(): string[] {
    return this.slots.size > 0
      ? [`Real histories[${this.slots.size + LONGEST_SLIDE}], *window = histories;`]
      : [];
  }

  slide(): string[] {
    return this.slots.size > 0
      ? [`window = slide(window, histories, ${this.slots.size}, ${LONGEST_SLIDE});`]
      : [];
  }
}
