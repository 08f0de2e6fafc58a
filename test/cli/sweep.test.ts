import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lastRowOf, sweepColumnsOf, writeTable } from '../../src/studies/sweeps/table.js';
import { folderOf } from '../../src/studies/sweeps/values.js';
import {
  contents,
  copyOf,
  edit,
  memoryFile,
  moduleOf,
  preloading,
  scratch,
  shockline,
} from '../support/folders.js';
import { ON_LINUX, SLOW } from '../support/tags.js';

const WAVE = `export default defineCase({ speed: 1, growth: 0 }, ({ speed, growth }) => ({
  variables: ['u'],
  wgsl: wgsl\`
    fn flux(cell: Cell, axis: u32) -> State { return State(\${speed} * cell.u[0]); }
    fn wave_speed(cell: Cell, axis: u32) -> real { return \${speed}; }
    fn source(cell: Cell) -> State { return State(\${growth} * cell.u[0] * cell.u[0]); }\`,
  domain: [[0, 1]],
  cells: 32,
  initial: (x) => 2 + Math.sin(2 * Math.PI * x),
  exact: (t) => (x) => 2 + Math.sin(2 * Math.PI * (x - speed * t)),
  solver: { probes: [0.3] },
  outputs: 3,
  end: 1,
}));`;

type Ran = ReturnType<typeof shockline>;

const sweep = (folder: string, flags: string, env: object = {}): Ran =>
  shockline(folder, ['sweep', 'case.ts', '--engine', 'wasm', ...flags.split(' ')], env);

const tableIn = (folder: string, out: string = 'case.sweep'): Record<string, string>[] =>
  parse(contents(folder, `${out}/sweep.csv`), { columns: true });

/** All of a run's files that do not depend on the clock, or on whether it was resumed. */
const resultsIn = (folder: string, run: string): [string, string][] =>
  readdirSync(join(folder, run))
    .filter((name) => !/^(errors|checkpoint|sweep-run)/.test(name))
    .map((name) => [name, contents(folder, `${run}/${name}`).toString('latin1')]);

/** Makes a sweep signal itself once it has written a checkpoint whose header meets a condition. */
const signalling = (signal: string, condition: string): object =>
  preloading(`const fs = require('node:fs');
const { renameSync } = fs;
let isSent = false;
fs.renameSync = (from, to) => {
  renameSync(from, to);
  if (isSent || !to.endsWith('checkpoint.shockline')) return;
  const bytes = fs.readFileSync(to);
  const { position, progress } = JSON.parse(bytes.subarray(25, 25 + bytes.readInt32LE(21)));
  isSent = ${condition};
  if (isSent) process.kill(process.pid, '${signal}');
};
require('node:module').syncBuiltinESMExports();`);

test('each combination gets the folder of a single run, and a row', SLOW, () => {
  const folder = moduleOf(WAVE);
  const { status, stdout } = sweep(
    folder,
    '--over speed=1,0.5 --over cells=32,64 --set cfl=0.4 --format text',
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/speed +cells +status +steps +time +error_l1/);
  const rows = tableIn(folder);
  expect(rows.map((row) => row.folder)).toEqual(
    ['1_cells=32', '1_cells=64', '0.5_cells=32', '0.5_cells=64'].map((end) => `speed=${end}`),
  );
  expect(rows[3]).toMatchObject({ speed: '0.5', cells: '64', status: 'finished', time: '1', message: '' });
  expect(Math.log2(Number(rows[2].error_l1) / Number(rows[3].error_l1))).toBeGreaterThan(2.9);

  const flags = '--engine wasm --set cfl=0.4 --set speed=0.5 --set cells=64 --format text';
  shockline(folder, ['run', 'case.ts', ...flags.split(' ')]);
  const run = `case.sweep/${rows[3].folder}`;
  expect(resultsIn(folder, run)).toEqual(resultsIn(folder, 'case.out'));
  const errors = [run, 'case.out'].map(
    (from) => `${contents(folder, `${from}/errors.dat`)}`.trim().split(/ +/)[3],
  );
  expect(errors.map(Number)).toEqual([Number(rows[3].error_l1), Number(rows[3].error_l1)]);
});

test('a run that blows up shows in the table and the status, and spoils no other', () => {
  const folder = moduleOf(WAVE);
  const { status, stderr } = sweep(folder, '--over growth=10,0 --set dt=0.01');
  expect(status).toBe(1);
  expect(stderr).toMatch(/the run with growth=10 has failed: .*\nerror: 1 of the 2 runs failed/s);
  const [failed, good] = tableIn(folder);
  expect(failed).toMatchObject({
    status: 'failed',
    error_l1: '',
    message: expect.stringMatching(/^by step .* has become unstable/),
  });
  expect(good).toMatchObject({ status: 'finished', steps: '102' });
  expect(Number(good.error_linf)).toBeLessThan(1e-3);
  expect(sweep(folder, '--over growth=10,0 --set dt=0.01 --resume')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('All runs had ended before'),
  });
});

test.runIf(ON_LINUX).each([
  ['SIGINT', '--batch-size 2'],
  ['SIGKILL', '--batch-size 2'],
  ['SIGKILL', '--batch-size 2 --set dt=0.004'],
])('after %s with %s, --resume goes on to the same results', SLOW, (signal, more) => {
  const [folder, flags] = [moduleOf(WAVE), `--over speed=1,2,3,4 ${more}`];
  sweep(folder, `${flags} --out whole`);
  // SIGKILL falls between the checkpoints of the two runs of the second batch.
  const late = signalling(signal, "to.includes('speed=3') && position.time > 0.4");
  const stopped = sweep(folder, `${flags} --checkpoint-every 0`, late);
  expect(stopped.signal ?? stopped.status).toBe(signal === 'SIGINT' ? 130 : signal);
  const stamps = (): number[] =>
    ['speed=1/errors.dat', 'speed=3/op_00001.bin'].map(
      (name) => statSync(join(folder, 'case.sweep', name)).mtimeMs,
    );
  const before = stamps();

  expect(sweep(folder, flags).stderr).toContain('Add --resume');
  expect(sweep(folder, `${flags} --resume`)).toMatchObject({ status: 0, stderr: '' });
  expect(stamps()).toEqual(before);
  expect(tableIn(folder)).toEqual(tableIn(folder, 'whole'));
  for (const { folder: run } of tableIn(folder))
    expect(resultsIn(folder, `case.sweep/${run}`)).toEqual(resultsIn(folder, `whole/${run}`));
});

test.runIf(ON_LINUX)(
  'a run that waited at an output for its batch writes it when resumed alone',
  SLOW,
  () => {
    const folder = moduleOf(WAVE);
    const waiting = signalling(
      'SIGKILL',
      'position.time === position.stop && progress.outputs.at(-1).time < position.time',
    );
    expect(sweep(folder, '--over speed=1,9 --checkpoint-every 0', waiting).signal).toBe('SIGKILL');
    expect(sweep(folder, '--over speed=1 --resume').status).toBe(0);
    sweep(folder, '--over speed=1 --out whole');
    expect(resultsIn(folder, 'case.sweep/speed=1')).toEqual(resultsIn(folder, 'whole/speed=1'));
  },
);

test('added values extend a sweep, and a change of the case is refused', SLOW, () => {
  const folder = moduleOf(WAVE);
  sweep(folder, '--over speed=1,2 --over growth=0');
  edit(folder, 'case.ts', 'export', '// A remark changes nothing.\nexport');
  expect(sweep(folder, '--over growth=0 --over speed=3,2 --resume').status).toBe(0);
  const table = tableIn(folder);
  expect(table.map(({ speed, status }) => speed + status)).toEqual(['1finished', '3finished', '2finished']);

  const refusal = (flags: string): string => sweep(folder, `--over speed=4 --resume ${flags}`).stderr;
  expect(refusal('--quiet')).toContain('holds a sweep over speed, growth, not speed.');
  expect(refusal('--over growth=0 --set cells=16')).toContain('--set gave cells otherwise');
  edit(folder, 'case.ts', '(x) => 2 +', '(x) => 2 + 1e-13 +');
  expect(refusal('--over growth=0')).toMatch(/was run with another case: case.ts, .* has changed/);
  expect(tableIn(folder)).toEqual(table);
});

test('a module with unseeded noise resumes, unless its text has changed', SLOW, () => {
  const folder = moduleOf(WAVE.replace('(x) => 2 +', '(x) => 2 + growth * Math.random() +'));
  sweep(folder, '--over growth=0,0.01');
  const again = (): Ran => sweep(folder, '--over growth=0,0.01 --resume');
  expect(again()).toMatchObject({ status: 0, stderr: expect.stringContaining('a seed') });
  edit(folder, 'case.ts', 'growth * Math', '2 * growth * Math');
  expect(again().stderr).toContain('growth=0.01: was run with another case');
});

test("a HyPar folder's keywords can be swept", () => {
  const folder = copyOf('examples/sod');
  const flags = '--over hyp_space_scheme=weno5,muscl3 --set n_iter=3 --engine wasm';
  expect(shockline(folder, ['sweep', ...flags.split(' ')]).status).toBe(0);
  const [first, second] = tableIn(folder, 'sweep');
  expect(second).toMatchObject({ folder: 'hyp_space_scheme=muscl3', steps: '3' });
  expect(first.error_l1).not.toBe(second.error_l1);
});

test('bad values are refused before anything is written', SLOW, () => {
  const folder = moduleOf(WAVE);
  for (const [flags, message, env] of [
    ['--over sped=1,2', 'Did you mean "speed"?'],
    ['--over scheme=weno5,wenno5', 'with scheme=wenno5: case.ts: scheme'],
    ['--over speed=1,1.0', 'the value "1" twice'],
    ['--over speed=1,,2', 'A value is empty'],
    ['--over cells=[8,8', 'one pair of brackets'],
    ['--over speed=1 --set speed=2', 'both by --set and by --over'],
    ['--over speed=1', 'does not use MPI', { OMPI_COMM_WORLD_SIZE: '2' }],
  ] as const)
    expect(sweep(folder, flags, env)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  expect(existsSync(join(folder, 'case.sweep'))).toBe(false);

  mkdirSync(join(folder, 'speed=1'));
  for (const name of ['speed=1/notes.txt', 'sweep.csv']) {
    writeFileSync(join(folder, name), 'mine');
    expect(sweep(folder, '--over speed=1 --out .').stderr).toMatch(/not from this sweep|is in the way/);
    expect(`${contents(folder, name)}`).toBe('mine');
    rmSync(join(folder, name));
  }
});

test('folders have safe names that differ on any file system', () => {
  expect(folderOf({ 'physics.gamma': 1.4, cells: [80, 40], scheme: 'weno5' })).toBe(
    'physics.gamma=1.4_cells=80x40_scheme=weno5',
  );
  const word = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'aA./\\ _=x1é:') }),
    fc.constant('x'.repeat(300)),
  );
  const values = fc.dictionary(word, fc.oneof(word, fc.double(), fc.array(fc.nat(11))), { minKeys: 1 });
  const property = fc.property(fc.uniqueArray(values, { selector: (one) => JSON.stringify(one) }), (all) => {
    const names = all.map((one) => folderOf(one).toLowerCase());
    expect(new Set(names).size).toBe(all.length);
    for (const name of names) expect(name).toMatch(/^[\w=][\w.=+-]{0,110}\w$/);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("the table has a history's last row, and text stays text", () => {
  const history = lastRowOf(memoryFile('history.csv', 'step,time,"a, b",mass\n0,0,1,2\n1,0.5,3,NaN\n'));
  const ending = { status: 'finished', steps: 1, time: '0.5', precision: 'f64', history } as const;
  const rows = [{ values: { mass: '=1+"2"', cells: [8, 4] }, directory: 'out/a', ending }];
  expect(sweepColumnsOf(rows).map(({ name }) => name)).toContain('final_mass');
  const folder = scratch();
  writeTable(folder, rows);
  expect(tableIn(folder, '.')).toMatchObject([
    { mass: `'=1+"2"`, cells: '[8,4]', 'a, b': '3', final_mass: 'NaN' },
  ]);
});

test('a sweep of version 1 goes on, and its NetCDF and VTK files open', () => {
  const folder = copyOf('test/fixtures/version-1/sweep');
  const before = tableIn(folder);
  expect(sweep(folder, '--over ratio=5,10,20 --format netcdf --resume')).toMatchObject({
    status: 0,
    stderr: '',
  });
  const rows = tableIn(folder);
  expect(rows.slice(0, 2)).toEqual(before);
  expect(Number(rows[2].density_dye)).toBeCloseTo(0.5, 12);
  expect(shockline(folder, ['diff', 'case.sweep/ratio=5', 'ratio-5.vtr'])).toMatchObject({
    status: 0,
    stderr: '',
  });
});
