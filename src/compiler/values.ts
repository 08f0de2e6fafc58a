/** What WGSL expressions evaluate to while they are traced. */
import { mapValues } from '../arrays.js';
import { type Graph, Scalar } from './graph.js';
import { type FileLine, type IntegerType, Unsupported } from './wgsl/syntax.js';
import { type Word, WordArithmetic } from './wgsl/word-arithmetic.js';

/** Why an integer is hardly the real that its author meant, as `1 / 2` is not. That is no fault in an index. */
interface Doubt {
  readonly place: FileLine;
  readonly problem: string;
  /** Whether even `real()` does not show that the integer is meant. */
  readonly isCertain: boolean;
}

/** Every precision holds the integers up to this one. */
const EXACT_IN_F32 = 2n ** 24n;

export class Integer {
  constructor(
    readonly type: IntegerType,
    /** One that depends on the state is a whole real until arithmetic needs its bytes. */
    readonly value: bigint | Scalar | Word,
    readonly doubt?: Doubt,
  ) {}

  get known(): bigint | undefined {
    return typeof this.value === 'bigint' ? this.value : undefined;
  }

  /** Whether its real is exact in any precision. */
  get fitsReal(): boolean {
    const { value } = this;
    return typeof value === 'bigint'
      ? value <= EXACT_IN_F32 && value >= -EXACT_IN_F32
      : value instanceof Scalar;
  }

  words(graph: Graph): WordArithmetic {
    return new WordArithmetic(graph, this.type !== 'u32');
  }

  word(graph: Graph): Word {
    const { value } = this;
    if (typeof value === 'bigint') return this.words(graph).of(Number(value));
    return value instanceof Scalar ? this.words(graph).of(value) : value;
  }

  real(graph: Graph): Scalar {
    const { value } = this;
    if (typeof value === 'bigint') return graph.constant(Number(value));
    return value instanceof Scalar ? value : this.words(graph).real(value);
  }
}

/** Reals and truth values are scalars of the graph. A number comes from TypeScript, and becomes what its place asks for. */
export type Value = number | Integer | Scalar | readonly Value[] | Struct;
export interface Struct {
  readonly [member: string]: Value;
}

export function toScalar(graph: Graph, value: Value): Scalar {
  if (value instanceof Scalar) return value;
  if (typeof value === 'number') return graph.constant(value);
  if (!(value instanceof Integer)) throw new Unsupported('expected a number here, not an array or a struct.');
  if (value.doubt) throw new Unsupported(value.doubt.problem, value.doubt.place);
  return value.real(graph);
}

/** Applies `change` to each number in a value, along with the number at the same place in `other`. */
export function mapValue<T extends Value>(
  value: T,
  change: (leaf: number | Integer | Scalar, other: Value) => Value,
  other: Value = value,
): T {
  if (typeof value === 'number' || value instanceof Scalar || value instanceof Integer)
    return change(value, other) as T;
  if (Array.isArray(value))
    return value.map((item, i) => mapValue(item, change, (other as Value[])[i])) as Value as T;
  return mapValues(value as Struct, (item, name) => mapValue(item, change, (other as Struct)[name])) as T;
}

/** The same value, `points` further along the marching axis. */
export function shifted<T extends Value>(value: T, points: number): T {
  return mapValue(value, (leaf) => {
    if (leaf instanceof Scalar) return leaf.shifted(points);
    if (typeof leaf === 'number' || typeof leaf.value === 'bigint') return leaf;
    return new Integer(leaf.type, shifted(leaf.value, points), leaf.doubt);
  });
}

function chosenInteger(graph: Graph, condition: Scalar, a: Integer, b: Integer): Integer {
  if (a.value === b.value) return a;
  const value =
    a.fitsReal && b.fitsReal
      ? graph.apply('select', condition, a.real(graph), b.real(graph))
      : a.words(graph).choice(condition, a.word(graph), b.word(graph));
  return new Integer(a.type, value, a.doubt ?? b.doubt);
}

/** The two values must be of one type. */
export function choose(graph: Graph, condition: Scalar, whenTrue: Value, whenFalse: Value): Value {
  if (condition.constant !== undefined) return condition.constant ? whenTrue : whenFalse;
  if (whenTrue === whenFalse) return whenTrue;
  const pick = (a: Value, b: Value): Value => {
    if (a instanceof Integer && b instanceof Integer) return chosenInteger(graph, condition, a, b);
    return a === b ? a : graph.apply('select', condition, toScalar(graph, a), toScalar(graph, b));
  };
  return mapValue(whenTrue, pick, whenFalse);
}
