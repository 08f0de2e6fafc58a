import { describe, expect, test } from 'vitest';
import { defineCase, run } from '../../src/index.js';
import { readAll, readings } from '../../src/physics/fluids/measures.js';
import { BOTH, CPU, distance, largest, mean, observedOrder, variable } from '../support/cases.js';
import { SLOW, slowOnGpu } from '../support/tags.js';

const GAMMA = 5 / 3;
const tube = (left, right, changes) =>
  defineCase({
    model: 'mhd',
    domain: [[-1, 1]],
    cells: 20,
    boundaries: 'extrapolate',
    scheme: '1',
    end: 1,
    outputs: 1,
    initial: (x) => (x < 0 ? left : right),
    ...changes,
  })();
const read = (solution, name) =>
  readAll(solution, readings([], { family: 'mhd', gamma: GAMMA }, 2).get(name));

const still = { pressure: 1, velocity: [0, 0.3, 0.1], magnetic: [0.8, 0.5, -0.2] };
const CONTACT = [
  { ...still, density: 1 },
  { ...still, density: 0.2 },
];
/** The flow comes at the Alfven speed, so that the field turns at a fixed place. */
const ROTATION = [0.3, 2].map((angle) => {
  const magnetic = [1, Math.cos(angle), Math.sin(angle)];
  return { density: 4, pressure: 1, magnetic, velocity: magnetic.map((part) => part / 2) };
});

const vortex = (changes) =>
  defineCase({
    model: 'mhd',
    domain: Array(2).fill([0, 2 * Math.PI]),
    cells: 64,
    end: Math.PI,
    outputs: 8,
    initial: (x, y) => ({
      density: GAMMA ** 2,
      pressure: GAMMA,
      velocity: [-Math.sin(y), Math.sin(x)],
      magnetic: [-Math.sin(y), Math.sin(2 * x)],
    }),
    ...changes,
  })();

describe.each(BOTH)('on the $backend', (options) => {
  const rounding = options.backend === 'cpu' ? 1e-13 : 1e-5;

  test.each([
    ['hlld', 'a contact', CONTACT, true],
    ['hlld', 'a rotational discontinuity', ROTATION, true],
    [
      'hlld',
      'one of the other sense',
      ROTATION.map((side) => ({ ...side, velocity: side.velocity.map((v) => -v) })),
      true,
    ],
    ['hllc', 'a contact', CONTACT, true],
    ['hllc', 'a rotational discontinuity', ROTATION, false],
    ['hll', 'a contact', CONTACT, false],
  ])('whether %s holds %s', async (riemann, _, sides, holds) => {
    const given = tube(...sides, { riemann });
    const change = distance((await run(given, options)).values, given.initial);
    expect(change).toSatisfy((size) => (holds ? size < rounding : size > 0.1));
  });

  test.each([
    { scheme: 'sd2' },
    { scheme: 'fd2' },
    { scheme: 'weno3', riemann: 'hlld' },
    { scheme: 'minmod', riemann: 'hllc' },
  ])("with %j, Orszag and Tang's vortex stays positive and symmetric", slowOnGpu(options), async (method) => {
    const lowest = [];
    const onOutput = (solution) =>
      lowest.push(Math.min(...variable(solution, 0), ...read(solution, 'pressure')));
    const result = await run(vortex(method), { ...options, onOutput });
    const density = variable(result, 0);
    expect(result.time).toBe(Math.PI);
    expect(Math.min(...lowest)).toBeGreaterThan(0.05);
    // On a fine grid the peak is near 6.2, from 2.8 at the start.
    expect(largest(density)).toSatisfy((most) => most > 4 && most < 6.3);
    expect(distance(density, density.toReversed())).toBeLessThan(0.01);
  });
});

test.each([
  ['a contact', CONTACT],
  [
    'a steep contact across the field',
    [1, 0.1].map((density) => ({ density, pressure: 1, magnetic: [0, 1] })),
  ],
  [
    'a tangential discontinuity',
    [
      { density: 1, pressure: 0.01, magnetic: [0, 1] },
      { density: 0.01, pressure: 0.385, magnetic: [0, 0, 0.5] },
    ],
  ],
])('by default, %s stays sharp, and faint sound does not grow on it', async (_, [inside, outside]) => {
  const initial = (x) => {
    const side = Math.abs(x) < 0.5 ? inside : outside;
    return { ...side, pressure: side.pressure * (1 + 1e-10 * Math.sin(99 * x)) };
  };
  const given = tube({}, {}, { scheme: undefined, boundaries: 'periodic', cells: 40, end: 8, initial });
  expect(distance((await run(given, CPU)).values, given.initial)).toBeLessThan(1e-7);
});

test('one light cell among heavy ones makes no sound', async () => {
  const initial = (x) => ({
    density: Math.abs(x - 0.05) < 0.01 ? 1 : 30,
    pressure: 1 + 1e-12 * Math.sin(99 * x),
  });
  const result = await run(tube({}, {}, { scheme: undefined, end: 60, initial }), CPU);
  expect(largest(variable(result, 1))).toBeLessThan(1e-10);
});

test("all fluxes and the finite differences agree on Brio and Wu's tube", async () => {
  const sides = [
    { density: 1, pressure: 1, magnetic: [0.75, 1] },
    { density: 0.125, pressure: 0.1, magnetic: [0.75, -1] },
  ];
  const solve = (method) =>
    run(tube(...sides, { cells: 800, end: 0.2, physics: { gamma: 2 }, ...method }), CPU);
  const reference = await solve({ scheme: 'weno5' });
  // The plateau between the compound wave and the contact (Brio and Wu, 1988).
  expect(variable(reference, 0)[420]).toBeCloseTo(0.697, 2);
  // Ahead of the slow shock the velocity is uniform.
  const velocity = read(reference, 'velocity_x').slice(544, 640);
  expect(Math.max(...velocity) - Math.min(...velocity)).toBeLessThan(0.03);
  for (const method of [
    { scheme: 'fd2' },
    { scheme: 'minmod', riemann: 'hlld' },
    { scheme: 'minmod', riemann: 'hllc' },
  ]) {
    const { values } = await solve(method);
    // Against five times the cells, the error of fd2 is 4.5e-3, and that of the reference 1.1e-3.
    expect(mean(values.map((value, i) => Math.abs(value - reference.values[i])))).toBeLessThan(4e-3);
  }
});

test.each([1, 2])('a circular Alfven wave converges along axis %i as along the first', SLOW, async (axis) => {
  const turned = (list) => list.map((_, k) => list[(k + 3 - axis) % 3]);
  const exact =
    (t) =>
    (...x) => {
      const twist = [Math.cos, Math.sin].map((part) => 0.1 * part(2 * Math.PI * (x[axis] + t)));
      return { density: 1, pressure: 0.1, velocity: turned([0, ...twist]), magnetic: turned([1, ...twist]) };
    };
  const errorAt = async (count) => {
    const problem = {
      model: 'mhd',
      domain: Array(3).fill([0, 1]),
      cells: [3, 3, 3].with(axis, count),
      initial: exact(0),
      exact,
    };
    return (await run(defineCase({ ...problem, riemann: 'hlld', end: 0.25, outputs: 1, cfl: 0.3 })(), CPU))
      .errors.l1;
  };
  expect(await observedOrder(errorAt, 12)).toBeGreaterThan(4);
});

test.each([{ riemann: 'hlld', scheme: 'minmod' }, { scheme: 'weno5' }, { scheme: 'fd2' }])(
  "with %j, Powell's source carries div B with the flow, and without it div B stays on one axis",
  async (method) => {
    const centreOf = async (powell) => {
      const { fields, grid } = await run(
        defineCase({
          model: 'mhd',
          domain: [[0, 1]],
          cells: 200,
          end: 0.2,
          physics: { powell },
          ...method,
          initial: (x) => ({
            density: 1,
            pressure: 1,
            velocity: 1,
            magnetic: [0.01 * Math.tanh(20 * (x - 0.4))],
          }),
          boundaries: 'extrapolate',
        })(),
        CPU,
      );
      const { values } = fields.divergence;
      expect(mean(values)).toBeCloseTo(0.02, 4);
      return mean(values.map((value, i) => value * grid[0][i])) / mean(values);
    };
    expect(await centreOf(true)).toBeCloseTo(0.6, 2);
    expect(await centreOf(false)).toBeCloseTo(0.4, 2);
  },
);

test('nothing passes a solid wall', async () => {
  const sides = [
    { density: 1, pressure: 1, velocity: -1, magnetic: [0, 1] },
    { density: 2, pressure: 1, magnetic: [0, 0.5] },
  ];
  const given = tube(...sides, { boundaries: 'solid-wall', riemann: 'hlld', scheme: 'minmod' });
  const result = await run(given, CPU);
  for (const v of [0, 5, 7])
    expect(mean(variable(result, v))).toBeCloseTo(mean(variable({ values: given.initial, nvars: 8 }, v)), 12);
});
