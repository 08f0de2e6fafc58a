import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { defineCase, quantify, runJob, trainRom, uniform } from '../../src/index.js';
import { bodyOf, sphere } from '../support/bodies.js';
import { CPU } from '../support/cases.js';
import { scratch } from '../support/folders.js';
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
  ['the origin', (more) => ({ ...TUBE, domain: [[more, 1 + more]] })],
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

test('a run is not resumed on a grid of the same size with another spacing', async () => {
  await expect(goingOn(TUBE, { ...TUBE, domain: [[0, 2]] })).rejects.toThrow(/whose points lie elsewhere/);
});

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
