import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sod } from '../support/cases.js';
import { copyOf, edit, folderOf, ROOT, scratch, shockline, valuesIn } from '../support/folders.js';

const results = (folder) => readdirSync(folder).filter((name) => !name.endsWith('.inp'));

test("with no arguments it stands in for HyPar, with HyPar's lines and files", () => {
  const folder = copyOf('examples/sod');
  edit(folder, 'solver.inp', /end\s*$/, 'use_gpu no\nend');
  const { status, stdout, stderr } = shockline(folder, []);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^Backend: cpu \(\d+ threads?\), f64, engine wasm$/m);
  expect(stdout).toMatch(
    /^iter= {4}200 {2}t=2\.000E-01 {2}CFL=4\.\d{3}E-01 {2}norm=\S{10} {2}wctime: \S{7} \(s\) {4}cons_err=\S{10}$/m,
  );
  expect(stdout).toMatch(/^ {2}L1 {9}Error {11}: \d\.\d{16}E-03$/m);
  expect(stdout).toMatch(/Finished\.\n$/);
  expect(results(folder)).toEqual([
    'conservation.dat',
    'errors.dat',
    'function_counts.dat',
    'op_00000.dat',
    'op_00001.dat',
    'op_00002.dat',
    'run.json',
  ]);
  expect(readFileSync(join(folder, 'function_counts.dat'), 'utf8')).toBe('200\n600\n0\n600\n');
});

test('use_gpu picks the GPU, --out takes the results, and --quiet leaves one line', () => {
  const [folder, out] = [
    folderOf(sod(20, { solver: { use_gpu: true, op_overwrite: true, match_hypar: true } })),
    join(scratch(), 'a/b'),
  ];
  const { stdout, stderr } = shockline(ROOT, ['run', folder, '--out', out, '--quiet']);
  expect(stdout + stderr).toMatch(/^Backend: gpu \(.+\), f32\n$/);
  expect([results(folder), results(out).includes('op.dat')]).toEqual([[], true]);
});

test('a restart from an output file gives the same bits as an unbroken run', () => {
  const folder = folderOf(sod(20, { solver: { op_file_format: 'binary', file_op_iter: 10 } }));
  shockline(folder, ['run', '--backend', 'cpu']);
  copyFileSync(join(folder, 'op_00001.bin'), join(folder, 'initial.inp'));
  edit(folder, 'solver.inp', /end\s*$/, 'restart_iter 10\nend');
  shockline(folder, ['run', '--backend', 'cpu', '--out', 'again']);
  expect(readFileSync(join(folder, 'again/op_00002.bin'))).toEqual(
    readFileSync(join(folder, 'op_00002.bin')),
  );
});

test('bad input is refused before any output is touched', () => {
  const folder = copyOf('examples/sod');
  writeFileSync(join(folder, 'op_00000.dat'), 'precious');
  edit(folder, 'solver.inp', 'weno5', 'weno7');
  const { status, stderr } = shockline(folder, ['run']);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^error: solver\.inp:\d+: unknown hyp_space_scheme "weno7"\. Did you mean "weno5"\?\n$/,
  );
  expect([results(folder), readFileSync(join(folder, 'op_00000.dat'), 'utf8')]).toEqual([
    ['op_00000.dat'],
    'precious',
  ]);
});

test.each(['cpu', 'gpu'])('a blow-up on the %s keeps the last good output', (backend) => {
  const solver = { op_file_format: 'binary', op_overwrite: true, file_op_iter: 1, match_hypar: true };
  const folder = folderOf(sod(100, { end: 1.1, steps: 100, solver }));
  const { status, stderr } = shockline(folder, ['run', '--backend', backend]);
  const [, failed, kept] = /finite in step (\d+) .* at point \(\d+\).* op\.bin, from step (\d+)/.exec(stderr);
  expect([status, failed - kept]).toEqual([1, 1]);
  expect(valuesIn(readFileSync(join(folder, 'op.bin'))).every(Number.isFinite)).toBe(true);
});

test('check prints the differences, and fails past its tolerance', () => {
  const folder = folderOf(sod(40));
  const agreed = shockline(folder, ['check']);
  expect(agreed.status).toBe(0);
  expect(agreed.stdout).toMatch(
    /variable +L1 +L2 +Linf.*\ndensity( +\d\.\d{3}E-0[5-9]){4}\nmomentum_x.*\nenergy/,
  );
  const strict = shockline(folder, ['check', '--tolerance', '1e-12']);
  expect([strict.status, strict.stderr]).toEqual([1, expect.stringContaining('differ by more than 1e-12')]);
  expect(results(folder)).toEqual([]);
});

test('adapters lists them, without noise from the drivers', () => {
  const { stdout, stderr } = shockline(ROOT, ['adapters']);
  expect(stdout + stderr).toMatch(/^(\d: .+ \([\w:]+, (soft|hard)ware.*\)\n)+$/);
});

test.each(['sod', 'sine-wave', 'four-shocks', 'gowdy'])('the example %s runs without a warning', (name) => {
  const { status, stderr } = shockline(copyOf(`examples/${name}`), ['run', '--backend', 'cpu']);
  expect([status, stderr]).toEqual([0, '']);
});

test('the example of the library finds fifth order', () => {
  const { stdout } = spawnSync(process.execPath, ['examples/convergence.mjs'], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/order 5\.0\n$/);
});
