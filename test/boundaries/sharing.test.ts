import { expect, test } from 'vitest';
import { wgsl } from '../../src/index.js';
import { ADR, largest, mean, variable } from '../support/cases.js';
import { box, solved } from '../support/modules.js';

const SQUARE = { domain: box(2), cells: 20, end: 0.2 };
const GAS = { ...SQUARE, model: 'euler2d', initial: () => ({ density: 1, pressure: 1 }) };
const JET = { type: 'supersonic-inflow', density: 1, velocity: [3, 0], pressure: 1 };

const slot = (wall, inlet, range) => ({ all: wall, left: [wall, { ...inlet, extent: [[0, 0], range] }] });

test.each([
  [JET, [0.48, 0.52], 0.01],
  [JET, [0.43, 0.59], 0.01],
  [{ type: 'subsonic-inflow', density: 1, velocity: [0.2, 0] }, [0.51, 0.52], 1e-10],
  [{ type: 'subsonic-inflow', density: 1, velocity: [0.2, 0] }, [0.4, 0.6], 1e-10],
])('the inlet %o admits gas and dye over %o', async (inlet, range, tolerance) => {
  const boundaries = slot('slip-wall', { ...inlet, dye: 1 }, range);
  const result = await solved({ ...GAS, scalars: ['dye'], boundaries });
  const admitted = inlet.velocity[0] * (range[1] - range[0]) * SQUARE.end;
  expect(Math.abs((mean(variable(result, 0)) - 1) / admitted - 1)).toBeLessThan(tolerance);
  expect(Math.abs(mean(variable(result, 4)) / admitted - 1)).toBeLessThan(tolerance);
});

test('a sluice that is narrower than a cell admits its discharge', async () => {
  const boundaries = slot(
    'shallow-water-slip-wall',
    { type: 'dirichlet', values: [0.1, 0.1, 0] },
    [0.48, 0.52],
  );
  const lake = { model: 'shallow-water-2d', physics: { gravity: 1 }, initial: () => ({ depth: 0.1 }) };
  const result = await solved({ ...SQUARE, ...lake, boundaries });
  expect((mean(variable(result, 0)) - 0.1) / (0.1 * 0.04 * SQUARE.end)).toBeCloseTo(1, 2);
});

test('a patch heats by its area, which round an axis is that of a ring', async () => {
  const patch = {
    type: 'neumann',
    gradient: 1,
    extent: [
      [0.12, 0.23],
      [0, 0],
    ],
  };
  const result = await solved({
    ...SQUARE,
    model: ADR,
    symmetry: 'cylindrical',
    physics: { diffusion: [1, 1] },
    initial: () => 0,
    boundaries: { all: 'extrapolate', bottom: ['extrapolate', patch] },
    end: 0.01,
  });
  const heat = mean(result.values.map((u, point) => 2 * u * result.grid[0][point % 20]));
  expect(heat / (0.01 * (0.23 ** 2 - 0.12 ** 2))).toBeCloseTo(1, 8);
});

test('walls that meet within a cell let no gas through', async () => {
  const result = await solved({
    ...GAS,
    model: 'navierstokes2d',
    physics: { Re: 50 },
    boundaries: slot('noslip-wall', { type: 'isothermal-wall', temperature: 2 }, [0.33, 0.61]),
  });
  expect(largest(variable(result, 1))).toBeGreaterThan(1e-3);
  expect(mean(variable(result, 0))).toBeCloseTo(1, 12);
});

test("a mirror reverses a user's vector, which the user must name", async () => {
  const waves = wgsl`
    fn flux(cell: Cell, axis: u32) -> State { return State(cell.u[1], cell.u[0]); }
    fn wave_speed(cell: Cell, axis: u32) -> real { return 1.0; }`;
  const mirror = wgsl`fn reflected(u: State, axis: u32) -> State { return State(u[0], -u[1]); }`;
  const problem = { domain: box(1), cells: 20, initial: (x) => [x, 0.3], boundaries: 'symmetry', end: 0.7 };
  expect(mean(variable(await solved({ ...problem, wgsl: [waves, mirror] }), 0))).toBeCloseTo(0.5, 12);
  await expect(solved({ ...problem, wgsl: waves })).rejects.toThrow(/Give the mirror image as fn reflected/);
});
