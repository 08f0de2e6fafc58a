/** Spells the instructions of a schedule as statements, each in its own precision. */
import { cached } from '../../arrays.js';
import type { Term } from '../../compiler/graph.js';
import {
  type Instruction,
  lookbacksOf,
  type Operand,
  type Passage,
  type Schedule,
  type Write,
} from '../../compiler/instructions.js';
import type { Kernel } from '../../compiler/kernel.js';
import type { Access, Buffer } from '../../compiler/memory.js';
import { narrowTermsOf } from '../../compiler/narrowing.js';
import { copyIn, originalOf, termIn } from '../../compiler/steps.js';
import { type Arithmetic, F32, storageOf } from './arithmetic.js';

/** Kernels that are made from one another have the same list of stores. */
const narrowTerms = new WeakMap<Kernel['stores'], ReadonlySet<Term>>();

/** The arithmetic that each term of a kernel takes. */
export function arithmeticByTerm(kernel: Kernel, arithmetic: Arithmetic): (term?: Term) => Arithmetic {
  if (arithmetic.precision !== 'mixed') return () => arithmetic;
  const narrow = cached(narrowTerms, kernel.stores, () => narrowTermsOf(kernel));
  return (term) => (term && narrow.has(term) ? F32 : arithmetic);
}

const isPowerOfTwo = (value: number): boolean =>
  Number.isInteger(Math.log2(value)) && 2 ** Math.log2(value) === value;

function converted(value: string, from: Arithmetic, to: Arithmetic): string {
  if (from === to) return value;
  return to === F32 ? `${value}.x` : `vec2f(${value}, 0.0f)`;
}

/** The entry of a buffer at the position that is the sum of some expressions. */
export type EntryOf = (buffer: Buffer, position: readonly (string | number)[]) => string;

/**
 * The index along `axis` is called `at`, the first that the invocation's dispatch or segment stores at is `first`, and
 * the others are `i0`, `i1` and so on. Before `first`, a load stays at the earliest point where its value matters, so
 * it never leaves its binding.
 */
export class Statements {
  private readonly arithmeticOf: (term?: Term) => Arithmetic;
  private readonly lookbacks: ReadonlyMap<number, number>;

  constructor(
    private readonly scheduled: Schedule,
    private readonly arithmetic: Arithmetic,
    private readonly entryOf: EntryOf,
    private readonly axis: number,
    /** Gives the condition that a dispatch is no trial. */
    private readonly isInEarnest: () => string,
  ) {
    this.arithmeticOf = arithmeticByTerm(scheduled.kernel, arithmetic);
    this.lookbacks = lookbacksOf(scheduled);
  }

  typeOf(register: number): string {
    return termIn(this.scheduled, register)?.isTruth ? 'bool' : this.of(register).type;
  }

  /** An operand, in the precision of a register. */
  valueFor(register: number, operand: Operand): string {
    return this.value(operand, this.of(register));
  }

  /** `earliest` is how many points before `first` the statement can run. */
  define(step: Instruction, earliest: number): string {
    const lookback = this.lookbacks.get(originalOf(this.scheduled, step.target)) ?? 0;
    const at = lookback < earliest ? `max(at, first - ${lookback})` : 'at';
    return `let r${step.target} = ${this.expression(step, at)};`;
  }

  /** Gives the shortcuts their usual values, and where their condition fails, those that the `rare` statements compute. */
  branch(shortcuts: Passage['shortcuts'], rare: readonly string[]): string[] {
    if (shortcuts.length === 0) return [];
    const assign = (arm: number): string[] =>
      shortcuts.map(({ target, operands }) => `r${target} = ${this.valueFor(target, operands[arm])};`);
    const fails = `!r${shortcuts[0].operands[0].register} & ${this.isInEarnest()}`;
    return [...assign(1).map((line) => `var ${line}`), `if (${fails}) {`, ...rare, ...assign(2), '}'];
  }

  /** Summands of a position that are zero. A compiler cannot know that, so for a copy of a register it reads memory again. */
  disguiseOf(register: number): string[] {
    const copy = copyIn(this.scheduled, register);
    return copy > 0 ? [`${copy} * i32(part.zero)`] : [];
  }

  store({ access, value, when }: Write): string {
    const assignment = `${this.entry(access, 'at')} = ${this.value(value, storageOf(access.buffer, this.arithmetic))};`;
    return when ? `if (r${when.register}) { ${assignment} }` : assignment;
  }

  private of(register: number): Arithmetic {
    return this.arithmeticOf(termIn(this.scheduled, register));
  }

  private value({ register, negated }: Operand, wanted: Arithmetic): string {
    if (this.typeOf(register) === 'bool') return `r${register}`;
    const value = converted(`r${register}`, this.of(register), wanted);
    return negated ? wanted.operations.negate(value) : value;
  }

  private index(axis: number, at: string): string {
    return axis === this.axis ? at : `i${axis}`;
  }

  private entry({ buffer, base, steps, via }: Access, at: string, disguise: string[] = []): string {
    const moves = steps.flatMap((step, axis) => (step === 0 ? [] : `${step} * ${this.index(axis, at)}`));
    return this.entryOf(buffer, [...moves, ...disguise, ...(via ? [this.entry(via, at)] : []), base]);
  }

  private expression(step: Instruction, at: string): string {
    const own = this.of(step.target);
    if (step.op === 'constant') return own.constant(step.value);
    if (step.op === 'index') return own.fromInteger(`${this.index(step.axis, 'at')} + ${step.shift}`);
    if (step.op === 'load') {
      const entry = this.entry(step.access, at, this.disguiseOf(step.target));
      return converted(entry, storageOf(step.access.buffer, this.arithmetic), own);
    }
    const [a, b] = step.operands;
    const values = (arithmetic: Arithmetic): string[] =>
      step.operands.map((one) => this.value(one, arithmetic));
    if (step.op === 'add' && own !== this.of(a.register) && own !== this.of(b.register) && own === F32)
      return `df_narrow_sum(${values(this.arithmetic).join(', ')})`;
    if (step.op === 'add' && b.negated)
      return own.operations.subtract(this.value(a, own), this.value({ ...b, negated: false }, own));
    const term = termIn(this.scheduled, step.target);
    const quick = term && own.quickly?.(term, values(own));
    if (quick) return quick;
    const factor = step.op === 'mul' ? termIn(this.scheduled, a.register) : undefined;
    if (own.type === 'vec2f' && factor?.op === 'constant' && isPowerOfTwo(factor.value))
      return `${this.value(a, F32)} * ${this.value(b, own)}`;
    return own.operations[step.op === 'shortcut' ? 'select' : step.op](...values(own));
  }
}
