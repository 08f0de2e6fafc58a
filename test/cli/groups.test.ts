import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../src/index.js';
import { componentGridsOf } from '../../src/setup/sparse-grids.js';
import { CPU, faces, gas, sod } from '../support/cases.js';
import { contents, edit, filesIn, shockline, valuesIn } from '../support/folders.js';
import { ensembleOf, sparseWave } from '../support/groups.js';
import { withSolver } from '../support/stiff.js';
import { SLOW } from '../support/tags.js';

const tube = (n, changes = {}) =>
  sod(n, {
    steps: 40,
    solver: { op_file_format: 'binary', hyp_space_scheme: 'muscl2', screen_op_iter: 20, file_op_iter: 20 },
    ...changes,
  });
const stronger = (pressure) => ({ initial: (x) => gas(1, [0], x < 0.5 ? pressure : 1) });
const errorIn = (folder, ndims = 2) =>
  Number(`${contents(folder, 'errors_fg.dat')}`.trim().split(/ +/)[2 * ndims + 3]);

test('each member of an ensemble gets its own files, with the bits of a run alone', async () => {
  const cases = [tube(30), tube(40), tube(30, stronger(2)), tube(30, { boundary: faces('periodic', 1) })];
  const folder = ensembleOf(cases);
  const { status, stdout } = shockline(folder, ['run', '--backend', 'cpu']);
  expect([status, stdout.match(/^iter=.*/gm)]).toEqual([
    0,
    ['iter=     20,  t=1.000e-01', 'iter=     40,  t=2.000e-01'],
  ]);
  for (const [i, given] of cases.entries())
    expect(valuesIn(contents(folder, `op_${i}_00002.bin`))).toEqual((await run(given, CPU)).values);
  expect(readdirSync(folder)).toEqual(
    expect.arrayContaining(['errors_3.dat', 'conservation_0.dat', 'function_counts_1.dat']),
  );
  expect(shockline(folder, ['plot', 'op_1_00002.bin', '-v', 'mach']).status).toBe(0);
});

test.each([[[]], [['--set', 'cfl=0.5']]])('an ensemble resumes to the same bits, with %j', SLOW, (flags) => {
  const folder = ensembleOf([tube(30), tube(40), tube(30, stronger(2))]);
  shockline(folder, ['run', '--out', 'whole', ...flags]);
  shockline(folder, ['run', '--out', 'broken', '--set', 'n_iter=20', '--checkpoint-every', '0', ...flags]);
  expect(shockline(folder, ['run', '--out', 'broken', '--resume', ...flags]).stdout).toMatch(
    /from (20|t = 0.1) to/,
  );
  expect(filesIn(join(folder, 'broken'), /^op/)).toEqual(filesIn(join(folder, 'whole'), /^op/));
  expect(Object.keys(filesIn(join(folder, 'whole'), /^op/))).toHaveLength(9);
});

test('a member that blows up is reported, and the others run to the end', async () => {
  const cases = [tube(30, stronger(1000)), tube(30)].map((given) => withSolver(given, { match_hypar: true }));
  const folder = ensembleOf(cases);
  const { status, stderr } = shockline(folder, ['run', '--backend', 'cpu']);
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /member 0: the solution stopped being finite.*op_0_00000.bin.*\nerror: 1 of the 2 members blew up/,
  );
  expect(valuesIn(contents(folder, 'op_1_00002.bin'))).toEqual((await run(cases[1], CPU)).values);
});

test('faults of a group name their file and line', () => {
  const folder = ensembleOf([tube(30), tube(30)]);
  expect(shockline(folder, ['check']).stderr).toContain('simulation.inp: makes this a group of cases');
  edit(folder, 'simulation.inp', '2', '3');
  expect(shockline(folder, ['run']).stderr).toMatch(/solver.inp:\d+: size needs 1 for each of the 3 members/);
  writeFileSync(join(folder, 'sparse_grids.inp'), 'begin end');
  expect(shockline(folder, ['run']).stderr).toContain('do not go together');
  expect(shockline(sparseWave([32, 16]), ['run']).stderr).toMatch(
    /solver.inp:\d+: sparse grids need the same power of two/,
  );
  expect(shockline(sparseWave([16, 16], 'log2_imin 4'), ['run']).stderr).toContain(
    'sparse_grids.inp:2: log2_imin can be at most 3',
  );
});

test.each([2, 3, 4])('the coefficients of sparse grids in %i dimensions add up to one', (ndims) => {
  expect(
    componentGridsOf(Array(ndims).fill(256), 2).reduce((total, { coefficient }) => total + coefficient, 0),
  ).toBe(1);
});

test('sparse grids converge like the full grid, and write only it unless asked', () => {
  const folders = [32, 64].map((n) => sparseWave([n, n], `log2_imin ${Math.log2(n) - 2}`));
  for (const folder of folders) shockline(folder, ['run', '--backend', 'cpu']);
  expect(Math.log2(errorIn(folders[0]) / errorIn(folders[1]))).toBeGreaterThan(4.5);
  expect(Object.keys(filesIn(folders[0], /^(op|errors|cons)/))).toEqual([
    'errors_fg.dat',
    'op_fg_00000.bin',
    'op_fg_00001.bin',
    'op_fg_00002.bin',
  ]);
  expect(shockline(folders[0], ['plot']).status).toBe(0);
});

test("sparse grids correct HyPar's faults with a warning, and keep them on request", SLOW, () => {
  const still = (x, y) => Math.exp(x * y);
  const folder = sparseWave([32, 32], 'log2_imin 3 interp_order 4', {
    initial: still,
    exact: still,
    physics: { advection: [0, 0] },
    boundary: 'extrapolate',
  });
  expect(shockline(folder, ['run', '--backend', 'cpu']).stderr).toMatch(
    /corrected, unlike in HyPar: interp_order is not used.*next to faces that are not periodic/,
  );
  expect(errorIn(folder)).toBeLessThan(1e-5);
  expect(shockline(folder, ['run', '--backend', 'cpu', '--set', 'match_hypar=yes']).stderr).toBe('');
  expect(errorIn(folder)).toBeGreaterThan(1e-2);
  expect(shockline(folder, ['run', '--backend', 'cpu', '--set', 'match_hypar=no']).stderr).toBe('');
  expect(errorIn(folder)).toBeLessThan(1e-5);
});

test('sparse grids resume to the same bits', SLOW, () => {
  const folder = sparseWave([16, 16], 'write_sg_solutions yes');
  shockline(folder, ['run', '--out', 'whole']);
  shockline(folder, ['run', '--set', 'n_iter=10', '--checkpoint-every', '0']);
  expect(shockline(folder, ['run', '--resume']).stdout).toContain('from 10 to 20');
  expect(filesIn(folder, /^op/)).toEqual(filesIn(join(folder, 'whole'), /^op/));
});
