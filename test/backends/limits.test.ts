import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { partsOf } from '../../src/backends/webgpu/parts.js';
import { schedule } from '../../src/compiler/schedule.js';
import { launch, setUp } from '../../src/driver/launch.js';
import { run } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { planStep } from '../../src/solver/plan.js';
import { CPU, distance, GPU, sod, swirl } from '../support/cases.js';
import { ROOT } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const flow = (size, solver = {}) =>
  swirl(size, { end: 0.01, steps: 2, solver: { hyp_interp_type: 'components', ...solver } });

/** A platform whose adapter is the real one, with some of its answers changed. */
const withAdapter = (change, rest = {}) => ({
  ...NODE,
  ...rest,
  async findAdapter(...args) {
    const adapter = await NODE.findAdapter(...args);
    const { limits, features } = adapter.handle;
    const handle = { limits, features, requestDevice: (request) => adapter.handle.requestDevice(request) };
    return { ...adapter, ...change(handle) };
  },
});

async function afterTwoSteps(given, platform) {
  const solver = await launch(setUp(given, GPU), GPU, platform);
  await solver.step(2);
  const { values } = await solver.state();
  solver.dispose();
  return values;
}

test('buffers larger than a binding are worked through in parts', SLOW, async () => {
  const requestSmall = (handle) => async (request) => {
    const device = await handle.requestDevice(request);
    const names = ['maxBufferSize', 'maxStorageBuffersPerShaderStage', 'minStorageBufferOffsetAlignment'];
    const limits = {
      ...Object.fromEntries(names.map((name) => [name, device.limits[name]])),
      maxStorageBufferBindingSize: 2 ** 22,
      maxComputeWorkgroupsPerDimension: 100,
    };
    return Object.defineProperty(device, 'limits', { value: limits });
  };
  const given = flow([60, 60, 200], { hyp_space_scheme: 'cupw5' });
  const values = await afterTwoSteps(
    given,
    withAdapter((handle) => ({ handle: { ...handle, requestDevice: requestSmall(handle) } })),
  );
  expect(distance(values, (await run(given, CPU)).values)).toBeLessThan(1e-5);
});

test('no dispatch exceeds its budget of operations', () => {
  const sweep = planStep([setUp(flow([40, 40, 40]), CPU)], 'f32', NODE.readShader).evaluation.at(-1);
  const parts = partsOf(sweep, {
    bindingEntries: 1e9,
    alignment: 64,
    operations: 3e6,
    invocations: 1024,
    plainSegment: 1,
  });
  expect(Math.max(...parts.map(({ operations }) => operations))).toBeLessThanOrEqual(3e6);
  expect(parts.reduce((total, { size }) => total + size[0] * size[1] * size[2], 0)).toBe(64_000);
});

test('a rematerialised schedule carries far fewer values', () => {
  const sweep = planStep([setUp(flow([8, 8, 8]), CPU)], 'f32', NODE.readShader).evaluation.at(-1);
  expect(schedule(sweep.kernel, true).carries.length).toBeLessThan(sweep.carries.length / 3);
});

test(
  'a long run times the shapes of its sweeps once, and any shape gives the same answer',
  SLOW,
  async () => {
    const stored = new Map();
    let timings = 0;
    const cache = { get: (key) => stored.get(key), set: (key, value) => stored.set(key, value) && timings++ };
    const given = flow([500, 500], { n_iter: 1000, conservation_check: true });
    const tuned = await afterTwoSteps(given, { ...NODE, cache });
    expect(timings).toBe(2);
    for (const key of stored.keys()) stored.set(key, '{"rematerialised":true,"segment":8}');
    expect(distance(await afterTwoSteps(given, { ...NODE, cache }), tuned)).toBeLessThan(1e-6);
    expect(timings).toBe(2);
    expect(distance(tuned, (await run(flow([500, 500]), CPU)).values)).toBeLessThan(1e-5);
  },
);

test.each([CPU, GPU])('a grid that does not fit the memory is refused on the $backend', async (options) => {
  const platform = withAdapter(() => ({ software: true }), { freeMemory: () => 2 ** 20 });
  await expect(launch(setUp(flow([300, 300]), CPU), options, platform)).rejects.toThrow(
    /this grid needs \d+ MiB, but only 1 MiB of memory is free/,
  );
});

test('a lost device is a clear error', async () => {
  let device: GPUDevice;
  const keeping = (handle) => async (request) => {
    device = await handle.requestDevice(request);
    return device;
  };
  const solver = await launch(
    setUp(sod(20), GPU),
    GPU,
    withAdapter((handle) => ({ handle: { ...handle, requestDevice: keeping(handle) } })),
  );
  device.destroy();
  await expect(solver.step()).rejects.toThrow(/failed: the device was lost/);
  solver.dispose();
});

test('a program goes on after many launches that were refused', () => {
  const script = `
    import { defineCase } from './dist/index.js';
    import { NODE } from './dist/node/platform.js';
    import { launch, setUp } from './dist/driver/launch.js';
    const given = defineCase({ model: 'burgers', domain: [[0, 1]], cells: 20, initial: (x) => x, end: 1 })();
    const findAdapter = async (...args) => ({ ...(await NODE.findAdapter(...args)), software: true });
    for (let i = 0; i < 40; i++)
      await launch(setUp(given, {}), { backend: 'gpu' }, { ...NODE, findAdapter, freeMemory: () => 1 }).catch(() => console.log(i));`;
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect([status, stdout.trim().split('\n').length]).toEqual([0, 40]);
});
