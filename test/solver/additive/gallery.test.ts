import { expect, test } from 'vitest';
import brusselator from '../../../examples/gallery/brusselator.js';
import cavity from '../../../examples/gallery/cavity.js';
import detonation from '../../../examples/gallery/detonation.js';
import { run } from '../../../src/index.js';
import { CPU, distance, largest, variable } from '../../support/cases.js';
import { SLOW } from '../../support/tags.js';

/** Table I of Ghia, Ghia and Shin (1982), for Re = 100: the height, and the velocity there on the vertical centre line. */
const GHIA = [
  [0.0547, -0.03717],
  [0.0625, -0.04192],
  [0.0703, -0.04775],
  [0.1016, -0.06434],
  [0.1719, -0.1015],
  [0.2813, -0.15662],
  [0.4531, -0.2109],
  [0.5, -0.20581],
  [0.6172, -0.13641],
  [0.7344, 0.00332],
  [0.8516, 0.23151],
  [0.9531, 0.68717],
  [0.9609, 0.73722],
  [0.9688, 0.78871],
  [0.9766, 0.84123],
];

test("the cavity comes to rest at Ghia's velocities", SLOW, async () => {
  const [cells, mach] = [32, 0.01];
  const { values, isSteady, step } = await run(cavity({ cells, mach }), CPU);
  const speedAt = (point) => values[4 * point + 1] / values[4 * point] / mach;
  const onCentre = (row) => (speedAt((row + 0.5) * cells - 1) + speedAt((row + 0.5) * cells)) / 2;
  const found = GHIA.map(([y]) => {
    const [row, rest] = [Math.floor(y * cells - 0.5), (y * cells - 0.5) % 1];
    return (1 - rest) * onCentre(row) + rest * onCentre(row + 1);
  });
  expect(isSteady).toBe(true);
  expect(step).toBeLessThan(200);
  expect(
    distance(
      found,
      GHIA.map(([, u]) => u),
    ),
  ).toBeLessThan(0.008);
});

test('the detonation runs at the speed of Chapman and Jouguet', SLOW, async () => {
  const frontAt = async (end) => {
    const result = await run(detonation({ end }), CPU);
    return result.grid[0][variable(result, 0).findLastIndex((density) => density > 1.3)];
  };
  const release = ((1.4 ** 2 - 1) * 25) / 2;
  const exact = Math.sqrt(1.4 + release) + Math.sqrt(release);
  expect(((await frontAt(0.1)) - (await frontAt(0.03))) / 0.07 / exact).toBeCloseTo(1, 2);
});

test("the Brusselator's pattern is that of explicit steps", SLOW, async () => {
  const small = { cells: 48, end: 6, outputs: 1 };
  const [explicit, implicit] = [
    await run(brusselator({ ...small, implicit: null, tolerance: null }), CPU),
    await run(brusselator({ ...small, tolerance: 1e-5 }), CPU),
  ];
  expect(largest(variable(explicit, 0)) - 4.5).toBeGreaterThan(1);
  expect(distance(implicit.values, explicit.values)).toBeLessThan(0.02);
  expect(implicit.step).toBeLessThan(explicit.step / 2);
});
