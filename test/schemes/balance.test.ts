import { describe, expect, test } from 'vitest';
import { run } from '../../src/index.js';
import {
  BOTH,
  cells,
  distance,
  GAMMA,
  gas,
  largest,
  makeCase,
  sod,
  swirl,
  variable,
} from '../support/cases.js';

describe.each(BOTH)('on the $backend', (options) => {
  const rounding = options.backend === 'cpu' ? 1e-13 : 3e-6;

  test('a periodic flow keeps its mass, momentum and energy', async () => {
    const given = swirl([12, 10, 9]);
    const result = await run(given, options);
    expect(distance(result.values, given.initial)).toBeGreaterThan(0.01);
    for (let v = 0; v < 5; v++) {
      const mean = (values) => variable({ values, nvars: 5 }, v).reduce((a, b) => a + b) / 1080;
      expect(Math.abs(mean(result.values) - mean(given.initial))).toBeLessThan(rounding);
    }
  });

  test('what leaves a stretched grid is accounted for', async () => {
    const stretched = (n) => cells(n).map((s) => 4 * s + 2 * s * s);
    const given = swirl([20, 70], {
      grid: [stretched(20), stretched(70)],
      boundary: 'extrapolate',
      steps: 20,
      solver: { conservation_check: true, screen_op_iter: 3 },
    });
    const reports = [];
    const { conservationErrors } = await run(given, {
      ...options,
      onReport: (report) => reports.push(report),
    });
    expect(reports.map(({ step }) => step)).toEqual([3, 6, 9, 12, 15, 18]);
    expect(Math.abs(reports[5].integrals[0] - reports[0].integrals[0])).toBeGreaterThan(1e-3);
    expect(largest(conservationErrors)).toBeLessThan(rounding);
  });

  test("the reported CFL number and norm are those of the step's states", async () => {
    const given = sod(200, { end: 1e-3, steps: 1 });
    const reports = [];
    const { values } = await run(given, { ...options, onReport: (report) => reports.push(report) });
    expect(reports[0].cfl).toBeCloseTo(Math.sqrt(GAMMA) * 1e-3 * 200, 6);
    expect(reports[0].norm).toBeCloseTo(
      Math.hypot(...values.map((v, i) => v - given.initial[i])) / Math.sqrt(200),
      6,
    );
  });

  const layers = {
    1: (z) => [Math.exp(-z), Math.exp(-z)],
    2: (z) => [1 / (GAMMA - 1), GAMMA / (GAMMA - 1)].map((power) => (1 - z / 3.5) ** power),
    3: (z) => {
      const exner = 1 + (Math.exp(-0.04 * z) - 1) / (3.5 * 0.04);
      return [exner ** 2.5 * Math.exp(-0.04 * z), exner ** 3.5];
    },
  };

  test.each([
    ['euler1d', 'roe', [1]],
    ['navierstokes2d', 'llf-char', [1]],
    ['navierstokes2d', 'roe', [3, 0.2]],
    ['navierstokes3d', 'rusanov', [2]],
  ])('an atmosphere stays at rest in %s with %s and HB %j', async (model, upwinding, HB) => {
    const ndims = Number(model.at(-2));
    const still = Array(ndims).fill(0);
    const given = makeCase({
      model,
      grid: still.map(() => cells(10)),
      boundary: 'slip-wall',
      end: 0.5,
      steps: 25,
      physics: { upwinding, gravity: still.with(-1, 1), ...(ndims > 1 && { HB }) },
      initial: (...x) => {
        const [density, pressure] = layers[HB[0]](x.at(-1));
        return gas(density, still, pressure);
      },
    });
    expect(distance((await run(given, options)).values, given.initial)).toBeLessThan(rounding);
  });
});
