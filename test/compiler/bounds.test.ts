import fc from 'fast-check';
import { expect, test } from 'vitest';
import { leastOf } from '../../src/compiler/bounds.js';
import { Graph, OPERATIONS } from '../../src/compiler/graph.js';
import { realBuffer } from '../../src/kernels/field.js';

const input = realBuffer('input', 2);
const loadsOf = (graph) => [0, 1].map((base) => graph.load({ buffer: input, base, steps: [1] }));

test('a square keeps a sum above its constant, and a product of neighbours does not', () => {
  const graph = new Graph(0);
  const [x] = loadsOf(graph);
  const plusTwo = (factor) => graph.apply('add', graph.constant(2), graph.apply('mul', x, factor));
  expect([x, x.shifted(1), x.negatedIf(true)].map(plusTwo).map(leastOf)).toEqual([2, -Infinity, -Infinity]);
  expect(leastOf(graph.apply('mul', plusTwo(x), plusTwo(x).shifted(1)))).toBe(4);
});

test('no value of a random graph falls below its bound', () => {
  const op = fc.constantFrom('add', 'mul', 'div', 'min', 'max', 'abs', 'sqrt');
  const steps = fc.array(fc.tuple(op, fc.nat(), fc.nat(), fc.nat(4)), { minLength: 12, maxLength: 12 });
  const number = fc.integer({ min: -40, max: 40 }).map((n) => (n + 0.5) / 8);
  let bounded = 0;
  fc.assert(
    fc.property(steps, fc.tuple(number, number, number), (given, [x, y, c]) => {
      const graph = new Graph(0);
      const [scalars, values] = [
        [...loadsOf(graph), graph.constant(c)],
        [x, y, c],
      ];
      for (const [op, i, j, sign] of given) {
        const places = [i, j].slice(0, OPERATIONS[op].length).map((k) => k % values.length);
        const result = graph.apply(op, ...places.map((k) => scalars[k])).negatedIf(sign === 0);
        const value = (sign === 0 ? -1 : 1) * OPERATIONS[op](...places.map((k) => values[k]));
        if (!Number.isFinite(value)) return;
        expect(leastOf(result)).toBeLessThanOrEqual(value + 1e-9 * Math.abs(value));
        bounded += Number(result.constant === undefined && leastOf(result) >= 0);
        scalars.push(result);
        values.push(value);
      }
    }),
    { seed: 3, numRuns: 500 },
  );
  expect(bounded).toBeGreaterThan(500);
});
