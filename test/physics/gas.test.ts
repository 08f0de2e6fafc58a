import { describe, expect, test } from 'vitest';
import { defineCase, run } from '../../src/index.js';
import { CPU, distance, largest, variable } from '../support/cases.js';
import { box, solved } from '../support/modules.js';

describe('a viscous gas on one axis', () => {
  // At a Prandtl number of 3/4, faint sound obeys s² + γ D k² s + c² k² = 0, where D is 4/3 of the viscosity.
  const [gamma, Re, k, height, end] = [1.4, 50, 2 * Math.PI, 1e-6, 0.9];
  const slowing = (4 / 3 / Re) * k * k;
  const decay = (gamma * slowing) / 2;
  const sound = {
    model: 'euler1d',
    physics: { Re, Pr: 0.75 },
    domain: box(1),
    boundaries: 'periodic',
    end,
    initial: (x) => ({
      density: 1 + ((height * decay) / k) * Math.cos(k * x),
      velocity: height * Math.sin(k * x),
      pressure: 1 / gamma + ((height * (slowing - decay)) / k) * Math.cos(k * x),
    }),
  };
  const amplitude = Math.exp(-decay * end) * Math.cos(Math.sqrt(k * k - decay * decay) * end);
  const errorOf = (result) =>
    distance(
      variable(result, 1).map((momentum) => momentum / height),
      result.grid[0].map((x) => amplitude * Math.sin(k * x)),
    );

  test('damps sound as it should, to fourth order', async () => {
    const [coarse, fine] = [await solved({ ...sound, cells: 16 }), await solved({ ...sound, cells: 32 })];
    expect(errorOf(fine)).toBeLessThan(5e-5);
    expect(errorOf(coarse) / errorOf(fine)).toBeGreaterThan(14);
  });

  test.each([true, false])(
    'needs no form of the parabolic term, with match_hypar %s',
    async (match_hypar) => {
      const { solver, origin, ...given } = defineCase({ ...sound, cells: 32, solver: { match_hypar } })();
      const { par_space_type, ...others } = solver;
      const weno = { no_limiting: true };
      expect(errorOf(await run({ ...given, weno, solver: others }, CPU))).toBeLessThan(2e-4);
    },
  );

  test('refuses another form', async () => {
    const solver = { par_space_type: 'conservative-1stage' };
    await expect(solved({ ...sound, cells: 8, solver })).rejects.toThrow(
      'par_space_type has no effect with viscous',
    );
  });
});

const tube = (ndims) => ({
  domain: box(ndims),
  cells: [40, 3, 3].slice(0, ndims),
  boundaries: 'slip-wall',
  initial: (x) => (x < 0.5 ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 0.1 }),
  end: 0.05,
  dt: 0.0025,
});

test.each(['rusanov', 'llf-char'])('the two names for two axes give one gas, with %s', async (upwinding) => {
  const problem = { ...tube(2), physics: { upwinding, Re: 200, gravity: [0.5, 0] } };
  const euler = await solved({ ...problem, model: 'euler2d' });
  expect(euler.values).toEqual((await solved({ ...problem, model: 'navierstokes2d' })).values);
});

test('steger-warming gives on three axes what it gives on one', async () => {
  const physics = { upwinding: 'steger-warming' };
  const line = await solved({ ...tube(1), model: 'euler1d', physics, scheme: '1' });
  const solid = await solved({ ...tube(3), model: 'navierstokes3d', physics, scheme: '1' });
  expect(distance(variable(solid, 0).slice(0, 40), variable(line, 0))).toBeLessThan(1e-13);
});

test('on one axis, a body stops a stream with the shock that theory gives', async () => {
  const result = await solved({
    model: 'euler1d',
    domain: box(1),
    cells: 100,
    boundaries: 'extrapolate',
    body: { box: [[0.8, 2]] },
    initial: () => ({ density: 1.4, velocity: 1, pressure: 1 }),
    end: 0.5,
  });
  // The shock has this Mach number against a piston that moves at the speed of sound.
  const mach = 0.6 + Math.sqrt(1.36);
  const behind = variable(result, 0).slice(50, 70);
  expect(largest(behind.map((density) => density / ((1.4 * mach) / (mach - 1)) - 1))).toBeLessThan(0.005);
  expect(largest(variable(result, 1).slice(50, 80))).toBeLessThan(0.01);
});
