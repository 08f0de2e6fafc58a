/** The built-in functions that the graph computes. shaders/common/elementary.wgsl has the rest. */

import type { Graph, Operation, Scalar } from '../graph.js';
import { concrete, truncated, unified } from '../types.js';
import { choose, Integer, toScalar, type Value } from '../values.js';
import { binaryOperation, unary } from './operators.js';
import { Unsupported } from './syntax.js';

interface Tracing {
  readonly graph: Graph;
  elementary(name: 'exp' | 'log', x: Scalar): Scalar;
}

type Builtin = (tracer: Tracing, args: readonly Value[]) => Value;

const onReals =
  (op: Operation): Builtin =>
  ({ graph }, args) =>
    graph.apply(op, ...args.map((arg) => toScalar(graph, arg)));

const isLess = (graph: Graph, a: Value, b: Value): Scalar => binaryOperation(graph, '<', a, b) as Scalar;

const extreme =
  (op: 'min' | 'max'): Builtin =>
  (tracer, args) => {
    if (!args.every((arg) => arg instanceof Integer)) return onReals(op)(tracer, args);
    const [a, b] = unified(tracer.graph, args);
    return choose(tracer.graph, isLess(tracer.graph, a, b), op === 'min' ? a : b, op === 'min' ? b : a);
  };

const clamp: Builtin = (tracer, [x, low, high]) =>
  extreme('min')(tracer, [extreme('max')(tracer, [x, low]), high]);

const abs: Builtin = (tracer, [x]) => {
  const { graph } = tracer;
  if (!(x instanceof Integer)) return onReals('abs')(tracer, [x]);
  if (x.type === 'u32') return x;
  return choose(graph, isLess(graph, x, new Integer(x.type, 0n)), unary(graph, '-', x), x);
};

const sign: Builtin = ({ graph }, [x]) => {
  const [below, zero, above] = [-1, 0, 1].map((value) =>
    x instanceof Integer ? new Integer(x.type, BigInt(value), x.doubt) : graph.constant(value),
  );
  return choose(graph, isLess(graph, zero, x), above, choose(graph, isLess(graph, x, zero), below, zero));
};

const select: Builtin = ({ graph }, [no, yes, condition]) => {
  const [truth, arms] = [toScalar(graph, condition), unified(graph, [no, yes])];
  const [whenFalse, whenTrue] = truth.constant === undefined ? arms.map(concrete) : arms;
  return choose(graph, truth, whenTrue, whenFalse);
};

const ldexp: Builtin = ({ graph }, [x, exponent]) => {
  if (!(exponent instanceof Integer)) throw new Unsupported('the exponent of ldexp must be an integer.');
  return graph.apply('ldexp', toScalar(graph, x), exponent.real(graph));
};

const frexp: Builtin = ({ graph }, [value]) => {
  const x = toScalar(graph, value);
  const exponent = graph.apply('select', graph.apply('equal', x, 0), 0, graph.apply('exponent', x));
  return { fract: graph.apply('ldexp', x, exponent.negatedIf(true)), exp: new Integer('i32', exponent) };
};

function power(tracer: Tracing, [x, y]: readonly Value[]): Scalar {
  const { graph } = tracer;
  const [base, exponent] = [toScalar(graph, x), toScalar(graph, y)];
  const count = exponent.constant;
  const ofPositive = (size: Scalar): Scalar =>
    tracer.elementary('exp', graph.apply('mul', exponent, tracer.elementary('log', size)));
  if (count === undefined) {
    // A whole exponent takes a negative base, whether it is a constant or, as in a batch, is loaded.
    const isWhole = (value: Scalar): Scalar => graph.apply('equal', value, graph.apply('floor', value));
    const isEven = isWhole(graph.apply('mul', 0.5, exponent));
    const size = ofPositive(graph.apply('select', isWhole(exponent), graph.apply('abs', base), base));
    const keepsSign = graph.apply('or', isEven, graph.apply('lessEqual', 0, base));
    return graph.apply('select', keepsSign, size, size.negatedIf(true));
  }
  if (!Number.isInteger(count) || count < 0 || count > 16) return ofPositive(base);
  let result = graph.constant(1);
  for (let i = 0; i < count; i++) result = graph.apply('mul', result, base);
  return result;
}

/** Each with the number of its arguments. */
export const BUILTINS: ReadonlyMap<string, readonly [number, Builtin]> = new Map<string, [number, Builtin]>([
  ['abs', [1, abs]],
  ['sign', [1, sign]],
  ['min', [2, extreme('min')]],
  ['max', [2, extreme('max')]],
  ['clamp', [3, clamp]],
  ['select', [3, select]],
  ['sqrt', [1, onReals('sqrt')]],
  ['floor', [1, onReals('floor')]],
  ['trunc', [1, ({ graph }, [x]) => truncated(graph, toScalar(graph, x))]],
  ['ldexp', [2, ldexp]],
  ['frexp', [1, frexp]],
  ['exp', [1, (tracer, [x]) => tracer.elementary('exp', toScalar(tracer.graph, x))]],
  ['log', [1, (tracer, [x]) => tracer.elementary('log', toScalar(tracer.graph, x))]],
  ['pow', [2, power]],
]);
