/** How a precision stores reals on the GPU, and how it spells the operations of the graph. */
import type { Precision } from '../../api.js';
import { leastOf } from '../../compiler/bounds.js';
import type { Operation, Term } from '../../compiler/graph.js';
import type { Buffer } from '../../compiler/memory.js';
import type { BufferValues } from '../backend.js';
import type { Encoded } from './runtime.js';

/** Spells one operation, given its operands. */
type Spelling = (...operands: string[]) => string;

export interface Arithmetic {
  /** In `mixed`, the terms that need few digits take the operations of f32 instead. */
  readonly precision: Precision;
  readonly type: string;
  /** Files of shaders/kernels that its operations need, and what an entry point must do first. */
  readonly library: readonly string[];
  readonly opening: string;
  /** About how many f32 operations one of its own takes. */
  readonly cost: number;
  /** The f32 words that one real takes. */
  readonly words: number;
  constant(value: number): string;
  fromInteger(expression: string): string;
  readonly operations: Record<Exclude<Operation, 'shortcut'> | 'subtract' | 'negate', Spelling>;
  /** A faster spelling of a term, where what is known of its operands allows one. */
  quickly?(term: Term, operands: readonly string[]): string | undefined;
  /** With `tails`, the values are heads, which f32 holds exactly. */
  encode(values: ArrayLike<number>, tails?: ArrayLike<number>): Encoded;
  decode(bytes: ArrayBuffer): BufferValues;
}

/** WGSL refuses a constant that is not finite, so its bits are joined with a zero that the compiler cannot know. */
function f32Literal(value: number): string {
  const rounded = Float32Array.of(value);
  if (Number.isFinite(rounded[0])) return `${rounded[0].toExponential(9)}f`;
  return `bitcast<f32>(part.zero | 0x${new Uint32Array(rounded.buffer)[0].toString(16)}u)`;
}

function call(name: string): Spelling {
  return (...operands) => `${name}(${operands.join(', ')})`;
}

function infix(operator: string): Spelling {
  return (a, b) => `${a} ${operator} ${b}`;
}

export const F32: Arithmetic = {
  precision: 'f32',
  type: 'f32',
  library: [],
  opening: '',
  cost: 1,
  words: 1,
  constant: f32Literal,
  fromInteger: call('f32'),
  operations: {
    add: infix('+'),
    subtract: infix('-'),
    negate: (a) => `(-${a})`,
    mul: infix('*'),
    div: infix('/'),
    min: call('min'),
    max: call('max'),
    abs: call('abs'),
    sqrt: call('sqrt'),
    floor: call('floor'),
    exp: call('exp'),
    log: call('log'),
    ldexp: (a, b) => `ldexp(${a}, i32(${b}))`,
    exponent: (a) => `f32(frexp(${a}).exp)`,
    less: infix('<'),
    lessEqual: infix('<='),
    equal: infix('=='),
    // A driver may assume that no NaN occurs, so the test reads the exponent's bits.
    finite: (a) => `(bitcast<u32>(${a}) & 0x7f800000u) != 0x7f800000u`,
    and: infix('&'),
    or: infix('|'),
    not: (a) => `!${a}`,
    select: (condition, whenTrue, whenFalse) => `select(${whenFalse}, ${whenTrue}, ${condition})`,
  },
  quickly: ({ op, operands: [x, y] }, [, b]) =>
    op === 'min' && x.constant === 1 && leastOf(y) >= 0 ? `saturate(${b})` : undefined,
  encode: (values) => new Float32Array(values),
  decode: (bytes) => new Float32Array(bytes),
};

/** A divisor above this needs no scaling. */
const LEAST_ORDINARY = 1e-300;

/** Only CUDA has it. Its least and greatest treat NaN as the CPU's do. */
const F64: Arithmetic = {
  precision: 'f64',
  type: 'f64',
  library: ['f64.cu'],
  opening: '',
  cost: 2,
  words: 2,
  constant: (value) => (Number.isFinite(value) ? value.toExponential() : `f64(${f32Literal(value)})`),
  fromInteger: call('f64'),
  operations: {
    ...F32.operations,
    div: call('quotient'),
    sqrt: call('root'),
    min: (a, b) => `${b} < ${a} ? ${b} : ${a}`,
    max: (a, b) => `${a} < ${b} ? ${b} : ${a}`,
    exponent: (a) => `f64(frexp(${a}).exp)`,
    finite: (a) => `abs(${a}) <= ${Number.MAX_VALUE}`,
  },
  quickly({ op, operands: [x, y] }, [a, b]) {
    if (op === 'div' && leastOf(y) > LEAST_ORDINARY) return `${a} * ordinary_reciprocal(${b})`;
    if (op === 'div' && x.constant === 1) return `reciprocal(${b})`;
    // Against a constant, a formula may rely on what becomes of NaN.
    if ((op !== 'min' && op !== 'max') || x.constant !== undefined || !(leastOf(x) > 0 && leastOf(y) > 0))
      return undefined;
    return `positive_less(${op === 'min' ? `${b}, ${a}` : `${a}, ${b}`}) ? ${b} : ${a}`;
  },
  encode(values, tails) {
    const reals = new Float64Array(values);
    return tails ? reals.map((value, i) => joined(value, tails[i])) : reals;
  },
  decode: (bytes) => new Float64Array(bytes),
};

const head = (a: string): string => `${a}.x`;

const joined = (head: number, tail: number): number => (Number.isFinite(head) ? head + tail : head);

/** A head and a tail. */
function split(value: number): [number, number] {
  const rounded = Math.fround(value);
  return [rounded, Number.isFinite(rounded) ? value - rounded : 0];
}

/** How sums are kept from the compiler, and how the error of a product is found. */
const DOUBLE_FLOAT_WAYS = [
  ['fma', 'fma'],
  ['bits', 'fma'],
  ['bits', 'halves'],
];
const [PLAIN_TAIL, GUARDED_TAIL] = ['tail-plain.wgsl', 'tail-guarded.wgsl'];

function doubleFloat(precision: Precision, [sums, product]: readonly string[]): Arithmetic {
  const { operations } = F32;
  const [less, equal] = [call('df_less'), call('df_equal')];
  const missing = (): string => {
    throw new Error('double-float takes exp and log from their series');
  };
  return {
    precision,
    type: 'vec2f',
    words: 2,
    cost: 25,
    library: [
      'rounded.wgsl',
      `sums-by-${sums}.wgsl`,
      `product-by-${product}.wgsl`,
      PLAIN_TAIL,
      'double-float.wgsl',
    ],
    opening: 'hidden_zero = part.zero;',
    constant: (value) => `vec2f(${split(value).map(f32Literal).join(', ')})`,
    fromInteger: call('df_from_integer'),
    operations: {
      ...operations,
      add: call('df_add'),
      mul: call('df_mul'),
      div: call('df_div'),
      sqrt: call('df_sqrt'),
      floor: call('df_floor'),
      less,
      exp: missing,
      log: missing,
      subtract: (a, b) => `df_add(${a}, -${b})`,
      min: (a, b) => operations.select(less(a, b), a, b),
      max: (a, b) => operations.select(less(a, b), b, a),
      abs: (a) => operations.select(`${head(a)} < 0.0f`, `-${a}`, a),
      ldexp: (a, b) => `df_ldexp(${a}, i32(${head(b)}))`,
      exponent: (a) => `vec2f(${operations.exponent(head(a))}, 0.0f)`,
      lessEqual: (a, b) => `${less(a, b)} | ${equal(a, b)}`,
      equal,
      finite: (a) => operations.finite(head(a)),
    },
    encode(values, tails) {
      const words = new Float32Array(2 * values.length);
      for (let i = 0; i < values.length; i++)
        [words[2 * i], words[2 * i + 1]] = tails ? [values[i], tails[i]] : split(values[i]);
      return words;
    },
    decode(bytes) {
      const words = new Float32Array(bytes);
      return new Float64Array(words.length / 2).map((_, i) => joined(words[2 * i], words[2 * i + 1]));
    },
  };
}

/** The ways to get a precision, fastest first. Whether one works depends on the device and its driver. */
export const arithmeticsOf = (precision: Precision): Arithmetic[] =>
  precision === 'f32' || precision === 'f64'
    ? [{ f32: F32, f64: F64 }[precision]]
    : DOUBLE_FLOAT_WAYS.map((one) => doubleFloat(precision, one));

/** The same arithmetic, for kernels that compute with infinities. In double-float that takes about a tenth longer. */
export function withInfinities(arithmetic: Arithmetic): Arithmetic {
  const place = arithmetic.library.indexOf(PLAIN_TAIL);
  return place < 0 ? arithmetic : { ...arithmetic, library: arithmetic.library.with(place, GUARDED_TAIL) };
}

/** How a buffer holds its reals. */
export const storageOf = (buffer: Buffer, arithmetic: Arithmetic): Arithmetic =>
  arithmetic.precision === 'mixed' && buffer.holdsCorrections ? F32 : arithmetic;

export const entryBytes = (buffer: Buffer, arithmetic: Arithmetic): number =>
  4 * (buffer.kind === 'index' ? 1 : storageOf(buffer, arithmetic).words);
