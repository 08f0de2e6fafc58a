import { describe, expect, test } from 'vitest';
import { clustered, defineCase, run, wgsl } from '../../src/index.js';
import {
  ADR,
  BOTH,
  CPU,
  distance,
  GAMMA,
  largest,
  observedOrder,
  runWithWarnings,
  variable,
} from '../support/cases.js';
import { box, solved } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

const { exp, PI, sqrt } = Math;
const POWERS = [
  ['cylindrical', 1],
  ['spherical', 2],
];
const REST = { density: 1.3, pressure: 0.7 };
const BALL = {
  model: 'euler1d',
  symmetry: 'spherical',
  domain: box(1),
  cells: 32,
  initial: () => REST,
  boundaries: 'slip-wall',
  end: 0.5,
};
const CAN = { ...BALL, model: 'navierstokes2d', symmetry: 'cylindrical', domain: box(2), cells: 12 };
const blast = (r, z = 0.4) => ({ density: 1, pressure: 1e-3 + exp(-100 * (r ** 2 + (z - 0.4) ** 2)) });

describe.each(BOTH)('on the $backend', (options) => {
  test.each([
    ['a sphere', BALL],
    [
      'a viscous gas in r and z',
      { ...CAN, physics: { Re: 50 }, grid: { x: clustered({ at: 1, ratio: 3 }) } },
    ],
  ])('a uniform state stays at rest in %s', slowOnGpu(options), async (_, problem) => {
    const { values, given } = await solved(problem, options);
    expect(distance(values, given.initial)).toBeLessThan(options === CPU ? 1e-15 : 3e-7);
  });
});

test.each([
  ['a sphere', BALL],
  ['a sphere of finite volumes', { ...BALL, riemann: 'hllc' }],
  [
    'a stretched, viscous cylinder',
    { ...CAN, physics: { Re: 200 }, grid: { x: clustered({ at: 0, ratio: 3 }) } },
  ],
])('a blast in %s keeps its mass and energy', async (_, problem) => {
  const reports = [];
  const given = defineCase({ ...problem, initial: blast, end: 3, solver: { screen_op_iter: 1 } })();
  await run(given, { ...CPU, onReport: ({ integrals }) => reports.push(integrals) });
  const [first, last] = [reports[0], reports.at(-1)];
  expect(first[0]).toBeCloseTo(problem.symmetry === 'spherical' ? (4 * PI) / 3 : PI, 12);
  expect(last[0] / first[0]).toBeCloseTo(1, 13);
  expect(last.at(-1) / first.at(-1)).toBeCloseTo(1, 13);
});

test('the conservation check counts what leaves through a sphere', async () => {
  const { conservationErrors } = await solved({
    ...BALL,
    initial: blast,
    boundaries: 'extrapolate',
    end: 6,
    solver: { conservation_check: true },
  });
  expect(Math.max(conservationErrors[0], conservationErrors[2])).toBeLessThan(1e-13);
});

test('a spherical sound wave passes through the centre at second order', async () => {
  const [f, slope] = [(s) => s * exp(-40 * s * s), (s) => -exp(-40 * s * s) / 80];
  const exact = (t) => (r) => [
    (f(r - t) + f(r + t)) / (2 * r),
    (f(r - t) - f(r + t)) / (2 * r) - (slope(r - t) - slope(r + t)) / (2 * r * r),
  ];
  const problem = {
    ...BALL,
    model: 'acoustics',
    initial: exact(0),
    exact,
    boundaries: 'solid-wall',
    end: 0.25,
  };
  const errorAt = async (cells) => (await solved({ ...problem, cells })).errors.l1;
  expect(await observedOrder(errorAt, 80)).toBeGreaterThan(1.8);
  expect(await errorAt(80)).toBeLessThan(3e-3);
});

test.each(POWERS)(
  'heat spreads from a %s source as it should, by implicit steps too',
  async (symmetry, power) => {
    const exact = (t) => (r) => exp(-(r * r) / (0.04 + 4 * t)) / sqrt(1 + 100 * t) ** (power + 1);
    const heat = {
      ...BALL,
      symmetry,
      model: ADR,
      physics: { diffusion: 1 },
      initial: exact(0),
      exact,
      boundaries: 'extrapolate',
      end: 0.005,
    };
    expect(
      await observedOrder(async (cells) => (await solved({ ...heat, cells })).errors.linf, 32),
    ).toBeGreaterThan(1.9);
    expect((await solved({ ...heat, cells: 64, implicit: 'diffusion' })).errors.linf).toBeLessThan(2e-3);
  },
);

test.each([{}, { positivity: false }, { riemann: 'hll' }])(
  'a round lake stays at rest with %o',
  async (scheme) => {
    const bed = (r) => 0.5 * exp(-20 * r * r);
    const lake = {
      model: 'shallow-water-1d',
      symmetry: 'cylindrical',
      boundaries: 'shallow-water-slip-wall',
    };
    const result = await solved({
      ...BALL,
      ...lake,
      ...scheme,
      fields: { topography: bed },
      initial: (r) => ({ depth: 1 - bed(r) }),
    });
    expect(largest(variable(result, 1))).toBeLessThan(1e-14);
  },
);

test('flow in a pipe decays at the rate of the first zero of J0', async () => {
  const ZERO = 2.404825557695773;
  const j0 = (x) => [8, 7, 6, 5, 4, 3, 2, 1].reduce((rest, k) => 1 - (rest * x * x) / (4 * k * k), 1);
  const flow = (t) => (r) => ({
    density: 1,
    velocity: [0, 1e-3 * j0(ZERO * r) * exp(-0.1 * ZERO ** 2 * t)],
    pressure: 1 / GAMMA,
  });
  const result = await solved({
    ...CAN,
    cells: [24, 3],
    physics: { Re: 10 },
    initial: flow(0),
    exact: flow,
    boundaries: { right: 'noslip-wall', y: 'periodic' },
    end: 1,
  });
  const exact = variable({ ...result, values: result.given.exact }, 2);
  expect(distance(variable(result, 2), exact) / largest(exact)).toBeLessThan(2e-3);
});

test('viscosity damps a radial sound wave as the hoop stress demands', async () => {
  // The mode v = J1(k r) of a cylinder obeys v'' + (4/3) nu k^2 v' + k^2 v = 0, if heat is not conducted.
  const [k, nu, end] = [3.8317059702075125, 0.02, 1.6];
  const j1 = (x) =>
    (x / 2) * [10, 9, 8, 7, 6, 5, 4, 3, 2, 1].reduce((rest, n) => 1 - (rest * x * x) / (4 * n * (n + 1)), 1);
  const initial = (r) => ({ density: 1, velocity: 1e-5 * j1(k * r), pressure: 1 / GAMMA });
  const result = await solved({
    ...CAN,
    cells: [40, 3],
    physics: { Re: 1 / nu, Pr: 1e9 },
    initial,
    boundaries: { right: 'slip-wall', y: 'periodic' },
    end,
  });
  const decay = (2 / 3) * nu * k * k;
  const omega = sqrt(k * k - decay ** 2);
  const factor = exp(-decay * end) * (Math.cos(omega * end) - (decay / omega) * Math.sin(omega * end));
  const exact = variable({ ...result, values: result.given.initial }, 1).map((value) => factor * value);
  expect(distance(variable(result, 1), exact) / largest(exact)).toBeLessThan(5e-3);
});

test.each(POWERS)("Noh's %s implosion reaches its density", async (symmetry, power) => {
  const inflow = (r, t) => ({ density: (1 + t / r) ** power, velocity: -1, pressure: 1e-6 });
  const result = await solved({
    ...BALL,
    symmetry,
    cells: 200,
    physics: { gamma: 5 / 3 },
    initial: (r) => inflow(r, 0),
    boundaries: 'extrapolate',
    end: 0.45,
  });
  const density = variable(result, 0);
  expect(density[24] / 4 ** (power + 1)).toBeCloseTo(1, 1);
  expect(density[60] / inflow(result.grid[0][60], 0.45).density).toBeCloseTo(1, 2);
});

test("a user's system says which variable is a vector, or is refused", async () => {
  const waves = wgsl`
    fn flux(cell: Cell, axis: u32) -> State { return State(cell.u[1], cell.u[0]); }
    fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }`;
  const vector = wgsl`
    fn hoop_flux(cell: Cell) -> State { return State(0.0, cell.u[0]); }
    fn reflected(u: State, axis: u32) -> State { return State(u[0], -u[1]); }`;
  const pulse = { ...BALL, initial: (r) => [exp(-40 * r * r), 0], boundaries: 'symmetry' };
  const own = (texts) =>
    runWithWarnings(defineCase({ ...pulse, model: 'custom', wgsl: texts, outputs: 1 })());
  const { values, warnings } = await own([waves, vector]);
  expect(warnings).toEqual([]);
  expect(distance(values, (await solved({ ...pulse, model: 'acoustics' })).values)).toBeLessThan(1e-13);
  await expect(own([waves])).rejects.toThrow(/Give it as fn hoop_flux/);
});

test.each([
  [{ domain: [[-1, 1]] }, /the first axis is the radius, but it begins at -1/],
  [{ boundaries: undefined }, /periodic/],
  [{ boundaries: { left: 'extrapolate', right: 'slip-wall' } }, /boundaries.left: this side is the axis/],
  [{ ...CAN, symmetry: 'spherical' }, /takes the radius alone, but the grid has 2 axes/],
  [{ model: 'mhd', boundaries: 'extrapolate' }, /model mhd has no spherical form/],
  [{ symmetry: 'sperical' }, /Did you mean "spherical"/],
  [{ scheme: 'fd2' }, /does not go with fd2/],
  [{ implicit: 'sound' }, /sound that is split off/],
])('%o is refused', async (change, message) => {
  await expect(solved({ ...BALL, ...change })).rejects.toThrow(message);
});

test('a velocity field is reversed beyond the axis', async () => {
  const { values } = await solved({
    model: ADR,
    symmetry: 'spherical',
    domain: box(1),
    cells: 40,
    fields: { advection: (r) => r },
    initial: () => 1,
    boundaries: 'extrapolate',
    end: 0.5,
  });
  expect(values[0] / exp(-1.5)).toBeCloseTo(1, 3);
});
