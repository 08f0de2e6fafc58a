import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { partsOf } from '../../src/backends/gpu/parts.js';
import { schedule } from '../../src/compiler/schedule.js';
import { launch, setUp } from '../../src/driver/launch.js';
import { defineCase, NonFiniteError, run, runJob } from '../../src/index.js';
import { NODE } from '../../src/node/platform.js';
import { planStep } from '../../src/solver/plan.js';
import { withAdapter, withLimits, withShaders } from '../support/adapters.js';
import { CPU, distance, GPU, sod, swirl } from '../support/cases.js';
import { copyOf, moduleOf, ROOT, scratch, shockline } from '../support/folders.js';
import { ensembleOf } from '../support/groups.js';
import { withPetsc } from '../support/stiff.js';
import { SLOW } from '../support/tags.js';

const flow = (size, solver = {}) =>
  swirl(size, { end: 0.01, steps: 2, solver: { hyp_interp_type: 'components', ...solver } });

async function afterTwoSteps(given, platform) {
  const solver = await launch(setUp(given, GPU), GPU, platform);
  await solver.step(2);
  const { values } = await solver.state();
  solver.dispose();
  return values;
}

test.each(['march', 'tile'])(
  'buffers larger than a binding are worked through in parts, as a %s',
  SLOW,
  async (shape) => {
    const small = { maxStorageBufferBindingSize: 2 ** 22, maxComputeWorkgroupsPerDimension: 100 };
    const given = flow([60, 60, 200], { hyp_space_scheme: 'cupw5' });
    const values = await afterTwoSteps(given, { ...withLimits(small), usualShape: () => shape });
    expect(distance(values, (await run(given, CPU)).values)).toBeLessThan(1e-5);
  },
);

test('no dispatch exceeds its budget of operations, and no line is cut for that', () => {
  const sweep = planStep(
    [setUp(flow([40, 40, 40]), CPU)],
    { precision: 'f32' },
    NODE.readShader,
  ).evaluation.at(-1);
  const limits = { bindingEntriesOf: () => 1e9, operations: 3e6, invocations: 1024 };
  const parts = partsOf(sweep, limits, 600, () => 40);
  expect(Math.max(...parts.map(({ operations }) => operations))).toBeLessThanOrEqual(3e6);
  expect(parts.reduce((total, { size }) => total + size[0] * size[1] * size[2], 0)).toBe(64_000);
  expect(parts.filter(({ size }) => size[2] < 40)).toEqual([]);
});

test('a rematerialised schedule carries far fewer values', () => {
  const sweep = planStep([setUp(flow([8, 8, 8]), CPU)], { precision: 'f32' }, NODE.readShader).evaluation.at(
    -1,
  );
  expect(schedule(sweep.kernel, (sharing) => sharing.trim()).carries.length).toBeLessThan(
    sweep.carries.length / 3,
  );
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
    for (const key of stored.keys()) stored.set(key, 'rematerialised:8');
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

test('the basis of a Krylov method counts as memory, and is refused beforehand', async () => {
  const explicit = flow([100, 100]);
  const needOf = (given) =>
    launch(setUp(given, CPU), CPU, { ...NODE, freeMemory: () => 2 ** 20 }).catch(({ message }) =>
      Number(/needs (\d+) MiB/.exec(message)[1]),
    );
  const [few, many] = [10, 110].map((ksp_gmres_restart) => withPetsc(explicit, { ksp_gmres_restart }));
  expect((await needOf(many)) - (await needOf(few))).toBeCloseTo(
    (100 * 8 * explicit.initial.length) / 2 ** 20,
    -0.5,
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

test.each([
  [{ ...CPU, engine: 'wasm' }, 3, 400],
  [CPU, 3, 1200],
  [{ ...GPU, precision: 'df64' }, 3, 700],
  [CPU, 1, 1e9],
])(
  'on %j, a grid of %d axes with %d cells is refused before any array is made',
  SLOW,
  async (options, axes, cells) => {
    const folder = moduleOf(`let calls = 0;
    export default defineCase({
      model: '${axes > 1 ? 'navierstokes3d' : 'euler1d'}', domain: Array(${axes}).fill([0, 1]), cells: ${cells}, end: 1,
      initial() {
        if (++calls > 1) throw new Error('the state is sampled');
        return { density: 1, pressure: 1 };
      },
    });`);
    const flags = Object.entries(options).flatMap(([name, value]) =>
      typeof value === 'string' ? [`--${name}`, value] : [],
    );
    expect(shockline(folder, ['run', 'case.ts', ...flags]).stderr).toMatch(
      /^error: this grid needs [\d.]+ GiB/,
    );
  },
);

test('a folder is refused from its sizes, before its arrays are read', async () => {
  await expect(runJob(copyOf('examples/sod'), { ...CPU, settings: { size: 2e8 } })).rejects.toThrow(
    /this grid needs/,
  );
});

test('so is an ensemble, whichever member is too large', async () => {
  const folder = ensembleOf([sod(20), sod(20)]);
  await expect(runJob(folder, { ...CPU, settings: { size: [20, 2e8] } })).rejects.toThrow(/this grid needs/);
});

test('too many outputs are refused before any is written', async () => {
  const out = scratch();
  const wave = defineCase({ model: 'burgers', domain: [[0, 1]], cells: 20, initial: (x) => x, end: 1 });
  for (const settings of [{ outputs: 1e9 }, { outputs: 100_000, dt: 0.1 }])
    await expect(runJob(wave(settings), { ...CPU, out })).rejects.toThrow(
      /^outputs: .* solutions, but 99999 is the limit/,
    );
  expect(readdirSync(out)).toEqual([]);
});

const miscompiling = (from, to) => withShaders((code) => code.replaceAll(from, to));

test("a shader that fails gives the compiler's own message", async () => {
  await expect(afterTwoSteps(sod(20), miscompiling('= id.x +', '= no_such_name +'))).rejects.toThrow(
    /the kernel ".*" does not compile. Line \d+: unresolved value 'no_such_name'\n +let group =/,
  );
});

test('a driver that hides values that are not finite is refused', async () => {
  await expect(afterTwoSteps(sod(20), miscompiling('!= 0x7f800000u', '!= 1u'))).rejects.toThrow(
    /f32 does not work on .*hides values that are not finite/,
  );
});

describe.each([CPU, GPU, { ...GPU, precision: 'df64' }])('in %j, a constant', (options) => {
  const withSource = (expression) =>
    defineCase({
      domain: [[0, 1]],
      cells: 8,
      initial: () => 1,
      scheme: '1',
      dt: 0.5,
      end: 0.5,
      outputs: 1,
      wgsl: {
        name: 'own.wgsl',
        text: `
        fn flux(cell: Cell, axis: u32) -> State { return cell.u; }
        fn wave_speed(cell: Cell, axis: u32) -> f32 { return 0.1; }
        fn source(cell: Cell) -> State { var s: State; let zero = 0.0; let u = cell.u[0]; s[0] = ${expression}; return s; }`,
      },
    })();
  const tags = options.precision === 'df64' ? SLOW : {};

  test.each(['u * sqrt(zero - 1.0)', '1e-38 * (u + 1.0 / zero)'])(
    'that is not finite stops the run: %s',
    tags,
    async (expression) => {
      await expect(run(withSource(expression), options)).rejects.toThrow(NonFiniteError);
    },
  );

  test('that is infinite is a bound like any other', tags, async () => {
    expect((await run(withSource('min(2.0, max(u, 1.0 / zero))'), options)).values[0]).toBeCloseTo(2, 6);
  });
});
