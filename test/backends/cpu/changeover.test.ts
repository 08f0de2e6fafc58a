import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { times } from '../../../src/arrays.js';
import { cpuDevice } from '../../../src/backends/cpu/backend.js';
import { Graph } from '../../../src/compiler/graph.js';
import { schedule } from '../../../src/compiler/schedule.js';
import { launch, setUp } from '../../../src/driver/launch.js';
import { run } from '../../../src/index.js';
import { realBuffer } from '../../../src/kernels/field.js';
import { NODE } from '../../../src/node/platform.js';
import { CPU, sod } from '../../support/cases.js';
import { COMPILERS } from '../../support/compilers.js';
import { CLI, filesIn, folderOf, moduleOf, preloading, scratch, shockline } from '../../support/folders.js';
import { SLOW } from '../../support/tags.js';

afterEach(() => vi.unstubAllEnvs());

const FIRST_ORDER = { hyp_space_scheme: '1', hyp_interp_type: 'components', op_file_format: 'binary' };
const tube = (steps, n_iter = steps) =>
  sod(2000, { end: 1e-5 * steps, steps, solver: { ...FIRST_ORDER, entropy_fix: true, n_iter } });
/** It promises a million steps, of which a test takes as many as it likes. */
const ENDLESS = tube(1, 1e6);

/** A compiler that is a shell script. It answers the first question as the real one does, and logs each call. */
function wrapped(building = '') {
  const folder = scratch();
  const [script, log] = ['cc', 'calls'].map((name) => join(folder, name));
  const text = `#!/bin/sh\necho "$*" >>'${log}'\ncase "$*" in *-shared*) ${building} ;; esac\nexec ${COMPILERS[0]} "$@"\n`;
  writeFileSync(script, text, { mode: 0o755 });
  const calls = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
  const builds = () => calls().filter((call) => call.includes('-shared')).length;
  return { env: { CC: script, XDG_CACHE_HOME: folder, SHOCKLINE_ENGINE: '' }, calls, builds, folder };
}

/** Each has a platform of its own, which has not been given any advice yet. */
async function launched(given, env, options = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const warnings = [];
  const all = { ...CPU, engine: 'auto', onWarning: (text) => warnings.push(text), ...options };
  const platform = { ...NODE };
  const again = () => launch(setUp(given, CPU), all, platform);
  return { simulation: await again(), warnings, again };
}

test('without a compiler, auto says once what would be faster, and native is an error', async () => {
  const { simulation, warnings, again } = await launched(ENDLESS, { CC: 'no-such-compiler' });
  await simulation.step(3);
  (await again()).dispose();
  simulation.dispose();
  expect(simulation.backend).toMatchObject({ engine: 'wasm' });
  expect(warnings).toEqual([
    expect.stringMatching(/WebAssembly.*native code.*(no-such-compiler|Windows).*--engine wasm/),
  ]);
  await expect(run(sod(20), { engine: 'native' })).rejects.toThrow(/^the native engine cannot start: /);
});

test('a grid beyond 4 GiB says what it needs', async () => {
  vi.stubEnv('CC', 'no-such-compiler');
  const roomy = { ...NODE, freeMemory: () => Infinity };
  const check = (engine) =>
    cpuDevice(1, { engine, warn() {} }, roomy).checkRoom([realBuffer('large', 2 ** 30)]);
  await expect(check('wasm')).rejects.toThrow(
    /needs 8.0 GiB, and more than 4.0 GiB takes native code. Use --engine/,
  );
  await expect(check('auto')).rejects.toThrow(/takes native code: .*(no-such-compiler|Windows)/);
});

test('a misspelt SHOCKLINE_ENGINE is refused', async () => {
  vi.stubEnv('SHOCKLINE_ENGINE', 'natve');
  await expect(run(sod(20), CPU)).rejects.toThrow('unknown SHOCKLINE_ENGINE "natve". Did you mean "native"?');
});

describe.skipIf(COMPILERS.length === 0)('with a compiler', () => {
  test('a run starts before it is done, changes over without changing a bit, and the next starts native', async () => {
    const gate = join(scratch(), 'go');
    const { env, builds } = wrapped(`until [ -e '${gate}' ]; do sleep 0.05; done`);
    const { simulation, warnings, again } = await launched(ENDLESS, env);
    const twin = await again();
    await simulation.step(5);
    expect(simulation.backend).toMatchObject({ engine: 'wasm', vectors: expect.any(String) });
    writeFileSync(gate, '');
    while (simulation.backend.engine === 'wasm') await simulation.step();
    while (twin.backend.engine === 'wasm') await twin.step();
    twin.dispose();
    const { step } = await simulation.step(5);
    const { values } = await simulation.state();
    simulation.dispose();
    expect(values).toEqual((await run(tube(1, step), { ...CPU, engine: 'wasm' })).values);

    const next = await again();
    next.dispose();
    expect([next.backend.engine, builds(), warnings]).toEqual(['native', 1, []]);
  });

  test(
    'a short run never calls it, unless it goes on for longer than it said, and then a cached one changes over sooner',
    SLOW,
    async () => {
      const { env, calls } = wrapped();
      const { simulation, again } = await launched(tube(10), env);
      async function stepsInWasm(short) {
        let steps = 0;
        for (; short.backend.engine === 'wasm' && !short.backend.vectors; steps += 10) await short.step(10);
        while (short.backend.engine === 'wasm') await short.step(10);
        short.dispose();
        return steps;
      }
      await simulation.step(10);
      expect([simulation.backend.vectors, calls()]).toEqual([undefined, []]);
      const untilCompiling = await stepsInWasm(simulation);
      const untilCached = await stepsInWasm(await again());
      expect(untilCached).toBeLessThan(untilCompiling / 2);
    },
  );

  test('a run that ends first stops it, and leaves nothing behind', SLOW, () => {
    const [{ env, builds }, TMPDIR] = [wrapped('sleep 1000'), scratch()];
    const { status, stdout, stderr } = shockline(
      folderOf(tube(4000)),
      ['run', '--backend', 'cpu', '--threads', '1'],
      { ...env, TMPDIR },
    );
    expect(stdout).toMatch(/^Backend: cpu \(1 thread\), f64, engine wasm until native \(\S+\) is compiled$/m);
    expect([status, stderr, builds(), readdirSync(TMPDIR)]).toEqual([0, '', 1, []]);
  });

  test.each(['SIGINT', 'SIGKILL'])(
    '%s during the wait for it leaves nothing behind',
    SLOW,
    async (signal) => {
      const [beats, TMPDIR] = [join(scratch(), 'beats'), scratch()];
      const { env } = wrapped(`while echo >>'${beats}'; do sleep 0.02; done`);
      const options = { cwd: folderOf(tube(3)), env: { ...process.env, ...env, TMPDIR }, stdio: 'ignore' };
      const child = spawn(process.execPath, [CLI, 'run', '--engine', 'native'], options);
      await vi.waitUntil(() => existsSync(beats) && statSync(beats).size > 10, 60_000);
      child.kill(signal);
      await vi.waitUntil(() => readdirSync(TMPDIR).length === 0, 60_000);
      await setTimeout(100);
      const { size } = statSync(beats);
      await setTimeout(200);
      expect(statSync(beats).size).toBe(size);
    },
  );

  test('a failed compilation is a warning under auto, and an error under native', async () => {
    const { env } = wrapped('echo "cc1: out of memory" >&2; exit 1');
    const { simulation, warnings } = await launched(ENDLESS, env);
    while (warnings.length === 0) await simulation.step();
    await simulation.step();
    simulation.dispose();
    expect(simulation.backend).toEqual({
      kind: 'cpu',
      device: expect.any(String),
      precision: 'f64',
      engine: 'wasm',
    });
    expect(warnings).toEqual([
      expect.stringMatching(/runs in WebAssembly.*failed on the kernels: cc1: out of memory/),
    ]);
    await expect(run(sod(20), { engine: 'native' })).rejects.toThrow(
      /cannot start: .*cc1: out of memory\n.*CC/,
    );
  });

  test('code that does not keep to IEEE arithmetic is not used', async () => {
    const { env } = wrapped(
      'set -- "$@" -fassociative-math -freciprocal-math -fno-signed-zeros -fno-trapping-math',
    );
    await expect(launched(tube(1), env, { engine: 'native' })).rejects.toThrow(
      'makes code that computes wrongly',
    );
  });

  test('without koffi, auto says to install it', SLOW, () => {
    const withoutKoffi = preloading(`
      const dlopen = process.dlopen;
      process.dlopen = (...args) => {
        if (args[1].includes('koffi')) throw new Error('not installed');
        return dlopen(...args);
      };`);
    const flags = ['run', '--backend', 'cpu', '--threads', '1'];
    expect(shockline(folderOf(tube(1000)), flags, { ...wrapped().env, ...withoutKoffi })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/engine wasm$/m),
      stderr: expect.stringMatching(/^warning: this runs in WebAssembly.*npm install koffi[^\n]*\n$/),
    });
  });

  test(
    'processes fill the cache at once, a damaged entry is rebuilt, and a cache is not needed',
    SLOW,
    async () => {
      const { env, builds, folder } = wrapped();
      const folders = times(4, () => folderOf(tube(3)));
      const flags = ['run', '--engine', 'native'];
      const options = { env: { ...process.env, ...env }, stdio: 'ignore' };
      const ends = folders.map((cwd) =>
        once(spawn(process.execPath, [CLI, ...flags], { ...options, cwd }), 'close'),
      );
      expect((await Promise.all(ends)).map(([status]) => status)).toEqual([0, 0, 0, 0]);
      const [cache, wanted] = [join(folder, 'shockline/kernels'), filesIn(folders[0], /^op/)];

      function buildsOfAnother(changes = {}) {
        const [before, cwd] = [builds(), folderOf(tube(3))];
        expect(shockline(cwd, flags, { ...env, ...changes })).toMatchObject({ status: 0, stderr: '' });
        expect(filesIn(cwd, /^op/)).toEqual(wanted);
        return builds() - before;
      }
      expect(buildsOfAnother()).toBe(0);
      for (const name of readdirSync(cache)) truncateSync(join(cache, name), 5000);
      expect([buildsOfAnother(), buildsOfAnother(), readdirSync(cache).length]).toEqual([1, 0, 1]);
      expect(buildsOfAnother({ CC: `${env.CC} -DLANES=2` })).toBe(1);
      expect(buildsOfAnother({ XDG_CACHE_HOME: env.CC })).toBe(1);
    },
  );

  test('no name or comment of a case reaches the C', SLOW, () => {
    const copy = join(scratch(), 'kernels.c');
    const { env } = wrapped(`for last; do :; done; cp "$last" '${copy}'`);
    const folder = moduleOf(`export default defineCase({
      domain: [[0, 1]], cells: 20, initial: (x) => x, end: 0.1, variables: ['telltale'], boundaries: 'telltale_wall',
      wgsl: wgsl\`// telltale */ #include "x"
        const telltale_speed = 0.8125;
        fn flux(cell: Cell, axis: u32) -> State { return scaled(telltale_speed, cell.u); }
        fn wave_speed(cell: Cell, axis: u32) -> real { return telltale_speed; }
        fn telltale_wall(zone: Zone, ghost: Ghost) -> State { return ghost.mirror; }\`,
    });`);
    expect(shockline(folder, ['run', 'case.ts', '--engine', 'native'], env)).toMatchObject({ status: 0 });
    expect(readFileSync(copy, 'utf8')).toContain('8.125e-1');
    expect(readFileSync(copy, 'utf8')).not.toContain('telltale');
  });

  test('positions beyond 4 GiB are reached', SLOW, async () => {
    const [buffer, graph] = [realBuffer('sparse', 2 ** 30), new Graph(0)];
    const steps = [1, 2 ** 28];
    const value = graph.apply('add', graph.load({ buffer, base: 0, steps }), graph.index(1));
    const stores = [{ access: { buffer, base: 100, steps }, value }];
    const kernel = schedule({ name: 'far', size: [9, 4], axis: 0, stores });
    const roomy = { ...NODE, freeMemory: () => Infinity };
    const backend = await cpuDevice(2, { engine: 'auto', warn() {} }, roomy).load({ kernels: [kernel] });
    backend.write(buffer, 3 * 2 ** 28, [0.5, 0.25]);
    backend.launch([kernel]);
    expect([...(await backend.read(buffer, 3 * 2 ** 28 + 99, 4))]).toEqual([0, 3.5, 3.25, 3]);
    backend.dispose();
  });
});
