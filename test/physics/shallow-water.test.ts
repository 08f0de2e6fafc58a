import { describe, expect, test } from 'vitest';
import { WATER } from '../../bench/validation/water.js';
import { largestOf } from '../../src/arrays.js';
import { run } from '../../src/index.js';
import {
  BOTH,
  CPU,
  cells,
  distance,
  makeCase,
  mean,
  runWithWarnings,
  sample,
  variable,
} from '../support/cases.js';
import { box, solved, sourceOf } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

describe.each(BOTH)('on the $backend', (options) => {
  test.each([
    [1, 'roe', 'weno5', 'characteristic'],
    [1, 'llf-char', 'crweno5', 'characteristic'],
    [2, 'llf-char', 'weno5', 'components'],
    [2, 'roe', 'upw5', 'components'],
  ])(
    'a lake stays at rest in %iD with %s and %s on %s',
    async (ndims, upwinding, hyp_space_scheme, hyp_interp_type) => {
      const grid = [cells(24), cells(17)].slice(0, ndims);
      const bed = (x, y = 0.5) =>
        0.6 * Math.exp(-30 * ((x - 0.3) ** 2 + (y - 0.5) ** 2)) + 0.2 * Number(x > 0.7);
      const given = makeCase({
        model: `shallow-water-${ndims}d`,
        grid,
        boundary: 'shallow-water-slip-wall',
        end: 0.2,
        steps: 50,
        initial: (...x) => [1 - bed(...x), ...x.map(() => 0)],
        fields: { topography: sample(grid, bed) },
        physics: { upwinding, gravity: 9.8 },
        solver: { hyp_space_scheme, hyp_interp_type },
      });
      const { values, fields } = await run(given, options);
      expect(distance(values, given.initial)).toBeLessThan(options === CPU ? 1e-13 : 2e-5);
      expect(fields.topography.values).toEqual(given.fields.topography);
    },
  );
});

test("a dam break reaches Stoker's middle depth", async () => {
  const given = makeCase({
    model: 'shallow-water-1d',
    grid: [cells(200)],
    initial: (x) => [x < 0.5 ? 2 : 1, 0],
    boundary: 'extrapolate',
    end: 0.2,
    steps: 200,
  });
  expect(variable(await run(given, CPU), 0)[110]).toBeCloseTo(1.45384, 3);
});

test('a current turns at the Coriolis frequency, which HyPar divides by the depth', async () => {
  const turning = (match_hypar) =>
    makeCase({
      model: 'shallow-water-2d',
      grid: [cells(4), cells(4)],
      initial: () => [2, 1, 0],
      physics: { coriolis_fhat: 1 },
      end: 1,
      steps: 100,
      solver: { match_hypar },
    });
  expect((await run(turning(false), CPU)).values[2]).toBeCloseTo(-Math.sin(1), 8);
  expect((await run(turning(true), CPU)).values[2]).toBeCloseTo(-Math.sin(0.5), 8);
  const { values, warnings } = await runWithWarnings(turning());
  expect(values[2]).toBeCloseTo(-Math.sin(1), 8);
  expect(warnings).toEqual([expect.stringContaining('water of depth 1')]);
});

test.each([{ riemann: 'hll' }, { scheme: 'sd3' }, { scheme: 'tecno' }, { scheme: '1' }])(
  'a lake with islands stays at rest with %j',
  async (method) => {
    const { problem } = WATER['A lake at rest, with islands and a cliff'];
    expect((await solved({ ...problem, ...method, cells: 24, end: 0.3 })).errors.linf).toBeLessThan(1e-13);
  },
);

test('rain fills a dry basin by just what falls', async () => {
  const result = await solved({
    model: 'shallow-water-1d',
    domain: box(1),
    cells: 40,
    fields: { topography: (x) => x },
    initial: () => ({ depth: 0 }),
    boundaries: 'shallow-water-slip-wall',
    wgsl: sourceOf('0.01, 0.0'),
    end: 2,
  });
  expect(mean(variable(result, 0))).toBeCloseTo(0.02, 12);
  expect(result.values[0]).toBeGreaterThan(0.05);
});

const WALL = 'shallow-water-slip-wall';
const G = 9.81;
/** Between 0 and 1, and unrelated from one point to the next. */
const noise = (x, y = 1) => Math.abs(43758.5453 * Math.sin(12.9898 * x + 78.233 * y)) % 1;
const water = (ndims, problem, options) =>
  solved({ model: `shallow-water-${ndims}d`, physics: { gravity: G }, ...problem }, options);
const departure = (values, wanted) => largestOf(values.map((value, i) => value / wanted(i) - 1));

/** A lake up to 10 m deep at a height of 2,000 m, on a bed of some roughness, with ripples of some height. */
function lake(ndims, roughness, ripples = 0) {
  const bed = (...x) => 1990.3 + roughness * noise(...x);
  const depth = (...x) => (bed(...x) < 2000.3 ? 2000.3 - bed(...x) + ripples * noise(x[0] + 1, x[1]) : 0);
  return {
    domain: box(ndims, 0, 240),
    cells: 24 / ndims,
    fields: { topography: bed },
    initial: (...x) => ({ depth: depth(...x) }),
    boundaries: WALL,
  };
}

describe('a lake on a rough bed', () => {
  test.each([
    [2, 0.6, {}],
    [2, 13, { riemann: 'hll' }],
    [2, 7, { boundaries: 'extrapolate' }],
    [1, 13, { scheme: 'crweno5' }],
    [1, 4, { scheme: 'hcweno5' }],
    [1, 4, { scheme: 'muscl2' }],
    [1, 9.9, { positivity: false }],
    [1, 4, { cells: 6, grid: { x: [0, 20, 45, 80, 120, 175, 240] } }],
  ])('lets no ripple grow in %iD, with %d m of roughness and %j', async (ndims, roughness, entries) => {
    const result = await water(ndims, { ...lake(ndims, roughness, 1e-8), ...entries, end: 400 });
    expect(largestOf(variable(result, 1))).toBeLessThan(2e-7);
  });

  test('stays at rest in f32, whatever its datum', slowOnGpu(BOTH[1]), async () => {
    const result = await water(1, { ...lake(1, 4), end: 200 }, { ...BOTH[1], precision: 'f32' });
    expect(largestOf(variable(result, 1))).toBeLessThan(5e-5);
  });

  test.each([{}, { dt: 100 }])('stays at rest in a few implicit steps with %j', async (entries) => {
    const result = await water(2, { ...lake(2, 9), ...entries, implicit: 'all', end: 1000 });
    expect(largestOf(variable(result, 1))).toBeLessThan(1e-10);
    expect(result.step).toBeLessThan(20);
  });

  test('starts level in finite volumes, where only its bed holds the values of the cells', async () => {
    const { fields, ...rest } = lake(1, 4);
    const topography = Object.assign((x) => fields.topography(x), { holdsCellsOf: () => true });
    const result = await water(1, { ...rest, fields: { topography }, riemann: 'hll', end: 10 });
    expect(largestOf(variable(result, 1))).toBeLessThan(1e-10);
  });

  test.each([
    [{ scheme: 'fd2' }, 'fd2 does not go with a bed'],
    [{ scheme: 'sd2', muscl: { limiter: 'superbee' } }, 'Choose vanleer or gmm'],
    [{ ...lake(1, 13), implicit: 'all' }, 'For dry land: Keep the flux explicit'],
  ])('is refused where it could not rest: %#', (entries, message) =>
    expect(water(1, { ...lake(1, 4), ...entries, end: 1 })).rejects.toThrow(message),
  );
});

test('a smooth flow over a smooth bed has fifth order', async () => {
  const discharges = [];
  for (const count of [30, 90, 270]) {
    const result = await water(1, {
      domain: box(1),
      cells: count,
      fields: { topography: (x) => Math.sin(Math.PI * x) ** 2 },
      initial: (x) => [3 + Math.cos(2 * Math.PI * x) / 2, Math.sin(2 * Math.PI * x)],
      solver: { time_scheme_type: '44' },
      dt: 0.02 / count,
      end: 0.02,
    });
    discharges.push(variable(result, 1));
  }
  const [coarse, fine] = [0, 1].map((k) =>
    mean(discharges[k].map((q, i) => Math.abs(q - discharges[k + 1][3 * i + 1]))),
  );
  expect(Math.log(coarse / fine) / Math.log(3)).toBeGreaterThan(4.7);
});

/** Manning's friction, and the discharge of uniform flow under it. */
const friction = (n, least) =>
  sourceOf(`0.0, -${G * n * n} * u[1] * abs(u[1]) / pow(max(u[0], ${least}), 7.0 / 3.0)`);
const normalDischarge = (depth, slope, n) => (depth ** (5 / 3) * Math.sqrt(slope)) / n;

describe.each([{}, { riemann: 'hll' }])('with %j', (method) => {
  test('a film slides freely down a plane, and through its open sides', async () => {
    const result = await water(1, {
      ...method,
      domain: box(1, 0, 100),
      cells: 20,
      fields: { topography: (x) => -0.3 * x },
      initial: () => ({ depth: 0.001 }),
      boundaries: 'extrapolate',
      end: 5,
    });
    expect(departure(variable(result, 1), () => 0.001 * G * 0.3 * 5)).toBeLessThan(1e-8);
    expect(result.step).toBeGreaterThan(7);
  });

  test('a sheet of 1 cm has its normal depth on a curved bed that falls by 40 cm in a cell', async () => {
    const slope = (x) => 0.2 * (1 - 0.3 * Math.cos(x / 10));
    const discharge = normalDischarge(0.01, 0.2, 0.05);
    const normal = (x) => 0.01 * (slope(x) / 0.2) ** -0.3;
    const result = await water(1, {
      ...method,
      domain: box(1, 0, 40),
      cells: 20,
      fields: { topography: (x) => 0.6 * Math.sin(x / 10) - 0.2 * x },
      initial: (x) => [normal(x), discharge],
      wgsl: friction(0.05, 0.001),
      boundaries: { left: { type: 'dirichlet', values: [normal(0), discharge] }, right: 'extrapolate' },
      end: 60,
    });
    expect(departure(variable(result, 0).slice(2, 17), (i) => normal(2 * i + 5))).toBeLessThan(0.01);
  });
});

describe('an open side', () => {
  const discharge = normalDischarge(1, 0.001, 0.03);

  test.each([
    ['extrapolate', [1.5, 0]],
    ['extrapolate', [0, 0]],
    ['non-reflecting', [1, -discharge]],
  ])('%s lets a river leave at its normal depth, from %j', async (left, start) => {
    const result = await water(1, {
      domain: box(1, 0, 1000),
      cells: 20,
      fields: { topography: (x) => 0.001 * x },
      initial: () => start,
      wgsl: friction(0.03, 0.05),
      boundaries: { left, right: { type: 'dirichlet', values: [1, -discharge] } },
      end: 10000,
    });
    expect(departure(variable(result, 0), () => 1)).toBeLessThan(1e-3);
  });

  const bed = (x, y) => 0.01 * x + 0.003 * y - 1;
  test.each(['extrapolate', 'non-reflecting', { type: 'dirichlet', depth: ({ x, y }) => -bed(x, y) }])(
    '%j keeps a lake on a slope at rest',
    async (boundaries) => {
      const initial = (x, y) => ({ depth: -bed(x, y) });
      const result = await water(2, {
        domain: box(2, 0, 60),
        cells: 8,
        fields: { topography: bed },
        initial,
        boundaries,
        end: 200,
      });
      expect(largestOf(variable(result, 1))).toBeLessThan(1e-12);
    },
  );
});

/** A flood over dry, rough land, in some units of length and time. */
const flood = (length = 1, time = 1) =>
  water(1, {
    physics: { gravity: (G * length) / time ** 2 },
    domain: box(1, 0, 100 * length),
    cells: 50,
    scalars: ['dye'],
    fields: { topography: (x) => 0.1 * length * Math.sin(x / length) - 0.05 * x },
    initial: (x) => ({ depth: x < 20 * length ? length : 0, dye: 0.3 }),
    boundaries: { left: WALL, right: 'extrapolate' },
    end: 40 * time,
  });

test('a flood is the same in any units, and its uniform dye stays uniform in every film', async () => {
  const [usual, tiny] = [await flood(), await flood(2 ** -40, 2 ** 5)];
  const [depths, amounts] = [variable(usual, 0), variable(usual, 2)];
  expect(
    distance(
      variable(tiny, 0).map((depth) => depth * 2 ** 40),
      depths,
    ),
  ).toBeLessThan(1e-9);
  expect(largestOf(depths.map((depth, i) => depth && amounts[i] / depth - 0.3))).toBeLessThan(1e-9);
});
