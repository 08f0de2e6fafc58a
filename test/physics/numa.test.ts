import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { G, R, standard } from '../support/atmospheres.js';
import { BOTH, CPU, cells, faces, largest, makeCase, mean, variable, wave } from '../support/cases.js';
import { solved } from '../support/modules.js';

const solver = { hyp_interp_type: 'components' };

test.each(BOTH)(
  'a sound wave of a thousandth of a pascal goes once round, on the $backend',
  async (options) => {
    const sound = Math.sqrt(1.4 * 287.058 * 288.15);
    const given = makeCase({
      model: 'numa2d',
      grid: [cells(40, 0, sound), cells(3, 0, 30)],
      physics: { g: 0 },
      end: 1,
      steps: 100,
      solver,
      initial: (x) => [1, sound, 0, 288.15].map((factor) => 1e-8 * factor * wave(x / sound)),
      boundary: [...faces('periodic', 2).slice(0, 2), ...faces('numa-nfbc', 2).slice(2)],
    });
    expect((await run({ ...given, exact: given.initial }, options)).errors.linf).toBeLessThan(1e-4);
  },
);

test("shear decays at the rate of the viscosity, once HyPar's quirk is mended", async () => {
  const given = makeCase({
    model: 'numa2d',
    grid: [cells(4, 0, 1e3), cells(32, 0, 1e3)],
    physics: { g: 0, mu: 1e4 },
    end: 1,
    steps: 100,
    initial: (_, z) => [0, 1e-3 * wave(z / 1e3), 0, 0],
    solver: {
      ...solver,
      par_space_type: 'nonconservative-2stage',
      par_space_scheme: '4',
      ghost: 4,
      match_hypar: false,
    },
  });
  const speed = (values) => largest(variable({ values, nvars: 4 }, 1));
  expect(speed((await run(given, CPU)).values) / speed(given.initial)).toBeCloseTo(
    Math.exp(-1e4 * (2e-3 * Math.PI) ** 2),
    3,
  );
});

const SLAB = {
  model: 'numa2d',
  domain: Array(2).fill([0, 2e4]),
  cells: [3, 30],
  boundaries: { x: 'periodic', y: 'numa-nfbc' },
  end: 100,
};

test('another atmosphere than that of the keywords stays at rest', async () => {
  const heatAt = (pressure) => (1e5 / R) * (pressure / 1e5) ** (1 / 1.4);
  const result = await solved({
    ...SLAB,
    physics: { R, g: G, Pref: 1e5, Tref: 300 },
    initial(_, z) {
      const [{ density, pressure }, named] = [
        standard(z),
        (1 - (G * z) / (3.5 * R * 300)) ** 2.5 * heatAt(1e5),
      ];
      return [density - named / 300, 0, 0, heatAt(pressure) - named];
    },
  });
  expect(largest(variable(result, 2))).toBeLessThan(1e-12);
});

test('walls keep the heat of a stable atmosphere, which cannot be periodic upwards', async () => {
  const problem = { ...SLAB, physics: { init_atmos: 2 }, initial: (_, z) => [0, 0, wave(z / 4e4), 0] };
  const heat = variable(await solved(problem), 3);
  expect(Math.abs(mean(heat))).toBeLessThan(1e-13 * largest(heat));
  await expect(solved({ ...problem, boundaries: 'periodic' })).rejects.toThrow('cannot be periodic');
});

test.each([
  [{}, 2000],
  [{ implicit: 'sound' }, 400],
])('with %j, a warm bubble has no cold rim, and stays warm', async (entries, mostSteps) => {
  const densityAt = (z) => (1e5 / (R * 300)) * (1 - (G * z) / (3.5 * R * 300)) ** 2.5;
  const result = await solved({
    model: 'numa2d',
    physics: { R, g: G, Pref: 1e5, Tref: 300 },
    domain: Array(2).fill([0, 1000]),
    cells: 16,
    initial: (x, z) => [Math.hypot(x - 500, z - 350) < 200 ? (-densityAt(z) * 0.5) / 300.5 : 0, 0, 0, 0],
    boundaries: 'numa-nfbc',
    end: 100,
    ...entries,
  });
  const warmth = variable(result, 0).map(
    (excess, i) => (result.values[4 * i + 3] - 300 * excess) / (densityAt(result.grid[1][i >> 4]) + excess),
  );
  expect(Math.min(...warmth)).toBeGreaterThan(-0.005);
  expect(Math.max(...warmth)).toBeCloseTo(0.5, 1);
  expect(result.step).toBeLessThan(mostSteps);
});

test('shear decays on three axes too', async () => {
  const { values, given } = await solved({
    model: 'numa3d',
    domain: Array(3).fill([0, 1e3]),
    cells: [3, 3, 32],
    physics: { g: 0, mu: 1e4, Omega: 0 },
    boundaries: 'periodic',
    initial: (_x, _y, z) => [0, 1e-3 * wave(z / 1e3), 0, 0, 0],
    end: 0.3,
  });
  expect(largest(values) / largest(given.initial)).toBeCloseTo(Math.exp(-3e3 * (2e-3 * Math.PI) ** 2), 4);
});
