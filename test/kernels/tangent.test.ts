import { expect, test } from 'vitest';
import { WHOLE } from '../../src/spec/time/parts.js';
import { CASES } from '../support/assorted.js';
import { CPU, distance, GPU, largest } from '../support/cases.js';
import { operatorsOf } from '../support/operators.js';
import { ode, withSolver } from '../support/stiff.js';
import { SLOW } from '../support/tags.js';

const QUICK = ['waves in a periodic plane', 'compact components', 'a plasma', 'a rate of mixed derivatives'];
const fixed = (given) =>
  withSolver(given, {
    dt: 1e-4,
    cfl: undefined,
    end_time: undefined,
    output_interval: undefined,
    positivity: false,
  });

/** The operator at a rough state, a direction, and the product there. */
async function productOf(given, options) {
  const built = await operatorsOf(fixed(given), [WHOLE], options, true);
  const state = (await built.inputValues()).map(
    (value, i) => value * (1 + 0.01 * Math.sin(i * i)) + 1e-3 * Math.cos(i * i) ** 2,
  );
  const direction = state.map((_, i) => Math.sin(3 * i * i + 1));
  built.set(state);
  await built.evaluate(0);
  return { built, state, direction, product: await built.product(direction) };
}

const isSmooth = (name) => !/shore|staggered|species/.test(name);

for (const [name, given] of Object.entries(CASES).filter(([one]) => isSmooth(one)))
  test(
    `the product with the Jacobian of ${name} is the limit of differences`,
    QUICK.includes(name) ? {} : SLOW,
    async () => {
      const { built, state, direction, product } = await productOf(given, CPU);
      // Beside a small product, the rounding of the differences needs a longer step.
      const step = 1e-8 * Math.max(1, 10 / largest(product));
      const moved = [];
      for (const by of [-step, 0, step]) {
        built.set(state.map((value, i) => value + by * direction[i]));
        moved.push(await built.evaluate(0));
      }
      const [backward, forward] = [0, 1].map((k) =>
        moved[k].map((value, i) => (moved[k + 1][i] - value) / step),
      );
      const allowed = 1e-6 * largest(product);
      const misses = product.map((value, i) => Math.abs(value - (backward[i] + forward[i]) / 2));
      // A ghost point that mirrors its neighbour ties with it in a maximum. At such a kink the two sides differ.
      const kinks = [...misses.keys()].filter((i) => !(misses[i] < allowed));
      expect(largest(product)).toBeGreaterThan(1);
      expect(kinks.length).toBeLessThan(product.length / 200);
      for (const i of kinks) expect(misses[i]).toBeLessThan(Math.abs(forward[i] - backward[i]));
    },
  );

test.each([
  ['f32', 1e-4],
  ['mixed', 1e-4],
  ['df64', 1e-9],
])('in %s, where differences would fail, it agrees with f64', SLOW, async (precision, allowed) => {
  const given = CASES['viscous cross derivatives in a channel'];
  const [exact, rounded] = [await productOf(given, CPU), await productOf(given, { ...GPU, precision })];
  expect(distance(rounded.product, exact.product)).toBeLessThan(allowed * largest(exact.product));
});

test.each([CPU, GPU])(
  "on the $backend, each of a user's functions has its derivative, and none is infinite at zero",
  async (options) => {
    const functions = [
      ['exp(-2.0 / y[0])', 0.7, (y) => (2 * Math.exp(-2 / y)) / y ** 2],
      ['log(y[1])', 0.7, (y) => 1 / y],
      ['pow(y[2], 1.5)', 0.7, (y) => 1.5 * Math.sqrt(y)],
      ['sin(y[3]) + tanh(y[3])', 0.7, (y) => Math.cos(y) + Math.cosh(y) ** -2],
      ['abs(y[4]) + min(y[4], 0.0) * max(y[4], -3.0)', -0.7, (y) => 2 * y - 1],
      ['floor(y[5]) + select(y[5], 1.0 / y[5], y[5] > 1.0)', 1.7, (y) => -(y ** -2)],
      ['sqrt(y[6]) + pow(y[6], 1.5)', 0, () => 0],
      ['exp(-1.0 / y[7])', 0, () => 0],
    ];
    const given = ode(
      functions.map(([text]) => text).join(),
      functions.map(([, at]) => at),
      { end: 1, dt: 1 },
    );
    const built = await operatorsOf(given, [WHOLE], options, true);
    await built.evaluate(0);
    const product = await built.product(Array(given.initial.length).fill(1));
    const exact = functions.map(([, at, derivative]) => derivative(at));
    expect(distance(exact, product)).toBeLessThan(options === CPU ? 1e-12 : 1e-4);
  },
);
