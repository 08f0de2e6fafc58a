import { describe, expect, test } from 'vitest';
import { times } from '../../src/arrays.js';
import { defineCase, run, sweep } from '../../src/index.js';
import { G, isothermal, standard, twoLayers } from '../support/atmospheres.js';
import {
  CPU,
  cells,
  distance,
  GPU,
  gas,
  largest,
  makeCase,
  mean,
  observedOrder,
  runWithWarnings,
  variable,
  wave,
} from '../support/cases.js';
import { pressuresOf, solved } from '../support/modules.js';

const HEIGHT = 3e4;
const TUBE = {
  model: 'euler1d',
  physics: { gravity: G },
  domain: [[0, HEIGHT]],
  cells: 29,
  initial: standard,
  boundaries: 'slip-wall',
  end: 200,
};
const BOX = {
  ...TUBE,
  model: 'euler2d',
  physics: { gravity: [0, G] },
  domain: Array(2).fill([0, HEIGHT]),
  cells: [6, 20],
  initial: (_, y) => standard(y),
  end: 50,
};
const withTop = (right) => ({ ...TUBE, boundaries: { left: 'slip-wall', right } });

const velocities = (result, axis = 0) =>
  variable(result, 1 + axis).map((momentum, i) => momentum / result.values[i * result.nvars]);

describe('an atmosphere in SI units', () => {
  test.each(
    Object.entries({
      'with a jump within a cell': { ...TUBE, domain: [[0, 10]], initial: twoLayers(3.7), end: 0.1 },
      'on a stretched grid': {
        ...TUBE,
        grid: { x: times(30, (i) => (HEIGHT * (1.05 ** i - 1)) / (1.05 ** 29 - 1)) },
      },
      'in a sphere': { ...TUBE, symmetry: 'spherical', boundaries: { right: 'slip-wall' } },
      'under steger-warming': { ...TUBE, physics: { gravity: G, upwinding: 'steger-warming' } },
      'under a compact scheme': { ...TUBE, scheme: 'crweno5' },
      'under finite volumes of first order': { ...TUBE, scheme: '1', riemann: 'hll' },
      'under implicit steps': { ...TUBE, implicit: ['sound'] },
      'between open sides': { ...TUBE, boundaries: { left: 'extrapolate', right: 'non-reflecting' } },
      'under a given pressure': withTop({ type: 'subsonic-outflow', pressure: standard(HEIGHT).pressure }),
      'under a sponge': {
        ...withTop(['slip-wall', { type: 'sponge', ...standard(HEIGHT), extent: [[2e4, HEIGHT]] }]),
        end: 20,
      },
      'with a wind': {
        ...BOX,
        initial: (_, y) => ({ ...standard(y), velocity: [20, 0] }),
        boundaries: { x: 'periodic', y: 'slip-wall' },
      },
      'under tilted gravity, whatever HB names': {
        ...BOX,
        model: 'navierstokes2d',
        physics: { gravity: [0.6 * G, -0.8 * G], HB: 2 },
        cells: 20,
        initial: (x, y) => standard(0.6 * x + 0.8 * (HEIGHT - y)),
      },
    }),
  )('stays at rest %s', async (_, problem) => {
    const result = await solved(problem);
    expect(largest(velocities(result, problem.domain.length - 1))).toBeLessThan(1e-10);
  });

  test('stays at rest in f32', async () => {
    expect(largest(velocities(await solved(TUBE, { ...GPU, precision: 'f32' })))).toBeLessThan(1e-3);
  });

  test('carries a faint sound as it does a louder one, and alike in a batch', async () => {
    const sounding = (height) =>
      defineCase({
        ...TUBE,
        cells: 60,
        initial(z) {
          const { density, pressure } = isothermal(z);
          return { density, pressure: pressure * (1 + height * Math.exp(-(((z - 15e3) / 2e3) ** 2))) };
        },
        end: 20,
      })();
    const [faint, loud] = (await sweep([sounding(1e-7), sounding(1e-4)], CPU)).map(({ result }) => result);
    const [expected, found] = [velocities(loud), velocities(faint).map((speed) => 1e3 * speed)];
    expect(distance(found, expected)).toBeLessThan(0.01 * largest(expected));
    expect((await run(sounding(1e-4), CPU)).values).toEqual(loud.values);
  });

  test.each([
    [{ ...TUBE, scheme: 'fd2' }, 'fd2 does not go with an atmosphere'],
    [{ ...TUBE, boundaries: { type: 'extrapolate-polynomial', degree: 1 } }, 'would sink through a floor'],
    [
      { ...BOX, model: 'navierstokes2d', physics: { gravity: [0, G], HB: 0 } },
      'Leave out either HB or gravity',
    ],
  ])('is refused where it could not rest: %#', async (problem, message) => {
    await expect(solved(problem)).rejects.toThrow(message);
  });
});

describe('gas that no pressure bears', () => {
  const FALL = { model: 'euler1d', physics: { gravity: 1 }, domain: [[0, 1]], cells: 40, end: 0.3 };

  test.each([
    ['periodic', 1],
    ['extrapolate', 1],
    ['periodic', 1e-6],
  ])('falls freely between %s sides at a pressure of %d', async (boundaries, pressure) => {
    const result = await solved({ ...FALL, boundaries, initial: () => ({ density: 1, pressure }) });
    expect(distance(variable(result, 0), Array(40).fill(1))).toBeLessThan(1e-13);
    expect(distance(velocities(result), Array(40).fill(-0.3))).toBeLessThan(1e-13);
    expect(largest(pressuresOf(result).map((found) => found / pressure - 1))).toBeLessThan(1e-9);
  });

  test('falls onto a floor and leaves a vacuum, however cold it is', async () => {
    const initial = () => ({ density: 1, pressure: 1e-12 });
    const result = await solved({ ...FALL, boundaries: 'slip-wall', initial });
    expect(velocities(result)[20]).toBeCloseTo(-0.3, 8);
    expect(mean(variable(result, 0))).toBeCloseTo(1, 12);
  });

  test('keeps the fifth order', async () => {
    const densityAt = (x) => 1 + 0.3 * wave(x - wave(x) / (2 * Math.PI ** 2));
    const errorAt = async (count) => {
      const result = await solved({
        ...FALL,
        cells: count,
        dt: 1e-3,
        solver: { time_scheme_type: '44' },
        initial: (x) => ({ density: densityAt(x), pressure: 1 }),
      });
      return distance(
        variable(result, 0),
        cells(count).map((x) => densityAt(x + 0.3 ** 2 / 2)),
      );
    };
    expect(await observedOrder(errorAt, 160)).toBeGreaterThan(4.7);
  });
});

test("HyPar's gravity gives way where it is wrong, and the run says so", async () => {
  const falling = (solver) =>
    makeCase({
      model: 'euler1d',
      grid: [cells(20)],
      physics: { gravity: 1 },
      initial: () => gas(1, [0], 1),
      end: 0.5,
      steps: 25,
      solver,
    });
  const { values, warnings } = await runWithWarnings(falling({ match_hypar: undefined }));
  expect(values[1]).toBeCloseTo(-0.5, 12);
  expect(warnings.join()).toContain('gravity along a periodic axis loses mass');
  const matched = await run(falling({ match_hypar: true }), CPU);
  expect(Math.abs(mean(variable(matched, 0)) - 1)).toBeGreaterThan(1e-3);
});
