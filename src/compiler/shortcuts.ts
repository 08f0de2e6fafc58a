/**
 * A shortcut is a `select` whose last operand is seldom needed. What only that operand uses goes into one stretch of the
 * loop's body, which a back end can jump over. All shortcuts of a kernel have one condition.
 */
import { Scalar, type Term } from './graph.js';
import type { Instruction, Stretch } from './instructions.js';
import { Sharing } from './sharing.js';

const isShortcut = ({ op }: Term | Instruction): boolean => op === 'shortcut';

/** The terms that nothing needs while the condition holds. `terms` come after their operands. */
export function rareTerms(roots: readonly Scalar[], terms: readonly Term[]): Term[] {
  const usual = new Set(roots.map(({ term }) => term));
  for (const term of terms.toReversed()) {
    if (!usual.has(term)) continue;
    for (const operand of term.operands.slice(0, isShortcut(term) ? 2 : undefined)) usual.add(operand.term);
  }
  return terms.filter((term) => !usual.has(term));
}

/** Each shortcut, at the shift at which the foremost sees the condition. As roots, they make the body test it once. */
export function alignedShortcuts(roots: readonly Scalar[], terms: readonly Term[]): Scalar[] {
  const shortcuts = terms.filter((term) => isShortcut(term) && term.moving);
  if (shortcuts.length === 0) return [];
  if (new Set(shortcuts.map(({ operands }) => operands[0].term)).size > 1)
    throw new Error('the shortcuts of a kernel must have one condition');
  const sharing = new Sharing(roots, terms);
  const lead = Math.max(...shortcuts.map((term) => sharing.spanOf(term).lead + term.operands[0].shift));
  return shortcuts.map((term) => new Scalar(term, lead - term.operands[0].shift));
}

/** Reorders a body: what leads up to the shortcuts, the rare instructions, the shortcuts, and what follows from them. */
export function gathered(
  body: readonly Instruction[],
  rare: ReadonlySet<number>,
): { body: readonly Instruction[]; rare?: Stretch } {
  const shortcuts = body.filter(isShortcut);
  if (shortcuts.length === 0) return { body };
  const following = new Set(shortcuts.map(({ target }) => target));
  const [before, within, after]: Instruction[][] = [[], [], []];
  for (const step of body.filter((one) => !isShortcut(one))) {
    const follows = 'operands' in step && step.operands.some(({ register }) => following.has(register));
    if (follows) following.add(step.target);
    (follows ? after : rare.has(step.target) ? within : before).push(step);
  }
  return {
    body: [...before, ...within, ...shortcuts, ...after],
    rare: { start: before.length, end: body.length - after.length },
  };
}
