import { describe, expect, test } from 'vitest';
import { sum } from '../../src/arrays.js';
import { defineCase, run, sweep } from '../../src/index.js';
import { BOTH, CPU, distance, sod as fixedSod, mean, variable, wave } from '../support/cases.js';
import { contents, folderOf, shockline } from '../support/folders.js';
import { SLOW, slowOnGpu } from '../support/tags.js';

const define = (problem) => defineCase({ scheme: 'sd3', outputs: 1, cfl: 0.4, ...problem });
const variation = (values) => sum(Array.from(values.slice(1), (value, i) => Math.abs(value - values[i])));

async function densityError(problem, options) {
  const given = define({ ...problem, initial: problem.exact(0) })();
  const exact = variable({ values: given.exact, nvars: problem.domain.length + 2 }, 0);
  return mean(variable(await run(given, options), 0).map((value, i) => Math.abs(value - exact[i])));
}

const entropyWave = (velocity) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: 160,
  exact: (t) => (x) => ({ density: 1 + 0.2 * wave(x - velocity * t), velocity, pressure: 1 }),
});

const VORTEX = {
  model: 'euler2d',
  domain: Array(2).fill([0, 10]),
  cells: 64,
  cfl: 0.6,
  end: 0.3,
  exact: (t) => (x, y) => {
    const [dx, dy] = [x - 5 - t, y - 5 - t];
    const swirl = (5 / (2 * Math.PI)) * Math.exp(0.5 * (1 - dx * dx - dy * dy));
    const density = (1 - swirl ** 2 / 7) ** 2.5;
    return { density, velocity: [1 - swirl * dy, 1 + swirl * dx], pressure: density ** 1.4 };
  },
};

const tube = (left, right, end, length = 1) => ({
  model: 'euler1d',
  domain: [[-length / 2, length / 2]],
  cells: 400,
  boundaries: 'extrapolate',
  initial: (x) => (x < 0 ? left : right),
  end: end * length,
});
const sod = (length) => tube({ density: 1, pressure: 1 }, { density: 0.125, pressure: 0.1 }, 0.1644, length);
const LAX = tube(
  { density: 0.445, velocity: 0.698, pressure: 3.528 },
  { density: 0.5, pressure: 0.571 },
  0.14,
);
const BRIO_WU = {
  ...tube(
    { density: 1, pressure: 1, magnetic: [0.75, 1] },
    { density: 0.125, pressure: 0.1, magnetic: [0.75, -1] },
    0.1,
    2,
  ),
  model: 'mhd',
  physics: { gamma: 2 },
};

// The marks are what CentPack's SD3 gives on the same cell means.
describe.each(BOTH)('on the $backend', (options) => {
  test.each([
    ['an entropy wave', { ...entropyWave(1), end: 1 }, 1.821e-4],
    ['an entropy wave at rest', { ...entropyWave(0), end: 0.5 }, 3.339e-5],
    ['a vortex', VORTEX, 1.409e-4],
  ])("sd3 has at most CentPack's error on %s", slowOnGpu(options), async (_, problem, mark) => {
    expect((await densityError(problem, options)) / mark).toBeLessThan(1.1);
  });

  test.each([
    ["Sod's tube", sod(1), 0.8863],
    ["Lax's tube", LAX, 1.8722],
    ["Brio and Wu's tube", BRIO_WU, 1.2618],
  ])("the density of %s varies as little as CentPack's", slowOnGpu(options), async (_, problem, mark) => {
    expect(variation(variable(await run(define(problem)(), options), 0))).toBeLessThan(1.001 * mark);
  });
});

test('a long domain does not switch the limiting off', async () => {
  expect(variation(variable(await run(define(sod(1e12))(), CPU), 0))).toBeLessThan(0.9);
});

test('cweno3 has weights for each component, and so has sd3 for each wave', async () => {
  expect(await densityError({ ...VORTEX, scheme: 'cweno3' }, CPU)).toBeCloseTo(6.98e-4, 5);
  const isProjected = (scheme) =>
    run(define({ ...LAX, cells: 50, scheme, solver: { hyp_interp_type: 'characteristic' } })(), CPU);
  expect((await isProjected('sd3')).values).toEqual((await isProjected('cweno3')).values);
});

test('members of a batch have their own ranges, and the bits of single runs', async () => {
  const family = defineCase({ velocity: 0 }, ({ velocity }) => ({
    ...tube({ density: 1, velocity, pressure: 1 }, { density: 0.125, pressure: 0.1 }, 0.1),
    cells: 40,
    scheme: 'sd3',
  }));
  const cases = [0, 0.5, -0.3].map((velocity) => family({ velocity }));
  const outcomes = await sweep(cases, CPU);
  for (const [i, given] of cases.entries())
    expect(distance(outcomes[i].result.values, (await run(given, { ...CPU, threads: 1 })).values)).toBe(0);
});

test('a checkpoint resumes with the same ranges, and so with the same bits', SLOW, () => {
  const solver = { hyp_space_scheme: 'sd3', op_file_format: 'binary', op_overwrite: true };
  const folder = folderOf(fixedSod(40, { solver }));
  for (const flags of [['--out', 'whole'], ['--set', 'n_iter=17', '--checkpoint-every', '0'], ['--resume']])
    expect(shockline(folder, ['run', '--backend', 'cpu', ...flags]).status).toBe(0);
  expect(contents(folder, 'op.bin')).toEqual(contents(folder, 'whole/op.bin'));
});
