import { join } from 'node:path';
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { times } from '../../src/arrays.js';
import { decompose, fitWindow, stateAt } from '../../src/driver/dmd/fit.js';
import { defineCase, loadRom, run, saveRom, trainRom } from '../../src/index.js';
import { leadingBasis } from '../../src/numerics/basis.js';
import { streamOf } from '../../src/numerics/streams.js';
import { GaussianProcess } from '../../src/studies/rom/gaussian-process.js';
import { fitDynamics, integrate, monomialsOf } from '../../src/studies/rom/sindy.js';
import { CPU, cells, distance, GPU, largest, mean, wave } from '../support/cases.js';
import { scratch } from '../support/folders.js';
import { SLOW } from '../support/tags.js';

/** A linear system with the eigenvalues 0.9 exp(+-0.3 i), 1 and 0.5, in directions that are not orthogonal. */
const linear = (t) =>
  Float64Array.from(
    cells(40),
    (x) => 0.9 ** t * (Math.cos(0.3 * t) * x + Math.sin(0.3 * t) * x * x) + wave(x) + 0.5 ** t * Math.exp(x),
  );

test('DMD recovers the eigenvalues of a linear system, even if asked for more', () => {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(
    decompose(times(30, linear), 7).operator,
  );
  const found = realEigenvalues
    .map((real, i) => [real, imaginaryEigenvalues[i]])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const [real, imaginary] = [0.9 * Math.cos(0.3), 0.9 * Math.sin(0.3)];
  expect(found.length).toBe(4);
  expect(distance(found.flat(), [0.5, 0, real, -imaginary, real, imaginary, 1, 0])).toBeLessThan(1e-9);
});

test.each([1, 2])('DMD in %i parts predicts between its samples and past them', (parts) => {
  const window = fitWindow(times(12, linear), 4, parts, { time: 1, interval: 0.1 });
  for (const t of [0, 2.5, 11, 20.3])
    expect(distance(stateAt(window, 1 + 0.1 * t), linear(t))).toBeLessThan(1e-8);
});

test('the leading directions have the singular values of their vectors', () => {
  const vectors = times(64, (j) =>
    Float64Array.from(cells(100), (x) =>
      mean(times(25, (k) => 0.5 ** k * wave((k + 1) * x) * wave(((k + 1) * j) / 64))),
    ),
  );
  const { sizes } = leadingBasis(vectors, 5, 0);
  expect(
    distance(
      sizes,
      times(5, (k) => (0.5 ** k * Math.sqrt(50 * 32)) / 25),
    ),
  ).toBeLessThan(1e-12);
});

test('SINDy recovers the equations of Lotka and Volterra', () => {
  const monomials = monomialsOf(2, 2);
  // The monomials are 1, x, y, x x, x y and y y.
  const exact = [0, 0, 3, 0, 0, -4, 0, 0, -2, 1.5, 0, 0];
  const path = integrate(
    monomials,
    exact,
    [1, 0.5],
    times(201, (n) => n / 200),
    1e-3,
  );
  const invariant = ([x, y]) => 1.5 * x - 4 * Math.log(x) + 2 * y - 3 * Math.log(y);
  expect(invariant(path[200])).toBeCloseTo(invariant(path[0]), 9);
  expect(
    distance(fitDynamics(monomials, [path], { ridge: 1e-14, cohesion: 0.01 }).coefficients[0], exact),
  ).toBeLessThan(1e-4);
});

test('cohesion lets runs share what each leaves open', () => {
  const paths = [(t) => [Math.exp(-t), 0], (t) => [0, Math.exp(t)]].map((at) => times(21, (n) => at(n / 20)));
  const { coefficients } = fitDynamics(monomialsOf(2, 1), paths, { ridge: 1e-10, cohesion: 0.01 });
  for (const found of coefficients) expect(distance(found, [0, 0, -1, 0, 0, 1])).toBeLessThan(1e-5);
});

test('a Gaussian process on two points has its closed form', () => {
  const [noise, trend] = [0.01, 2];
  const k = (a, b) => Math.exp(-2 * (a - b) ** 2) + trend * (1 + (a - 0.5) * (b - 0.5));
  const process = new GaussianProcess([[0], [1]], [[1], [5]], { lengths: [0.5], trend, noise });
  const [own, across, left, right] = [k(0, 0) + noise, k(0, 1), k(0.3, 0), k(0.3, 1)];
  const ignorance =
    k(0.3, 0.3) - (own * (left ** 2 + right ** 2) - 2 * across * left * right) / (own ** 2 - across ** 2);
  expect(process.meanAt([0.3])[0]).toBeCloseTo(3 + (2 * (right - left)) / (own - across), 12);
  expect(process.posteriorVarianceAt([0.3])).toBeCloseTo(ignorance, 12);
  const stream = streamOf('test');
  const squares = times(
    4000,
    () => (process.drawAt([0.3], [stream.normal(), stream.normal()])[0] - process.meanAt([0.3])[0]) ** 2,
  );
  expect(mean(squares) / ((ignorance * 4) / (own - across))).toBeCloseTo(1, 1);
});

test('a fitted Gaussian process finds the axis that matters', () => {
  const points = times(25, (i) => [(i % 5) / 4, Math.floor(i / 5) / 4]);
  const process = GaussianProcess.fitted(
    points,
    points.map(([a]) => [Math.sin(4 * a)]),
  );
  expect(process.kernel.lengths[1]).toBeGreaterThan(3 * process.kernel.lengths[0]);
  expect(process.meanAt([0.4, 0.6])[0]).toBeCloseTo(Math.sin(1.6), 2);
});

const pulse = defineCase({ a: 0.8, w: 1 }, ({ a, w }) => ({
  model: 'burgers',
  domain: [[-3, 3]],
  cells: 60,
  end: 1,
  outputs: 1,
  initial: (x) => a * Math.exp((-x * x) / (2 * w * w)),
}));
const SMALL = {
  parameters: { a: [0.7, 0.9], w: [0.9, 1.1] },
  outputs: 12,
  hidden: [16],
  latent: 4,
  modes: 12,
  iterationsPerRound: 100,
};
const UNSEEN = [
  { a: 0.73, w: 1.03 },
  { a: 0.87, w: 0.94 },
];

async function unseenError(model) {
  const errors = [];
  for (const values of UNSEEN) {
    const exact = (await run(pulse(values), CPU)).values;
    errors.push(distance(model.predict(values).at(-1).values, exact) / largest(exact));
  }
  return Math.max(...errors);
}

test.each([CPU, GPU])(
  'with runs on the $backend, the error on unseen parameters falls with training',
  SLOW,
  async (backend) => {
    const losses = [];
    const brief = await trainRom(pulse, { ...SMALL, ...backend, runs: 4, iterations: 30 });
    const longer = await trainRom(pulse, {
      ...SMALL,
      ...backend,
      runs: 8,
      runsPerRound: 2,
      iterations: 1000,
      onProgress: ({ loss }) => losses.push(loss),
    });
    const [before, after] = [await unseenError(brief), await unseenError(longer)];
    expect(after).toBeLessThan(Math.min(0.04, before / 4));
    expect(losses.at(-1)).toBeLessThan(losses[1] / 50);
    expect(new Set(longer.runs.map(({ a, w }) => `${a} ${w}`)).size).toBe(8);
  },
);

test('a new run goes where the variance is largest, and lowers it there', async () => {
  const plan = { ...SMALL, ...CPU, parameters: { a: [0.4, 1] }, iterationsPerRound: 300, iterations: 300 };
  const [two, three] = [
    await trainRom(pulse, { ...plan, runs: 2 }),
    await trainRom(pulse, { ...plan, runs: 3 }),
  ];
  const chosen = (three.runs[2].a - 0.4) / 0.6;
  expect(two.varianceAt([chosen])).toBeGreaterThanOrEqual(
    Math.max(...times(11, (i) => two.varianceAt([i / 10]))) * (1 - 1e-9),
  );
  expect(three.varianceAt([chosen])).toBeLessThan(two.varianceAt([chosen]));
});

test(
  'a seed fixes the model, which is the same after saving, and warns outside its ranges',
  SLOW,
  async () => {
    const plan = { ...SMALL, ...CPU, runs: 5, iterations: 50, degree: 2 };
    const [model, path] = [await trainRom(pulse, plan), join(scratch(), 'model')];
    await saveRom(path, model);
    const predicted = model.predict(UNSEEN[0]);
    expect((await loadRom(path)).predict(UNSEEN[0])).toEqual(predicted);
    expect((await trainRom(pulse, plan)).predict(UNSEEN[0])).toEqual(predicted);
    expect((await trainRom(pulse, { ...plan, seed: 1 })).predict(UNSEEN[0])).not.toEqual(predicted);
    const warnings = [];
    const [outside] = model.predict(
      { a: 1.2, w: 1 },
      { times: [1.1], onWarning: (warning) => warnings.push(warning) },
    );
    expect(warnings).toEqual([
      expect.stringContaining('a = 1.2 is outside the trained range'),
      expect.stringContaining('past the trained end'),
    ]);
    expect(largest(outside.spread)).toBeGreaterThan(largest(predicted.at(-1).spread));
    expect(() => model.predict({ a: 0.8 })).toThrow(/w: is missing/);
    expect(() => model.predict({ a: 0.8, w: 1, b: 1 })).toThrow(/unknown parameter "b"/);
  },
);

test('a checkpoint takes more runs, and refuses another network', SLOW, async () => {
  const plan = { ...SMALL, ...CPU, iterations: 100, checkpoint: join(scratch(), 'training') };
  await trainRom(pulse, { ...plan, runs: 4 });
  const steps = [];
  const resumed = await trainRom(pulse, {
    ...plan,
    runs: 5,
    onProgress: ({ iteration }) => steps.push(iteration),
  });
  expect([steps[0], steps.at(-1)]).toEqual([100, 200]);
  expect(resumed.predict(UNSEEN[0])).toEqual(
    (await trainRom(pulse, { ...plan, runs: 5, checkpoint: undefined })).predict(UNSEEN[0]),
  );
  await expect(trainRom(pulse, { ...plan, latent: 3 })).rejects.toThrow(/another network/);
});

test.each([
  [{ parameters: {} }, /number of ranges/],
  [{ parameters: { a: [1, 0] } }, /high end of a must be greater than 1/],
  [{ parameters: { b: [0, 1] } }, /unknown setting "b"/],
  [{ parameters: { end: [1, 2] } }, /change the grid or the end/],
  [{ runs: 3 }, /must be at least 4/],
  [{ settings: { a: 1 } }, /is set, but has a range/],
  [{ variables: ['v'] }, /unknown variable "v"/],
  [{ iteration: 3 }, /Did you mean "iterations"/],
  [{ settings: { cfl: 30, end: 100 } }, /the run at \{"a":0.7,"w":0.9\} failed/],
  [{ observables: { one: () => 1 } }, /nothing to learn/],
])('%j is refused', async (options, message) => {
  await expect(trainRom(pulse, { ...SMALL, ...CPU, ...options })).rejects.toThrow(message);
});
