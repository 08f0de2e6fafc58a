import { expect, test } from 'vitest';
import { splineOnto } from '../../src/index.js';
import { bandSolver } from '../../src/numerics/band.js';
import { resample } from '../../src/numerics/resample.js';
import { cells, distance, observedOrder, sample, wave } from '../support/cases.js';

test('a band system that needs pivoting is solved', () => {
  const band = [
    [0, 0, 3, 1],
    [0, 4, 1, 5],
    [9, 2, 6, 5],
    [3, 5, 8, 9],
    [7, 9, 3, 2],
    [3, 8, 4, 6],
    [2, 4, 4, 0],
  ];
  const x = bandSolver(band, 2)([7, 6, 5, 4, 3, 2, 1]);
  expect(distance(x, [4.66912, -7.00737, -1.13382, -3.24088, 6.29092, 10.616, -13.5114])).toBeLessThan(5e-5);
});

test('a natural spline through three points has its known values', () => {
  expect(
    distance(splineOnto([[0, 0.5, 1, 2]], { grid: [[0, 1, 2]], values: [0, 1, 0] }), [0, 0.6875, 1, 0]),
  ).toBeLessThan(1e-15);
});

test('a spline through uneven points has fourth order in two dimensions', async () => {
  const at = (x, y) => [wave(x) * wave(y / 2), x + y];
  const grid = [cells(37), cells(23)];
  const errorAt = (n) => {
    const knots = Array.from({ length: n + 1 }, (_, i) => (i / n + (i / n) ** 2) / 2);
    return distance(
      splineOnto(grid, { grid: [knots, knots], values: sample([knots, knots], at) }),
      sample(grid, at),
    );
  };
  expect(await observedOrder(errorAt, 16)).toBeGreaterThan(3.8);
});

test('a grid that reaches past its table is refused', () => {
  expect(() => splineOnto([[0, 3]], { grid: [[0, 1]], values: [0, 1] })).toThrow(
    'covers 0 to 1 along axis 0, but the grid has a point at 3',
  );
});

test.each([
  [true, 6],
  [false, 4],
])('resampling with periodic %s has order %i', async (periodic, order) => {
  const at = (x, y) => wave(x + y + 0.1);
  const errorAt = (n) => {
    const edges = [periodic, periodic];
    return distance(
      resample(sample([cells(2 * n), cells(n)], at), [2 * n, n], [n, 2 * n], edges),
      sample([cells(n), cells(2 * n)], at),
    );
  };
  expect(await observedOrder(errorAt, 16)).toBeGreaterThan(order - 0.2);
});
