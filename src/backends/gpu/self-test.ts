/** Tries an arithmetic on a device. A driver is free to break double-float, and to assume that every value is finite. */

import type { Precision } from '../../api.js';
import { times } from '../../arrays.js';
import { Graph, OPERATIONS, type Operation, type Scalar } from '../../compiler/graph.js';
import type { Buffer } from '../../compiler/memory.js';
import { schedule } from '../../compiler/schedule.js';
import type { BufferValues } from '../backend.js';
import type { GpuBackend } from './backend.js';

const SAMPLES = 256;
/** Sound arithmetic is several times better than its tolerance. */
const TOLERANCES = { f32: 1e-5, mixed: 2e-13, df64: 2e-13, f64: 1e-15 };
const LEAST_NORMAL = 2 ** -1022;
/** The squares of 1e30 overflow f32. */
const EXTREMES = [1, Number.NaN, Infinity, -Infinity, -1e-3, 1e30, -1e30];
/** Each is divided by each. Only f64 promises IEEE's results at the ends of its range. */
const EDGES = [...EXTREMES, 0, 5e-324, 3e-310, 1e-300, 1e-150, 49, 1e150, 1e300, 1.7e308];
const HIDING = 'hides values that are not finite, so a run could blow up unnoticed';

/** What the kernel computes at each sample, and whether a result is right. */
interface Trial {
  readonly name: string;
  readonly value: Scalar;
  isRight(result: number, sample: number): boolean;
}

/** The same number in the kernel and on the host. */
interface Mirrored {
  readonly value: Scalar;
  at(sample: number): number;
}

function trialsOf(precision: Precision): Trial[] {
  const graph = new Graph(0);
  const constant = (value: number): Mirrored => ({ value: graph.constant(value), at: () => value });
  const apply = (op: Operation, ...operands: Mirrored[]): Mirrored => ({
    value: graph.apply(op, ...operands.map(({ value }) => value)),
    at: (i) => (OPERATIONS[op] as (...numbers: number[]) => number)(...operands.map(({ at }) => at(i))),
  });
  const next = ({ value, at }: Mirrored): Mirrored => ({ value: value.shifted(1), at: (i) => at(i + 1) });

  // Differences of the second list are exact, and all but cancel. They also try the sharing of terms between neighbours.
  const lists: Mirrored['at'][] = [
    (i) => Math.exp(8 * Math.sin(i * i)),
    (i) => 1 + (precision === 'f32' ? 2 ** -20 : 2 ** -36) * i * i,
    (i) => EXTREMES[i % EXTREMES.length],
    (i) => EDGES[i % EDGES.length],
    (i) => EDGES[Math.floor(i / EDGES.length) % EDGES.length],
  ];
  const initial = lists.map((at, k) => ({ first: k * (SAMPLES + 1), values: times(SAMPLES + 1, at) }));
  const buffer: Buffer = { name: 'samples', length: lists.length * (SAMPLES + 1), kind: 'real', initial };
  const [a, close, extreme, edge, otherEdge] = lists.map(
    (at, k): Mirrored => ({ value: graph.load({ buffer, base: initial[k].first, steps: [1] }), at }),
  );

  const near = (name: string, { value, at }: Mirrored, tolerance: number = TOLERANCES[precision]): Trial => ({
    name,
    value,
    isRight: (result, i) =>
      Number.isFinite(at(i))
        ? Math.abs(result - at(i)) <= tolerance * Math.abs(at(i)) + LEAST_NORMAL
        : Object.is(result, at(i)),
  });
  const inRange = precision === 'f64' ? Number : Math.fround;
  const toldFromFinite = ({ value, at }: Mirrored): Trial => ({
    name: HIDING,
    value: graph.asReal(graph.apply('finite', value)),
    isRight: (result, i) => result === OPERATIONS.finite(inRange(at(i))),
  });
  const negated: Mirrored = { value: close.value.negatedIf(true), at: (i) => -close.at(i) };
  const atEdges = [apply('div', edge, otherEdge), apply('div', constant(1), edge), apply('sqrt', edge)];
  const suspects = [1, Number.NaN, Infinity].map((term) => apply('add', extreme, constant(term)));
  return [
    ...(['add', 'mul', 'div'] as const).map((op) => near(op, apply(op, a, next(a)))),
    near('sqrt', apply('sqrt', a)),
    near('differences', apply('add', next(close), negated), 0),
    ...(precision === 'f64' ? atEdges : []).map((one) => near('quotients or roots of extreme numbers', one)),
    ...[extreme, apply('mul', extreme, extreme), ...suspects].map(toldFromFinite),
  ];
}

/** What the driver does wrong, or nothing. */
export async function selfTest(precision: Precision, backend: GpuBackend): Promise<string> {
  const trials = trialsOf(precision);
  const buffer: Buffer = { name: 'results', length: SAMPLES * trials.length, kind: 'real', initial: [] };
  const stores = trials.map(({ value }, k) => ({ access: { buffer, base: k * SAMPLES, steps: [1] }, value }));
  const kernel = schedule({ name: 'self-test', size: [SAMPLES], axis: 0, stores });
  await backend.prepare({ kernels: [kernel] });
  backend.launch([kernel]);
  const results = await backend.read(buffer, 0, buffer.length);
  const resultsOf = (k: number): BufferValues => results.subarray(k * SAMPLES, (k + 1) * SAMPLES);
  const failed = trials.filter(({ isRight }, k) => !resultsOf(k).every(isRight));
  const inexact = [...new Set(failed.map(({ name }) => name))].filter((name) => name !== HIDING);
  if (inexact.length === 0) return failed.length > 0 ? HIDING : '';
  return `loses ${precision === 'mixed' || precision === 'df64' ? 'the extra ' : ''}digits in ${inexact.join(', ')}`;
}
