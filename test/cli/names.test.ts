import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setting } from '../../src/cli/arguments.js';
import { historySubject } from '../../src/cli/commands/plot/history.js';
import { solutionSubject } from '../../src/cli/commands/plot/solutions.js';
import { labelled, referenceEntries } from '../../src/cli/commands/plot/subject.js';
import { storedSolutions } from '../../src/cli/commands/stored.js';
import { type Case, defineCase, type Problem, runJob } from '../../src/index.js';
import { requiredAt } from '../../src/node/files.js';
import { numbersOfSweep } from '../../src/studies/sweeps/table.js';
import { CPU } from '../support/cases.js';
import { contents, folderOf, moduleOf, scratch, shockline } from '../support/folders.js';

const SQUARE = [
  [0, 1],
  [0, 1],
] as const;

const gas = (more: Partial<Problem>): Case =>
  defineCase({
    model: 'euler2d',
    domain: SQUARE,
    cells: 8,
    scheme: '1',
    initial: () => ({ density: 1, velocity: [1, 2], pressure: 1 }),
    boundaries: 'extrapolate',
    dt: 0.001,
    end: 0.001,
    outputs: 1,
    ...more,
  })();

test('--set takes lists in brackets', () => {
  const texts = ['[force, density]', '[[1,1]]', '[1,2],[3,4]', '[]', '[2]', '80,40'];
  expect(texts.map((text) => setting(`a=${text}`).a)).toEqual([
    ['force', 'density'],
    [[1, 1]],
    [
      [1, 2],
      [3, 4],
    ],
    [],
    [2],
    [80, 40],
  ]);
  for (const text of ['[[1,1]', '[1,,2]', '[1]2', '[1][2]']) expect(() => setting(`a=${text}`)).toThrow();
});

test('a total and the probes of one variable can each be drawn', () => {
  const path = scratch();
  writeFileSync(join(path, 'history.csv'), 'step,time,density\n0,0,1\n');
  writeFileSync(join(path, 'probes.csv'), 'step,time,density at 1,density at 2\n0,0,2,3\n');
  const curvesOf = (name: string): number[] =>
    historySubject([{ path }], { fill: true, variable: [name] }).frames[0].map(
      ({ section }) => section.values[0],
    );
  expect(['density', 'density at probes', 'density at 2'].map(curvesOf)).toEqual([[1], [2, 3], [3]]);
  expect(historySubject([{ path }], { fill: true }).frames[0]).toHaveLength(3);
});

test('an r-z run has velocities by its axes, and its slice goes with a spherical run', async () => {
  const [sphere, plane] = [scratch(), scratch()];
  const initial = (): object => ({ density: 1, velocity: 3, pressure: 1 });
  await runJob(gas({ model: 'euler1d', symmetry: 'spherical', domain: [[1, 2]], initial }), {
    ...CPU,
    out: sphere,
  });
  await runJob(
    gas({
      symmetry: 'cylindrical',
      domain: [
        [1, 2],
        [0, 1],
      ],
    }),
    { ...CPU, out: plane },
  );
  async function drawn(paths: string[], name: string, slice: Record<string, number>): Promise<unknown[]> {
    const flags = { fill: true, frame: [0], variable: [name], slice };
    const { frames } = await solutionSubject(labelled(paths, flags), flags, false);
    return frames[0].flatMap(({ panel, section }) => [panel, section.values[0]]);
  }
  expect(await drawn([plane], 'momentum_z', {})).toEqual(['momentum_z', 2]);
  expect(await drawn([sphere, plane], 'velocity_r', { z: 0 })).toEqual(['velocity_r', 3, 'velocity_r', 1]);
  await expect(drawn([sphere], 'density', { z: 0 })).rejects.toThrow('there is no axis "z"');
});

test('a sweep writes derived fields, and its table can be drawn', () => {
  const folder = moduleOf(`export default defineCase({ a: 1 }, ({ a }) => ({
    model: 'euler1d', domain: [[0, 1]], cells: 8, scheme: '1', initial: () => ({ density: a, pressure: 1 }),
    history: ['density'], end: 0.01, outputs: 1 }));`);
  const sweep = ['sweep', 'case.ts', '--backend', 'cpu', '--over', 'a=2,3', '--derived', 'mach'];
  expect(shockline(folder, sweep).stderr).toBe('');
  const out = join(folder, 'case.sweep');
  expect(existsSync(join(out, 'a=3/mach_00001.bin'))).toBe(true);
  const [runs, flags] = [
    [{ path: join(out, 'sweep.csv') }],
    { fill: true, against: 'a', variable: ['density'] },
  ];
  const subject = historySubject(runs, flags);
  for (const { section } of [subject.frames[0][0], referenceEntries(runs, subject, flags)[0]])
    expect([...section.axes[0].x, ...section.values]).toEqual([2, 3, 2, 3]);
  expect(() => storedSolutions(out)).toThrow('is a sweep');
  expect(() => historySubject([{ path: out }], flags)).toThrow('--against NAME');
});

test("the failed runs of a sweep's table are left out", () => {
  const [path, warnings] = [join(scratch(), 'sweep.csv'), [] as string[]];
  const header = 'h,cells,status,steps,time,u,precision,folder,message';
  writeFileSync(
    path,
    `${header}\n9,"[8,8]",failed,2,0.1,,f64,a,"in step 3, u"\n1,"[8,8]",finished,5,1,0.5,f64,b,\n`,
  );
  expect(numbersOfSweep(requiredAt(path, ''), (warning) => void warnings.push(warning))).toMatchObject({
    names: ['h', 'steps', 'time', 'u'],
    columns: [1, 5, 1, 0.5].map((value) => Float64Array.of(value)),
  });
  expect(warnings).toEqual([expect.stringContaining('1 of its 2 runs')]);
});

test('a non-reflecting side is exported if its values are the same all along it', () => {
  const boundaries = { left: 'non-reflecting', all: 'extrapolate' };
  const folder = folderOf(gas({ boundaries, initial: (x) => ({ density: x < 0.5 ? 2 : 1, pressure: 1 }) }));
  expect(`${contents(folder, 'boundary.inp')}`).toMatch(/non-reflecting 0 1 .*\n +2 0 0 2.5/);
  expect(() => folderOf(gas({ boundaries, initial: (_, y) => ({ density: 1 + y, pressure: 1 }) }))).toThrow(
    'the values of the left side',
  );
});

test("walls of water are exported under HyPar's names, which mean the same", () => {
  const water = (left: string, all: string): Case =>
    gas({
      model: 'shallow-water-2d',
      scheme: 'weno5',
      initial: () => ({ depth: 1, velocity: [1, 2] }),
      boundaries: { left, right: 'no-flux', all },
    });
  const file = `${contents(folderOf(water('noslip-wall', 'slip-wall')), 'boundary.inp')}`;
  expect(file.match(/^[a-z-]{4,}/gm)).toEqual([
    'shallow-water-noslip-wall',
    'numa-nfbc',
    'shallow-water-slip-wall',
    'shallow-water-slip-wall',
  ]);
  const byHyParNames = folderOf(water('shallow-water-noslip-wall', 'shallow-water-slip-wall'));
  expect(`${contents(byHyParNames, 'boundary.inp')}`).toBe(file);
});
