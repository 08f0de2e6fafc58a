import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFolder } from '../../src/importers/hypar/folder.js';
import { Interruption, runJob } from '../../src/index.js';
import { diskFolder } from '../../src/node/files.js';
import { ADR, CPU, cells, distance, GPU, makeCase, wave } from '../support/cases.js';
import {
  contents,
  copyOf,
  edit,
  filesIn,
  folderOf,
  ROOT,
  scratch,
  shockline,
  stoppingAt,
  valuesIn,
} from '../support/folders.js';
import { ensembleOf, sparseWave } from '../support/groups.js';
import { ADDITIVE_CASES, front, withPetsc } from '../support/stiff.js';
import { SLOW } from '../support/tags.js';

/** Ten steps of a wave that drifts and spreads. */
const spreading = (changes = {}) =>
  makeCase({
    model: ADR,
    grid: [cells(32)],
    initial: wave,
    physics: { advection: 1, diffusion: 0.05 },
    end: 0.2,
    steps: 10,
    solver: { hyp_space_scheme: 'upw5', op_file_format: 'binary', op_overwrite: true },
    ...changes,
  });

function withFiles(files, folder = folderOf(spreading())) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}
const withOptions = (options, folder) => withFiles({ '.petscrc': `-use-petscts\n${options}\n` }, folder);
const ran = (folder, ...args) => shockline(folder, ['run', '--backend', 'cpu', ...args]);
const countsIn = (folder) => `${contents(folder, 'function_counts.dat')}`.trim().split('\n').map(Number);

function read(folder) {
  const warnings = [];
  return { ...readFolder(diskFolder(folder), (warning) => warnings.push(warning)).setup, warnings };
}

test("options on the command line are those of the file, and replace them, as in HyPar's command", () => {
  const [filed, typed] = [withOptions('-ts_type cn # second order\n-ts_dt 0.04'), withOptions('-ts_type rk')];
  expect(ran(filed)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('Time integration: cn'),
  });
  expect(shockline(typed, ['-ts_type', 'cn', '-ts_dt', '4e-2']).status).toBe(0);
  expect(contents(typed, 'op.bin')).toEqual(contents(filed, 'op.bin'));
  rmSync(join(typed, '.petscrc'));
  expect(shockline(ROOT, ['run', '-ts_type', 'cn', '-use-petscts', typed]).stdout).toContain(
    'iter=     10  dt=2.000E-02',
  );
  expect(ran(typed, '-use-petscts', '-ts_typ', 'cn').stderr).toBe(
    'error: the command line: the option "-ts_typ" is not implemented. Did you mean "-ts_type"?\n',
  );
});

test('the monitors print their lines, and function_counts.dat counts what they show', () => {
  const folder = withOptions('-ts_type arkimex\n-ts_monitor\n-snes_monitor\n-ksp_monitor\n-ts_adapt_monitor');
  const { stdout } = ran(folder);
  const count = (pattern) => stdout.match(pattern).length;
  const [newton, linear] = [
    count(/^ +[1-9]\d* SNES Function norm/gm),
    count(/^ +[1-9]\d* KSP Residual norm/gm),
  ];
  expect([count(/^\d+ TS dt 0.02 time /gm), count(/TSAdapt .* accepted/g)]).toEqual([11, 10]);
  // The method has four stages, and solves for the last three.
  const implicit = 10 + 30 + newton;
  expect(countsIn(folder)).toEqual([
    10,
    40,
    implicit + linear,
    implicit + linear,
    40,
    implicit,
    newton,
    linear,
  ]);
});

test.each([
  ['-ts_type bdf', /^\.petscrc:2: unknown ts_type "bdf"/],
  ['-ts_type arkimex\n-ts_arkimex_type 6', /^\.petscrc:3: unknown ts_arkimex_type "6"/],
  ['-ts_theta_theta 0.7', /^\.petscrc:2: the option "-ts_theta_theta" is not implemented/],
  ['-ts_adapt_type dsp', /^\.petscrc:2: unknown ts_adapt_type "dsp"/],
  ['-ksp_type preonly', /^\.petscrc:2: -ksp_type "preonly" is not implemented/],
  ['-ts_type ssp\n-ts_adapt_type basic', /^\.petscrc:3: ssp rks2 has no estimate/],
  ['-ts_dt\n0.1', /^\.petscrc:3: "0.1" is no option/],
  ['-ts_dt', /^\.petscrc:2: -ts_dt has no value/],
  ['-ts_dt -0.1', /^\.petscrc:2: .* greater than 0/],
  ['-ts_dt=0.1', /^\.petscrc:2: .* a space in place of "="/],
  ['\u2013ts_dt 0.1', /^\.petscrc:2: .* as a plain "-"/],
])('the options %j are refused', (options, message) => {
  expect(() => read(withOptions(options))).toThrow(message);
});

test.each([
  ['-pc_type bjacobi\n-sub_pc_type ilu\n-log_view', 'auto', /-sub_pc_type, -log_view only tune PETSc/],
  ['-with_pc\n-pc_type none\n-ksp_type bcgs', 'none', /-ksp_type only tunes PETSc/],
  ['-ts_type rk\n-source_implicit', 'none', /-source_implicit has no effect with -ts_type rk/],
])('the options %j give one notice', (options, preconditioner, notice) => {
  const { additive, warnings } = read(withOptions(options));
  expect([additive.gmres.preconditioner, warnings]).toEqual([
    preconditioner,
    [expect.stringMatching(notice)],
  ]);
});

test('without -use-petscts the steps are those of solver.inp, with a warning', () => {
  const { additive, warnings } = read(withFiles({ '.petscrc': '# -use-petscts\n-ts_type cn' }));
  expect([additive, warnings]).toEqual([
    undefined,
    [expect.stringContaining('not used without -use-petscts')],
  ]);
});

const HEUN = '1\nbegin\nname heun\nclass rk\nnstages 2\norder 2\nA 0 0\n  1 0\nb 0.5 0.5\nend\n';
const withMethod = (text) =>
  withFiles(
    { 'time_method.inp': text },
    withOptions('-ts_type rk\n-ts_rk_type heun\n-ts_dt 0.004\n-ts_max_steps 50'),
  );

test('a method from time_method.inp gives the bits of the same one built in', () => {
  const folder = withMethod(HEUN);
  expect([ran(folder).status, ran(folder, '-ts_rk_type', '2a', '--out', 'built').status]).toEqual([0, 0]);
  expect(contents(folder, 'op.bin')).toEqual(contents(folder, 'built/op.bin'));
});

test.each([
  ['b 0.5 0.5', 'b 0.5 0.6', /^time_method\.inp:9: b must add up to 1/],
  ['A 0 0', 'A 0 1', /^time_method\.inp:7: row 1 of A must be zero/],
  ['A 0 0', 'A 0', /^time_method\.inp:7: A needs 4 numbers/],
  ['order', 'ordre', /^time_method\.inp:6: .*"ordre"/],
  ['1\nbegin', '2\nbegin', /^time_method\.inp:\d+: method 2 of 2/],
  ['name heun', 'name hein', /^\.petscrc:3: unknown ts_rk_type "heun". Did you mean "hein"/],
])('time_method.inp with %j as %j is refused', (from, to, message) => {
  expect(() => read(withMethod(HEUN.replace(from, to)))).toThrow(message);
});

test('a solve that fails ends the run, and keeps the last good output', () => {
  const folder = withOptions('-ts_type cn\n-ksp_max_it 1');
  const { status, stderr } = ran(folder, '--set', 'op_overwrite=no');
  expect([
    status,
    existsSync(join(folder, 'op_00000.bin')),
    existsSync(join(folder, 'op_00001.bin')),
  ]).toEqual([1, true, false]);
  expect(stderr).toMatch(/in step 1 .* GMRES took the residual .* The last good output is op_00000.bin/s);
});

const ADAPTIVE = { ts_adapt_type: 'basic', ts_max_steps: 999, ts_rtol: 1e-6, ts_atol: 1e-6 };
test.each([
  ['arkimex', withPetsc(spreading(), { ts_type: 'arkimex', ...ADAPTIVE }), CPU],
  ['arkimex in f32', withPetsc(spreading(), { ts_type: 'arkimex', ...ADAPTIVE }), GPU],
  [
    'cn, which looks back',
    withPetsc(spreading({ solver: { match_hypar: false } }), { ts_type: 'cn', ...ADAPTIVE }),
    CPU,
  ],
  [
    'frozen weights',
    withPetsc(ADDITIVE_CASES['line solves for split sound'], {
      ts_type: 'arkimex',
      with_pc: true,
      ts_dt: 0.05,
      ts_max_steps: 5,
    }),
    CPU,
  ],
  ['a module', front({ implicit: 'source', superSteps: true }), CPU],
])(
  'with %s, a resumed run has the bits and the counts of an unbroken one',
  SLOW,
  async (_, given, options) => {
    const [whole, out] = [scratch(), scratch()];
    const unbroken = await runJob(given, { ...options, out: whole });
    await expect(runJob(given, { ...options, out, ...stoppingAt(3) })).rejects.toThrow(Interruption);
    const resumed = await runJob(given, { ...options, out, resume: true });
    const kept = ({ outcomes: [{ result }] }) => [
      result.values,
      result.step,
      result.solves,
      result.evaluations,
    ];
    expect(kept(resumed)).toEqual(kept(unbroken));
    expect(filesIn(out, /^op/)).toEqual(filesIn(whole, /^op/));
  },
);

test('steps that follow a tolerance resume from a checkpoint of their own', async () => {
  const [given, out] = [withPetsc(spreading(), { ts_type: 'arkimex', ...ADAPTIVE }), scratch()];
  await expect(runJob(given, { ...CPU, out, ...stoppingAt(1) })).rejects.toThrow(Interruption);
  await expect(runJob(given, { ...CPU, out, resume: true, ...stoppingAt(2) })).rejects.toThrow(Interruption);
});

test('a checkpoint of steps that follow a tolerance still opens', () => {
  const folder = copyOf('test/fixtures/hypar/petsc-arkimex-adaptive');
  expect(ran(folder, '--out', 'whole').status).toBe(0);
  cpSync(join(ROOT, 'test/fixtures/version-1/additive'), folder, { recursive: true });
  expect(ran(folder, '--resume')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.not.stringContaining('from t = 0 to'),
  });
  expect(
    distance(...['op.bin', 'whole/op.bin'].map((name) => valuesIn(contents(folder, name)))),
  ).toBeLessThan(1e-10);
  expect(countsIn(folder)[0]).toBe(countsIn(join(folder, 'whole'))[0]);
});

test('a DMD is trained beside the run, and then gives first guesses that save iterations', () => {
  const initial = (x) => 1 + wave(x) / 4;
  const given = spreading({ model: 'burgers', physics: {}, initial, steps: 20 });
  const folder = withFiles(
    { 'librom.inp': 'begin\nrdim 10\nmode train\nend\n' },
    withOptions('-ts_type cn\n-snes_atol 1e-8', folderOf(given)),
  );
  expect(ran(folder)).toMatchObject({ status: 0, stderr: '' });
  const [plain, counts] = [valuesIn(contents(folder, 'op.bin')), countsIn(folder)];
  expect(distance(valuesIn(contents(folder, 'op_rom.bin')), plain)).toBeLessThan(1e-4);
  edit(folder, 'librom.inp', 'train', 'initial_guess');
  expect(ran(folder)).toMatchObject({ status: 0, stderr: '' });
  expect(distance(valuesIn(contents(folder, 'op.bin')), plain)).toBeLessThan(1e-8);
  expect(countsIn(folder)[6]).toBeLessThan(0.7 * counts[6]);
  edit(folder, 'librom.inp', 'initial_guess', 'train');
  expect(ran(folder, '-ts_type', 'arkimex', '-ts_adapt_type', 'basic').stderr).toContain(
    'DMD needs samples at even times',
  );
});

test('each member of an ensemble has the result that it has alone', async () => {
  const options = '-ts_type arkimex\n-ts_adapt_type basic\n-ts_max_steps 999\n-ts_rtol 1e-7\n-ts_atol 1e-7';
  const cases = [1, 3].map((k) => spreading({ initial: (x) => wave(k * x) }));
  const { outcomes } = await runJob(withOptions(options, ensembleOf(cases)), CPU);
  for (const [i, given] of cases.entries()) {
    const [alone] = (await runJob(withOptions(options, folderOf(given)), CPU)).outcomes;
    expect(outcomes[i].result.values).toEqual(alone.result.values);
  }
  expect(outcomes[0].result.step).toBeLessThan(outcomes[1].result.step);
});

test('sparse grids take implicit steps of one length', SLOW, async () => {
  const folder = (options) => withOptions(options, sparseWave([32, 32], 'log2_imin 3'));
  expect((await runJob(folder('-ts_type cn'), CPU)).combined.errors.l2).toBeLessThan(1e-3);
  await expect(runJob(folder('-ts_type rk\n-ts_adapt_type basic'), CPU)).rejects.toThrow(
    /must reach the same times/,
  );
});

test('an -options_file is read in its place, after the files and the environment of PETSc', () => {
  const home = withFiles(
    { '.petscrc': '-ts_type euler\n-ts_max_reject 1\n-snes_max_it 2\n-ksp_max_it 3' },
    scratch(),
  );
  const folder = withFiles({
    '.petscrc': '-use-petscts on\n-ts_dt 0.1\n-options_file inner\n-ts_final_time 0.12\n-snes_max_it 7',
    inner: '-ts_time_step 0.04\n-ts_max_time 9\n-ts_monitor off\n-ts_max_step_rejections 4',
    first: '-ts_type beuler\n-ts_dt 0.03',
    second: '-ts_type cn',
  });
  const environment = { HOME: home, PETSC_OPTIONS: '-snes_max_it 8 -with_pc ON' };
  const { additive, timing } = readFolder({ ...diskFolder(folder), environment }, () => {}).setup;
  expect([additive, timing]).toMatchObject([
    {
      name: 'euler',
      mostRejections: 4,
      newton: { mostIterations: 8 },
      gmres: { mostIterations: 3, preconditioner: 'auto' },
      monitors: [],
    },
    { dt: 0.04, end: 0.12 },
  ]);
  const typed = '-ts_type rk -options_file first -options_file second -ts_monitor off';
  expect(ran(folder, ...typed.split(' ')).stdout).toMatch(/Time integration: cn.*0 to 4 iterations/s);
});

test.each([
  ['-options_file none', /^\.petscrc:2: -options_file names "none", which is not found/],
  ['-options_file .petscrc', /read itself/],
  ['-options_file options.yaml', /not implemented for YAML/],
  ['-options_file_yaml options', /"-options_file_yaml" is not implemented/],
])('%j is refused', (options, message) => {
  expect(() => read(withOptions(options))).toThrow(message);
});
