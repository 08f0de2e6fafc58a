import { describe, expect, test } from 'vitest';
import { defineCase, run, wgsl } from '../../src/index.js';
import { BOTH, CPU, distance, largest, observedOrder, variable, wave } from '../support/cases.js';
import { box, least, solved } from '../support/modules.js';
import { slowOnGpu } from '../support/tags.js';

const concentration = (result, v) =>
  variable(result, v).map((amount, i) => amount / result.values[i * result.nvars]);
const total = (result, v, values = result.values) =>
  variable({ ...result, values }, v).reduce((a, b) => a + b);
const TUBE = {
  model: 'euler1d',
  scalars: ['dye'],
  domain: box(1),
  cells: 100,
  initial: (x) => (x < 0.5 ? { density: 1, pressure: 1, dye: 1 } : { density: 0.125, pressure: 0.1 }),
  boundaries: 'slip-wall',
  end: 0.2,
};
const DRIFT = { ...TUBE, boundaries: 'periodic', end: 0.1 };

function expectBounded(result, v, digits = 13) {
  const wet = concentration(result, v).filter((_, i) => result.values[i * result.nvars] > 1e-9);
  expect(least(wet)).toBeGreaterThanOrEqual(0);
  expect(largest(wet)).toBeLessThanOrEqual(1);
  expect(total(result, v) / total(result, v, result.given.initial)).toBeCloseTo(1, digits);
}

describe.each(BOTH)('on the $backend', (options) => {
  test(
    'a dye stays within its bounds, and is conserved, in a stirred blast',
    slowOnGpu(options),
    async () => {
      const initial = (x, y) => ({
        density: x < 0.4 ? 1 : 0.01,
        velocity: [3 * wave(y), 2],
        pressure: Math.hypot(x - 0.5, y - 0.5) < 0.1 ? 30 : 0.1,
        dye: Number(wave(2 * x) * wave(y) > 0),
      });
      expectBounded(
        await solved({ ...DRIFT, model: 'euler2d', domain: box(2), cells: 24, initial }, options),
        4,
        options === CPU ? 13 : 5,
      );
    },
  );

  test('a dye runs with water over dry land', slowOnGpu(options), async () => {
    const beach = {
      model: 'shallow-water-1d',
      boundaries: 'shallow-water-slip-wall',
      fields: { topography: (x) => 0.6 * x * x },
      end: 4,
    };
    const result = await solved(
      { ...TUBE, ...beach, initial: (x) => ({ depth: x < 0.3 ? 0.5 : 0, dye: Number(x > 0.2) }) },
      options,
    );
    expectBounded(result, 2, options === CPU ? 10 : 5);
  });
});

test.each([
  {},
  { riemann: 'hllc' },
  { scheme: 'sd3' },
  { scheme: '1' },
  { scheme: 'upw5' },
  { symmetry: 'spherical' },
])('with %o, a dye marks the contact and leaves the flow as it is', async (scheme) => {
  const dyed = await solved({ ...TUBE, ...scheme });
  const plain = await solved({
    ...TUBE,
    ...scheme,
    scalars: undefined,
    initial: (x) => ({ ...TUBE.initial(x), dye: undefined }),
  });
  expect(dyed.variables).toEqual([...plain.variables, 'density_dye']);
  expect(distance(variable(dyed, 2), variable(plain, 2))).toBeLessThan(1e-13);
  expect(least(concentration(dyed, 3))).toBeGreaterThanOrEqual(0);
  expect(largest(concentration(dyed, 3))).toBeLessThanOrEqual(1);
  if (scheme.symmetry) return;
  expectBounded(dyed, 3);
  // Sod's contact moves at 0.92745.
  expect(Math.abs(concentration(dyed, 3).findIndex((value) => value < 0.5) / 100 - 0.6855)).toBeLessThan(
    0.02,
  );
});

test('a smooth scalar has the order of the scheme, in any unit, at any Mach number', async () => {
  for (const [unit, pressure] of [
    [1, 1],
    [1e-9, 1e-3],
  ]) {
    const exact = (t) => (x) => ({
      density: 1,
      velocity: 1,
      pressure,
      dye: unit * (0.5 + 0.3 * wave(x - t)),
    });
    const errorAt = async (cells) => {
      const result = await solved({
        ...DRIFT,
        scalars: { dye: [0, unit] },
        cells,
        initial: exact(0),
        exact,
        cfl: 0.1,
      });
      return distance(variable(result, 3), variable({ ...result, values: result.given.exact }, 3));
    };
    expect(await observedOrder(errorAt, 20)).toBeGreaterThan(4.5);
  }
});

test.each([{}, { implicit: 'source' }])('species react with %o, and still add up to 1', async (stepping) => {
  const result = await solved({
    ...TUBE,
    ...stepping,
    scalars: undefined,
    species: ['fuel', 'ash', 'air'],
    initial: (x) => ({
      ...TUBE.initial(x),
      dye: undefined,
      ...(x < 0.4 ? { fuel: 1 } : x < 0.45 ? { ash: 0.3, air: 0.7 } : { air: 1 }),
    }),
    wgsl: wgsl`fn source(cell: Cell) -> State { return State(0.0, 0.0, 0.0, -5.0 * cell.u[3], 5.0 * cell.u[3], 0.0); }`,
  });
  const [fuel, ash, air] = [3, 4, 5].map((v) => concentration(result, v));
  expect(largest(fuel.map((one, i) => one + ash[i] + air[i] - 1))).toBeLessThan(
    stepping.implicit ? 1e-9 : 1e-13,
  );
  expect(least([...fuel, ...ash, ...air])).toBeGreaterThanOrEqual(stepping.implicit ? -1e-3 : 0);
  expect(total(result, 3) / total(result, 3, result.given.initial)).toBeCloseTo(Math.exp(-1), 4);
});

test.each(['supersonic-inflow', 'dirichlet', 'non-reflecting'])(
  'a %s boundary brings a scalar in',
  async (type) => {
    const stream = { density: 1.4, velocity: 2, pressure: 1 };
    const boundaries = { left: { type, ...stream, dye: ({ t }) => 0.5 + t }, right: 'supersonic-outflow' };
    const dye = concentration(await solved({ ...TUBE, initial: () => stream, boundaries, end: 0.25 }), 3);
    expect(dye[20]).toBeCloseTo(0.75 - 0.205 / 2, 2);
    expect(dye[80]).toBeLessThan(1e-9);
  },
);

test('a scalar that a source drives past its bounds stops the run, unless it has none', async () => {
  const ageing = {
    ...TUBE,
    wgsl: wgsl`fn source(cell: Cell) -> State { return State(0.0, 0.0, 0.0, cell.u[0]); }`,
  };
  await expect(solved(ageing)).rejects.toThrow(
    /dye is outside its bounds, 0 and 1, at point .* Check that your WGSL/,
  );
  expect(largest(concentration(await solved({ ...ageing, scalars: { dye: [0, Infinity] } }), 3))).toBeCloseTo(
    1.2,
    3,
  );
});

test.each([
  [{ initial: () => ({ density: 1, pressure: 1, dye: 35 }) }, /initial: dye is outside its bounds/],
  [{ initial: () => ({ density: 1, pressure: 1, dyee: 1 }) }, /Did you mean "dye"/],
  [{ species: ['a', 'b'] }, /initial: the species do not add up to 1/],
  [{ scalars: ['pressure'] }, /means something else already/],
  [{ scalars: { dye: [1, 0] } }, /a lower and a higher bound/],
  [{ model: 'mhd' }, /only a gas or water can carry scalars/],
  [{ scheme: 'crweno5' }, /do not go with a compact scheme/],
  [
    { boundaries: { type: 'subsonic-inflow', density: 1, dyee: 1 } },
    /unknown scalar "dyee". Did you mean "dye"/,
  ],
  [
    { boundaries: { type: 'subsonic-inflow', density: 1, velocity: 0.1, dye: ({ t }) => 10 * t } },
    /at some place or time, which is outside its bounds/,
  ],
  [{ implicit: 'all' }, /do not go with an implicit flux/],
  [
    { boundaries: { type: 'subsonic-inflow', density: 1, dye: 2 } },
    /dye is 2 here, which is outside its bounds/,
  ],
])('%o is refused', async (change, message) => {
  await expect((async () => run(defineCase({ ...TUBE, ...change })(), CPU))()).rejects.toThrow(message);
});
