/** Marks the integers that are valid WGSL, but would be a mistake as reals. */
import { Integer } from '../values.js';
import type { Binary, Expression, FileLine } from './syntax.js';

const isLiteral = (node: Expression): boolean =>
  node.kind === 'integer' || (node.kind === 'unary' && isLiteral(node.operand));

/** The result of an operation on two integers, with a doubt if it drops a remainder, or looks like a power. */
export function doubted(result: Integer, node: Binary, operands: Integer[], place: FileLine): Integer {
  const { operator } = node;
  if ((operator !== '/' && operator !== '^') || result.doubt) return result;
  const [[{ known: a }, { known: b }], { type, value, known }] = [operands, result];
  const doubting = (problem: string, isCertain: boolean = false): Integer =>
    new Integer(type, value, { place, problem, isCertain });
  if (operator === '^') return doubting('^ is the exclusive or of integers. A power is pow(x, y).');
  if (a === undefined || b === undefined)
    return doubting(
      'a division of integers drops its remainder. Write real(a) / real(b), or if that is meant, real(a / b).',
    );
  if (b === 0n || a % b === 0n) return result;
  return doubting(
    `${a} / ${b} is a division of integers, and gives ${known}. Make one of them a real, as in ${a}.0 / ${b}.0 or real(n) / ${b}.0.`,
    isLiteral(node.left) && isLiteral(node.right),
  );
}
