import { describe, expect, test } from 'vitest';
import { largest, variable } from '../support/cases.js';
import { box, solved } from '../support/modules.js';

/** The greatest error of the velocity, after a faint sound has crossed the light gas twenty times or so. */
async function stirring({ ratio, velocity = 0, ...problem }) {
  const result = await solved({
    model: 'euler1d',
    domain: box(1),
    cells: 40,
    initial: (x) => ({ density: x < 0.5 ? ratio : 1, velocity, pressure: 1 + 1e-12 * Math.sin(99 * x) }),
    end: 10,
    ...problem,
  });
  const density = variable(result, 0);
  return largest(variable(result, 1).map((momentum, i) => momentum / density[i] - velocity));
}

describe.each([1e3, 1e6])('sound of 1e-12 does not grow at a contact of ratio %d', (ratio) => {
  test.each([
    ['by default, between walls', { boundaries: 'slip-wall' }],
    ['that moves slowly', { velocity: 1e-4 }],
    ['at first order, with the longest fixed step', { scheme: '1', dt: 0.021 }],
    ['on three points', { scheme: 'weno3' }],
    ['with the hybrid compact scheme', { scheme: 'hcweno5', end: 5 }],
    ['with llf-char', { physics: { upwinding: 'llf-char' } }],
    ['with rf-char', { physics: { upwinding: 'rf-char' } }],
    ['with hllc', { riemann: 'hllc' }],
    ['in a plasma', { model: 'mhd', scheme: 'muscl3', riemann: 'hlld' }],
  ])('%s', async (_, problem) => {
    expect(await stirring({ ratio, ...problem })).toBeLessThan(1e-11);
  });
});

test('a heavy drop stays at rest on two axes', async () => {
  const initial = (x, y) => ({
    density: Math.hypot(x - 0.5, y - 0.45) < 0.3 ? 1e4 : 1,
    pressure: 1 + 1e-12 * Math.sin(99 * x + 71 * y * y),
  });
  const drop = { model: 'euler2d', domain: box(2), cells: 16, initial, end: 4 };
  expect(await stirring(drop)).toBeLessThan(1e-11);
});

test.each([1.5, 1000])('light gas stays at rest on a layer that is %d times as heavy', async (ratio) => {
  const gravity = 240;
  const initial = (z) => ({
    density: z < 50 ? ratio : 1,
    pressure: 1e5 + gravity * (z < 50 ? 50 + ratio * (50 - z) : 100 - z) + 1e-7 * Math.sin(z),
  });
  const layers = { domain: [[0, 100]], physics: { gravity }, boundaries: 'slip-wall', initial };
  expect(await stirring({ ...layers, end: ratio > 2 ? 10 : 60 })).toBeLessThan(1e-8);
});
