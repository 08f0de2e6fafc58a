import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import {
  ADR,
  BOTH,
  CPU,
  cells,
  distance,
  GPU,
  makeCase,
  mean,
  observedOrder,
  runWithWarnings,
  wave,
} from '../support/cases.js';

const [ONE, HALF, TWO] = ['1', '1.5', '2'].map((stages) => `nonconservative-${stages}stage`);
const decay = (t, ndims) => Math.exp(-0.1 * ndims * (2 * Math.PI) ** 2 * t);

function heat(grid, solver) {
  const at =
    (t) =>
    (...x) =>
      decay(t, x.length) * wave(x.reduce((a, b) => a + b));
  return makeCase({
    model: ADR,
    grid,
    initial: at(0),
    exact: at(0.05),
    end: 0.05,
    steps: 200,
    solver,
    physics: { diffusion: grid.map(() => 0.1) },
  });
}

test.each([
  ...[ONE, HALF, TWO, 'conservative-1stage'].flatMap((form) => [
    [form, '2', 2],
    [form, '4', 4],
  ]),
  [ONE, '6', 6],
  [ONE, 'compact4', 4],
  ['conservative-1stage', 'compact6', 6],
  [ONE, 'weno6', 6],
])('%s with scheme %s has order %i in 2D', async (par_space_type, par_space_scheme, order) => {
  const solver = { par_space_type, par_space_scheme, ghost: 4, match_hypar: false };
  const errorAt = async (n) => (await run(heat([cells(n), cells(n + n / 4)], solver), CPU)).errors.l1;
  expect(await observedOrder(errorAt, 32)).toBeGreaterThan(order - 0.2);
});

test.each(['4', '6'])(
  'the compact scheme of order %s beats the explicit one, on the GPU too',
  async (order) => {
    const errorOf = async (par_space_scheme, options) =>
      (await run(heat([cells(10)], { par_space_scheme }), options)).errors.l1;
    expect(await errorOf(`compact${order}`, GPU)).toBeLessThan(0.7 * (await errorOf(order, CPU)));
  },
);

describe.each([
  [
    'stale values at ghost points',
    (n, match_hypar) => heat([cells(n), cells(n)], { par_space_type: TWO, match_hypar }),
  ],
  [
    'leaves out the stretching',
    (n, match_hypar) => heat([cells(n).map((s) => s + 0.05 * wave(s))], { match_hypar }),
  ],
])("HyPar's diffusion: %s", (quirk, make) => {
  const orderWith = (match_hypar) =>
    observedOrder(async (n) => (await run(make(n, match_hypar), CPU)).errors.linf, 20);

  test('spoils convergence under match_hypar yes', async () => {
    expect(await orderWith(true)).toBeLessThan(0.5);
    expect((await runWithWarnings(make(20, true))).warnings).toEqual([]);
  });

  test('is mended by default, with a warning', async () => {
    expect(await orderWith(undefined)).toBeGreaterThan(1.8);
    expect((await runWithWarnings(make(20))).warnings).toEqual([expect.stringContaining(quirk)]);
  });

  test('is mended by match_hypar no', async () => {
    expect(await orderWith(false)).toBeGreaterThan(1.8);
  });
});

describe.each(BOTH)('on the $backend', (options) => {
  test.each([2, 3.5])("the porous medium equation with m = %d follows Barenblatt's solution", async (m) => {
    const power = 1 / (m + 1);
    const at = (t) => (x) =>
      t ** -power * Math.max(0, 1 - (power * (m - 1) * x * x) / (2 * m * t ** (2 * power))) ** (1 / (m - 1));
    const given = makeCase({
      model: 'porous-medium',
      grid: [cells(160, -6, 6)],
      initial: at(1),
      exact: at(2),
      boundary: 'extrapolate',
      physics: { m },
      end: 1,
      steps: 2000,
      solver: { par_space_scheme: 'weno6', time_scheme_type: 'ssprk3' },
    });
    const { errors, values } = await run(given, options);
    expect(errors.l1).toBeLessThan(5e-3);
    expect(Math.min(...values)).toBeGreaterThan(-1e-6);
    expect(mean(values)).toBeCloseTo(mean(given.initial), 5);
  });
});

test.each([2, 4, 6, 8])(
  'Kreiss-Oliger dissipation of order %i damps each wave at its rate',
  async (ko_order) => {
    for (const length of [2, 8]) {
      const rate = 0.3 * 16 * Math.sin(Math.PI / length) ** ko_order;
      const at = (t) => (x) => Math.exp(-rate * t) * wave((16 * x) / length);
      const given = makeCase({
        model: ADR,
        grid: [cells(16)],
        initial: at(0),
        exact: at(0.2),
        end: 0.2,
        steps: 100,
        solver: { ko_dissipation: 0.3, ko_order },
      });
      expect((await run(given, CPU)).errors.linf).toBeLessThan(1e-9);
    }
  },
);

test.each([2, 4, 6])(
  'a right-hand side in terms of derivatives, mixed ones too, has order %i',
  async (order) => {
    const text = `fn rate(cell: Cell, first: Gradient, second: Hessian) -> State {
    return State(0.1 * (second[0][0][0] + second[0][1][0] + second[1][1][0]) - first[1][0]); }`;
    const at = (t) => (x, y) => decay(t, 3) * wave(x + y - t);
    async function errorAt(n) {
      const given = {
        model: 'custom',
        grid: [cells(n), cells(n + n / 4)],
        initial: at(0),
        exact: at(0.05),
        end: 0.05,
        steps: 100,
      };
      const own = makeCase({ ...given, solver: { par_space_scheme: `${order}` } });
      return distance((await run({ ...own, wgsl: [{ name: 'rate', text }] }, CPU)).values, own.exact);
    }
    expect(await observedOrder(errorAt, 16)).toBeGreaterThan(order - 0.2);
  },
);

test('a scheme without a two-stage form is refused by name', async () => {
  await expect(
    run(heat([cells(8)], { par_space_type: TWO, par_space_scheme: 'weno6' }), CPU),
  ).rejects.toThrow('weno6 has no two-stage form');
});
