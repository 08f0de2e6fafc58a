/**
 * A sweep carries far more values than there are registers, and moving each along at every point would cost as much as
 * the arithmetic. So they lie in an array, oldest first, and a window slides over it by one entry a point. A value is
 * stored once, and is then found one entry lower at each later point.
 */
import type { EarlierValue, Schedule } from '../../../compiler/instructions.js';
import { historiesOf, sourcesOf } from '../../../compiler/instructions.js';

/** After so many points the window goes back to the start, so that the array stays in the nearest cache. */
const LONGEST_SLIDE = 128;

export class Histories {
  /** Where a register lies in the window. */
  private readonly slots = new Map<number, number>();
  private readonly earlier: ReadonlyMap<number, EarlierValue>;

  constructor(scheduled: Schedule) {
    this.earlier = historiesOf(scheduled);
    for (const source of sourcesOf(scheduled)) {
      const older = [...this.earlier].flatMap(([register, one]) => (one.source === source ? register : []));
      for (const register of [source, ...older].reverse()) this.slots.set(register, this.slots.size);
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
    const { size } = this.slots;
    return size > 0 ? [`Real histories[${size + LONGEST_SLIDE}], *window = histories;`] : [];
  }

  slide(): string[] {
    const { size } = this.slots;
    return size > 0 ? [`window = slide(window, histories, ${size}, ${LONGEST_SLIDE});`] : [];
  }
}
