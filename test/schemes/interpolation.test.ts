import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import {
  ADR,
  CPU,
  cells,
  distance,
  GPU,
  gas,
  makeCase,
  observedOrder,
  sod,
  swirl,
  wave,
} from '../support/cases.js';

const ORDERS = {
  1: 1,
  2: 2,
  4: 4,
  muscl2: 2,
  muscl3: 3,
  upw5: 5,
  cupw5: 5,
  weno5: 5,
  crweno5: 5,
  hcweno5: 5,
};

function densityWave(n, speed, solver, rest = {}) {
  const at = (t) => (x) => gas(1 + 0.2 * wave(x - speed * t), [speed], 1);
  return makeCase({
    model: 'euler1d',
    grid: [cells(n)],
    initial: at(0),
    exact: at(0.1),
    end: 0.1,
    steps: 2 * n,
    solver,
    ...rest,
  });
}

describe.each(['components', 'characteristic'])('on %s', (hyp_interp_type) => {
  test.each(Object.entries(ORDERS))(
    '%s has order %i, whichever way the wave goes',
    async (hyp_space_scheme, order) => {
      for (const speed of [1, -1]) {
        const solver = { hyp_space_scheme, hyp_interp_type, match_hypar: false };
        const errorAt = async (n) => (await run(densityWave(n, speed, solver), CPU)).errors.l1;
        expect(await observedOrder(errorAt, 80)).toBeGreaterThan(order - 0.2);
      }
    },
  );
});

test("HyPar's muscl3 has only second order for a wave that goes to the left", async () => {
  const errorAt = async (n) => (await run(densityWave(n, -1, { hyp_space_scheme: 'muscl3' }), CPU)).errors.l1;
  expect(await observedOrder(errorAt, 80)).toBeCloseTo(2, 1);
});

test('a compact scheme is more accurate than the explicit one of its order', async () => {
  const errorOf = async (hyp_space_scheme) =>
    (await run(densityWave(80, 1, { hyp_space_scheme }), CPU)).errors.l1;
  expect(await errorOf('crweno5')).toBeLessThan((await errorOf('weno5')) / 2);
});

test.each(['gmm', 'minmod', 'vanleer', 'superbee'])(
  'muscl2 with %s has second order, and makes no new extremum',
  async (limiter) => {
    const solver = { hyp_space_scheme: 'muscl2', time_scheme_type: 'ssprk3' };
    const errorAt = async (n) =>
      (await run(densityWave(n, 1, solver, { muscl: { limiter } }), CPU)).errors.l1;
    expect(await observedOrder(errorAt, 160)).toBeGreaterThan(1.8);
    const step = {
      model: ADR,
      grid: [cells(50)],
      initial: (x) => Number(x < 0.5),
      physics: { advection: 1 },
    };
    const { values } = await run(
      makeCase({ ...step, end: 0.5, steps: 100, solver, muscl: { limiter } }),
      CPU,
    );
    expect(Math.min(...values)).toBeGreaterThan(-1e-14);
    expect(Math.max(...values)).toBeLessThan(1 + 1e-14);
  },
);

test.each([
  ['tridiagonal', swirl([11, 9], { solver: { hyp_space_scheme: 'crweno5', hyp_interp_type: 'components' } })],
  ['block-tridiagonal', sod(60, { solver: { hyp_space_scheme: 'hcweno5' } })],
])('the GPU solves %s systems as the CPU does', async (_, given) => {
  expect(distance((await run(given, GPU)).values, (await run(given, CPU)).values)).toBeLessThan(5e-5);
});

test('the GPU solves a line that is longer than one dispatch can march', async () => {
  const given = makeCase({
    model: ADR,
    grid: [cells(70_000, 0, 7000)],
    initial: wave,
    physics: { advection: 1 },
    end: 0.05,
    steps: 1,
    solver: { hyp_space_scheme: 'cupw5' },
  });
  expect(distance((await run(given, GPU)).values, (await run(given, CPU)).values)).toBeLessThan(1e-6);
});
