import { expect, test } from 'vitest';
import { chooseDevice } from '../../../src/backends/choose.js';
import { F32 } from '../../../src/backends/gpu/arithmetic.js';
import { SAFE_OPERATIONS } from '../../../src/backends/gpu/parts.js';
import { operationsOf } from '../../../src/backends/gpu/shapes.js';
import { operationsPerDispatch } from '../../../src/backends/gpu/speed.js';
import { Graph } from '../../../src/compiler/graph.js';
import { schedule } from '../../../src/compiler/schedule.js';
import { withAdapter } from '../../support/adapters.js';
import { GPU } from '../../support/cases.js';
import { SLOW } from '../../support/tags.js';

/** The budget of a device that does so many operations a second. */
const budgetAt = (speed) =>
  operationsPerDispatch(F32, {
    prepare() {},
    time: async (kernels) =>
      (kernels.length * kernels[0].kernel.size[0] * operationsOf(kernels[0], F32)) / speed,
  });

test.each([3e11, 5e12, 4e13])(
  'at %d operations a second, a dispatch takes a few hundredths of a second',
  async (speed) => {
    const seconds = (await budgetAt(speed)) / speed;
    expect(seconds).toBeGreaterThan(0.02);
    expect(seconds).toBeLessThan(0.06);
  },
);

test('a slow device, or one whose clock stands still, keeps the safe size', async () => {
  expect([await budgetAt(1e9), await budgetAt(Infinity)]).toEqual([SAFE_OPERATIONS, SAFE_OPERATIONS]);
});

test('a device is timed once, and takes a kernel whole if it is fast', SLOW, async () => {
  const [graph, size] = [new Graph(0), [4096, 2048]];
  const access = {
    buffer: { name: 'u', length: 1 << 23, kind: 'real', initial: [] },
    base: 0,
    steps: [1, 4096],
  };
  let value = graph.load(access);
  for (let i = 0; i < 400; i++)
    value = graph.apply('add', graph.constant(0.1), graph.apply('mul', value, value));
  const kernel = schedule({ name: 'long', size, axis: 0, stores: [{ access, value }] });
  const cache = new Map();
  async function dispatches() {
    const platform = withAdapter(() => ({ software: false }), { cache });
    const device = await chooseDevice(GPU, {}, platform, () => {});
    const backend = await device.load({ kernels: [kernel] });
    const [counts] = backend.count([kernel]);
    backend.dispose();
    return counts.dispatches;
  }
  await dispatches();
  const [key, ...others] = cache.keys();
  expect([Number(cache.get(key)) >= SAFE_OPERATIONS, others]).toEqual([true, []]);
  cache.set(key, `${SAFE_OPERATIONS}`);
  expect(await dispatches()).toBe(2);
  cache.set(key, '1e12');
  expect(await dispatches()).toBe(1);
});
