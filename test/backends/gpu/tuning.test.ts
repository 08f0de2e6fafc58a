import fc from 'fast-check';
import { expect, test } from 'vitest';
import { product } from '../../../src/arrays.js';
import { F32 } from '../../../src/backends/gpu/arithmetic.js';
import { Shaper } from '../../../src/backends/gpu/shapes.js';
import { tunerOf } from '../../../src/backends/gpu/tuning.js';
import { shapeName } from '../../../src/backends/shape-names.js';
import { setUp } from '../../../src/driver/launch.js';
import { NODE } from '../../../src/node/platform.js';
import { planStep } from '../../../src/solver/plan.js';
import { HARDWARE_LIMITS } from '../../../src/studies/hardware.js';
import { CPU, swirl } from '../../support/cases.js';

const DAWN_TICK = 65.536e-6;
const given = swirl([40, 40], { solver: { hyp_interp_type: 'components' } });
const { kernels } = planStep([setUp(given, CPU)], { precision: 'f32', isWide: true }, NODE.readShader);
const sweep = kernels.find(({ kernel }) => kernel.name === 'sweep along axis 1');
const shaper = new Shaper(F32, HARDWARE_LIMITS, true);
const names = shaper.candidatesFor(sweep).map(shapeName);
const shapes = new Map(
  shaper
    .candidatesFor(sweep)
    .map((shape) => [shapeName(shape), { ...shaper.shaped(sweep, shape), name: shapeName(shape) }]),
);
const remembering = {
  candidatesFor: (kernel) => shaper.candidatesFor(kernel),
  shaped: (_, shape) => shapes.get(shape ? shapeName(shape) : names[0]),
};

/** Tunes on a device on which each shape takes a given time, and whose clock shows only whole ticks. */
async function tuned(secondsOf, tick, { now = 0, cache = new Map(), launches = 1e6 } = {}) {
  const began = now;
  const shown = (seconds) => (Number.isFinite(tick) ? tick * Math.floor(seconds / tick) : 0);
  const stopwatch = async (shaped) => async (repeats) => {
    const before = shown(now);
    now += (repeats * secondsOf(shaped.name) * product(shaped.parts[0].size)) / product(sweep.kernel.size);
    return shown(now) - before;
  };
  const { name } = await tunerOf(remembering, cache, 'simulated', stopwatch)(sweep, launches);
  return { name, cached: [...cache.values()], spent: now - began };
}

test('a hardware GPU has tiles and marches to choose from, and takes a tile without a timing', async () => {
  expect(names).toEqual(expect.arrayContaining(['tile:8', 'tile:32', 'march:32', 'rematerialised:8']));
  expect(await tuned(() => 1, DAWN_TICK, { launches: 10 })).toEqual({ name: 'tile', cached: [], spent: 0 });
});

test.each([DAWN_TICK, 1e-3])(
  'on a clock that ticks every %d s, the fastest shape is found and kept',
  async (tick) => {
    const slowness = fc.array(fc.integer({ min: 30, max: 200 }), {
      minLength: names.length,
      maxLength: names.length,
    });
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...names),
        fc.integer({ min: 4, max: 400 }),
        slowness,
        fc.nat(1000),
        async (best, microseconds, percents, start) => {
          const secondsOf = (name) =>
            1e-6 * microseconds * (name === best ? 1 : 1 + percents[names.indexOf(name)] / 100);
          const { name, cached, spent } = await tuned(secondsOf, tick, { now: 1e-6 * start });
          expect([name, cached]).toEqual([best, [best]]);
          expect(spent).toBeLessThan(1);
        },
      ),
      { seed: 16, numRuns: 200 },
    );
  },
);

test('a shape that is 10% quicker wins on the clock of Dawn', async () => {
  expect((await tuned((name) => (name === 'march:32' ? 18e-6 : 20e-6), DAWN_TICK)).name).toBe('march:32');
});

test('a clock that stands still leaves the default, and nothing in the cache', async () => {
  expect(await tuned((name) => (name === 'tile' ? 2e-5 : 1e-5), Infinity)).toMatchObject({
    name: 'tile',
    cached: [],
  });
});

test('a choice is taken from the cache without a timing', async () => {
  const cache = new Map();
  await tuned((name) => (name === 'tile:8' ? 1e-5 : 2e-5), DAWN_TICK, { cache });
  expect(await tuned(() => 1, DAWN_TICK, { cache })).toMatchObject({ name: 'tile:8', spent: 0 });
});

test('the last sweeps of all stages take the shape that the first has found', async () => {
  const cache = new Map();
  const fastest = tunerOf(remembering, cache, 'simulated', async () => async (repeats) => 1e-3 * repeats);
  const fused = kernels.filter(({ kernel }) => kernel.name.endsWith('and update'));
  for (const one of fused) await fastest(one, 1e6);
  expect([fused.length, cache.size]).toEqual([4, 1]);
});
