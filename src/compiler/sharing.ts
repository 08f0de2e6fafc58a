/** Which terms a march carries from point to point, and which it computes again. */
import type { Scalar, Term } from './graph.js';

/** What the terms cost, in operations. */
export interface Prices {
  computing(term: Term): number;
  /** For a term that is needed at `count` shifts, of which the outermost lie `span` points apart. */
  carrying(term: Term, count: number, span: number): number;
}

/** A set of shifts is a word of bits, with this one for shift 0. */
const HERE = 15;
/** What one register that is held across the whole loop is worth, in operations. */
const CARRY_COST = 4;
const DEEPEST_CONE = 4;
const IN_REGISTERS: Prices = { computing: () => 1, carrying: (_, __, span) => CARRY_COST * span };

const highest = (shifts: number): number => 31 - Math.clz32(shifts);
const lowest = (shifts: number): number => highest(shifts & -shifts);
const countOf = (shifts: number): number => (shifts ? 1 + countOf(shifts & (shifts - 1)) : 0);

export class Sharing {
  /** By the terms' ids: whether each is computed again, and the shifts at which it is needed. */
  private readonly recomputed: Uint8Array;
  private readonly needs: Int32Array;

  /** `terms` are all that the roots depend on, each after its operands. The `rare` ones are never carried. */
  constructor(
    private readonly roots: readonly Scalar[],
    readonly terms: readonly Term[],
    readonly rare: ReadonlySet<Term> = new Set(),
  ) {
    this.needs = new Int32Array((terms.at(-1)?.id ?? 0) + 1);
    this.recomputed = new Uint8Array(this.needs.length);
    this.change(rare, 'recompute');
  }

  isRecomputed(term: Term): boolean {
    return this.recomputed[term.id] === 1;
  }

  /** The foremost and hindmost shift at which the loop's body needs a term. */
  spanOf({ id }: Term): { lead: number; tail: number } {
    return { lead: highest(this.needs[id]) - HERE, tail: lowest(this.needs[id]) - HERE };
  }

  /** Stops carrying terms that a few operations can make from others. A GPU thread has only some 250 registers. */
  trim(): void {
    let cost = this.change([], 'carry');
    for (const term of [...this.terms.toReversed(), ...this.terms]) {
      for (let depth = 1; depth <= DEEPEST_CONE && this.isCarried(term); depth++) {
        const added = [...new Set(this.cone(term, depth))].filter((one) => !this.isRecomputed(one));
        const trial = this.change(added, 'recompute');
        if (trial < cost) cost = trial;
        else this.change(added, 'carry');
      }
    }
  }

  isCarried(term: Term): boolean {
    return !this.isRecomputed(term) && this.isRepeated(term);
  }

  /** Whether the body needs a term at several points. */
  isRepeated({ id, moving }: Term): boolean {
    return moving && countOf(this.needs[id]) > 1;
  }

  /** A term, and those below it that would have to be carried in its place. */
  private cone(term: Term, depth: number): Term[] {
    if (depth === 0 || term.op === 'loopCarried') return [];
    const below = term.operands.filter((operand) => operand.term.moving && !this.isCarried(operand.term));
    return [term, ...below.flatMap((operand) => this.cone(operand.term, depth - 1))];
  }

  /** Decides on some terms, works out the needs anew, and gives the cost of the body. */
  change(changed: Iterable<Term>, to: 'carry' | 'recompute', prices: Prices = IN_REGISTERS): number {
    const { needs, terms } = this;
    for (const { id } of changed) this.recomputed[id] = Number(to === 'recompute');
    needs.fill(0);
    for (const { term, shift } of this.roots) needs[term.id] |= 1 << (HERE + shift);
    let cost = 0;
    for (let i = terms.length - 1; i >= 0; i--) {
      const term = terms[i];
      if (!term.moving) continue;
      const needed = needs[term.id];
      const computed = this.recomputed[term.id] ? needed : 1 << highest(needed);
      cost += countOf(computed) * prices.computing(term);
      if (computed !== needed)
        cost += prices.carrying(term, countOf(needed), highest(needed) - lowest(needed));
      for (const operand of term.operands) needs[operand.term.id] |= computed >>> -operand.shift;
    }
    return cost;
  }
}
