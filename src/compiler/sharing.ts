/** Which terms a march carries from point to point, and which it computes again. */
import type { Scalar, Term } from './graph.js';

/** The foremost and hindmost shift at which the loop's body needs a term. */
export interface Span {
  readonly lead: number;
  readonly tail: number;
}

/** A set of shifts is a word of bits, with this one for shift 0. */
const HERE = 15;
/** What one register that is held across the whole loop is worth, in operations. */
const CARRY_COST = 4;
const DEEPEST_CONE = 4;

const highest = (shifts: number): number => 31 - Math.clz32(shifts);
const lowest = (shifts: number): number => highest(shifts & -shifts);
const countOf = (shifts: number): number => (shifts ? 1 + countOf(shifts & (shifts - 1)) : 0);

export class Sharing {
  private readonly recomputed: Set<Term>;
  /** The shifts at which each term is needed, by its id. */
  private readonly needs: Int32Array;

  /** `terms` are all that the roots depend on, each after its operands. `uncarried` are never carried. */
  constructor(
    private readonly roots: readonly Scalar[],
    private readonly terms: readonly Term[],
    uncarried: readonly Term[] = [],
  ) {
    this.recomputed = new Set(uncarried);
    this.needs = new Int32Array((terms.at(-1)?.id ?? 0) + 1);
    this.weigh();
  }

  isRecomputed(term: Term): boolean {
    return this.recomputed.has(term);
  }

  spanOf({ id }: Term): Span {
    return { lead: highest(this.needs[id]) - HERE, tail: lowest(this.needs[id]) - HERE };
  }

  /** Stops carrying terms that a few operations can make from others. A GPU thread has only some 250 registers. */
  trim(): void {
    let cost = this.weigh();
    for (const term of [...this.terms.toReversed(), ...this.terms]) {
      for (let depth = 1; depth <= DEEPEST_CONE && this.isCarried(term); depth++) {
        const added = [...new Set(this.cone(term, depth))].filter((one) => !this.recomputed.has(one));
        for (const one of added) this.recomputed.add(one);
        const trial = this.weigh();
        if (trial < cost) cost = trial;
        else {
          for (const one of added) this.recomputed.delete(one);
          this.weigh();
        }
      }
    }
  }

  private isCarried(term: Term): boolean {
    return term.moving && !this.recomputed.has(term) && countOf(this.needs[term.id]) > 1;
  }

  /** A term, and those below it that would have to be carried in its place. */
  private cone(term: Term, depth: number): Term[] {
    if (depth === 0 || term.op === 'loopCarried') return [];
    const below = term.operands.filter((operand) => operand.term.moving && !this.isCarried(operand.term));
    return [term, ...below.flatMap((operand) => this.cone(operand.term, depth - 1))];
  }

  /** Works out the needs, and returns the cost of the body. */
  private weigh(): number {
    const { needs, terms } = this;
    needs.fill(0);
    for (const { term, shift } of this.roots) needs[term.id] |= 1 << (HERE + shift);
    let cost = 0;
    for (let i = terms.length - 1; i >= 0; i--) {
      const term = terms[i];
      if (!term.moving) continue;
      const needed = needs[term.id];
      const computed = this.recomputed.has(term) ? needed : 1 << highest(needed);
      cost += computed === needed ? countOf(needed) : 1 + CARRY_COST * (highest(needed) - lowest(needed));
      for (const operand of term.operands) needs[operand.term.id] |= computed >>> -operand.shift;
    }
    return cost;
  }
}
