/** The memory that a scheduled kernel reads and writes. */

import type { Instruction, Schedule, Write } from './instructions.js';
import type { Kernel } from './kernel.js';
import { type Access, reach } from './memory.js';

/** A use of memory, and the box of indices over which it is made. */
export interface Use {
  readonly access: Access;
  readonly written: boolean;
  readonly over: 'points' | 'starts' | 'segments';
}

export function usesOf({ setup, body, writes, totals }: Schedule): Use[] {
  const uses = (steps: readonly (Instruction | Write)[], over: Use['over']): Use[] =>
    steps
      .filter((step) => 'access' in step)
      .map((step) => ({ access: step.access, written: !('op' in step), over }));
  const direct = [
    ...uses(setup, 'starts'),
    ...uses([...body, ...writes], 'points'),
    ...uses(totals, 'segments'),
  ];
  const tables = direct.flatMap(({ access: { via }, over }) =>
    via ? { access: via, written: false, over } : [],
  );
  return [...direct, ...tables];
}

/** The lowest and highest position of a use, when the kernel runs over part of its box. */
export function reachOf(
  { axis, segment = 1 }: Kernel,
  { access, over }: Use,
  start: readonly number[],
  size: readonly number[],
): [number, number] {
  if (over !== 'segments') return reach(access, start, size);
  const segments = Math.ceil(size[axis] / segment);
  return reach(access, start.with(axis, start[axis] / segment), size.with(axis, segments));
}

/** Back ends do not check positions as they run, so every access is checked here. */
export function checkBounds(scheduled: Schedule): void {
  const { kernel } = scheduled;
  const origin = kernel.size.map(() => 0);
  for (const use of usesOf(scheduled)) {
    const [low, high] = reachOf(kernel, use, origin, kernel.size);
    const { name, length } = use.access.buffer;
    if (!(low >= 0 && high < length)) {
      throw new Error(`${kernel.name} reaches positions ${low} to ${high} of ${name}, which holds ${length}`);
    }
  }
}
