import { describe, expect, test } from 'vitest';
import { clustered, defineCase, sweep } from '../../src/index.js';
import { ADR, BOTH, CPU, distance, largest, mean, observedOrder, variable } from '../support/cases.js';
import { box, pressuresOf, solved } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

const { cos, exp, sin, sqrt } = Math;
const HEAT = { model: ADR, domain: box(1), physics: { diffusion: 1 }, cells: 16, end: 0.1 };

describe.each(BOTH)('on the $backend', (options) => {
  test('values and gradients follow functions of the place and the time', slowOnGpu(options), async () => {
    const exact = (t) => (x, y) => exp(-5 * t) * sin(x + 2 * y);
    const boundaries = {
      all: { type: 'dirichlet', values: ({ x, y, t }) => exact(t)(x, y) },
      left: { type: 'neumann', gradient: ({ y, t }) => -exp(-5 * t) * cos(2 * y) },
    };
    const problem = {
      ...HEAT,
      domain: box(2),
      physics: { diffusion: [1, 1] },
      initial: exact(0),
      exact,
      boundaries,
    };
    expect((await solved(problem, options)).errors.linf).toBeLessThan(2e-3);
  });
});

test.each([{}, { implicit: 'diffusion', tolerance: 1e-7 }, { grid: { x: clustered({ at: 0, ratio: 3 }) } }])(
  'a gradient along the outward normal converges at second order, with %o',
  async (change) => {
    const exact = (t) => (x) => exp(-t) * sin(x);
    const boundaries = { type: 'neumann', gradient: ({ x, t }) => (2 * x - 1) * exp(-t) * cos(x) };
    const errorAt = async (cells) =>
      (await solved({ ...HEAT, ...change, cells, initial: exact(0), exact, boundaries })).errors.linf;
    expect(await observedOrder(errorAt, 24)).toBeGreaterThan(1.8);
  },
);

test('members of a batch keep their own varying values', async () => {
  const inflow = defineCase({ size: 1 }, ({ size }) => ({
    ...HEAT,
    physics: { advection: 1 },
    cells: 50,
    initial: () => 0,
    boundaries: { left: { type: 'dirichlet', values: ({ t }) => size * t * t }, right: 'extrapolate' },
    end: 0.5,
  }));
  const outcomes = await sweep([inflow({ size: 1 }), inflow({ size: 3 })], CPU);
  expect(outcomes.map(({ result }) => result.values[10] / 0.29 ** 2)).toEqual([
    expect.closeTo(1, 2),
    expect.closeTo(3, 2),
  ]);
});

describe('between walls that conduct heat', () => {
  const SLOT = {
    model: 'navierstokes2d',
    domain: box(2),
    cells: [16, 3],
    physics: { Re: 4, upwinding: 'rusanov' },
    initial: () => ({ density: 1, pressure: 1 }),
    end: 8,
  };
  const temperaturesOf = (result) =>
    pressuresOf(result).map((pressure, i) => pressure / result.values[4 * i]);
  // The conductivity goes as T^0.76, so T^1.76 is linear.
  const steady = (x) => (1 + (1.5 ** 1.76 - 1) * x) ** (1 / 1.76);

  test.each([
    { type: 'isothermal-wall', temperature: 1.5 },
    { type: 'heated-wall', temperature_gradient: (1.5 ** 1.76 - 1) / 1.76 / 1.5 ** 0.76 },
  ])('$type gives the steady temperature, and loses no gas', async (right) => {
    const boundaries = { left: { type: 'isothermal-wall', temperature: 1 }, right, y: 'periodic' };
    const result = await solved({ ...SLOT, boundaries });
    expect(distance(temperaturesOf(result).subarray(0, 16), result.grid[0].map(steady))).toBeLessThan(2e-3);
    expect(mean(variable(result, 0))).toBeCloseTo(1, 13);
  });
});

test('a wave leaves a lake with a sloping bed, which stays at rest without one', async () => {
  const bed = (x) => 0.02 * x;
  const lake = {
    model: 'shallow-water-1d',
    domain: box(1, -1, 1),
    cells: 100,
    fields: { topography: bed },
    boundaries: 'non-reflecting',
    end: 2,
  };
  const withWave = (height) =>
    solved({ ...lake, initial: (x) => ({ depth: 1 - bed(x) + height * exp(-100 * x * x) }) });
  const surfaceOf = (result) => variable(result, 0).map((depth, i) => depth + bed(result.grid[0][i]) - 1);
  expect(largest(surfaceOf(await withWave(0)))).toBeLessThan(1e-13);
  expect(largest(surfaceOf(await withWave(0.01))) / 0.005).toBeLessThan(0.002);
});

test.each([
  [
    { type: 'dirichlet', values: (t) => sin(t) },
    /boundaries: values gets one object .* \(\{ x, y, t \}\) =>/,
  ],
  [{ type: 'dirichlet', values: (x, t) => x + t }, /values gets one object/],
  [{ type: 'dirichlet', values: ({ y }) => y }, /asks for y, but the domain has no such axis/],
  [
    { type: 'dirichlet', values: ({ t }) => sqrt(0.05 - t) },
    /"NaN" is not a finite number. This is at x = 0, t = 0.05/,
  ],
  [{ type: 'dirichlet', values: ({ time }) => Number(time > 1) }, /asks for "time". Choose from/],
  [{ type: 'dirichlet', values: ({ r }) => Number(r < 1) }, /asks for r, but the case has no symmetry/],
  [{ type: 'neumann' }, /a neumann boundary needs gradient/],
  [{ type: 'neumann', gradient: [1, 2] }, /gradient needs 1 value, but has 2/],
  ['non-reflecting', /is a boundary for gas or shallow-water models/],
])('%o is refused', async (boundaries, message) => {
  await expect((async () => solved({ ...HEAT, initial: () => 0, boundaries }))()).rejects.toThrow(message);
});

test.each([
  [{ type: 'noslip-wall', temperature: 1 }, /For a temperature, choose the type isothermal-wall/],
  [{ type: 'isothermal-wall', temperature: 1 }, /needs a gas that conducts heat/],
  [{ type: 'isothermal-wall', temperature: ({ y }) => y - 0.5 }, /must be greater than 0/],
])('%o is refused in a layered, inviscid gas', async (boundaries, message) => {
  const problem = {
    model: 'navierstokes2d',
    domain: box(2),
    cells: 8,
    physics: { gravity: [0, 1] },
    initial: () => ({ density: 1, pressure: 1 }),
    end: 1,
  };
  await expect((async () => solved({ ...problem, boundaries }))()).rejects.toThrow(message);
});

test('super-time-steps follow a pulse that rises from next to nothing', async () => {
  const gradient = ({ t }) => exp(-(((t - 0.3) / 0.01) ** 2)) / (0.01 * sqrt(Math.PI));
  const boundaries = { left: { type: 'neumann', gradient }, right: 'extrapolate' };
  const result = await solved({ ...HEAT, initial: () => 0, superSteps: true, boundaries, end: 0.4 });
  expect(mean(result.values)).toBeCloseTo(1, 2);
});

test('a cfl that a compact scheme cannot stand is refused', async () => {
  const problem = { ...HEAT, physics: { advection: 1 }, initial: () => 0, scheme: 'cupw5', cfl: 1.3 };
  await expect(solved(problem)).rejects.toThrow('stand only 0.892. Make cfl less than 0.85');
});
