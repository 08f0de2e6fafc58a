/**
 * List scheduling. A schedule finishes one formula before it begins the next, and a processor does not look far enough
 * ahead to overlap their long chains of dependent operations. This order has them side by side.
 */
import type { Instruction } from '../../../compiler/instructions.js';

/** Looking further ahead, or issuing more at once, leaves more values waiting than there are registers. */
const [LOOKAHEAD, ISSUED_PER_CYCLE] = [100, 2];

/** In cycles: until the result is there, and until the divider is free again. */
const USUAL = { latency: 3, divider: 0 };
const TIMINGS: Partial<Record<Instruction['op'], typeof USUAL>> = {
  div: { latency: 13, divider: 5 },
  sqrt: { latency: 20, divider: 9 },
};

export function listScheduled(list: readonly Instruction[]): Instruction[] {
  const readyAt = new Map(list.map(({ target }) => [target, Infinity]));
  const waiting = [...list];
  const order: Instruction[] = [];
  for (let cycle = 0, dividerFree = 0; waiting.length > 0; cycle++) {
    for (let i = 0, issued = 0; i < Math.min(LOOKAHEAD, waiting.length) && issued < ISSUED_PER_CYCLE; i++) {
      const step = waiting[i];
      const { latency, divider } = TIMINGS[step.op] ?? USUAL;
      if (divider > 0 && dividerFree > cycle) continue;
      if ('operands' in step && step.operands.some(({ register }) => (readyAt.get(register) ?? 0) > cycle))
        continue;
      dividerFree = Math.max(dividerFree, cycle + divider);
      readyAt.set(step.target, cycle + latency);
      order.push(...waiting.splice(i--, 1));
      issued++;
    }
  }
  return order;
}
