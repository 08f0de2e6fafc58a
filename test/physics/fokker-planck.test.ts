import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { CPU, cells, makeCase, mean, runWithWarnings, sample } from '../support/cases.js';

test("the double well keeps Boltzmann's distribution", async () => {
  const steady = (x) => Math.exp(2 * x * x - x ** 4);
  const given = makeCase({
    model: 'fp-double-well',
    grid: [cells(200, -2.6, 2.6)],
    initial: steady,
    exact: steady,
    physics: { q: 2 },
    boundary: 'reflect',
    end: 0.2,
    steps: 2000,
    solver: { par_space_scheme: '4' },
  });
  expect((await run(given, CPU)).errors.l1).toBeLessThan(1e-5);
});

test('noise makes the angle and the speed of one generator spread as its diffusion matrix says', async () => {
  const grid = [cells(40, -4, 4), cells(40, -3, 5)];
  const [lambda, end] = [0.5, 0.1];
  const given = makeCase({
    model: 'fp-power-system-1bus',
    grid,
    initial: (x, y) => Math.exp(-2 * (x * x + (y - 1) ** 2)),
    end,
    steps: 50,
    physics: { omegaB: 1, H: 0.5, D: 0, Pm_avg: 0, Pmax: 0, sigma: 2, lambda },
    solver: {
      hyp_space_scheme: 'upw5',
      par_space_type: 'nonconservative-1.5stage',
      par_space_scheme: '4',
      match_hypar: false,
    },
  });
  const { values } = await run(given, CPU);
  const moment = (weight) => mean(sample(grid, weight).map((w, i) => w * values[i])) / mean(values);
  const integral = (f, to) => to * mean(cells(400, 0, to).map(f));
  const memory = (t) => -lambda * Math.expm1(-t / lambda);
  const variance = (t) => 0.25 + 8 * integral(memory, t);
  const mixed = (t) => 4 * lambda * (memory(t) - t * Math.exp(-t / lambda));
  expect(moment((_, y) => (y - 1) ** 2)).toBeCloseTo(variance(end), 6);
  expect(moment((x, y) => x * (y - 1))).toBeCloseTo(
    integral((t) => variance(t) + mixed(t), end),
    6,
  );
});

test('a form in which HyPar drops the diffusion gives a warning', async () => {
  const given = makeCase({
    model: 'fp-power-system-3bus',
    grid: Array(4).fill(cells(3)),
    initial: () => 1,
    end: 1e-4,
    steps: 1,
  });
  expect((await runWithWarnings(given)).warnings).toEqual([
    expect.stringContaining('with nonconservative-1stage this model has no diffusion'),
  ]);
});
