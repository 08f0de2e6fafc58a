import { expect, test } from 'vitest';
import { times } from '../../../src/arrays.js';
import { defineCase, karhunenLoeve, logNormalField, normal, uniform } from '../../../src/index.js';
import { streamOf } from '../../../src/numerics/streams.js';
import { mean } from '../../support/cases.js';
import { SLOW } from '../../support/tags.js';

const draw = (random, index, cells) =>
  random.draw(streamOf(index), { domain: cells.map(() => [1, 2]), cells });

test.each([
  ['Karhunen-Loeve', karhunenLoeve({ mean: 3, deviation: 2, length: 0.25, terms: 100 }), [64], Math.exp(-1)],
  [
    'uniform Karhunen-Loeve',
    karhunenLoeve({ mean: 3, deviation: 2, length: 1, terms: 200, coefficients: 'uniform' }),
    [64, 64],
    Math.exp(-0.25),
  ],
  ['log-normal', logNormalField({ mean: 3, deviation: 2, length: 0.25 }), [64], Math.exp(-1)],
  [
    'log-normal',
    logNormalField({ mean: 3, deviation: 2, length: 0.125, correlation: 'gaussian' }),
    [16, 12],
    Math.exp(-2),
  ],
  [
    'log-normal',
    logNormalField({ mean: 3, deviation: 2, length: 0.15, periodic: true }),
    [32, 32],
    Math.exp(-5 / 3),
  ],
])('a %s field has its mean, its deviation and its correlation', SLOW, (kind, field, cells, correlation) => {
  const pairs = times(3000, (index) => {
    const at = draw(field, index, cells);
    const values = [0, 0.25].map((gap) =>
      at(1.25 + 0.5 / cells[0] + gap, 1.5 + 0.5 / 2 ** Math.ceil(Math.log2(cells.at(-1)))),
    );
    return values.map((value) => ((kind === 'log-normal' ? Math.log(value) : value) - 3) / 2);
  });
  const found = [([a]) => a, ([a]) => a * a, ([a, b]) => a * b].map((of) => mean(pairs.map(of)));
  [0, 1, correlation].forEach((exact, i) => {
    expect(Math.abs(found[i] - exact)).toBeLessThan(0.09);
  });
});

test('a finer grid has the same log-normal field, with more detail', () => {
  const field = logNormalField({ deviation: 1, length: 0.2, correlation: 'gaussian' });
  const [coarse, fine, other] = [
    [0, [32, 16]],
    [0, [64, 32]],
    [1, [64, 32]],
  ].map(([index, cells]) => draw(field, index, cells));
  const gap = (a, b) =>
    mean(times(50, (i) => Math.abs(Math.log(a(1 + i / 50, 2 - i / 70) / b(1 + i / 50, 2 - i / 70)))));
  expect(gap(coarse, fine)).toBeLessThan(0.02);
  expect(gap(other, fine)).toBeGreaterThan(0.3);
});

test('outside a study, parameters have their central values, or those that are set', () => {
  const define = defineCase(
    {
      a: uniform(1, 3),
      list: [normal(5, 1), normal(6, 1)],
      field: logNormalField({ deviation: 1, length: 1 }),
    },
    ({ a, list, field }) => ({
      model: 'burgers',
      domain: [[0, 1]],
      cells: 3,
      initial: (x) => [a, ...list, field(x)],
      end: 1,
    }),
  );
  expect([define(), define({ a: 7 })].map(({ initial }) => [...initial.slice(0, 4)])).toEqual([
    [2, 5, 6, 1],
    [7, 5, 6, 1],
  ]);
  expect(() => uniform(2, 1)).toThrow(/at least 2/);
  expect(() => logNormalField({ sigma: 1, length: 1 })).toThrow(/unknown option "sigma"/);
});
