import { expect, test } from 'vitest';
import { distanceFromGhia } from '../../../bench/validation/ghia.js';
import brusselator from '../../../examples/gallery/brusselator.js';
import cavity from '../../../examples/gallery/cavity.js';
import detonation from '../../../examples/gallery/detonation.js';
import { run } from '../../../src/index.js';
import { CPU, distance, largest, variable } from '../../support/cases.js';
import { SLOW } from '../../support/tags.js';

test("the cavity comes to rest at Ghia's velocities", SLOW, async () => {
  const result = await run(cavity({ cells: 32, mach: 0.01 }), CPU);
  expect(result.isSteady).toBe(true);
  expect(result.step).toBeLessThan(100);
  expect(distanceFromGhia(result, 0.01)).toBeLessThan(0.008);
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
