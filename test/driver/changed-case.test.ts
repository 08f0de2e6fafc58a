import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineCase, quantify, runJob, trainRom, uniform } from '../../src/index.js';
import { solutionsAt } from '../../src/results/solutions.js';
import { bodyOf, sphere } from '../support/bodies.js';
import { CPU } from '../support/cases.js';
import { moduleOf, scratch, shockline } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

const LINE = { domain: [[0, 1]], cells: 12, scheme: 'muscl2', outputs: 1 };
const TUBE = { ...LINE, model: 'euler1d', initial: (x) => ({ density: 1 + x, pressure: 1 }) };
const WAVE = { ...LINE, model: 'linear-advection-diffusion-reaction', initial: (x) => x };

/** Runs one case, goes on with another, and gives the warnings about the change. */
async function goingOn(first, second) {
  const [out, warnings] = [scratch(), []];
  const options = { ...CPU, out, checkpointEvery: 0, onWarning: (warning) => warnings.push(warning) };
  await runJob(defineCase({ ...first, end: 0.01 })(), options);
  await runJob(defineCase({ ...second, end: 0.02 })(), { ...options, resume: true });
  return warnings.filter((warning) => warning.includes('other settings'));
}

describe.each([
  ['the speed of advection', (more) => ({ ...WAVE, physics: { advection: 1 + more } })],
  ['the direction of advection', (more) => ({ ...WAVE, physics: { advection: more ? -1 : 1 } })],
  ['gravity', (more) => ({ ...TUBE, physics: { gravity: 1 + more, upwinding: 'llf-char' } })],
  [
    'the bed at one point',
    (more) => ({
      ...LINE,
      model: 'shallow-water-1d',
      cells: 1000,
      fields: { topography: (x) => x / 10 + (x > 0.7 && x < 0.701 ? more : 0) },
      initial: () => ({ depth: 1 }),
    }),
  ],
  ['a safeguard', (more) => ({ ...TUBE, solver: { entropy_fix: !more } })],
  [
    'the body',
    (more) => ({
      model: 'navierstokes3d',
      domain: Array(3).fill([-1, 1]),
      cells: 16,
      scheme: '1',
      outputs: 1,
      body: bodyOf(sphere(0.3 + more, 1)),
      initial: () => ({ density: 1, pressure: 1 }),
    }),
  ],
])('a run that is resumed, and %s', (_, caseOf) => {
  test('warns if that has changed', async () => {
    expect(await goingOn(caseOf(0), caseOf(1e-4))).toHaveLength(1);
  });
  test('does not if only the end has', async () => {
    expect(await goingOn(caseOf(0), caseOf(0))).toEqual([]);
  });
});

const ROOM = { ...TUBE, initial: () => ({ density: 1.2, pressure: 1e5 }) };
test.each([
  ['another spacing', { domain: [[0, 2]] }, 'whose points lie elsewhere'],
  ['another origin', { domain: [[1e-4, 1 + 1e-4]] }, 'whose points lie elsewhere'],
  [
    'a faint pulse',
    { initial: (x) => ({ density: 1.2, pressure: 1e5 + (x < 0.1 ? 1e-6 : 0) }) },
    'the initial state is not',
  ],
  ['a check of conservation', { solver: { conservation_check: true } }, 'conservation_check entry'],
])('a run is not resumed with %s', async (_, change, message) => {
  await expect(goingOn(ROOM, { ...ROOM, ...change })).rejects.toThrow(message);
});

test('the solutions before a change of the physics keep the physics that made them', async () => {
  const options = { ...CPU, out: scratch(), checkpointEvery: 0, onWarning() {} };
  const tube = (gamma, end) =>
    defineCase({ ...TUBE, initial: (x) => [1 + x, 0, 2], physics: { gamma }, end })();
  await runJob(tube(1.4, 0.01), options);
  await expect(runJob(tube(1.4, 0.005), { ...options, resume: true })).rejects.toThrow('past the end');
  for (const end of [0.02, 0.03]) await runJob(tube(1.2, end), { ...options, resume: true });
  expect(solutionsAt(options.out, () => {}).map(({ read }) => read().medium.gamma)).toEqual([
    1.4, 1.4, 1.2, 1.2,
  ]);
});

test.each(['1', 'Math.random()'])(
  'a module whose state has the factor %s resumes only with its parameters',
  (factor) => {
    const folder = moduleOf(`export default defineCase({ height: 1 }, ({ height }) => ({
    model: 'burgers', domain: [[0, 1]], cells: 8, scheme: '1', end: 0.1, initial: (x) => height * x * ${factor} }));`);
    const ran = (...flags) =>
      shockline(folder, ['run', 'case.ts', '--engine', 'wasm', '--checkpoint-every', '0', ...flags]);
    ran();
    expect(ran('--resume', '--set', 'height=2').stderr).toMatch(
      /^error: the initial state .*height was 1, and is 2/,
    );
    expect(ran('--resume', '--set', 'end=0.2')).toMatchObject({ status: 0, stderr: '' });
  },
);

test('a study takes more samples only with the same safeguards', async () => {
  const checkpoint = join(scratch(), 'study.shockline');
  const tube = (entropy_fix) =>
    defineCase({ end: 0.01, pressure: uniform(1, 2) }, ({ end, pressure }) => ({
      ...TUBE,
      end,
      initial: (x) => ({ density: 1 + x, pressure }),
      solver: { entropy_fix },
    }));
  for (const count of [2, 3]) await quantify(tube(true), { ...CPU, samples: [count], checkpoint });
  await expect(quantify(tube(false), { ...CPU, samples: [4], checkpoint })).rejects.toThrow(
    'of another case',
  );
});

test('and so does a training', SLOW, async () => {
  const checkpoint = join(scratch(), 'training.shockline');
  const train = (entropy_fix, iterations) =>
    trainRom(
      defineCase({ pressure: 1 }, ({ pressure }) => ({
        ...TUBE,
        end: 0.01,
        initial: (x) => ({ density: 1 + x, pressure }),
        solver: { entropy_fix },
      })),
      { ...CPU, parameters: { pressure: [1, 2] }, runs: 2, outputs: 4, hidden: [4], iterations, checkpoint },
    );
  for (const iterations of [2, 4]) await train(true, iterations);
  await expect(train(false, 6)).rejects.toThrow('of another case');
});
