import { cpSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ADR, cells, distance, makeCase, wave } from '../support/cases.js';
import {
  contents,
  filesIn,
  folderOf,
  galleryCase,
  interrupted,
  moduleOf,
  ROOT,
  shockline,
  valuesIn,
} from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const CHECKPOINT = 'case.out/checkpoint.shockline';
const LONG = `export default defineCase({
  model: 'burgers', domain: [[0, 1]], cells: 400, initial: (x) => 1 + Math.sin(2 * Math.PI * x) / 2,
  end: 40, outputs: 40, probes: [[0.3]], solver: { probe_iter: 7, time_scheme: 'glm-gee', time_scheme_type: 'rk32g1' },
});`;

const resultsIn = (folder) => filesIn(folder, /^(op|ts0|probes|run)/);

test.each([
  ['SIGINT', [130, null]],
  ['SIGTERM', [143, null]],
  ['SIGUSR1', [138, null]],
  ['SIGHUP', [129, null]],
  ['SIGXCPU', [152, null]],
])('after %s, --resume gives the bits of an unbroken run', SLOW, async (signal, ending) => {
  const folder = moduleOf(LONG);
  const args = ['run', 'case.ts', '--backend', 'cpu'];
  shockline(folder, ['run', 'case.ts', '--backend', 'cpu', '--out', 'whole']);
  expect(await interrupted(folder, args, 'case.out/op_00002.bin', signal)).toEqual(ending);
  expect(existsSync(join(folder, 'case.out/op_00040.bin'))).toBe(false);
  const { status, stdout, stderr } = shockline(folder, [...args, '--resume']);
  expect([status, stderr, /from t = 0 to/.test(stdout)]).toEqual([0, '', false]);
  expect(resultsIn(join(folder, 'case.out'))).toEqual(resultsIn(join(folder, 'whole')));
  expect(existsSync(join(folder, 'whole/checkpoint.shockline'))).toBe(false);
});

test.each(['f64', 'f32', 'mixed', 'df64'])(
  "a run in %s can be made longer, bit for bit, with HyPar's stale ghost points",
  SLOW,
  (precision) => {
    const heat = {
      model: ADR,
      grid: [cells(8), cells(9)],
      initial: (x, y) => wave(x + y),
      physics: { diffusion: [0.1, 0.1] },
      end: 0.1,
      steps: 20,
    };
    const solver = {
      hyp_space_scheme: '1',
      par_space_type: 'nonconservative-2stage',
      match_hypar: true,
      op_file_format: 'binary',
      op_overwrite: true,
    };
    const folder = folderOf(makeCase({ ...heat, solver }));
    const args = ['run', '--precision', precision];
    shockline(folder, [...args, '--out', 'whole']);
    shockline(folder, [...args, '--set', 'n_iter=9', '--checkpoint-every', '0']);
    expect(shockline(folder, [...args, '--resume']).stdout).toContain('from 9 to 20');
    expect(contents(folder, 'op.bin')).toEqual(contents(folder, 'whole/op.bin'));
  },
);

function halfway(precision = 'f64') {
  const folder = galleryCase('sod');
  const args = ['run', 'case.ts', '--set', 'cells=50', '--set', 'scheme=muscl2'];
  shockline(folder, [
    ...args,
    '--precision',
    precision,
    '--set',
    'end=0.1',
    '--set',
    'outputs=5',
    '--checkpoint-every',
    '0',
  ]);
  return { folder, args };
}

test.each([
  ['f64', 'f32', 1e-5],
  ['f32', 'f64', 1e-5],
  ['df64', 'f64', 1e-11],
  ['f64', 'df64', 1e-11],
  ['mixed', 'f64', 1e-6],
])('a checkpoint of %s goes on in %s', SLOW, (first, second, allowed) => {
  const { folder, args } = halfway(first);
  expect(shockline(folder, [...args, '--precision', second, '--resume']).stdout).toContain(
    'from t = 0.1 to 0.2',
  );
  shockline(folder, [...args, '--precision', 'f64', '--out', 'whole']);
  expect(
    distance(...['case.out', 'whole'].map((name) => valuesIn(contents(folder, `${name}/op_00010.bin`)))),
  ).toBeLessThan(allowed);
});

test('a checkpoint that is damaged, too new or of another case is refused, and spoils no result', () => {
  const { folder, args } = halfway();
  const [good, before] = [contents(folder, CHECKPOINT), resultsIn(join(folder, 'case.out'))];
  const faultOf = (bytes, ...more) => {
    writeFileSync(join(folder, CHECKPOINT), bytes);
    return shockline(folder, [...args, '--resume', ...more]).stderr;
  };
  expect(faultOf(good.subarray(0, -100))).toContain('checkpoint.shockline: is damaged or cut short');
  expect(faultOf(good.with(-100, good.at(-100) ^ 1))).toContain('is damaged');
  expect(
    faultOf(Buffer.from(good.toString('latin1').replace('"version":2', '"version":9'), 'latin1')),
  ).toContain('has version 9 of its format');
  expect(faultOf(good, '--set', 'cells=60')).toContain('is for euler1d with 3 variables on 50 points');
  expect(resultsIn(join(folder, 'case.out'))).toEqual(before);
  expect(faultOf(good, '--set', 'physics.gamma=1.5')).toContain('the initial state is not the one');
  expect(faultOf(good, '--set', 'cfl=0.3')).toContain('warning: the case has other settings');
});

test.each(['op_00006.bin', 'checkpoint.shockline'])(
  'a disk that is full at %s is a clear error, and the run can go on later',
  SLOW,
  (name) => {
    const { folder, args } = halfway();
    const before = resultsIn(join(folder, 'case.out'));
    symlinkSync('/dev/full', join(folder, `case.out/.${name}.partial`));
    const again = () => shockline(folder, [...args, '--resume', '--checkpoint-every', '0']);
    expect(again()).toMatchObject({
      status: 1,
      stderr: `error: cannot write case.out/${name}: the disk is full.\n`,
    });
    expect(resultsIn(join(folder, 'case.out'))['op_00005.bin']).toBe(before['op_00005.bin']);
    expect(again()).toMatchObject({ status: 0, stderr: '' });
  },
);

test('a checkpoint and a record of version 1 still open', () => {
  const { folder, args } = halfway();
  cpSync(join(ROOT, 'test/fixtures/version-1'), join(folder, 'defaults'), { recursive: true });
  const resumed = shockline(folder, [...args, '--backend', 'cpu', '--resume', '--out', 'defaults']);
  expect([resumed.status, resumed.stdout]).toEqual([0, expect.stringContaining('from t = 0.1 to 0.2')]);

  // With the choices that made its first half, the run agrees with an unbroken one.
  args.push('--set', 'positivity=false', '--set', 'solver.entropy_fix=false');
  shockline(folder, [...args, '--backend', 'cpu', '--out', 'whole']);
  cpSync(join(ROOT, 'test/fixtures/version-1'), join(folder, 'case.out'), { recursive: true });
  expect(shockline(folder, ['plot', 'case.ts', '-v', 'mach']).status).toBe(0);
  expect(shockline(folder, [...args, '--backend', 'cpu', '--resume']).stdout).toContain(
    'from t = 0.1 to 0.2',
  );
  expect(shockline(folder, ['diff', 'case.out', 'whole']).status).toBe(0);
});
