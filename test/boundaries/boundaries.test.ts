import { describe, expect, test } from 'vitest';
import { createSimulation, run } from '../../src/index.js';
import {
  ADR,
  BOTH,
  CPU,
  cells,
  distance,
  faces,
  gas,
  makeCase,
  runWithWarnings,
  variable,
} from '../support/cases.js';

test.each([1, 2, 3, 4, 5])(
  'extrapolation of degree %i lets a polynomial of that degree pass exactly',
  async (degree) => {
    const at = (t) => (x) => (x - t - 0.3) ** degree;
    const given = makeCase({
      model: ADR,
      grid: [cells(12)],
      initial: at(0),
      exact: at(0.01),
      physics: { advection: 1 },
      end: 0.01,
      steps: 20,
      boundary: faces('extrapolate-polynomial', 1, { degree }),
      solver: { hyp_space_scheme: 'upw5' },
    });
    expect((await run(given, CPU)).errors.linf).toBeLessThan(1e-11);
    const lower = faces('extrapolate-polynomial', 1, { degree: degree - 1 });
    expect((await run({ ...given, boundaries: lower }, CPU)).errors.linf).toBeGreaterThan(1e-6);
  },
);

test('a sponge damps at a rate that grows across it', async () => {
  const sponge = { type: 'sponge', axis: 0, side: 'high', extent: [[0, 0.5]], values: [2] };
  const exact = (x) => 2 - Math.exp(-Math.max(0, 1 - 2 * x));
  const given = makeCase({
    model: ADR,
    grid: [cells(10)],
    initial: () => 1,
    exact,
    boundary: [...faces('periodic', 1), sponge],
    end: 1,
    steps: 100,
  });
  expect((await run(given, CPU)).errors.linf).toBeLessThan(1e-10);
});

describe.each(BOTH)('on the $backend', (options) => {
  test("a thermal wall changes its temperature at its data's times, point by point", async () => {
    const data = { times: [0, 0.0105], levels: [Array(6).fill(1), [1, 1, 1, 1, 1, 2]] };
    const walls = faces('slip-wall', 2).with(2, { type: 'thermal-noslip-wall', axis: 1, side: 'low', data });
    const given = makeCase({
      model: 'navierstokes2d',
      grid: [cells(6), cells(8)],
      initial: () => gas(1, [0, 0], 1),
      boundary: walls,
      end: 0.001,
      steps: 1,
      solver: { hyp_space_scheme: '1' },
    });
    const simulation = await createSimulation(given, options);
    await simulation.step(10);
    expect(distance((await simulation.state()).values, given.initial)).toBeLessThan(1e-6);
    await simulation.step();
    const energy = variable(await simulation.state(), 3);
    simulation.dispose();
    expect(energy[5] - 2.5).toBeGreaterThan(1e-3);
    expect(energy[0]).toBeCloseTo(2.5, 5);
  });

  test('a turbulent inflow carries its levels into the grid, one after another', async () => {
    const levels = [0.1, -0.2].map((shear) => Array(3).fill([0, 0, shear, 0]).flat());
    const inflow = {
      type: 'turbulent-supersonic-inflow',
      axis: 0,
      side: 'low',
      density: 1,
      velocity: [Math.PI, 0],
      pressure: 1,
      data: { levels },
    };
    const given = makeCase({
      model: 'navierstokes2d',
      grid: [cells(90, 0, 3 * Math.PI), cells(3)],
      initial: () => gas(1, [Math.PI, 0], 1),
      end: 3,
      steps: 300,
      boundary: faces('periodic', 2)
        .with(0, inflow)
        .with(1, { type: 'supersonic-outflow', axis: 0, side: 'high' }),
    });
    const shear = variable(await run(given, options), 2);
    expect(distance([shear[15], shear[45], shear[72]], [0.1, -0.2, 0.1])).toBeLessThan(2e-3);
  });
});

test('a face that is covered in part is refused, unless HyPar is matched', async () => {
  const boundary = faces('periodic', 2).with(2, {
    type: 'periodic',
    axis: 1,
    side: 'low',
    extent: [
      [0, 0.5],
      [0, 0],
    ],
  });
  const given = { model: ADR, grid: [cells(4), cells(4)], initial: () => 1, boundary, end: 1, steps: 1 };
  const message = 'no zone covers the low face of axis 1 (face 1) at point (2, 0)';
  await expect(run(makeCase(given), CPU)).rejects.toThrow(message);
  const { warnings } = await runWithWarnings(makeCase({ ...given, solver: { match_hypar: true } }));
  expect(warnings).toEqual([expect.stringContaining(message)]);
});

test.each([
  [{ type: 'thermal-slip-wall' }, 'needs data'],
  [{ type: 'thermal-slip-wall', data: { levels: [[1, 1]] } }, 'has 2 numbers, but the face needs 1'],
  [{ type: 'thermal-slip-wall', data: { levels: [[1], [1]], times: [1, 0] } }, 'in increasing order'],
  [{ type: 'shallow-water-slip-wall' }, 'is a boundary for shallow-water models'],
  [{ type: 'sponge', values: [1, 0, 1] }, 'a sponge needs an extent'],
  [{ type: 'extrapolate-polynomial', degree: 6 }, 'needs more than the 6 points'],
])('%j is refused', async (zone, message) => {
  const boundary = [...faces('periodic', 1), { axis: 0, side: 'low', ...zone }];
  await expect(
    run(
      makeCase({ model: 'euler1d', grid: [cells(6)], initial: () => [1, 0, 1], boundary, end: 1, steps: 1 }),
      CPU,
    ),
  ).rejects.toThrow(message);
});
