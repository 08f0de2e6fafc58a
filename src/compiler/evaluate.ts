/** Evaluates a formula on the host, in f64, for the few that are needed before or after a run. */
import { times } from '../arrays.js';
import { Graph, OPERATIONS, type Operation, type Scalar, termsOf } from './graph.js';

/** `formula` calls a program's functions on some inputs. The result is valid until the next call. */
export function onHost(
  count: number,
  formula: (graph: Graph, inputs: readonly Scalar[]) => readonly Scalar[],
): (inputs: ArrayLike<number>) => Float64Array {
  const graph = new Graph(-1);
  const variables = times(count, (i) => graph.index(i));
  const outputs = formula(graph, variables);
  const terms = termsOf(outputs);
  const values = new Float64Array((terms.at(-1)?.id ?? 0) + 1);
  const results = new Float64Array(outputs.length);
  for (const term of terms) if (term.op === 'constant') values[term.id] = term.value;
  const placeOf = ({ term, negated }: Scalar): number[] => [term.id, negated ? -1 : 1];
  const steps = terms.flatMap((term) => {
    if (term.op === 'constant') return [];
    const [a = 0, signA = 0, b = 0, signB = 0, c = 0, signC = 0] = term.operands.flatMap(placeOf);
    return { op: term.op, id: term.id, a: term.op === 'index' ? term.axis : a, signA, b, signB, c, signC };
  });
  return (inputs) => {
    // This runs for every point of a grid, so the usual operations are not called through the table.
    for (const { op, id, a, signA, b, signB, c, signC } of steps) {
      if (op === 'mul') values[id] = signA * values[a] * signB * values[b];
      else if (op === 'add') values[id] = signA * values[a] + signB * values[b];
      else if (op === 'index') values[id] = inputs[a];
      else values[id] = OPERATIONS[op as Operation](signA * values[a], signB * values[b], signC * values[c]);
    }
    for (let i = 0; i < results.length; i++)
      results[i] = (outputs[i].negated ? -1 : 1) * values[outputs[i].term.id];
    return results;
  };
}
