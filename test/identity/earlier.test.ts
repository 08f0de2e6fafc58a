import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { setUp } from '../../src/driver/launch.js';
import { caseDigest, changedChecksums } from '../../src/identity/earlier/digests.js';
import { defineCase, quantify, runJob, trainRom, uniform } from '../../src/index.js';
import { CPU } from '../support/cases.js';
import { copyOf, edit, ROOT, shockline } from '../support/folders.js';
import { SLOW } from '../support/tags.js';
import { EARLIER_CASES } from './earlier-cases.js';

const [FIRST, SECOND] = ['test/fixtures/version-1/00a64f6', 'test/fixtures/version-2/9aac5a2'];
const FINE = { status: 0, stderr: '' };

const TRAINING = { hidden: [2], latent: 1, iterations: 3 };
const COLUMN = defineCase({ pressure: uniform(2, 3) }, ({ pressure }) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: 8,
  physics: { gravity: 1 },
  initial: (x) => ({ density: 1, pressure: pressure - x }),
  boundaries: 'slip-wall',
  end: 0.1,
}));

function setCase(problem) {
  const given = defineCase(problem)();
  return { case: given, setup: setUp(given, {}) };
}
const digestsIn = (release) => JSON.parse(readFileSync(join(ROOT, release, 'digests.json'), 'utf8'));
const resumed = (folder, command) =>
  shockline(folder, [...command.split(' '), '--engine', 'wasm', '--resume']);

describe.each([FIRST, SECOND])('of %s', (release) => {
  test.each(Object.entries(digestsIn(release)))('the digests are found again for: %s', (name, stored) => {
    const one = setCase(EARLIER_CASES[name]);
    expect([caseDigest(one), changedChecksums(stored.checksums, one)]).toEqual([stored.digest, []]);
  });

  test.each([
    ['study', (options) => quantify(COLUMN, { ML: 4, variables: ['density'], ...options })],
    [
      'training',
      (options) =>
        trainRom(COLUMN, { ...TRAINING, parameters: { pressure: [2, 3] }, runs: 2, outputs: 2, ...options }),
    ],
  ])('a %s goes on, but only with its case', SLOW, async (name, work) => {
    const options = { ...CPU, checkpoint: join(copyOf(release), `${name}.shockline`) };
    await expect(work({ ...options, settings: { 'physics.gravity': 1.001 } })).rejects.toThrow(
      'is of another case',
    );
    await work(options);
    await expect(work({ ...options, settings: { 'physics.gamma': 1.5 } })).rejects.toThrow(
      'gamma was 1.4, and is 1.5',
    );
  });
});

test.each([
  ['advection', { physics: { advection: 1, diffusion: 0.1 } }, 'advection'],
  ['tube', { solver: { entropy_fix: false } }, 'scheme switches'],
  ['one bus', { physics: { sigma: 0.21 } }, 'diffusivity'],
  ['gas round a body', { body: { circle: { centre: [0.6, 0.6], radius: 0.16 } } }, 'immersed shapes'],
])('a checksum tells of a change that the digest of the %s misses', (name, change, checksum) => {
  const one = setCase({ ...EARLIER_CASES[name], ...change });
  expect(changedChecksums(digestsIn(SECOND)[name].checksums, one)).toEqual([checksum]);
});

test('a run of 9aac5a2 is made longer, and each kind of change is noticed', SLOW, () => {
  const longer = (flags = '') =>
    resumed(copyOf(SECOND), `run run.ts --out run --set end=0.2 ${flags}`.trim());
  expect(longer()).toMatchObject(FINE);
  expect(longer('--set speed=0.1').stderr).toMatch(/^warning: the case has other settings/);
  expect(longer('--set ratio=5').stderr).toMatch(/^error: the initial state .*ratio was 10, and is 5/);
  expect(longer('--set history=density').stderr).toMatch(/^error: the case's history entry/);
});

test("a DMD's training of 00a64f6 goes on, but only with its choices", async () => {
  const [folder, warnings] = [join(copyOf(FIRST), 'rod'), []];
  const options = { ...CPU, out: folder, resume: true, onWarning: (warning) => warnings.push(warning) };
  edit(folder, 'librom.inp', 'mode train', 'mode train rdim 2');
  await expect(runJob(folder, options)).rejects.toThrow('librom.inp: has changed');
  edit(folder, 'librom.inp', ' rdim 2', '');
  expect((await runJob(folder, options)).outcomes[0].result.romDifference.l2).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
});

test.each([
  ['a folder', 'sweep tube --over physics.gamma=1.3', ['tube/initial.inp', '1 1 2 2', '1 1 2 3']],
  ['a module with functions', 'sweep vary.ts --over a=1', ['vary.ts', 'a*t', '2*a*t']],
])('a sweep of 9aac5a2 over %s goes on, but only with its case', SLOW, (_, command, change) => {
  const folder = copyOf(SECOND);
  expect(resumed(folder, command)).toMatchObject({ ...FINE, stdout: expect.stringContaining('had ended') });
  edit(folder, ...change);
  expect(resumed(folder, command).stderr).toContain('was run with another case');
});

test("a sweep of 9aac5a2 with HyPar's numbers takes no runs with corrected ones", SLOW, () => {
  const { stderr } = resumed(copyOf(SECOND), 'sweep roe --over n_iter=1,2 --format none');
  expect(stderr).toContain('was run with another case');
});

test('a training of 9aac5a2 on snapshots goes on, but only with those', SLOW, async () => {
  const checkpoint = join(copyOf(SECOND), 'snapshots.shockline');
  const train = (shift) => {
    const runs = [1, 2].map((a) => ({
      parameters: { a },
      snapshots: [0, 1, 2].map((t) => [a, a * t, t + shift]),
    }));
    const data = { grid: [[0, 1, 2]], variables: ['u'], end: 1, runs };
    return trainRom(data, { ...TRAINING, checkpoint });
  };
  await expect(train(1e-9)).rejects.toThrow('is of another case');
  expect((await train(0)).runs).toEqual([{ a: 1 }, { a: 2 }]);
  await expect(train(1e-9)).rejects.toThrow('rom.snapshots.0 differs');
});
