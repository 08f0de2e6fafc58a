import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, type MockInstance, test, vi } from 'vitest';
import { convertCommand } from '../../src/cli/commands/convert.js';
import { diffCommand } from '../../src/cli/commands/diff.js';
import { historySubject } from '../../src/cli/commands/plot/history.js';
import { storedSolutions } from '../../src/cli/commands/stored.js';
import { type Case, defineCase, type JobOptions, type Problem, runJob } from '../../src/index.js';
import type { Output } from '../../src/results/record.js';
import { CPU, sod } from '../support/cases.js';
import { contents, copyOf, filesIn, folderOf, scratch } from '../support/folders.js';

let errors: MockInstance;
beforeEach(() => {
  vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  errors = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
});
afterEach(() => void vi.restoreAllMocks());

const wave = (height: number, more: Partial<Problem> = {}): Case =>
  defineCase({
    model: 'burgers',
    domain: [[0, 1]],
    cells: 8,
    initial: (x) => height * x,
    scheme: 'muscl2',
    end: 0.1 * height,
    outputs: 1,
    ...more,
  })();

async function warningsOf(source: Case | string, options: JobOptions): Promise<string[]> {
  const warnings: string[] = [];
  await runJob(source, { ...CPU, ...options, onWarning: (warning) => void warnings.push(warning) });
  return warnings;
}

const named = (folder: string, pattern: RegExp): string[] => Object.keys(filesIn(folder, pattern)).sort();
const drawn = (path: string): readonly string[] => historySubject([{ path }], { fill: true }).known;

test("a rerun removes the old run's tables, and warns of its other formats", async () => {
  const out = scratch();
  await warningsOf(wave(1, { probes: [[0.5]] }), { out, format: 'vtk' });
  expect(await warningsOf(wave(2), { out })).toEqual([
    expect.stringContaining('from op_00000.vtr to op_00001.vtr, are left'),
  ]);
  expect(named(out, /vtr$|csv$/)).toEqual(['op_00000.vtr', 'op_00001.vtr']);
});

test('a conversion is of its run until the next, and is then kept without the labels of that', async () => {
  const out = scratch();
  const copy = join(out, 'op_00001.dat');
  await warningsOf(wave(1), { out });
  await convertCommand(out, { to: 'text' });
  expect(storedSolutions(copy)).toMatchObject([{ time: 0.1, record: { model: 'burgers' } }]);
  expect(errors).not.toHaveBeenCalled();
  expect(await warningsOf(wave(2), { out })).toEqual([expect.stringContaining('to op_00001.dat, are left')]);
  // As a copy of the folder might leave it.
  utimesSync(copy, new Date(Date.now() + 1e4), new Date(Date.now() + 1e4));
  expect(storedSolutions(copy)).toMatchObject([{ time: undefined, record: undefined }]);
  expect(errors.mock.calls.join()).toContain('op_00001.dat: is not of the run');
  await expect(convertCommand(copy, { to: 'binary' })).rejects.toThrow('would pass for a solution');
});

test('a conversion in place renews its own copies, and keeps any other file of their names', async () => {
  const out = scratch();
  await warningsOf(wave(1), { out, format: 'text' });
  const before = filesIn(out, /^op/);
  await warningsOf(wave(2), { out });
  for (const _ of [1, 2]) await convertCommand(out, { to: 'text' });
  expect(errors.mock.calls.join()).toContain('op_00000.dat: has other numbers');
  expect(readdirSync(out).filter((name) => name.startsWith('previous'))).toEqual(['previous-1']);
  expect(filesIn(join(out, 'previous-1'), /./)).toEqual(before);
});

test('a conversion into another folder may renew its own copies, but touches no other run', async () => {
  const [first, second, copy] = [scratch(), scratch(), scratch()];
  await warningsOf(wave(1, { probes: [[0.5]] }), { out: first });
  await warningsOf(wave(1, { probes: [[0.5]], end: 0.2 }), { out: second });
  for (const _ of [1, 2]) await convertCommand(first, { to: 'vtk', out: copy });
  const before = [first, copy].map((folder) => filesIn(folder, /./));
  for (const out of [first, copy])
    for (const to of ['binary', 'npy'] as const)
      await expect(convertCommand(second, { to, out })).rejects.toThrow('is of another run');
  expect([first, copy].map((folder) => filesIn(folder, /./))).toEqual(before);
});

test('a HyPar folder keeps its other formats', async () => {
  const given = sod(12);
  const folder = folderOf({
    ...given,
    solver: { ...given.solver, hyp_space_scheme: '1', n_iter: 1, dt: 1e-3, match_hypar: false },
  });
  await warningsOf(folder, { format: 'npy' });
  const before = filesIn(folder, /npy$/);
  expect(await warningsOf(folder, { format: 'binary' })).toEqual([
    expect.stringMatching(/npy,? (is|are) left/),
  ]);
  expect(filesIn(folder, /npy$/)).toEqual(before);
});

test('a table that no record lists is kept, and is neither drawn nor converted with the run', async () => {
  const [out, copy] = [scratch(), scratch()];
  writeFileSync(join(out, 'history.csv'), 'step,time,old\n0,0,1\n');
  expect(await warningsOf(wave(1, { probes: [[0.5]] }), { out })).toEqual([
    expect.stringContaining('history.csv is left'),
  ]);
  expect([drawn(out).includes('old'), drawn(join(out, 'history.csv')).includes('old')]).toEqual([
    false,
    true,
  ]);
  await convertCommand(out, { to: 'npy', out: copy });
  await convertCommand(out, { to: 'text', out: copy });
  expect([named(copy, /csv$/), drawn(copy)]).toEqual([['probes.csv'], drawn(out)]);
  expect(contents(copy, 'probes.csv')).toEqual(contents(out, 'probes.csv'));
  await warningsOf(wave(1), { out });
  expect(() => drawn(out)).toThrow('history.csv is left from an earlier one');
});

const flow = (outputs: number, radius?: number): Case =>
  defineCase({
    model: 'euler2d',
    domain: [
      [-1, 1],
      [-1, 1],
    ],
    cells: 16,
    scheme: '1',
    initial: () => ({ density: 1, pressure: 1 }),
    ...(radius && { body: { circle: { radius } } }),
    dt: 2 ** -7,
    end: outputs * 2 ** -7,
    outputs,
  })();

test('each solution of a resumed run has its own body, also once it is converted', async () => {
  const [out, copy] = [scratch(), scratch()];
  await warningsOf(flow(1, 0.3), { out, format: 'vtk', checkpointEvery: 0 });
  for (const [i, radius] of [0.3, 0.3, 0.4, undefined].entries())
    await warningsOf(flow(2 + i, radius), { out, resume: true });
  expect(named(out, /^iblank/)).toEqual(['iblank_00000.vtr', 'iblank_00004.bin']);
  await convertCommand(out, { to: 'npy', out: copy });
  const insideOf = (path: string): (number | undefined)[] =>
    storedSolutions(path).map(({ read }) => {
      const { iblank } = read();
      return iblank && Array.from(iblank).filter((value) => value === 0).length;
    });
  const inside = [16, 16, 16, 16, 32, undefined];
  expect([insideOf(out), insideOf(copy)]).toEqual([inside, inside]);
});

test('a record of version 1 gives each solution its body, and lists all that a rerun replaces', async () => {
  const out = copyOf('test/fixtures/version-1/body');
  expect(storedSolutions(out).map(({ read }) => read().iblank?.includes(0))).toEqual([
    true,
    true,
    true,
    undefined,
  ]);
  expect(await warningsOf(wave(1), { out })).toEqual([
    expect.stringContaining('is not used without --resume'),
  ]);
  expect(readdirSync(out).filter((name) => /^(previous|iblank|wall|probes)/.test(name))).toEqual([]);
});

test('the earliest records list no arrays, so these are found by their names', () => {
  const out = copyOf('test/fixtures/version-1/body');
  const { shockline, tables, outputs, ...record } = JSON.parse(`${contents(out, 'run.json')}`);
  const bare = outputs.map(({ file, step, time }: Output) => ({ file, step, time }));
  writeFileSync(join(out, 'run.json'), JSON.stringify({ ...record, outputs: bare }));
  expect(storedSolutions(out)[2].read().iblank).toContain(0);
  expect(drawn(out)).toContain('density at 0.8 0.8');
});

test('a NetCDF run that is resumed in binary writes its body', async () => {
  const out = scratch();
  await warningsOf(flow(1, 0.3), { out, format: 'netcdf', checkpointEvery: 0 });
  await warningsOf(flow(3, 0.3), { out, resume: true });
  expect(named(out, /^iblank/)).toEqual(['iblank_00002.bin']);
  expect(storedSolutions(out)[3].read().iblank).toContain(0);
});

test('diff matches variables by name, and looks at the times and the averages', async () => {
  const run = async (more: Partial<Problem>): Promise<string> => {
    const out = scratch();
    const gas = defineCase({
      model: 'euler1d',
      domain: [[0, 1]],
      cells: 8,
      scheme: '1',
      scalars: ['fuel', 'ash'],
      initial: (x) => ({ density: 1, pressure: 1 + x, fuel: 0.9, ash: 0.1 }),
      averages: ['pressure'],
      dt: 0.01,
      end: 0.04,
      outputs: 1,
      ...more,
    });
    await warningsOf(gas(), { out });
    return out;
  };
  const [first, flags] = [await run({}), { tolerance: 1e-10 }];
  diffCommand(first, await run({ scalars: ['ash', 'fuel'] }), flags);
  const [later, other] = [
    await run({ averageFrom: 0.02 }),
    await run({ scalars: ['fuel', 'soot'], initial: () => ({ density: 1, pressure: 1 }) }),
  ];
  expect(() => diffCommand(first, later, flags)).toThrow('of the size of mean_pressure.');
  expect(() => diffCommand(first, other, flags)).toThrow('"density_soot"');
  expect(errors).not.toHaveBeenCalled();
  diffCommand(first, join(first, 'op_00000.bin'), { tolerance: 10 });
  expect(errors.mock.calls.join()).toMatch(/is at t = 0.04, but .* at t = 0\./);
});
