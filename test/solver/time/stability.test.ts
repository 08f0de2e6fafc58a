import { describe, expect, test } from 'vitest';
import { createSimulation } from '../../../src/index.js';
import { sspCoefficient } from '../../../src/solver/time/stability.js';
import { SSP } from '../../../src/spec/time/ssp.js';
import { RUNGE_KUTTA, SSP3 } from '../../../src/spec/time/time-schemes.js';
import { ADR, CPU, largest, sod, wave } from '../../support/cases.js';
import { box, least, solved, sourceOf } from '../../support/modules.js';

const SQUARE = {
  model: ADR,
  physics: { advection: 1 },
  domain: box(1),
  cells: 50,
  initial: (x) => Number(Math.abs(x - 0.5) < 0.3),
  end: 1,
};
const by = (time_scheme, time_scheme_type) => ({ solver: { time_scheme, time_scheme_type } });
const SPRING = {
  wgsl: sourceOf('u[1], -400.0 * u[0]'),
  domain: box(1),
  cells: 4,
  initial: () => [1, 0],
  end: 1,
};

test('the SSP coefficients are those of Gottlieb, Ketcheson and Shu', () => {
  const classical = RUNGE_KUTTA['44'];
  const methods = [SSP3, classical, SSP.rks2(5).explicit, SSP.rks3(9).explicit, SSP.rk104().explicit];
  expect(methods.map(sspCoefficient)).toEqual([1, 0, 4, 6, 6]);
});

describe('by default', () => {
  test.each([
    ['weno5', by('rk', 'ssprk3'), 0.7],
    ['crweno5', by('rk', 'ssprk3'), 0.54],
    ['weno5', by('rk', '22'), 0.42],
    ['muscl2', by('euler'), 2 / 3],
    ['muscl2', by('glm-gee', '23'), 0.024],
  ])('%s with %j keeps a square wave, at a CFL number of %d', async (scheme, entries, cfl) => {
    const { values, step } = await solved({ ...SQUARE, scheme, ...entries });
    expect(Math.abs(largest(values) - 1)).toBeLessThan(0.005);
    expect(least(values)).toBeGreaterThan(-1e-3);
    expect(50 / step / cfl).toBeCloseTo(1, 1);
  });

  test("Heun's method follows an oscillation as closely as one of third order", async () => {
    const { values } = await solved({ ...SPRING, ...by('rk', '22') });
    expect(Math.hypot(values[0] - Math.cos(20), values[1] / 20 + Math.sin(20))).toBeLessThan(0.021);
  });
});

describe('a step that the user has chosen', () => {
  // The limits of WENO5 are those of Motamed, Macdonald and Ruuth (2011).
  test.each([
    ['weno5', by('rk', 'ssprk3'), 1.43, /stand only 1\.44/],
    ['weno5', by('rk', '44'), 1.73, /stand only 1\.73/],
    ['1', by('euler'), 1, /stand only 1\. Make cfl less than 0\.95/],
  ])('runs with %s and %j up to its limit of %d, and no further', async (scheme, entries, limit, message) => {
    const { values } = await solved({ ...SQUARE, scheme, ...entries, cfl: limit });
    expect(largest(values)).toBeLessThan(1.01);
    await expect(solved({ ...SQUARE, scheme, ...entries, cfl: 1.02 * limit, end: 2 })).rejects.toThrow(
      message,
    );
  });

  test.each([
    ['for diffusion', { ...SQUARE, physics: { diffusion: 1 }, end: 0.04, dt: 1.92e-4 }],
    ['for an oscillation', { ...SPRING, dt: 0.1 }],
    ['slowly, for an oscillation', { ...SPRING, ...by('euler'), dt: 0.005 }],
    [
      'beside an implicit diffusion',
      { ...SQUARE, physics: { advection: 1, diffusion: 1e-5 }, implicit: 'diffusion', dt: 0.1 },
    ],
    [
      'only once the waves have become faster',
      {
        ...SQUARE,
        model: 'burgers',
        physics: {},
        wgsl: sourceOf('1.0'),
        initial: (x) => 0.1 * wave(x),
        dt: 0.02,
        end: 1.7,
      },
    ],
  ])('stops the run if it is unstable %s', async (_, problem) => {
    await expect(solved(problem)).rejects.toThrow(/unstable: its CFL number.* Make dt less than/);
  });

  test('may be as long as an implicit diffusion makes stable', async () => {
    const physics = { advection: 1, diffusion: 0.2 };
    const { values } = await solved({ ...SQUARE, physics, implicit: 'diffusion', dt: 0.1 });
    expect(largest(values.map((value) => value - 0.6))).toBeLessThan(0.01);
  });

  test('gets only a warning where HyPar is matched', async () => {
    const warnings = [];
    const given = sod(100, { end: 2, steps: 100, solver: { match_hypar: true } });
    (await createSimulation(given, { ...CPU, onWarning: (warning) => warnings.push(warning) })).dispose();
    expect(warnings).toEqual([expect.stringMatching(/looks unstable.* is 2\.37, .* Make dt less than/)]);
  });
});
