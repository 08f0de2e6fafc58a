/** Forward differentiation of a graph: the derivative of any value along a direction, as more terms of that graph. */

import { cached } from '../arrays.js';
import type { Load } from './graph.js';
import { type Graph, type Operation, Scalar, type Term } from './graph.js';
import type { Access } from './memory.js';

/** Extends a function of terms to their signed and shifted uses. Each term is visited once. */
function overTerms(ofTerm: (term: Term, ofOperand: (x: Scalar) => Scalar) => Scalar): (x: Scalar) => Scalar {
  const known = new Map<Term, Scalar>();
  const of = ({ term, shift, negated }: Scalar): Scalar =>
    cached(known, term, () => ofTerm(term, of))
      .shifted(shift)
      .negatedIf(negated);
  return of;
}

/** The same kind of load, at another access. */
export const loadLike = (graph: Graph, { op }: Load, access: Access): Scalar =>
  op === 'load' ? graph.load(access) : graph.loopCarried(access);

/** Gives the function that builds values of another graph again in this one. `replacement` may stand in for a load. */
export function copyingInto(
  graph: Graph,
  replacement: (load: Load) => Scalar | undefined = () => undefined,
): (value: Scalar) => Scalar {
  return overTerms((term, copy) => {
    if (term.op === 'constant') return graph.constant(term.value);
    if (term.op === 'index') return graph.index(term.axis);
    if ('access' in term) return replacement(term) ?? loadLike(graph, term, term.access);
    return graph.apply(term.op, ...term.operands.map(copy));
  });
}

function chainRule(graph: Graph, op: Operation, value: Scalar, changes: Scalar[]): Scalar {
  const [[a, b], [da, db, dc], zero] = [value.term.operands, changes, graph.constant(0)];
  const apply = graph.apply.bind(graph);
  const unlessZero = (test: Scalar, change: Scalar): Scalar =>
    apply('select', apply('equal', test, zero), zero, change);
  switch (op) {
    case 'add':
      return apply('add', da, db);
    case 'mul':
      return apply('add', apply('mul', da, b), apply('mul', a, db));
    case 'div':
      return apply('div', graph.minus(da, apply('mul', value, db)), b);
    case 'min':
      return apply('select', apply('less', b, a), db, da);
    case 'max':
      return apply('select', apply('less', a, b), db, da);
    case 'abs':
      return apply('select', apply('less', a, zero), da.negatedIf(true), da);
    // Where a slope is infinite, or is zero times an infinite one, it counts as zero.
    case 'sqrt':
      return unlessZero(a, apply('div', da, apply('add', value, value)));
    case 'log':
      return unlessZero(a, apply('div', da, a));
    case 'exp':
      return unlessZero(value, apply('mul', value, da));
    case 'ldexp':
      return da.constant === 0 ? zero : apply('ldexp', da, b);
    case 'select':
    case 'shortcut':
      return apply(op, a, db, dc);
    default:
      return zero;
  }
}

/**
 * Gives the function that differentiates values of a graph. `direction` tells how much a load changes, or nothing if it
 * is constant. At a kink, the derivative is that of the branch which the value takes.
 */
export function derivativeAlong(
  graph: Graph,
  direction: (load: Load) => Scalar | undefined,
): (value: Scalar) => Scalar {
  const zero = graph.constant(0);
  return overTerms((term, derivative) => {
    if ('access' in term) return direction(term) ?? zero;
    if (term.isTruth || term.op === 'constant' || term.op === 'index') return zero;
    const changes = term.operands.map(derivative);
    if (changes.every(({ constant }) => constant === 0)) return zero;
    return chainRule(graph, term.op, new Scalar(term), changes);
  });
}

/** For values that depend on one point alone: their derivatives by each of some loads there, as the columns of a matrix. */
export function jacobianColumns(
  graph: Graph,
  values: readonly Scalar[],
  loads: readonly Scalar[],
): Scalar[][] {
  return loads.map(({ term }) =>
    values.map(derivativeAlong(graph, (load) => (load === term ? graph.constant(1) : undefined))),
  );
}
