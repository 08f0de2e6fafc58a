/** Tries the operations of an arithmetic on a device, since a driver is free to break double-float. */
import { times } from '../../arrays.js';
import { Graph, type Operation } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { schedule } from '../../compiler/schedule.js';
import type { Backend } from '../backend.js';

const SAMPLES = 256;
/** Sound double-float is several times better than this, and f32 a million times worse. */
const TOLERANCE = 2e-13;

const EXACT: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  sqrt: Math.sqrt,
};

/** The operations that miss the tolerance. */
export async function brokenOperations(
  load: (kernels: readonly Schedule[]) => Promise<Backend>,
): Promise<string[]> {
  const values = times(SAMPLES + 1, (i) => Math.exp(8 * Math.sin(i * i)));
  const checks = Object.entries(EXACT) as [Operation, (a: number, b: number) => number][];
  const initial = [{ first: 0, values }];
  const inputs: Buffer = { name: 'samples', length: values.length, kind: 'real', initial };
  const outputs: Buffer = { name: 'results', length: SAMPLES * checks.length, kind: 'real', initial: [] };
  const graph = new Graph(0);
  const operands = [0, 1].map((base) => graph.load({ buffer: inputs, base, steps: [1] }));
  const stores = checks.map(([op, exact], k) => ({
    access: { buffer: outputs, base: k * SAMPLES, steps: [1] },
    value: graph.apply(op, ...operands.slice(0, exact.length)),
  }));
  const kernel = schedule({ name: 'self-test', size: [SAMPLES], axis: 0, stores });
  const backend = await load([kernel]);
  backend.launch([kernel]);
  const results = await backend.read(outputs, 0, outputs.length);
  const holds = (exact: (a: number, b: number) => number, k: number): boolean =>
    times(SAMPLES, (i) => results[k * SAMPLES + i] / exact(values[i], values[i + 1])).every(
      (ratio) => Math.abs(ratio - 1) < TOLERANCE,
    );
  return checks.flatMap(([op, exact], k) => (holds(exact, k) ? [] : op));
}
