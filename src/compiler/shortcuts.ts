/**
 * A shortcut is a `select` whose last operand is seldom needed. The shortcuts of one condition make a passage of the
 * loop's body, with what only their last operands use, and a back end can jump over that.
 */
import { Scalar, type Term } from './graph.js';
import { type Instruction, inputsOf, type Passage } from './instructions.js';
import { Sharing } from './sharing.js';

/**
 * The nodes of a graph that nothing needs while some condition holds, with that condition. Each node comes after its
 * operands. A shortcut that is itself rare stays a plain `select`.
 */
function rareAmong<Node>(
  nodes: readonly Node[],
  roots: readonly Node[],
  operandsOf: (node: Node) => readonly Node[],
  isShortcut: (node: Node) => boolean,
): Map<Node, Node> {
  const [rare, seen] = [new Map<Node, Node>(), new Set(roots)];
  for (const node of nodes.toReversed()) {
    const operands = operandsOf(node);
    for (const [i, operand] of operands.entries()) {
      const unless = rare.get(node) ?? (i === 2 && isShortcut(node) ? operands[0] : undefined);
      if (unless !== undefined && !seen.has(operand)) rare.set(operand, unless);
      else if (rare.get(operand) !== unless) rare.delete(operand);
      seen.add(operand);
    }
  }
  return rare;
}

const conditionOf = ({ operands }: Term): Term => operands[0].term;
/** One that is the same all along a line stays a plain `select`. */
const isShortcut = ({ op, moving }: Term): boolean => op === 'shortcut' && moving;

export class Shortcuts {
  readonly rare: ReadonlySet<Term>;
  /** Those that can be taken. */
  private readonly taken: readonly Term[];
  /** In the order of their passages. */
  private readonly conditions: readonly Term[];

  /** `terms` are all that the roots depend on, each after its operands. */
  constructor(
    private readonly roots: readonly Scalar[],
    private readonly terms: readonly Term[],
  ) {
    const unshifted = (values: readonly Scalar[]): Term[] => values.map(({ term }) => term);
    this.rare = new Set(
      rareAmong(terms, unshifted(roots), (term) => unshifted(term.operands), isShortcut).keys(),
    );
    this.taken = terms.filter((term) => isShortcut(term) && !this.rare.has(term));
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

  /**
   * Reorders a body, whose registers hold the given terms, and of which `results` outlast it. A condition that the body
   * tests at several points has a passage for each. The last passage has no shortcuts.
   */
  passagesOf(
    body: readonly Instruction[],
    termOf: ReadonlyMap<number, Term>,
    results: readonly number[],
  ): Passage[] {
    if (this.taken.length === 0) return [{ always: body, rare: [], shortcuts: [] }];
    const inputs = new Map(body.map((step) => [step.target, inputsOf(step)]));
    const inputsAt = (register: number): number[] => inputs.get(register) ?? [];
    const isTaken = (register: number): boolean => this.taken.includes(termOf.get(register) as Term);
    const unless = rareAmong([...inputs.keys()], results, inputsAt, isTaken);
    const tested = [...inputs.keys()]
      .filter((one) => isTaken(one) && !unless.has(one))
      .map((one) => inputsAt(one)[0]);
    const rank = (register: number): number => this.conditions.indexOf(termOf.get(register) as Term);

    const passages: Passage[] = [];
    let rest = body;
    for (const condition of [...new Set(tested)].sort((a, b) => rank(a) - rank(b))) {
      const [always, rare, ends, later]: Instruction[][] = [[], [], [], []];
      const unknown = new Set<number>();
      for (const step of rest) {
        const { target } = step;
        const passage = unless.get(target) ?? (isTaken(target) ? inputsAt(target)[0] : undefined);
        const mustWait = inputsAt(target).some((input) => unknown.has(input));
        if (passage === condition && mustWait)
          throw new Error('a shortcut depends on one that is not before it');
        const own = unless.has(target) ? rare : ends;
        const list = passage === condition ? own : passage !== undefined || mustWait ? later : always;
        list.push(step);
        if (list === ends || list === later) unknown.add(target);
      }
      passages.push({ always, rare, shortcuts: ends.filter((step) => 'operands' in step) });
      rest = later;
    }
    return [...passages, { always: rest, rare: [], shortcuts: [] }];
  }
}
