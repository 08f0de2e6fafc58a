import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { flowPast, sphere } from '../support/bodies.js';
import { CPU, distance, GPU, gas, largest, mean, sod, variable } from '../support/cases.js';

const BALL = sphere(0.9, 2);
const column = ({ values }, k) => variable({ values, nvars: 8 }, k);

test('a flow raises the pressure on the front of a ball, alike on both back ends', async () => {
  const [cpu, gpu] = [await run(flowPast(BALL), CPU), await run(flowPast(BALL), GPU)];
  expect(distance(cpu.values, gpu.values)).toBeLessThan(1e-5);
  expect(distance(cpu.surface.values, gpu.surface.values)).toBeLessThan(1e-4);
  expect(64 * (1 - mean(cpu.fields.iblank.values))).toBeCloseTo(2.8, 0.5);
  const pressures = column(cpu.surface, 0);
  const side = (sign) => mean(pressures.filter((_, i) => sign * cpu.surface.vertices[9 * i] > 0.6));
  expect(side(-1)).toBeGreaterThan(1.02);
  expect(side(1)).toBeLessThan(0.98);
});

test('a gas at rest stays so at an adiabatic wall, and warms at a hot one', async () => {
  const still = (physics) => flowPast(BALL, { initial: () => gas(1, [0, 0, 0], 1), physics });
  expect(distance((await run(still({}), CPU)).values, still({}).initial)).toBeLessThan(1e-13);
  expect(
    mean(column((await run(still({ ib_wall_type: ['isothermal', 1.5] }), CPU)).surface, 1)),
  ).toBeGreaterThan(1.15);
});

test('a ramp lets the body appear by degrees', async () => {
  const effect = async (physics) =>
    distance((await run(flowPast(BALL, { physics }), CPU)).values, flowPast(BALL).initial);
  const [none, slow] = [
    await effect({ ib_ramp_time: 1, ib_ramp_type: 'no_ib' }),
    await effect({ ib_ramp_time: 10 }),
  ];
  expect(none).toBeLessThan(1e-13);
  expect(slow).toBeGreaterThan(1e-3);
  expect(slow).toBeLessThan((await effect({})) / 5);
  expect(await effect({ ib_ramp_time: 10, ib_ramp_type: 'smoothed_slab' })).toBeLessThan(1e-13);
});

test("the normal gradient on the surface is exact for a linear pressure, once HyPar's slip is mended", async () => {
  const sloped = (match_hypar) =>
    flowPast(sphere(0.9, 0), {
      initial: (x, y, z) => gas(1, [0, 0, 0], 1 + 0.1 * (x + y + z)),
      solver: { n_iter: 0, match_hypar },
    });
  expect(largest(column((await run(sloped(false), CPU)).surface, 2))).toBeCloseTo(0.1 * Math.sqrt(3), 12);
  expect(largest(column((await run(sloped(true), CPU)).surface, 2))).toBeCloseTo(0.3 * Math.sqrt(3), 12);
});

test('a body in another model is refused', async () => {
  await expect(run(sod(10, { body: flowPast(BALL).body }), CPU)).rejects.toThrow(
    'euler1d cannot hold an immersed body',
  );
});
