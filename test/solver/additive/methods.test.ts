import { expect, test } from 'vitest';
import { defineCase, run, wgsl } from '../../../src/index.js';
import { ARKIMEX } from '../../../src/spec/time/arkimex.js';
import { EMBEDDED_RUNGE_KUTTA } from '../../../src/spec/time/embedded.js';
import { CPU, cells, distance, observedOrder, runWithWarnings } from '../../support/cases.js';
import { front, withPetsc, withSolver } from '../../support/stiff.js';
import { SLOW } from '../../support/tags.js';

/**
 * u' = -u² + 2 u cos t, whose first term is a source, and whose second is what a `flux` linear in x gives. Its solution is
 * one over exp(-2 sin t) (1 + the integral of exp(2 sin t)).
 */
const END = 1.5;
const riccati = (steps, solver) => {
  const given = defineCase({
    wgsl: wgsl`
      fn flux(cell: Cell, axis: u32) -> State { return scaled(-2.0 * cos(cell.time) * cell.x[0], cell.u); }
      fn wave_speed(cell: Cell, axis: u32) -> real { return 0.0; }
      fn source(cell: Cell) -> State { return State(-cell.u[0] * cell.u[0]); }`,
    domain: [[-1, 1]],
    cells: 2,
    scheme: '2',
    boundaries: 'extrapolate',
    initial: () => 1,
    end: END,
    dt: END / steps,
    outputs: 1,
  })();
  return withSolver(given, solver);
};
const simpson = (f, n = 2e4) =>
  cells(n, 0, END).reduce((total, t) => total + f(t - END / n / 2) + 4 * f(t) + f(t + END / n / 2), 0) *
  (END / n / 6);
const EXACT = Math.exp(2 * Math.sin(END)) / (1 + simpson((t) => Math.exp(2 * Math.sin(t))));
const TIGHT = { snes_rtol: 1e-13, snes_stol: 1e-15, ksp_rtol: 1e-12 };

const orderOf = (petsc, steps, solver) =>
  observedOrder(async (count) => {
    const { values } = await run(withPetsc(riccati(count, solver), { ...TIGHT, ...petsc }), CPU);
    return Math.abs(values[0] - EXACT);
  }, steps);

const METHODS = [
  ['euler', {}, 1],
  ['beuler', {}, 1],
  ['cn', {}, 2],
  ['ssp', { ts_ssp_type: 'rks2', ts_ssp_nstages: 3 }, 2],
  ['ssp', { ts_ssp_type: 'rks3' }, 3],
  ['ssp', { ts_ssp_type: 'rks3', ts_ssp_nstages: 4 }, 3],
  ['ssp', { ts_ssp_type: 'rk104' }, 4],
  ...Object.entries(EMBEDDED_RUNGE_KUTTA).map(([name, { order }]) => ['rk', { ts_rk_type: name }, order]),
  ...Object.entries(ARKIMEX).flatMap(([name, { order }]) =>
    [false, true].map((fully) => [
      'arkimex',
      { ts_arkimex_type: name, ts_arkimex_fully_implicit: fully },
      name === '1bee' ? 1 : order,
    ]),
  ),
];

test.each(METHODS)('%s with %j has order %d', async (ts_type, options, order) => {
  const found = await orderOf({ ts_type, ...options }, order > 5 ? 6 : order > 3 ? 48 : 96);
  expect(found).toBeGreaterThan(order - 0.3);
  expect(found).toBeLessThan(order + (order > 4 ? 2 : 1.1));
});

test("PETSc's bpr3 has first order, which HyPar's folders keep, with a warning", async () => {
  const options = { ts_type: 'arkimex', ts_arkimex_type: 'bpr3' };
  expect(await orderOf(options, 96, { match_hypar: true })).toBeCloseTo(1, 0);
  const given = withSolver(riccati(4), { model: 'burgers', match_hypar: undefined });
  const { warnings } = await runWithWarnings(withPetsc({ ...given, wgsl: [] }, options));
  expect(warnings).toEqual([expect.stringContaining('bpr3 has a wrong coefficient')]);
});

test.each([
  ['rk', { A: [0, 0, 2 / 3, 0], b: [1 / 4, 3 / 4] }],
  ['arkimex', { A: [0, 0, 1, 0], At: [0, 0, 0.5, 0.5] }],
])("a user's method of the class %s has its order", async (kind, tableau) => {
  const timeMethods = [{ name: 'mine', class: kind, nstages: 2, order: 2, ...tableau }];
  const errorAt = async (count) => {
    const given = withPetsc(riccati(count), { ...TIGHT, ts_type: kind, [`ts_${kind}_type`]: 'mine' });
    return Math.abs((await run({ ...given, timeMethods }, CPU)).values[0] - EXACT);
  };
  expect(await observedOrder(errorAt, 96)).toBeCloseTo(2, 0);
});

test.each([
  [{ ts_type: 'rk', ts_rk_type: '5dp' }],
  [{ ts_type: 'rk', ts_rk_type: '8vr', ts_adapt_wnormtype: 'infinity' }],
  [{ ts_type: 'arkimex', ts_arkimex_type: '4' }],
  [{ ts_type: 'arkimex', ts_arkimex_type: '2e' }],
  [{ ts_type: 'cn' }],
])('with %j, the error follows the tolerance', async (options) => {
  const errors = [];
  for (const tolerance of [1e-4, 1e-7]) {
    const adapting = {
      ts_adapt_type: 'basic',
      ts_dt: 1e-3,
      ts_max_steps: 1e5,
      ts_rtol: tolerance,
      ts_atol: tolerance,
    };
    const { values, time } = await run(withPetsc(riccati(1), { ...TIGHT, ...adapting, ...options }), CPU);
    expect(time).toBe(END);
    errors.push(Math.abs(values[0] - EXACT));
    expect(errors.at(-1)).toBeLessThan(20 * tolerance);
  }
  expect(errors[1]).toBeLessThan(errors[0] / 30);
});

test('super-time-steps have second order, far beyond the explicit limit, with a boundary that changes', async () => {
  const exact = (t) => (x) => Math.exp(-t) * Math.cos(x);
  const heat = (steps) =>
    defineCase({
      wgsl: wgsl`
        fn laplacian_of(cell: Cell) -> State { return cell.u; }
        fn cooling(zone: Zone, ghost: Ghost) -> State { return State(exp(-ghost.time) * cos(ghost.x[0])); }`,
      domain: [[0, 4]],
      cells: 100,
      boundaries: 'cooling',
      initial: exact(0),
      exact,
      end: 1,
      dt: 1 / steps,
      outputs: 1,
      superSteps: true,
    })();
  expect(await observedOrder(async (steps) => (await run(heat(steps), CPU)).errors.l2, 16)).toBeCloseTo(2, 0);
  expect((await run(heat(16), CPU)).evaluations.parabolic).toBeLessThan(2187 / 4);
});

test.each([
  [{ superSteps: true }, 2],
  [{ superSteps: true, implicit: 'source' }, 2],
  [{ implicit: 'diffusion' }, 3],
  [{ implicit: 'source', 'solver.implicit_method': '4' }, 4],
  [{ implicit: 'all', 'solver.implicit_method': 'cn' }, 2],
])('a module with %j has order %d', SLOW, async (entries, order) => {
  const solved = async (settings) =>
    (await run(front({ rate: 2, diffusivity: 0.02, ...settings }), CPU)).values;
  const fine = await solved({ dt: 2e-4, 'solver.time_scheme_type': '44' });
  const errorAt = async (steps) =>
    distance(await solved({ ...entries, dt: 0.1 / steps, tolerance: 1e-11 }), fine);
  expect(await observedOrder(errorAt, 16)).toBeCloseTo(order, 0);
});

test('the last steps land on the final time, as in PETSc, or step over it', async () => {
  const timesOf = async (petsc) => {
    const times = [];
    const given = withSolver(riccati(1), { screen_op_iter: 1 });
    await run(withPetsc(given, { ts_type: 'rk', ts_dt: 0.3, ts_max_steps: 99, ...petsc }), {
      ...CPU,
      onReport: ({ time }) => times.push(+time.toFixed(12)),
    });
    return times;
  };
  expect(await timesOf({ ts_max_time: 1 })).toEqual([0.3, 0.6, 0.8, 1]);
  expect(await timesOf({ ts_max_time: 0.902 })).toEqual([0.3, 0.6, 0.902]);
  expect(await timesOf({ ts_max_time: 0.302 })).toEqual([0.3, 0.302]);
  expect(await timesOf({ ts_max_time: 0.1 })).toEqual([0.1]);
  expect(await timesOf({ ts_max_time: 1, ts_exact_final_time: 'stepover' })).toEqual([0.3, 0.6, 0.9, 1.2]);
  const { warnings } = await runWithWarnings(
    withPetsc(riccati(1), { ts_type: 'rk', ts_dt: 0.3, ts_max_steps: 2 }),
  );
  expect(warnings).toContainEqual(
    expect.stringMatching(/used up its 2 steps at t = 0.6, before the final time 1.5/),
  );
});
