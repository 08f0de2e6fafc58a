import { expect, test } from 'vitest';
import { createSimulation, run, sweep } from '../../../src/index.js';
import { CPU, distance, GPU, largest, swirl } from '../../support/cases.js';
import { ADDITIVE_CASES, front, ode, withPetsc, withSolver } from '../../support/stiff.js';
import { SLOW } from '../../support/tags.js';

const [SOURCE, SUPER, MULTIGRID, LINES, BOTH, COMPACT, FIELD] = Object.keys(ADDITIVE_CASES);

test.each([
  [SUPER, {}, 2e-5],
  [MULTIGRID, { shape: 'tile', precision: 'mixed' }, 2e-5],
  [SOURCE, { precision: 'df64' }, 1e-9],
  [COMPACT, { precision: 'df64' }, 1e-9],
  [LINES, { shape: 'tile', precision: 'mixed' }, 2e-5],
  [BOTH, {}, 2e-5],
  [COMPACT, { shape: 'tile' }, 2e-5],
  [FIELD, {}, 2e-5],
])('%s on the GPU with %j agrees with the CPU', SLOW, async (name, options, allowed) => {
  const [exact, rounded] = [
    await run(ADDITIVE_CASES[name], CPU),
    await run(ADDITIVE_CASES[name], { ...GPU, ...options }),
  ];
  expect(distance(exact.values, ADDITIVE_CASES[name].initial)).toBeGreaterThan(1e-3);
  expect(distance(rounded.values, exact.values)).toBeLessThan(allowed * largest(exact.values));
});

test.each([SUPER, LINES, MULTIGRID])(
  '%s has the same bits in both engines, on any threads',
  SLOW,
  async (name) => {
    const wasm = await run(ADDITIVE_CASES[name], { ...CPU, engine: 'wasm', threads: 1 });
    const native = await run(ADDITIVE_CASES[name], { ...CPU, engine: 'native', threads: 3 });
    expect([native.values, native.solves]).toEqual([wasm.values, wasm.solves]);
  },
);

test.each([
  { implicit: 'all', outputs: 2 },
  { implicit: 'source', superSteps: true, outputs: 2 },
])(
  'with %j, each member of a batch takes its own steps, and has the bits that it has alone',
  async (entries) => {
    const cases = [1, 300, 1e5].map((rate) =>
      front({ ...entries, rate, diffusivity: 0.1 / rate ** 0.25, cells: [9, 8] }),
    );
    const [together, alone] = [await sweep(cases, CPU), await sweep(cases, { ...CPU, batchSize: 1 })];
    const kept = ({ result: { values, step, solves } }) => ({ values, step, solves });
    expect(together.map(kept)).toEqual(alone.map(kept));
    expect(new Set(together.map(({ result }) => result.step)).size).toBeGreaterThan(1);
  },
);

test.each([CPU, GPU])(
  'on the $backend, a member whose solve fails leaves the others alone',
  SLOW,
  async (options) => {
    const petsc = { ts_type: 'arkimex', ts_adapt_type: 'basic', ts_max_steps: 999 };
    const cases = [0.1, 5, -30].map((start) =>
      withPetsc(ode('y[0] * y[0]', [start], { end: 1, dt: 0.1 }), petsc),
    );
    const [slow, failed, fast] = await sweep(cases, options);
    expect(failed.error.message).toMatch(/\(t = 0\.2\d*\)/);
    expect(slow.result.values[0]).toBeCloseTo(1 / 9, 4);
    expect(fast.result.values[0]).toBeCloseTo(-30 / 31, 3);
    expect([slow.result.time, fast.result.time]).toEqual([1, 1]);
  },
);

test('a simulation steps on, one step at a time and past its end', async () => {
  const simulation = await createSimulation(withPetsc(ode('-y[0]', [1], { end: 1, dt: 0.5 }), {}), CPU);
  expect((await simulation.step()).time).toBe(0.5);
  expect((await simulation.step(3)).time).toBe(2);
  expect((await simulation.state()).values[0]).toBeCloseTo(1.5 ** -4, 7);
  simulation.dispose();
});

test.each([
  [
    'line solves on one axis are exact',
    front({
      domain: [[0, 1]],
      cells: 200,
      initial: (x) => [1 + x * x, 1],
      boundaries: 'extrapolate',
      implicit: ['source', 'diffusion'],
      dt: 0.002,
      'solver.par_space_scheme': '2',
      diffusivity: 10,
      rate: 0,
      end: 0.004,
    }),
    1.01,
  ],
  [
    'multigrid serves diffusion on odd and flat grids',
    front({ cells: [75, 21], implicit: 'diffusion', dt: 0.002, diffusivity: 100, rate: 0, end: 0.004 }),
    14,
  ],
  [
    'line solves serve sound at a CFL number of 15',
    withSolver(
      swirl([32, 32], {
        boundary: 'slip-wall',
        end: 2.5,
        steps: 1,
        initial: (x, y) => [1, 0.01 * Math.sin(x) * Math.cos(y), 0, 2.5],
      }),
      { implicit: 'sound', hyp_space_scheme: 'upw5' },
    ),
    14,
  ],
])('%s', SLOW, async (_, given, most) => {
  const perSolve = ({ solves }) => solves.linearIterations / solves.newtonIterations;
  const [plain, preconditioned] = [
    await run(withSolver(given, { preconditioner: 'none' }), CPU),
    await run(given, CPU),
  ];
  expect(perSolve(preconditioned)).toBeLessThan(most);
  expect(perSolve(plain)).toBeGreaterThan(3 * most);
  expect(distance(preconditioned.values, plain.values)).toBeLessThan(1e-6);
});
