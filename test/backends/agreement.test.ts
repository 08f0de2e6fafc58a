import { describe, expect, test } from 'vitest';
import { chooseDevice } from '../../src/backends/choose.js';
import { listAdapters, run } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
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
  const wishes = { use_gpu: true, gpu_device_no: -1 };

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

test.each([
  [{ backend: 'cpu', precision: 'f32' }, 'precision f32 is for the GPU'],
  [{ backend: 'gpu', precision: 'f64' }, 'precision f64 is for the CPU'],
  [{ precision: 'f16' }, 'unknown precision "f16"'],
  [{ adapter: 'abacus' }, 'there is no adapter "abacus". Choose from 0: '],
  [{ backend: 'gpu', engine: 'native' }, 'engine native is for the CPU'],
  [{ engine: 'nativ' }, 'unknown engine "nativ". Did you mean "native"?'],
  [{ threads: 0 }, 'threads must be at least 1'],
])('%j is refused', async (options, message) => {
  await expect(run(sod(10), options)).rejects.toThrow(message);
});
