import { describe, expect, test } from 'vitest';
import { GAS, tube } from '../../bench/validation/gas.js';
import { defineCase, run } from '../../src/index.js';
import {
  BOTH,
  CPU,
  distance,
  largest,
  observedOrder,
  runWithWarnings,
  sod,
  variable,
  wave,
} from '../support/cases.js';
import { box, least, pressuresOf, solved, sourceOf } from '../support/modules.js';
import { SLOW, slowOnGpu } from '../support/tags.js';

const SONIC = GAS['Toro 1, a sonic fan'].problem;

/** The largest step between neighbours near the sonic point, over that of the exact fan. */
function steepness({ values, grid: [x], nvars }, exact) {
  const steps = (all) =>
    x.map((at, i) => (Math.abs(at - 0.3) < 0.03 ? all[nvars * (i + 1)] - all[nvars * i] : 0));
  return largest(steps(values)) / largest(steps(exact));
}

test('a module has the entropy fix, and a folder has it under match_hypar no', async () => {
  const given = defineCase({ ...SONIC, scheme: '1' })();
  const steepnessWith = async (solver) =>
    steepness(await run({ ...given, solver: { ...given.solver, ...solver } }, CPU), given.exact);
  expect(await steepnessWith({})).toBeLessThan(2.5);
  expect(await steepnessWith({ entropy_fix: false })).toBeGreaterThan(8);
  expect(await steepnessWith({ match_hypar: true })).toBeGreaterThan(8);
  expect(await steepnessWith({ match_hypar: true, entropy_fix: true })).toBeLessThan(2.5);
});

test.each([
  ['euler2d', undefined],
  ['navierstokes2d', undefined],
  ['euler2d', 'hllc'],
])(
  'in %s with the Riemann solver %s, only the fix keeps a standing shock plane',
  SLOW,
  async (model, riemann) => {
    const { problem, measure } = GAS['The same shock, standing'];
    const crossFlow = async (solver) =>
      measure.of({ result: await solved({ ...problem, model, riemann, solver }) });
    expect(await crossFlow({})).toBeLessThan(1e-3);
    expect(await crossFlow({ carbuncle_fix: false })).toBeGreaterThan(0.05);
  },
);

test("HyPar's Rusanov flux gives a warning, and match_hypar no mends it", async () => {
  const rusanov = (solver) => runWithWarnings(sod(100, { physics: { upwinding: 'rusanov' }, solver }));
  const [kept, mended] = [await rusanov({}), await rusanov({ match_hypar: false })];
  expect([kept.warnings, mended.warnings]).toEqual([[expect.stringContaining('c²')], []]);
  expect(distance(kept.values, mended.values)).toBeGreaterThan(1e-3);
});

test('a wave that nearly empties the gas keeps fifth order', async () => {
  const exact = (t) => (x) => ({ density: 1 + 0.999 * wave(x - t), velocity: 1, pressure: 1 });
  const problem = { model: 'euler1d', domain: box(1), initial: exact(0), exact, end: 0.05, cfl: 0.3 };
  const order = await observedOrder(async (cells) => (await solved({ ...problem, cells })).errors.l1, 80);
  expect(order).toBeGreaterThan(4.8);
});

test('a gas with gravity on three axes needs no choice of upwinding, and stays at rest', async () => {
  const { values, given } = await solved({
    model: 'navierstokes3d',
    domain: box(3),
    cells: 8,
    initial: (_x, _y, z) => ({ density: Math.exp(-z), pressure: Math.exp(-z) }),
    boundaries: 'slip-wall',
    physics: { gravity: [0, 0, 1] },
    end: 0.3,
  });
  expect(distance(values, given.initial)).toBeLessThan(1e-14);
});

test('a blast in a corner leaves no hole whose heat shortens the steps', SLOW, async () => {
  const { step } = await solved({
    model: 'navierstokes3d',
    domain: box(3, 0, 1.2),
    cells: 12,
    initial: (...x) => ({ density: 1, pressure: Math.max(...x) < 0.1 ? 42.55 : 1e-8 }),
    boundaries: 'slip-wall',
    end: 1,
  });
  expect(step).toBeLessThan(900);
});

describe.each(BOTH)('on the $backend', (options) => {
  test('euler2d and navierstokes2d carry the same jump alike', slowOnGpu(options), async () => {
    const plane = {
      ...GAS['Toro 3, a pressure ratio of 10⁵'].problem,
      domain: box(2),
      cells: [200, 3],
      boundaries: { x: 'extrapolate', y: 'periodic' },
    };
    const euler = await solved({ ...plane, model: 'euler2d' }, options);
    const navierStokes = await solved({ ...plane, model: 'navierstokes2d' }, options);
    expect(distance(variable(euler, 0), variable(navierStokes, 0))).toBeLessThan(1e-3);
    expect(Math.max(...variable(euler, 0))).toBeGreaterThan(5);
  });

  test('cold gas ahead of a shock keeps its density', async () => {
    const result = await solved({ ...GAS['Noh, plane'].problem, end: 0.2 }, options);
    const ahead = variable(result, 0).filter((_, i) => Math.abs(result.grid[0][i] - 0.5) > 0.125);
    expect(largest(ahead.map((density) => density - 1))).toBeLessThan(1e-4);
  });

  test('the units of a tube do not change its answer', slowOnGpu(options), async () => {
    const errorIn = async (density, pressure) => {
      const end = 0.2 * Math.sqrt(density / pressure);
      const problem = tube([density, 0, pressure], [density / 8, 0, pressure / 10], { end });
      const { given, ...result } = await solved(problem, options);
      return distance(variable(result, 0), variable({ ...result, values: given.exact }, 0)) / density;
    };
    const plain = await errorIn(1, 1);
    expect((await errorIn(1e-24, 1e-12)) / plain).toBeCloseTo(1, 1);
    expect((await errorIn(1, 1e5)) / plain).toBeCloseTo(1, 1);
  });

  test('a shear layer stays sharp', async () => {
    const initial = (_, y) => ({ density: y < 0.5 ? 1 : 100, velocity: [y < 0.5 ? 2 : -1], pressure: 1 });
    const { values, given } = await solved(
      { model: 'euler2d', domain: box(2), cells: 12, initial, end: 0.2 },
      options,
    );
    expect(distance(values, given.initial)).toBeLessThan(options === CPU ? 1e-11 : 1e-3);
  });

  test.each([
    ['gravity', { physics: { gravity: 1 } }],
    ['a source of its own', { wgsl: sourceOf('0.0, -u[0], -u[1]') }],
  ])('cold gas falls freely under %s, and stays positive', async (_, force) => {
    const cold = tube([1, 0, 1e-4], [1, 0, 1e-4], { end: 0.5 });
    const result = await solved({ ...cold, boundaries: 'slip-wall', ...force }, options);
    expect(variable(result, 1)[100]).toBeCloseTo(-0.5, 3);
    expect(least(pressuresOf(result))).toBeGreaterThan(0);
  });

  test('a step that fails is taken again, and nothing is lost by it', async () => {
    const times = [];
    const piston = {
      ...tube([1, 100, 1], [1, 0, 1], { end: 0.005, at: 0.2 }),
      cfl: 1.4,
      solver: { screen_op_iter: 1, conservation_check: true },
    };
    const result = await solved(piston, { ...options, onReport: ({ time }) => times.push(time) });
    expect(new Set(times).size).toBeLessThan(times.length);
    expect(result.conservationErrors[0]).toBeLessThan(options === CPU ? 1e-13 : 1e-5);
    expect(result.errors.l1).toBeLessThan(1.2 * (await solved({ ...piston, cfl: 0.4 }, options)).errors.l1);
  });
});
