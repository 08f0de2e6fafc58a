import { describe, expect, test } from 'vitest';
import { exactRiemann } from '../../bench/validation/riemann.js';
import { run } from '../../src/index.js';
import {
  ADR,
  BOTH,
  CPU,
  cells,
  distance,
  gas,
  makeCase,
  observedOrder,
  sod,
  variable,
  wave,
} from '../support/cases.js';

describe('WENO5 has fifth order', () => {
  test.each([{}, { mapped: true }, { borges: true }, { yc: true }, { no_limiting: true }])(
    'with weights %j',
    async (weno) => {
      const errorAt = async (n) => {
        const given = makeCase({
          model: ADR,
          grid: [cells(n)],
          end: 0.25,
          steps: 2 * n,
          weno,
          physics: { advection: [-1] },
          initial: wave,
          exact: (x) => wave(x + 0.25),
        });
        return (await run(given, CPU)).errors.l1;
      };
      expect(await observedOrder(errorAt, 40)).toBeGreaterThan(4.9);
    },
  );

  test.each(['components', 'characteristic'])(
    'for a density wave across a 2D grid, on %s',
    async (hyp_interp_type) => {
      const at = (t) => (x, y) => gas(1 + 0.2 * wave(x + y - 0.5 * t), [1, -0.5], 1);
      const errorAt = async (n) => {
        const given = makeCase({
          model: 'navierstokes2d',
          grid: [cells(n), cells(n)],
          end: 0.1,
          steps: n,
          solver: { hyp_interp_type },
          initial: at(0),
          exact: at(0.1),
        });
        return (await run(given, CPU)).errors.l1;
      };
      expect(await observedOrder(errorAt, 24)).toBeGreaterThan(4.8);
    },
  );
});

describe.each(BOTH)("Sod's tube on the $backend", (options) => {
  const exact = exactRiemann([1, 0, 1], [0.125, 0, 0.1]);

  test.each(['roe', 'rf-char', 'llf-char', 'rusanov', 'steger-warming'])(
    'follows the exact solution with %s',
    async (upwinding) => {
      const density = variable(await run(sod(200, { physics: { upwinding } }), options), 0);
      const errors = cells(200).map((x, i) => Math.abs(density[i] - exact((x - 0.5) / 0.2)[0]));
      expect(errors.reduce((a, b) => a + b) / 200).toBeLessThan(4e-3);
      // Toro gives 0.42632 and 0.26557 on the two sides of the contact.
      expect(density[118]).toBeCloseTo(0.42632, 2);
      expect(density[154]).toBeCloseTo(0.26557, 2);
    },
  );
});

test("Burgers' equation gives what a plain WENO5 solver gives", async () => {
  const [n, steps, dt] = [50, 40, 0.008];
  function weno([a, b, c, d, e]) {
    const candidates = [(2 * a - 7 * b + 11 * c) / 6, (-b + 5 * c + 2 * d) / 6, (2 * c + 5 * d - e) / 6];
    const indicators = [
      (13 / 12) * (a - 2 * b + c) ** 2 + (a - 4 * b + 3 * c) ** 2 / 4,
      (13 / 12) * (b - 2 * c + d) ** 2 + (b - d) ** 2 / 4,
      (13 / 12) * (c - 2 * d + e) ** 2 + (3 * c - 4 * d + e) ** 2 / 4,
    ];
    const weights = [0.1, 0.6, 0.3].map((optimal, k) => optimal / (1e-6 + indicators[k]) ** 2);
    return weights.reduce((total, w, k) => total + w * candidates[k], 0) / weights.reduce((x, y) => x + y);
  }
  function rate(u) {
    const flux = u.map((_, i) => {
      const line = [-2, -1, 0, 1, 2, 3].map((k) => u[(i + k + n) % n]);
      const sides = (values) => [weno(values), weno(values.toReversed())];
      const [[fl, fr], [ul, ur]] = [sides(line.map((v) => (v * v) / 2)), sides(line)];
      if (line[2] > 0 && line[3] > 0) return fl;
      if (line[2] < 0 && line[3] < 0) return fr;
      return (fl + fr - Math.max(Math.abs(line[2]), Math.abs(line[3])) * (ur - ul)) / 2;
    });
    return flux.map((above, i) => -n * (above - flux.at(i - 1)));
  }
  const initial = (x) => 0.3 + wave(x);
  let u = cells(n).map(initial);
  for (let step = 0; step < steps; step++) {
    const start = u;
    for (const share of [1, 1 / 4, 2 / 3]) {
      u = rate(u).map((r, i) => (1 - share) * start[i] + share * (u[i] + dt * r));
    }
  }
  const given = makeCase({
    model: 'burgers',
    grid: [cells(n)],
    initial,
    end: steps * dt,
    steps,
    solver: { time_scheme_type: 'ssprk3' },
  });
  expect(distance((await run(given, CPU)).values, u)).toBeLessThan(1e-12);
});

test('a shear wave across a periodic grid decays at the viscous rate', async () => {
  const [amplitude, Re, end] = [1e-4, 20, 1];
  const at = (t) => (x, y) => {
    const speed = amplitude * Math.sin(x + y) * Math.exp((-2 * t) / Re);
    return gas(1, [speed, -speed], 1 / 1.4);
  };
  const given = makeCase({
    model: 'navierstokes2d',
    grid: [0, 1].map(() => cells(32, 0, 2 * Math.PI)),
    end,
    steps: 20,
    physics: { Re },
    solver: { par_space_type: 'nonconservative-2stage', par_space_scheme: '4', match_hypar: false },
    initial: at(0),
    exact: at(end),
  });
  const momentum = variable(await run(given, CPU), 1);
  expect(distance(momentum, variable({ values: given.exact, nvars: 4 }, 1)) / amplitude).toBeLessThan(1e-4);
});
