/** How a precision stores reals on the GPU, and how it spells the operations of the graph in WGSL. */
import type { Operation } from '../../compiler/graph.js';

export interface Arithmetic {
  readonly type: string;
  /** The f32 words that one real takes. */
  readonly words: number;
  constant(value: number): string;
  fromInteger(expression: string): string;
  readonly operations: Record<Operation | 'subtract' | 'negate', (...operands: string[]) => string>;
  encode(values: ArrayLike<number>): Float32Array<ArrayBuffer>;
  decode(words: Float32Array): ArrayLike<number>;
}

const F32_MAX = 3.4028234e38;

export function f32Literal(value: number): string {
  return `${Math.fround(Math.max(-F32_MAX, Math.min(value, F32_MAX))).toExponential(9)}f`;
}

const call =
  (name: string) =>
  (...operands: string[]): string =>
    `${name}(${operands.join(', ')})`;

const infix =
  (operator: string) =>
  (a: string, b: string): string =>
    `${a} ${operator} ${b}`;

export const F32: Arithmetic = {
  type: 'f32',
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
  encode: (values) => new Float32Array(values),
  decode: (words) => words,
};
