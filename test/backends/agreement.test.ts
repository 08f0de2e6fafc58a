import { describe, expect, test } from 'vitest';
import { chooseDevice, suitedTo } from '../../src/backends/choose.js';
import { setUp, simulate } from '../../src/driver/launch.js';
import { defineCase, listAdapters, run } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { runSweep } from '../../src/studies/sweep.js';
import { withAdapter } from '../support/adapters.js';
import { CPU, distance, GPU, sod, swirl } from '../support/cases.js';
import { SLOW } from '../support/tags.js';

const adapters = (await listAdapters()).map(({ name }) => name);
const viscous = swirl([13, 10, 9], {
  solver: { par_space_type: 'nonconservative-2stage', par_space_scheme: '4', hyp_interp_type: 'components' },
  physics: { Re: 50 },
  weno: { mapped: true },
});

test('there is an adapter, and every one that SHOCKLINE_TEST_ADAPTERS names', () => {
  expect(adapters.length).toBeGreaterThan(0);
  expect(adapters).toEqual(expect.arrayContaining(process.env.SHOCKLINE_TEST_ADAPTERS?.split(',') ?? []));
});

describe.each(adapters)('%s agrees with the CPU', (adapter) => {
  test.each([
    ['a shock tube', sod(150)],
    ['a viscous flow in 3D', viscous],
  ])('on %s', async (_, given) => {
    const difference = distance(
      (await run(given, { ...GPU, adapter })).values,
      (await run(given, CPU)).values,
    );
    expect(difference).toBeGreaterThan(0);
    expect(difference).toBeLessThan(5e-5);
  });
});

test.each([
  ['a large 3D grid', swirl([37, 31, 29], { end: 0.05, steps: 3, solver: { conservation_check: true } })],
  ['one long line', sod(50_001, { end: 1e-5, steps: 3 })],
])('the number of threads changes no bit on %s', SLOW, async (_, given) => {
  const outcomes = [];
  for (const threads of [1, 2, 3, 7]) {
    const reports = [];
    const { values } = await run(given, {
      ...CPU,
      threads,
      onReport: ({ seconds, ...rest }) => reports.push(rest),
    });
    outcomes.push(Buffer.from(values.buffer).toString('base64') + JSON.stringify(reports));
  }
  expect(new Set(outcomes).size).toBe(1);
});

describe('on a machine without an adapter', () => {
  const bare = { ...NODE, findAdapter: async () => undefined };
  const wishes = { wantsGpu: true };

  test('auto falls back to the CPU with a notice', async () => {
    const notices = [];
    expect((await chooseDevice({}, wishes, bare, (notice) => notices.push(notice))).precision).toBe('f64');
    expect(notices).toEqual([expect.stringContaining('runs on the CPU')]);
  });

  test('gpu says what to install', async () => {
    await expect(chooseDevice({ backend: 'gpu' }, wishes, bare, () => {})).rejects.toThrow(
      /no WebGPU adapter.*driver.*shockline doctor/,
    );
  });
});

describe('on a machine with a hardware GPU, auto', () => {
  const platform = withAdapter(() => ({ software: false }));
  const hardware = {
    ...platform,
    findAdapter: (wanted, _, warn) => platform.findAdapter(wanted, false, warn),
  };
  const tube = (n, solver = {}) =>
    sod(n, { end: 1e-6, steps: 1, solver: { hyp_space_scheme: '1', ...solver } });
  async function kindOf(given, options = {}, changes = {}) {
    const single = await simulate(given, options, { ...hardware, ...changes });
    single.dispose();
    return single.backend.kind;
  }

  test('keeps a small case on the CPU, and gives the GPU a large one', async () => {
    expect([await kindOf(tube(8000)), await kindOf(tube(9000))]).toEqual(['cpu', 'gpu']);
  });

  test.each([
    [{ cells: 63 }, 'cpu'],
    [{ cells: 64 }, undefined],
    [{ cells: 127, implicit: 'all' }, 'cpu'],
    [{ cells: 128, implicit: 'all' }, undefined],
  ])('counts each axis, and asks more of implicit steps: %j', (entries, backend) => {
    const square = { domain: Array(2).fill([0, 1]), boundaries: 'periodic', initial: () => 1, end: 1 };
    const setup = setUp(defineCase({ ...square, model: 'burgers', ...entries })(), {});
    for (const options of [{}, { precision: 'f64' }])
      expect(suitedTo(setup.grid.points, options, setup.spec, hardware).backend).toBe(backend);
  });

  test('leaves f64 to the CPU where the GPU has only WebGPU', async () => {
    const webGpu = { findAdapter: () => platform.findAdapter(undefined, false, () => {}) };
    expect(await kindOf(tube(9000), { precision: 'f64' }, webGpu)).toBe('cpu');
    await expect(kindOf(tube(50), { backend: 'gpu', precision: 'f64' }, webGpu)).rejects.toThrow(
      'has no f64, only f32, mixed, df64',
    );
  });

  test('takes the GPU for a small case that asks for it, or where the CPU cannot run', SLOW, async () => {
    expect(await kindOf(tube(50, { use_gpu: true }))).toBe('gpu');
    expect(await kindOf(tube(50), { precision: 'f32' })).toBe('gpu');
    expect(await kindOf(tube(50), {}, { lacksCpu: true })).toBe('gpu');
  });

  test('counts all cases of a sweep', SLOW, async () => {
    const isF32 = async (count) =>
      (await runSweep(Array(count).fill(tube(1000)), {}, hardware))[0].result.values.every(
        (value) => value === Math.fround(value),
      );
    expect([await isF32(8), await isF32(9)]).toEqual([false, true]);
  });
});

test.each([
  [{ backend: 'cpu', precision: 'f32' }, 'precision f32 is for the GPU'],
  [{ adapter: 'llvmpipe', precision: 'f64' }, "needs CUDA, but CUDA runs only on NVIDIA's GPUs"],
  [{ precision: 'f16' }, 'unknown precision "f16"'],
  [{ adapter: 'abacus' }, 'there is no adapter "abacus". Choose from 0: '],
  [{ backend: 'gpu', engine: 'native' }, 'engine native is for the CPU'],
  [{ engine: 'nativ' }, 'unknown engine "nativ". Did you mean "native"?'],
  [{ threads: 0 }, 'threads must be at least 1'],
])('%j is refused', async (options, message) => {
  await expect(run(sod(10), options)).rejects.toThrow(message);
});
