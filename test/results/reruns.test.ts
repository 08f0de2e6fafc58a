import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { storedSolutions } from '../../src/cli/commands/stored.js';
import { defineCase, Interruption, runJob, ShocklineError, wgsl } from '../../src/index.js';
import { lockFolder } from '../../src/results/lock.js';
import { CPU, sod } from '../support/cases.js';
import {
  CLI,
  contents,
  copyOf,
  edit,
  filesIn,
  folderOf,
  moduleOf,
  scratch,
  shockline,
} from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const wave = defineCase({ height: 1 }, ({ height }) => ({
  model: 'burgers',
  domain: [[0, 1]],
  cells: 16,
  initial: (x) => height * x,
  scheme: 'muscl2',
  end: 0.6,
  outputs: 6,
  probes: [[0.5]],
}));

/** Runs a job, and gives its warnings. With `stopAt`, it is interrupted after the output at that time. */
async function warningsOf(source, { stopAt = Infinity, ...options }) {
  const [warnings, controller] = [[], new AbortController()];
  const callbacks = [{ onOutput: ({ time }) => void (time > stopAt - 1e-9 && controller.abort()) }];
  const onWarning = (warning) => warnings.push(warning);
  const job = runJob(source, { ...CPU, ...options, callbacks, signal: controller.signal, onWarning });
  await (stopAt < Infinity ? expect(job).rejects.toThrow(Interruption) : job);
  return warnings;
}

const resultsIn = (folder) => filesIn(folder, /^(op|ts0|probes|run)/);
const named = (folder, pattern) =>
  readdirSync(folder)
    .filter((name) => pattern.test(name))
    .sort();

test('an unfinished run survives runs that start afresh, and goes on to the bits of an unbroken one', async () => {
  const [out, whole] = [scratch(), scratch()];
  await warningsOf(wave(), { out: whole });
  await warningsOf(wave(), { out, stopAt: 0.4 });
  const kept = contents(out, 'checkpoint.shockline');
  expect(await warningsOf(wave({ height: 2 }), { out, stopAt: 0.1 })).toEqual([
    expect.stringMatching(
      /kept as checkpoint.previous.shockline.*rename it to checkpoint.shockline and add --resume/,
    ),
  ]);
  expect(await warningsOf(wave({ height: 3, outputs: 8 }), { out })).toEqual([
    expect.stringContaining('checkpoint.previous-2.shockline'),
  ]);
  expect(contents(out, 'checkpoint.previous.shockline')).toEqual(kept);

  renameSync(join(out, 'checkpoint.previous.shockline'), join(out, 'checkpoint.shockline'));
  expect(await warningsOf(wave(), { out, resume: true })).toEqual([]);
  expect(resultsIn(out)).toEqual(resultsIn(whole));
  expect(named(out, /^previous-/).length).toBe(1);
});

test('a checkpoint of version 1 takes its solutions along, and a damaged one is kept as it is', async () => {
  const out = copyOf('test/fixtures/version-1');
  writeFileSync(join(out, 'op_00001.bin'), 'old');
  await warningsOf(wave(), { out });
  expect(`${contents(out, `${named(out, /^previous-/)}/op_00001.bin`)}`).toBe('old');
  writeFileSync(join(out, 'checkpoint.shockline'), 'Shockline checkpoint\n\xff');
  await warningsOf(wave(), { out });
  expect(named(out, /^checkpoint/)).toEqual([
    'checkpoint.previous-2.shockline',
    'checkpoint.previous.shockline',
  ]);
});

test('a finished run is kept until the next has finished, so reruns do not pile up', async () => {
  const out = scratch();
  await warningsOf(wave(), { out, checkpointEvery: 0 });
  expect(await warningsOf(wave(), { out, stopAt: 0.1 })).toEqual([
    expect.stringContaining('until this run has finished'),
  ]);
  expect(named(out, /previous/).length).toBe(2);
  await warningsOf(wave(), { out, resume: true });
  await warningsOf(wave(), { out, checkpointEvery: 0 });
  expect(named(out, /previous|checkpoint/)).toEqual(['checkpoint.shockline']);
});

test('a finished run loses no file that the next has not replaced', async () => {
  const out = scratch();
  await warningsOf(wave(), { out, checkpointEvery: 0 });
  const before = filesIn(out, /bin$/);
  await warningsOf(wave(), { out, format: 'npy' });
  expect([filesIn(out, /bin$/), named(out, /previous/)]).toEqual([before, []]);
});

const WILD = { height: -1, wgsl: wgsl`fn source(cell: Cell) -> State { return State(sqrt(cell.u[0])); }` };

test('runs that blow up leave the results before them whole, until one succeeds', async () => {
  const [out, warnings] = [scratch(), []];
  await warningsOf(wave(), { out });
  const before = filesIn(out, /./);
  for (const _ of [1, 2]) {
    const wild = runJob(wave(WILD), { ...CPU, out, onWarning: (warning) => warnings.push(warning) });
    await expect(wild).rejects.toThrow(ShocklineError);
  }
  expect(filesIn(join(out, 'previous-1'), /^\w/)).toEqual(before);
  expect(warnings.join()).toContain(`the earlier results are kept in ${join(out, 'previous-1')}.`);
  expect(named(out, /^(op|errors)/)).toEqual(['op_00000.bin']);
  mkdirSync(join(out, 'previous-7'));
  expect(await warningsOf(wave(), { out })).toEqual([]);
  expect(named(out, /^previous/)).toEqual(['previous-7']);
});

test('so does a run that is interrupted, also one that finds nothing to resume', async () => {
  const out = scratch();
  await warningsOf(wave(), { out });
  const before = filesIn(out, /./);
  await warningsOf(wave({ height: 2 }), { out, resume: true, stopAt: 0.2 });
  expect(filesIn(join(out, 'previous-1'), /^\w/)).toEqual(before);
  expect(await warningsOf(wave({ height: 2 }), { out, resume: true })).toEqual([]);
  expect(named(out, /^previous/)).toEqual([]);
});

test.each([
  ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['with a mark of byte order, and no last line end', (text) => `\ufeff${text.trimEnd()}`],
  ['as UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('a table that was saved again %s goes on as if it had not been', async (_, saved) => {
  const [out, whole] = [scratch(), scratch()];
  await warningsOf(wave(), { out: whole });
  await warningsOf(wave(), { out, stopAt: 0.4 });
  const text = `${contents(out, 'probes.csv')}`;
  writeFileSync(join(out, 'probes.csv'), text.replace('\n', ' \n'));
  await expect(warningsOf(wave(), { out, resume: true })).rejects.toThrow('has been cut short or edited');
  writeFileSync(join(out, 'probes.csv'), saved(text));
  await warningsOf(wave(), { out, resume: true });
  expect(resultsIn(out)).toEqual(resultsIn(whole));
});

test('so does one that is saved again during the run', async () => {
  const [out, whole] = [scratch(), scratch()];
  await warningsOf(wave(), { out: whole });
  const saved = () => `${contents(out, 'probes.csv')}`.trimEnd().replaceAll('\n', '\r\n');
  const onOutput = ({ time }) =>
    void (Math.abs(time - 0.3) < 1e-9 && writeFileSync(join(out, 'probes.csv'), saved()));
  await runJob(wave(), { ...CPU, out, callbacks: [{ onOutput }] });
  expect(resultsIn(out)).toEqual(resultsIn(whole));
});

test('a run with fewer outputs removes those that the old record lists, once it has ended, and warns of others', async () => {
  const out = scratch();
  const estimated = { 'solver.time_scheme': 'glm-gee', 'solver.time_scheme_type': '23' };
  await warningsOf(wave(estimated), { out });
  for (const name of ['op_00005.npy', 'notes.txt']) writeFileSync(join(out, name), 'mine');
  expect(await warningsOf(wave({ ...estimated, outputs: 2 }), { out })).toEqual([
    expect.stringContaining('op_00005.npy is left from an earlier run'),
  ]);
  expect(named(out, /^(op|ts0|notes)/)).toEqual([
    'notes.txt',
    ...['op_00000.bin', 'op_00001.bin', 'op_00002.bin', 'op_00005.npy'],
    ...['ts0_00000.bin', 'ts0_00001.bin', 'ts0_00002.bin'],
  ]);
});

test('a record cannot make a run remove anything outside its folder', async () => {
  const folder = scratch();
  const out = join(folder, 'out');
  await warningsOf(wave(), { out });
  writeFileSync(join(folder, 'mine.bin'), 'mine');
  const outputs = ['../mine.bin', join(folder, 'mine.bin')].map((file) => ({
    file,
    time: 0,
    companions: [file],
  }));
  writeFileSync(join(out, 'run.json'), JSON.stringify({ variables: [], medium: {}, outputs }));
  await warningsOf(wave(), { out });
  expect(existsSync(join(folder, 'mine.bin'))).toBe(true);
});

function tubeFolder(solver) {
  const given = sod(20);
  const steps = {
    dt: 1e-3,
    n_iter: 200,
    file_op_iter: 100,
    op_file_format: 'binary',
    hyp_space_scheme: 'muscl2',
  };
  return folderOf({ ...given, solver: { ...given.solver, ...steps, ...solver } });
}

/** A folder as HyPar leaves it, with five solutions and no record. */
async function writtenByHyPar() {
  const folder = tubeFolder({ match_hypar: false, file_op_iter: 50 });
  await warningsOf(folder, {});
  rmSync(join(folder, 'run.json'));
  return folder;
}

test("HyPar's own results are kept for good, and the runs after them do not pile up", async () => {
  const folder = await writtenByHyPar();
  const before = filesIn(folder, /^(op|errors)/);
  expect(storedSolutions(folder).map(({ time }) => time)).toEqual(
    [0, 0.05, 0.1, 0.15, 0.2].map((time) => expect.closeTo(time, 12)),
  );
  edit(folder, 'solver.inp', /file_op_iter +50/, 'file_op_iter 100');
  expect(await warningsOf(folder, { stopAt: 0.1 })).toContainEqual(
    expect.stringMatching(
      /8 files, from conservation.dat to op_00004.bin, are in this run's way.*previous-1/,
    ),
  );
  expect(await warningsOf(folder, { resume: true })).toEqual([]);
  await warningsOf(folder, {});
  expect(filesIn(join(folder, 'previous-1'), /^(op|errors|run)/)).toEqual(before);
  expect([named(folder, /^previous/), named(folder, /^op/).length, storedSolutions(folder).length]).toEqual([
    ['previous-1'],
    3,
    3,
  ]);
});

test('a record does not hold once HyPar has run in its folder', async () => {
  const [folder, hypars] = [tubeFolder({ match_hypar: false }), await writtenByHyPar()];
  await warningsOf(folder, {});
  cpSync(hypars, folder, { recursive: true });
  expect(storedSolutions(folder)[1].time).toBeCloseTo(0.05, 12);
  await warningsOf(folder, {});
  expect(filesIn(join(folder, 'previous-1'), /^op/)).toEqual(filesIn(hypars, /^op/));
});

test.each([
  ['from the start', /^op_0000[01]/],
  ['as a restart', /^op_00002/],
])('nor once HyPar was killed there, having run %s', async (_, written) => {
  const [folder, hypars] = [tubeFolder({ match_hypar: false }), await writtenByHyPar()];
  await warningsOf(folder, {});
  for (const name of named(hypars, written)) copyFileSync(join(hypars, name), join(folder, name));
  expect(await warningsOf(folder, {})).toEqual([expect.stringContaining("in this run's way")]);
  expect(filesIn(join(folder, 'previous-1'), written)).toEqual(filesIn(hypars, written));
});

test('a resumed run keeps what HyPar has written since the checkpoint', async () => {
  const [folder, hypars] = [tubeFolder({ match_hypar: false }), await writtenByHyPar()];
  await warningsOf(folder, { stopAt: 0.1 });
  for (const name of named(hypars, /^op/)) copyFileSync(join(hypars, name), join(folder, name));
  expect(await warningsOf(folder, { resume: true })).toEqual([expect.stringContaining("in this run's way")]);
  await warningsOf(folder, {});
  expect(filesIn(join(folder, 'previous-1'), /^op/)).toEqual(filesIn(hypars, /^op/));
});

test.each([
  ['module', () => wave()],
  ['folder', () => tubeFolder({ match_hypar: false, file_op_iter: 50 })],
])('the run of a %s has recorded all its files at whatever output it is killed', async (_, make) => {
  const [source, copies] = [make(), []];
  const out = typeof source === 'string' ? source : scratch();
  function onOutput() {
    copies.push(scratch());
    cpSync(out, copies.at(-1), { recursive: true, filter: (path) => !path.endsWith('.lock') });
  }
  await runJob(source, { ...CPU, out, callbacks: [{ onOutput }] });
  expect(copies.map((copy) => storedSolutions(copy).length)).toEqual(copies.map((_, i) => i + 1));
  expect(await warningsOf(source, { out: copies[3] })).toEqual([]);
  expect(named(copies[3], /^(previous|run)/)).toEqual(['run.json']);
});

test("a restart takes over HyPar's solutions up to its start, and keeps the later ones apart", async () => {
  const folder = await writtenByHyPar();
  const before = filesIn(folder, /^op/);
  copyFileSync(join(folder, 'op_00001.bin'), join(folder, 'initial.inp'));
  await warningsOf(folder, { settings: { restart_iter: 50, n_iter: 100, ip_file_type: 'binary' } });
  expect(storedSolutions(folder).map(({ file, step }) => [file, step])).toEqual([
    ['op_00000.bin', undefined],
    ['op_00001.bin', undefined],
    ['op_00002.bin', 100],
  ]);
  expect([named(folder, /^op/).length, filesIn(join(folder, 'previous-1'), /^op/)]).toEqual([3, before]);
});

test("a user's files stay where they are, unless the run would write over them", async () => {
  const out = scratch();
  const mine = ['bed_00001.bin', 'errors_old.dat', 'op_final.bin', 'potential.dat', 'topography.bin'];
  for (const name of [...mine, 'probes.csv']) writeFileSync(join(out, name), 'mine');
  for (const _ of [1, 2]) await warningsOf(wave(), { out });
  for (const name of [...mine, 'previous-1/probes.csv']) expect(`${contents(out, name)}`).toBe('mine');
});

test('a run that is resumed in another format keeps the files in its way, and drops its later outputs', async () => {
  const out = scratch();
  await warningsOf(wave(), { out, stopAt: 0.2 });
  const checkpoint = contents(out, 'checkpoint.shockline');
  await warningsOf(wave(), { out, resume: true });
  writeFileSync(join(out, 'checkpoint.shockline'), checkpoint);
  writeFileSync(join(out, 'op_00004.npy'), 'mine');
  expect(await warningsOf(wave(), { out, resume: true, format: 'npy' })).toEqual([
    expect.stringContaining("op_00004.npy is in this run's way"),
  ]);
  expect([named(out, /bin$/).length, storedSolutions(out).length]).toEqual([3, 7]);
  expect(readdirSync(join(out, 'previous-1'))).toEqual(['op_00004.npy']);
});

test('a run that a release has set aside comes back', async () => {
  const [out, whole] = [copyOf('test/fixtures/version-1/set-aside'), scratch()];
  await warningsOf(wave(), { out: whole });
  renameSync(join(out, 'checkpoint.previous.shockline'), join(out, 'checkpoint.shockline'));
  expect(await warningsOf(wave(), { out, resume: true })).toEqual([]);
  expect([named(out, /^op/), named(out, /previous/)]).toEqual([named(whole, /^op/), []]);
  expect(contents(out, 'op_00001.bin')).toEqual(contents(whole, 'op_00001.bin'));
});

test('a restart takes no step of a table twice, and refuses one with other columns', async () => {
  const folder = tubeFolder({ match_hypar: false, probes: [0.5], probe_iter: 50 });
  await warningsOf(folder, {});
  const restart = (more) => warningsOf(folder, { settings: { restart_iter: 100, ...more } });
  await expect(restart({ probes: [0.4] })).rejects.toThrow('has other columns');
  await restart({});
  expect(`${contents(folder, 'probes.csv')}`.match(/^\d+/gm)).toEqual(['0', '50', '100', '150', '200']);
});

test.each([
  ['with a record', 'out', 100, [100, 200]],
  ['between outputs', '', 100, [150, 300, 400]],
  ['with only a first and a last output', '', 0, [100, 200, 300]],
])('restarts %s replace no earlier output', async (_, subfolder, file_op_iter, ends) => {
  const folder = tubeFolder({ match_hypar: false, file_op_iter });
  const [results, out] = [join(folder, subfolder), subfolder ? join(folder, subfolder) : undefined];
  for (const [i, n_iter] of ends.entries()) {
    const before = i > 0 ? filesIn(results, /^op/) : {};
    if (i > 0) copyFileSync(join(results, Object.keys(before).sort().at(-1)), join(folder, 'initial.inp'));
    const settings = { n_iter, ...(i > 0 && { restart_iter: ends[i - 1], ip_file_type: 'binary' }) };
    expect(await warningsOf(folder, { out, settings })).toEqual([]);
    const after = Object.keys(filesIn(results, /^op/)).sort();
    expect(filesIn(results, /^op/)).toMatchObject(before);
    expect(after.at(-1)).toBe(`op_0000${after.length - 1}.bin`);
  }
  if (out)
    expect(JSON.parse(contents(out, 'run.json')).outputs.map(({ step }) => step)).toEqual([0, 100, 200]);
});

test('a restart that overwrites one file leaves the numbered ones before it', async () => {
  const [folder, out] = [tubeFolder({ match_hypar: false }), scratch()];
  await warningsOf(folder, { out, settings: { n_iter: 100 } });
  await warningsOf(folder, { out, settings: { restart_iter: 100, op_overwrite: true } });
  expect(named(out, /^op/)).toEqual(['op.bin', 'op_00000.bin', 'op_00001.bin']);
});

test("a restart that keeps HyPar's numbers warns", async () => {
  const folder = tubeFolder({ match_hypar: true, restart_iter: 100 });
  expect(await warningsOf(folder, {})).toEqual([
    expect.stringMatching(/^solver.inp:\d+: as in HyPar.*"match_hypar yes"/),
  ]);
  expect(named(folder, /^op/)).toEqual(['op_00001.bin']);
});

test('of runs that start together in one folder, one goes ahead, and leaves it free', async () => {
  const out = scratch();
  const outcomes = await Promise.allSettled([1, 2].map(() => runJob(wave(), { ...CPU, out })));
  expect(outcomes.map(({ reason }) => reason?.message).sort()).toEqual([
    expect.stringContaining('another run is writing to this folder'),
    undefined,
  ]);
  expect(named(out, /lock/)).toEqual([]);
});

test('a run on another machine holds the folder while it touches its file', SLOW, async () => {
  const folder = scratch();
  const foreign = join(folder, '.running-elsewhere-1-1.lock');
  writeFileSync(foreign, 'process 1 on node7');
  const heart = setInterval(() => utimesSync(foreign, new Date(), new Date()), 100);
  await expect(lockFolder(folder))
    .rejects.toThrow('(process 1 on node7)')
    .finally(() => clearInterval(heart));
  (await lockFolder(folder))();
  expect(readdirSync(folder)).toEqual([]);
});

const LONG = `export default defineCase({
  model: 'burgers', domain: [[0, 1]], cells: 200, initial: (x) => 1 + Math.sin(2 * Math.PI * x) / 2, scheme: 'muscl2',
  end: 84, outputs: 420, probes: [[0.3]], solver: { probe_iter: 7, time_scheme: 'glm-gee', time_scheme_type: 'rk32g1' },
});`;
const RUN = ['run', 'case.ts', '--backend', 'cpu', '--quiet'];

/** Starts a run, and waits until it has written an output. */
async function reaching(folder, flags, number) {
  const child = spawn(process.execPath, [CLI, ...RUN, ...flags], { cwd: folder, stdio: 'ignore' });
  onTestFinished(() => child.kill('SIGKILL'));
  const [closed, file] = [
    once(child, 'close'),
    join(folder, `case.out/op_${`${number}`.padStart(5, '0')}.bin`),
  ];
  while (!existsSync(file) && child.exitCode === null) await setTimeout(1);
  return { child, closed };
}

test('a second process is kept out of the folder, also while the first is suspended', SLOW, async () => {
  const folder = moduleOf(LONG);
  const { child } = await reaching(folder, ['--set', 'cells=5000'], 0);
  child.kill('SIGSTOP');
  expect(shockline(folder, RUN)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`(process ${child.pid} on`),
  });
});

test(
  'a run that is killed at 20 random moments, and resumed each time, ends with the bits of an unbroken one',
  SLOW,
  async () => {
    const folder = moduleOf(LONG);
    shockline(folder, [...RUN, '--out', 'whole']);
    // Most kills strike a run that saves at every pause. The others find outputs that are newer than the checkpoint.
    const moment = fc.record({
      output: fc.nat(19),
      delay: fc.nat(8),
      every: fc.constantFrom('0', '0', '0.03'),
    });
    for (const [i, { output, delay, every }] of fc
      .sample(fc.noBias(moment), { seed: 14, numRuns: 20 })
      .entries()) {
      const written = existsSync(join(folder, 'case.out'))
        ? named(join(folder, 'case.out'), /^op_/).length
        : 0;
      const { child, closed } = await reaching(
        folder,
        ['--resume', '--checkpoint-every', every],
        Math.max(written, 15 * i + output),
      );
      await setTimeout(delay);
      child.kill('SIGKILL');
      expect(await closed).toEqual([null, 'SIGKILL']);
    }
    expect(shockline(folder, [...RUN, '--resume'])).toMatchObject({ status: 0, stderr: '' });
    expect(resultsIn(join(folder, 'case.out'))).toEqual(resultsIn(join(folder, 'whole')));
    expect(named(join(folder, 'case.out'), /^\./)).toEqual([]);
  },
);
