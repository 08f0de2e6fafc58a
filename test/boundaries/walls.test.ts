import { describe, expect, test } from 'vitest';
import { wgsl } from '../../src/index.js';
import { ADR, BOTH, CPU, distance, largest, mean, observedOrder, variable, wave } from '../support/cases.js';
import { box, solved } from '../support/modules.js';

const between = (left, right) => ({
  left: { type: 'dirichlet', values: left },
  right: { type: 'dirichlet', values: right },
});

test.each([
  ['conduction', { diffusion: 1 }, 0.1, (t) => (x) => x + Math.exp(-(Math.PI ** 2) * t) * wave(x / 2), 3.9],
  [
    'a boundary layer',
    { diffusion: 0.2, advection: 1 },
    3,
    () => (x) => Math.expm1(5 * x) / Math.expm1(5),
    1.9,
  ],
])('dirichlet values hold on the face in %s', async (_, physics, end, exact, order) => {
  const problem = {
    model: ADR,
    domain: box(1),
    initial: exact(0),
    exact,
    boundaries: between(0, 1),
    physics,
    end,
  };
  const errorWith = (solver) => async (cells) => (await solved({ ...problem, cells, solver })).errors.linf;
  expect(await observedOrder(errorWith({}), 32)).toBeGreaterThan(order);
  expect(await observedOrder(errorWith({ dirichlet_at: 'ghost' }), 32)).toBeLessThan(1.2);
});

test.each([undefined, 4])('with ghost %s, viscosity damps the odd-even mode', async (ghost) => {
  const result = await solved({
    model: 'navierstokes2d',
    domain: box(2),
    cells: [6, 16],
    initial: (_, y) => ({ density: 1, velocity: [1e-3 * wave(8 * y)], pressure: 1 / 1.4 }),
    physics: { Re: 100 },
    solver: { ghost },
    end: 0.2,
  });
  // A staggered derivative of fourth order has the wave number 7/3 there, per cell.
  const decay = Math.exp((-0.2 * ((7 / 3) * 16) ** 2) / 100);
  expect(largest(variable(result, 1)) / 1e-3 / decay).toBeCloseTo(1, 2);
});

test('laplacian_of has no mixed terms', async () => {
  const exact = (t) => (x, y) => Math.exp(-8 * Math.PI ** 2 * t) * wave(x + y);
  const text = wgsl`fn laplacian_of(cell: Cell) -> State { return cell.u; }`;
  const { errors } = await solved({
    wgsl: text,
    domain: box(2),
    cells: 32,
    initial: exact(0),
    exact,
    end: 0.01,
  });
  expect(errors.linf).toBeLessThan(1e-4);
});

describe.each(BOTH)('on the $backend', (options) => {
  const PLASMA = { model: 'mhd', boundaries: 'solid-wall' };

  test.each([undefined, 'hlld'])(
    'a wall keeps a field that threads it, with the solver %s',
    async (riemann) => {
      const initial = () => ({ density: 1, pressure: 1, magnetic: [0.6, 0.8, 0.3] });
      const problem = { ...PLASMA, domain: box(2), cells: 12, initial, riemann, end: 0.3 };
      const { values, given } = await solved(problem, options);
      expect(distance(values, given.initial)).toBeLessThan(options === CPU ? 1e-13 : 1e-5);
    },
  );

  test('an Alfvén wave stands between walls that its field is tied to', async () => {
    const exact = (t) => (x) => ({
      density: 1,
      pressure: 1,
      velocity: [0, 0.01 * wave(x / 2) * Math.cos(Math.PI * t)],
      magnetic: [1, 0.01 * Math.cos(Math.PI * x) * wave(t / 2)],
    });
    const { given, ...result } = await solved(
      { ...PLASMA, domain: box(1), cells: 32, initial: exact(0), exact, end: 1.25 },
      options,
    );
    for (const v of [2, 5])
      expect(distance(variable(result, v), variable({ ...result, values: given.exact }, v))).toBeLessThan(
        2e-6,
      );
    expect(mean(variable(result, 0))).toBeCloseTo(1, options === CPU ? 13 : 5);
  });
});
