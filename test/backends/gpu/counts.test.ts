import { expect, test } from 'vitest';
import { sum } from '../../../src/arrays.js';
import { defineCase, sketchOf } from '../../../src/importers/module/define.js';
import { NODE } from '../../../src/node/platform.js';
import { BENCHMARKS } from '../../../src/studies/benchmarks.js';
import { planForHardware } from '../../../src/studies/hardware.js';
import { SLOW } from '../../support/tags.js';

function costsOf(name, n, precision, { shape, ...solver } = {}) {
  const given = BENCHMARKS[name].lazy(n);
  return planForHardware(
    { ...given, solver: { ...given.solver, ...solver } },
    precision,
    shape,
    NODE.readShader,
  ).costs;
}
const named = (costs, pattern) => costs.filter(({ name }) => pattern.test(name));

function expectFull(costs, invocations) {
  expect(costs.length).toBeGreaterThan(1);
  for (const cost of costs) {
    expect(cost.invocations, cost.name).toBeGreaterThanOrEqual(invocations);
    expect(cost.sectorUse, cost.name).toBeGreaterThanOrEqual(0.8);
  }
}

test('a stage of the vortex takes four dispatches, whose sweeps fill a GPU', () => {
  const costs = costsOf('vortex', 64, 'f32');
  expect(sum(costs.map(({ dispatches }) => dispatches))).toBeCloseTo(4, 9);
  expectFull(named(costs, /^sweep/), 65536);
});

/** With a module's defaults: a CFL number, positivity, the carbuncle fix and ssprk3. */
function planOfGas(model, ndims, cells) {
  const initial = (x) => ({ density: 1, pressure: 1 + x });
  const problem = {
    model,
    domain: Array(ndims).fill([0, 1]),
    cells,
    initial,
    boundaries: 'extrapolate',
    end: 1,
  };
  const { size, on } = sketchOf(defineCase(problem));
  return planForHardware(on(size), 'f32', undefined, NODE.readShader);
}

test('a step of a small gas takes ten dispatches, with its corners and its control', () => {
  const { costs } = planOfGas('euler2d', 2, 128);
  expect(3 * sum(costs.map(({ dispatches }) => dispatches))).toBeCloseTo(10, 9);
});

test('the stages of a gas move under 200 bytes a point, and share all sweeps but the last', SLOW, () => {
  const { costs, shaders } = planOfGas('navierstokes3d', 3, 32);
  expect(sum(named(costs, /^(sweep|stage)/).map(({ bytes }) => bytes))).toBeLessThan(200);
  expect(named(shaders, /^sweep/)).toHaveLength(2 + 3);
});

test('the counts see that a march along the first axis wastes its sectors', SLOW, () => {
  const costs = costsOf('vortex', 64, 'f32', { shape: { kind: 'march', size: 16 } });
  const [[first], [second]] = [/axis 0/, /axis 1/].map((pattern) => named(costs, pattern));
  expect([first.sectorUse, first.invocations, first.repetition]).toEqual([1 / 8, 16384, (16 + 6) / 16]);
  expect(second.sectorUse).toBeGreaterThan(0.8);
});

test.each([
  ['turbulence', 64, 'df64', 65536],
  ['bubble', 50, 'f32', 65536],
  ['riemann', 512, 'df64', 65536],
  ['riemann', 200, 'f32', 10000],
  ['turbulence', 64, 'mixed', 65536],
])('the sweeps of %s with %d points a side fill a GPU in %s', SLOW, (name, n, precision, invocations) => {
  expectFull(named(costsOf(name, n, precision), /^sweep/), invocations);
});

test.each(['f32', 'mixed', 'df64'])('at 512³ in %s, halos and cuts repeat little work', SLOW, (precision) => {
  const sweeps = named(costsOf('turbulence', 512, precision), /^sweep/);
  expectFull(sweeps, 65536);
  expect(Math.max(...sweeps.map(({ repetition }) => repetition))).toBeLessThanOrEqual(1.25);
});

test.each(['components', 'characteristic'])(
  'a compact solve for %s at 512² fills a GPU',
  SLOW,
  (hyp_interp_type) => {
    const costs = costsOf('riemann', 512, 'f32', { hyp_space_scheme: 'crweno5', hyp_interp_type });
    expect(named(costs, /^cyclic reduction/)).toHaveLength(2);
    expectFull(named(costs, /along axis/), 16384);
  },
);

test('a value that several points of a stencil load counts once in the bytes', () => {
  const bytesWith = (solver) => named(costsOf('riemann', 64, 'f32', solver), /^sweep along axis 1/)[0].bytes;
  // It reads four variables, and writes their right-hand sides.
  expect([bytesWith({}), bytesWith({ positivity: true, carbuncle_fix: true })]).toEqual([32, 32]);
});
