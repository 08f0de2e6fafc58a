import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import {
  CPU,
  cells,
  distance,
  GPU,
  largest,
  makeCase,
  mean,
  observedOrder,
  variable,
} from '../support/cases.js';

const bessel = (order, x) =>
  mean(cells(40, 0, Math.PI).map((angle) => Math.cos(order * angle - x * Math.sin(angle))));

/** P = J0(t) cos(theta), with t = exp(-tau). */
const polarised = (tau) => (theta) => {
  const t = Math.exp(-tau);
  const [j0, j1, cos] = [bessel(0, t), bessel(1, t), Math.cos(theta)];
  return [j0 * cos, 0, t * j1 * cos, 0, (t * t * (j0 ** 2 + j1 ** 2)) / 2 - t * j0 * j1 * cos ** 2];
};

const spacetime = (n, changes) =>
  makeCase({ model: 'gowdy', grid: [cells(n, 0, 2 * Math.PI)], end: 1, steps: 2 * n, ...changes });
const BESSEL = { initial: polarised(-1), exact: polarised(0), physics: { tau0: -1 } };

test.each([
  [{ par_space_scheme: '2', time_scheme: 'icn', time_scheme_type: '3', ko_dissipation: 0.1 }, 2],
  [{ par_space_scheme: '4' }, 4],
])('with %j the polarised Bessel solution is met at order %i', async (solver, order) => {
  const errorAt = async (n) => (await run(spacetime(n, { ...BESSEL, solver }), CPU)).errors.linf;
  expect(await observedOrder(errorAt, 32)).toBeCloseTo(order, 0.7);
});

test('the GPU meets it too', async () => {
  const given = spacetime(48, { ...BESSEL, solver: { par_space_scheme: '4' } });
  expect(distance((await run(given, GPU)).values, given.exact)).toBeLessThan(1e-4);
});

test.each([2, 4])('the constraint of an unpolarised spacetime converges at order %i', async (order) => {
  async function violationAt(n) {
    const initial = (theta) => [0, Math.cos(theta), Math.cos(theta), 0, 0];
    const result = await run(spacetime(n, { initial, solver: { par_space_scheme: `${order}` } }), CPU);
    const [P, Q, rateP, rateQ, lambda] = [0, 1, 2, 3, 4].map((v) => variable(result, v));
    const across = (f, i, k) => f[(i + k) % n] - f.at(i - k);
    const slope = (f, i) =>
      ((45 * across(f, i, 1) - 9 * across(f, i, 2) + across(f, i, 3)) * n) / (120 * Math.PI);
    return largest(
      P.map(
        (p, i) => slope(lambda, i) + 2 * (slope(P, i) * rateP[i] + Math.exp(2 * p) * slope(Q, i) * rateQ[i]),
      ),
    );
  }
  expect(await observedOrder(violationAt, 100)).toBeCloseTo(order, 0.7);
});
