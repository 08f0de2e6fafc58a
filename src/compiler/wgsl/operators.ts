/** WGSL's operators, on reals, truth values and integers. */

import { type Graph, Scalar } from '../graph.js';
import { fitted, in32Bits, truncated, unified } from '../types.js';
import { Integer, toScalar, type Value } from '../values.js';
import { Unsupported } from './syntax.js';
import type { WordArithmetic } from './word-arithmetic.js';

type OnReals = (graph: Graph, a: Scalar, b: Scalar) => Scalar;

const COMPARISONS: Record<string, readonly [OnReals, (a: bigint, b: bigint) => boolean]> = {
  '<': [(graph, a, b) => graph.apply('less', a, b), (a, b) => a < b],
  '>': [(graph, a, b) => graph.apply('less', b, a), (a, b) => a > b],
  '<=': [(graph, a, b) => graph.apply('lessEqual', a, b), (a, b) => a <= b],
  '>=': [(graph, a, b) => graph.apply('lessEqual', b, a), (a, b) => a >= b],
  '==': [(graph, a, b) => graph.apply('equal', a, b), (a, b) => a === b],
  '!=': [(graph, a, b) => graph.apply('not', graph.apply('equal', a, b)), (a, b) => a !== b],
};

/** The graph multiplies by the reciprocal of a constant, which may leave a whole divisor over. That is taken off. */
function remainder(graph: Graph, a: Scalar, b: Scalar): Scalar {
  const [size, divisor] = [graph.apply('abs', a), graph.apply('abs', b)];
  const quotient = truncated(graph, graph.apply('div', size, divisor));
  const rest = graph.minus(size, graph.apply('mul', divisor, quotient));
  const least = graph.apply('select', graph.apply('less', rest, divisor), rest, graph.minus(rest, divisor));
  return graph.apply('select', graph.apply('less', a, 0), least.negatedIf(true), least);
}

const ON_REALS: Record<string, OnReals> = {
  '+': (graph, a, b) => graph.apply('add', a, b),
  '-': (graph, a, b) => graph.minus(a, b),
  '*': (graph, a, b) => graph.apply('mul', a, b),
  '/': (graph, a, b) => graph.apply('div', a, b),
  '%': remainder,
};

const ON_TRUTHS: Record<string, 'and' | 'or'> = { '&&': 'and', '&': 'and', '||': 'or', '|': 'or' };

type WordOperation = Exclude<keyof WordArithmetic, 'of' | 'real' | 'order' | 'choice'>;

/** For integers that are known, and for those that depend on the state. */
const ON_INTEGERS: Record<string, readonly [(a: bigint, b: bigint) => bigint, WordOperation]> = {
  '+': [(a, b) => a + b, 'sum'],
  '-': [(a, b) => a - b, 'difference'],
  '*': [(a, b) => a * b, 'product'],
  '/': [(a, b) => (b === 0n ? a : a / b), 'quotient'],
  '%': [(a, b) => (b === 0n ? b : a % b), 'remainder'],
  '&': [(a, b) => a & b, 'and'],
  '|': [(a, b) => a | b, 'or'],
  '^': [(a, b) => a ^ b, 'xor'],
  '<<': [(a, b) => a << b, 'shiftedLeft'],
  '>>': [(a, b) => a >> b, 'shiftedRight'],
};

export const isShift = (operator: string): boolean => operator === '<<' || operator === '>>';

function compared(graph: Graph, operator: string, a: Integer, b: Integer): Scalar {
  const [ofReals, ofKnown] = COMPARISONS[operator];
  if (a.known !== undefined && b.known !== undefined)
    return graph.constant(Number(ofKnown(a.known, b.known)));
  if (a.fitsReal && b.fitsReal) return ofReals(graph, a.real(graph), b.real(graph));
  const [first, second] = unified(graph, [a, b]) as Integer[];
  return ofReals(graph, first.words(graph).order(first.word(graph), second.word(graph)), graph.constant(0));
}

/** A shift of 32 bits counts modulo 32, unless a constant asks for more, which is an error. */
function shiftCount(shifted: Integer, count: Integer): Integer {
  const { known, type } = count;
  if (known === undefined) return count;
  const bits = shifted.type === 'abstract' ? 64n : 32n;
  if (known < 0n || (known >= bits && (type === 'abstract' || shifted.type === 'abstract')))
    throw new Unsupported(`an integer of ${bits} bits cannot be shifted by ${known}.`);
  return new Integer(type, known % bits);
}

function arithmetic(graph: Graph, operator: string, left: Integer, right: Integer): Integer {
  if (right.type === 'abstract' && right.known === 0n && '/%'.includes(operator))
    throw new Unsupported('an integer is divided by 0.');
  const [a, b] = isShift(operator)
    ? [left, shiftCount(left, right)]
    : left.type === right.type
      ? [left, right]
      : (unified(graph, [left, right]) as Integer[]);
  const [[ofKnown, ofWords], { type }, doubt] = [ON_INTEGERS[operator], a, a.doubt ?? b.doubt];
  if (a.known === undefined || b.known === undefined)
    return new Integer(type, a.words(graph)[ofWords](a.word(graph), b.word(graph)), doubt);
  const exact = ofKnown(a.known, b.known);
  return type === 'abstract'
    ? fitted(new Integer(type, exact, doubt), type)
    : new Integer(type, in32Bits(exact, type), doubt);
}

const canBeTruth = ({ term, constant }: Scalar): boolean => term.isTruth || constant === 0 || constant === 1;

export function binaryOperation(graph: Graph, operator: string, left: Value, right: Value): Value {
  if (left instanceof Integer && right instanceof Integer) {
    if (operator in ON_INTEGERS) return arithmetic(graph, operator, left, right);
    if (operator in COMPARISONS) return compared(graph, operator, left, right);
  }
  const [a, b] = [toScalar(graph, left), toScalar(graph, right)];
  const ofReals = ON_REALS[operator] ?? COMPARISONS[operator]?.[0];
  if (ofReals) return ofReals(graph, a, b);
  if (operator in ON_TRUTHS && (operator.length > 1 || (canBeTruth(a) && canBeTruth(b))))
    return graph.apply(ON_TRUTHS[operator], a, b);
  const remedy = operator === '^' ? ' A power is pow(x, y).' : '';
  throw new Unsupported(`the operator ${operator} takes integers.${remedy}`);
}

export function unary(graph: Graph, operator: string, value: Value): Value {
  if (operator === '!') return graph.apply('not', toScalar(graph, value));
  if (!(value instanceof Integer)) {
    if (operator === '~') throw new Unsupported('the operator ~ takes an integer.');
    return toScalar(graph, value).negatedIf(true);
  }
  const { type, value: whole, doubt } = value;
  if (operator === '~')
    return arithmetic(graph, '-', new Integer(type, type === 'u32' ? in32Bits(-1n, type) : -1n), value);
  if (type !== 'i32' || !(whole instanceof Scalar))
    return arithmetic(graph, '-', new Integer(type === 'u32' ? 'i32' : type, 0n), value);
  // This needs no bytes. Only the least i32 wraps, to itself.
  const wraps = graph.apply('equal', whole, -(2 ** 31));
  return new Integer(type, graph.apply('select', wraps, whole, whole.negatedIf(true)), doubt);
}
