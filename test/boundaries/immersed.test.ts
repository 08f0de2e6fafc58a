import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { box, flowPast, sphere } from '../support/bodies.js';
import { CPU, cells, distance, GPU, gas, largest, makeCase, mean, variable } from '../support/cases.js';
import { SLOW } from '../support/tags.js';

const BALL = sphere(0.9, 2);
const column = ({ values }, k) => variable({ values, nvars: 8 }, k);

test('a flow raises the pressure on the front of a ball, alike on both back ends', SLOW, async () => {
  // The pressure builds up with time: it has changed by 0.0497 on the front at t = 0.1, and by 0.087 at t = 0.2.
  const given = flowPast(BALL, { end: 0.2, steps: 8 });
  const [cpu, gpu] = [await run(given, CPU), await run(given, GPU)];
  expect(distance(cpu.values, gpu.values)).toBeLessThan(1e-5);
  expect(distance(cpu.surface.values, gpu.surface.values)).toBeLessThan(1e-4);
  expect(64 * (1 - mean(cpu.fields.iblank.values))).toBeCloseTo(2.8, 0.5);
  const pressures = column(cpu.surface, 0);
  const side = (sign) => mean(pressures.filter((_, i) => sign * cpu.surface.vertices[9 * i] > 0.6));
  expect(side(-1)).toBeGreaterThan(1.05);
  expect(side(1)).toBeLessThan(0.95);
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

test("the normal gradient on the surface is exact for a linear pressure, once HyPar's quirk is mended", async () => {
  const sloped = (match_hypar) =>
    flowPast(sphere(0.9, 0), {
      initial: (x, y, z) => gas(1, [0, 0, 0], 1 + 0.1 * (x + y + z)),
      solver: { n_iter: 0, match_hypar },
    });
  expect(largest(column((await run(sloped(false), CPU)).surface, 2))).toBeCloseTo(0.1 * Math.sqrt(3), 12);
  expect(largest(column((await run(sloped(true), CPU)).surface, 2))).toBeCloseTo(0.3 * Math.sqrt(3), 12);
});

test('a body in another model is refused', async () => {
  const given = makeCase({ model: 'burgers', grid: [cells(10)], initial: () => 1, end: 1, steps: 1 });
  await expect(run({ ...given, body: flowPast(BALL).body }, CPU)).rejects.toThrow(
    'burgers cannot hold an immersed body',
  );
});

test.each([true, false])(
  'a block of overlapping solids gives the flow past the whole, with match_hypar %s',
  SLOW,
  async (match_hypar) => {
    const part = (from, to) => box([from, -0.83, -0.71], [to, 0.77, 0.94]);
    const flow = async (triangles) =>
      (await run(flowPast(triangles, { solver: { match_hypar } }), CPU)).values;
    const parts = [...part(-0.95, 0.33), ...part(-0.14, 0.86), ...sphere(0.6, 1)];
    expect(distance(await flow(parts), await flow(part(-0.95, 0.86)))).toBeLessThan(1e-12);
  },
);

test.each([
  ['no', box([100, 100, 100], [900, 900, 900]), '(100, 100, 100) to (900, 900, 900)'],
  ['no', box([0, 0, 0], [0.001, 0.001, 0.001]), '(0, 0, 0) to (0.001, 0.001, 0.001)'],
  ['every', box([-9, -9, -9], [9, 9, 9]), '(-9, -9, -9) to (9, 9, 9)'],
])('a body that covers %s grid point is refused with both boxes', async (coverage, triangles, span) => {
  const running = run(flowPast(triangles, { solver: { n_iter: 0, match_hypar: false } }), CPU);
  await expect(running).rejects.toThrow(`covers ${coverage} grid point`);
  await expect(running).rejects.toThrow(
    `spans ${span}, and the grid (-1.9, -1.89474, -1.88889) to (1.9, 1.89474, 1.88889)`,
  );
});
