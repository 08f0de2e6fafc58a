/**
 * The scalar graph of one kernel. Building it folds constants, drops zeros and shares common terms.
 * A term is kept apart from its sign and from its place along the marching axis, so that mirrored
 * stencils and neighbouring points share terms too.
 */
import { cached } from '../arrays.js';
import type { Access, Buffer } from './memory.js';

/** Each operation, as it acts on constants. Truth values are 1 and 0. */
export const OPERATIONS = {
  add: (a, b) => a + b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  exp: Math.exp,
  log: Math.log,
  /** a times 2 to the whole power b. */
  ldexp: (a, b) => a * 2 ** b,
  /** The e for which |a| lies in [2^(e-1), 2^e). */
  exponent: (a) => Math.floor(Math.log2(Math.abs(a))) + 1,
  less: (a, b) => Number(a < b),
  lessEqual: (a, b) => Number(a <= b),
  equal: (a, b) => Number(a === b),
  finite: (a) => Number(Number.isFinite(a)),
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  not: (a) => 1 - a,
  select: (condition, whenTrue, whenFalse) => (condition ? whenTrue : whenFalse),
  /** A `select` whose condition nearly always holds. */
  shortcut: (condition, usual, rare) => (condition ? usual : rare),
} satisfies Record<string, (...operands: number[]) => number>;

export type Operation = keyof typeof OPERATIONS;

const COMPARISONS: ReadonlySet<Operation> = new Set(['less', 'lessEqual', 'equal', 'finite']);
const LOGIC: ReadonlySet<Operation> = new Set(['and', 'or', 'not']);
export const isChoice = (op: Term['op']): boolean => op === 'select' || op === 'shortcut';

type Leaf =
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'index'; readonly axis: number }
  /** A loop-carried value is what the previous point of the march stored at this access. */
  | { readonly op: 'load' | 'loopCarried'; readonly access: Access };

export type Term = (Leaf | { readonly op: Operation }) & {
  readonly id: number;
  readonly operands: readonly Scalar[];
  /** Whether the term changes along the marching axis. */
  readonly moving: boolean;
  /** Back ends hold truth values in another way than reals. */
  readonly isTruth: boolean;
};

/** A term that reads memory. */
export type Load = Extract<Term, { access: Access }>;

/** A term, `shift` points further along the marching axis, perhaps with its sign turned. */
export class Scalar {
  constructor(
    readonly term: Term,
    readonly shift: number = 0,
    readonly negated: boolean = false,
  ) {}

  get constant(): number | undefined {
    if (this.term.op !== 'constant') return undefined;
    return this.negated ? -this.term.value : this.term.value;
  }

  shifted(points: number): Scalar {
    return this.term.moving ? new Scalar(this.term, this.shift + points, this.negated) : this;
  }

  negatedIf(negate: boolean): Scalar {
    return negate && this.constant !== 0 ? new Scalar(this.term, this.shift, !this.negated) : this;
  }

  get unsigned(): Scalar {
    return this.negatedIf(this.negated);
  }
}

/** An order that a shift of both scalars leaves unchanged. Constants come first. */
function compare(a: Scalar, b: Scalar): number {
  const rank = (x: Scalar): number => Number(x.term.op !== 'constant');
  return rank(a) - rank(b) || a.term.id - b.term.id || b.shift - a.shift;
}

const ordered = (a: Scalar, b: Scalar): [Scalar, Scalar] => (compare(a, b) <= 0 ? [a, b] : [b, a]);
export const same = (a: Scalar, b: Scalar): boolean => compare(a, b) === 0 && a.negated === b.negated;

export class Graph {
  private readonly terms = new Map<string, Term>();
  private readonly bufferIds = new Map<Buffer, number>();

  constructor(readonly axis: number) {}

  constant(value: number): Scalar {
    const size = Math.abs(value);
    return this.leaf(`${size}`, { op: 'constant', value: size }, false).negatedIf(value < 0);
  }

  index(axis: number): Scalar {
    return this.leaf(`index ${axis}`, { op: 'index', axis }, axis === this.axis);
  }

  load(access: Access): Scalar {
    const moving = access.steps[this.axis] !== 0 || Boolean(access.via?.steps[this.axis]);
    return this.leaf(`load ${this.accessKey(access)}`, { op: 'load', access }, moving);
  }

  loopCarried(access: Access): Scalar {
    return this.leaf(`carried ${this.accessKey(access)}`, { op: 'loopCarried', access }, true);
  }

  apply(op: Operation, ...given: (Scalar | number)[]): Scalar {
    const operands = given.map((operand) => (typeof operand === 'number' ? this.constant(operand) : operand));
    const constants = operands.map((operand) => operand.constant);
    if (constants.every((value) => value !== undefined)) {
      const fold: (...operands: number[]) => number = OPERATIONS[op];
      return this.constant(fold(...constants));
    }
    const typed = this.typed(op, operands);
    return this.simplified(op, typed) ?? this.node(op, typed);
  }

  minus(a: Scalar | number, b: Scalar): Scalar {
    return this.apply('add', a, b.negatedIf(true));
  }

  /** A truth value becomes 1 or 0. */
  asReal(value: Scalar): Scalar {
    return value.term.isTruth ? this.apply('select', value, 1, 0) : value;
  }

  /** A real is true unless it is 0. */
  asTruth(value: Scalar): Scalar {
    return value.term.isTruth ? value : this.apply('not', this.apply('equal', value, 0));
  }

  /** The operands, each of the type that its place takes. A constant is a real, until it is folded away. */
  private typed(op: Operation, operands: Scalar[]): Scalar[] {
    if (LOGIC.has(op)) return operands.map((operand) => this.asTruth(operand));
    if (!isChoice(op)) return operands.map((operand) => this.asReal(operand));
    const [condition, ...arms] = operands;
    const areTruths = arms.every(({ term }) => term.isTruth);
    return [this.asTruth(condition), ...arms.map((arm) => (areTruths ? arm : this.asReal(arm)))];
  }

  private simplified(op: Operation, [a, b, c]: Scalar[]): Scalar | undefined {
    switch (op) {
      case 'add':
        return this.add(...ordered(a, b));
      case 'mul':
        return this.multiply(...ordered(a.unsigned, b.unsigned)).negatedIf(a.negated !== b.negated);
      case 'div':
        if (a.constant === 0) return a;
        if (b.constant !== undefined) return this.apply('mul', a, 1 / b.constant);
        return this.node(op, [a.unsigned, b.unsigned]).negatedIf(a.negated !== b.negated);
      case 'abs':
        return this.node(op, [a.unsigned]);
      case 'min':
      case 'max':
        return same(a, b) ? a : this.node(op, ordered(a, b));
      case 'and':
      case 'or': {
        const [first, second] = ordered(a, b);
        if (first.constant === undefined) return undefined;
        return Boolean(first.constant) === (op === 'and') ? second : first;
      }
      case 'select':
      case 'shortcut':
        if (a.constant !== undefined) return a.constant ? b : c;
        return same(b, c) ? b : undefined;
      default:
        return undefined;
    }
  }

  private add(a: Scalar, b: Scalar): Scalar {
    if (a.constant === 0) return b;
    if (same(a, b.negatedIf(true))) return this.constant(0);
    return this.node('add', [a.unsigned, b.negatedIf(a.negated)]).negatedIf(a.negated);
  }

  private multiply(a: Scalar, b: Scalar): Scalar {
    if (a.constant === 0) return a;
    if (a.constant === 1) return b;
    if (a.constant !== undefined && b.term.op === 'mul') {
      const [factor, rest] = b.term.operands;
      if (factor.constant !== undefined)
        return this.apply('mul', a.constant * factor.constant, rest.shifted(b.shift));
    }
    return this.node('mul', [a, b]);
  }

  /** The shared term for an operation, placed so that its foremost operand has shift zero. */
  private node(op: Operation, given: Scalar[]): Scalar {
    const shifts = given.filter((operand) => operand.term.moving).map((operand) => operand.shift);
    const moving = shifts.length > 0;
    const lead = moving ? Math.max(...shifts) : 0;
    const operands = given.map((operand) => operand.shifted(-lead));
    const key = op + operands.map(({ term, shift, negated }) => ` ${term.id},${shift},${+negated}`).join('');
    const isTruth = COMPARISONS.has(op) || LOGIC.has(op) || (isChoice(op) && operands[1].term.isTruth);
    const term = cached(this.terms, key, () => ({ op, id: this.terms.size, operands, moving, isTruth }));
    return new Scalar(term, lead);
  }

  private leaf(key: string, leaf: Leaf, moving: boolean): Scalar {
    return new Scalar(
      cached(this.terms, key, () => ({ ...leaf, id: this.terms.size, operands: [], moving, isTruth: false })),
    );
  }

  private accessKey({ buffer, base, steps, via }: Access): string {
    const id = cached(this.bufferIds, buffer, () => this.bufferIds.size);
    return `${id} ${base} ${steps} ${via ? this.accessKey(via) : ''}`;
  }
}

/** Every term that the roots depend on, each after its operands. */
export function termsOf(roots: readonly Scalar[]): Term[] {
  const found = new Set(roots.map((root) => root.term));
  for (const { operands } of found) for (const { term } of operands) found.add(term);
  return [...found].sort((a, b) => a.id - b.id);
}
