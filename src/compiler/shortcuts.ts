/**
 * A shortcut is a `select` whose last operand is seldom needed. The shortcuts of one condition make a passage of the
 * loop's body, with what only their last operands use, and a back end can jump over that.
 */
import { Scalar, type Term } from './graph.js';
import type { Instruction, Passage } from './instructions.js';
import { Sharing } from './sharing.js';

const conditionOf = ({ operands }: Term): Term => operands[0].term;

export class Shortcuts {
  /** The terms that nothing needs while some condition holds, with that condition. */
  readonly rare = new Map<Term, Term>();
  /** Those that can be taken. One that is itself rare, or that is the same all along a line, stays a plain `select`. */
  private readonly taken: readonly Term[];
  /** In the order of their passages. */
  private readonly conditions: readonly Term[];

  /** `terms` are all that the roots depend on, each after its operands. */
  constructor(
    private readonly roots: readonly Scalar[],
    private readonly terms: readonly Term[],
  ) {
    const { rare } = this;
    const isTaken = (term: Term): boolean => term.op === 'shortcut' && term.moving && !rare.has(term);
    const seen = new Set(roots.map(({ term }) => term));
    for (const term of terms.toReversed()) {
      for (const [i, { term: operand }] of term.operands.entries()) {
        const unless = i === 2 && isTaken(term) ? conditionOf(term) : rare.get(term);
        if (unless && !seen.has(operand)) rare.set(operand, unless);
        else if (rare.get(operand) !== unless) rare.delete(operand);
        seen.add(operand);
      }
    }
    this.taken = terms.filter(isTaken);
    this.conditions = [...new Set(this.taken.map(conditionOf))];
  }

  /** Each shortcut, at the shift at which the foremost sees its condition. As roots, they make the body test it once. */
  aligned(): Scalar[] {
    const aligned: Scalar[] = [];
    for (const condition of this.conditions.toReversed()) {
      const sharing = new Sharing([...this.roots, ...aligned], this.terms);
      const own = this.taken.filter((term) => conditionOf(term) === condition);
      const lead = Math.max(...own.map((term) => sharing.spanOf(term).lead + term.operands[0].shift));
      aligned.push(...own.map((term) => new Scalar(term, lead - term.operands[0].shift)));
    }
    return aligned;
  }

  /** Reorders a body, whose registers hold the given terms. The last passage has no shortcuts. */
  passagesOf(body: readonly Instruction[], termOf: ReadonlyMap<number, Term>): Passage[] {
    const passages: Passage[] = [];
    let rest = body;
    for (const condition of this.conditions) {
      const [always, rare, shortcuts, later]: Instruction[][] = [[], [], [], []];
      const unknown = new Set<number>();
      for (const step of rest) {
        const term = termOf.get(step.target) as Term;
        const isTaken = this.taken.includes(term);
        const passage = isTaken ? conditionOf(term) : this.rare.get(term);
        const mustWait = 'operands' in step && step.operands.some(({ register }) => unknown.has(register));
        if (passage === condition && mustWait)
          throw new Error('a shortcut depends on one that is not before it');
        const list =
          passage === condition ? (isTaken ? shortcuts : rare) : passage || mustWait ? later : always;
        list.push(step);
        if (list === shortcuts || list === later) unknown.add(step.target);
      }
      passages.push({
        always,
        rare,
        shortcuts: shortcuts.flatMap((step) => ('operands' in step ? step : [])),
      });
      rest = later;
    }
    return [...passages, { always: rest, rare: [], shortcuts: [] }];
  }
}
