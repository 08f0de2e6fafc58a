import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tube } from '../../bench/validation/gas.js';
import { exactRiemann } from '../../bench/validation/riemann.js';
import { CPU, GAMMA, GPU, mean, variable } from '../support/cases.js';
import { least, pressuresOf, solved } from '../support/modules.js';
import { SLOW } from '../support/tags.js';

/** Even in the exponent. */
const between = (low, high) =>
  fc.integer({ min: 0, max: 1000 }).map((share) => low * (high / low) ** (share / 1000));

const states = fc
  .tuple(between(1e-3, 1e3), between(1e-3, 1e3), between(0.1, 100), fc.constantFrom(-1, 1))
  .map(([density, pressure, mach, sign]) => [
    density,
    sign * mach * Math.sqrt((GAMMA * pressure) / density),
    pressure,
  ]);

/** The time at which the fastest signal has gone 0.4 of the tube. */
function endOf(left, right) {
  const exact = exactRiemann(left, right);
  const speedOf = ([density, velocity, pressure]) =>
    Math.abs(velocity) + Math.sqrt((GAMMA * pressure) / density);
  let reach = Math.max(speedOf(left), speedOf(right));
  while (`${exact(-reach)}` !== `${left}` || `${exact(reach)}` !== `${right}`) reach *= 1.1;
  return 0.4 / reach;
}

/**
 * The mean error of the mass to the left of a face, over the whole mass. Unlike that of the density, it shrinks even while
 * a shell is thinner than a cell. In a self-similar flow, that mass is density times (x - velocity t), up to a constant.
 */
function massError(density, exact, time) {
  const massAt = (x) => exact(x / time)[0] * (x - exact(x / time)[1] * time);
  let mass = massAt(-0.5);
  const errors = density.map((value, i) => {
    mass += value / density.length;
    return Math.abs(mass - massAt((i + 1) / density.length - 0.5));
  });
  return mean(errors) / (massAt(0.5) - massAt(-0.5));
}

test.each([
  [CPU, 60],
  [GPU, 12],
])('random Riemann problems stay positive, and converge, with %j', SLOW, async (options, numRuns) => {
  const property = fc.asyncProperty(states, states, async (left, right) => {
    const [end, errors] = [endOf(left, right), []];
    for (const cells of [50, 400]) {
      const result = await solved(tube(left, right, { end, cells }), options);
      expect(Math.min(least(variable(result, 0)), least(pressuresOf(result)))).toBeGreaterThan(0);
      errors.push(massError(variable(result, 0), exactRiemann(left, right), end));
    }
    expect(errors[1]).toBeLessThan(Math.max(errors[0] / 2, 1e-5));
    expect(errors[1]).toBeLessThan(1e-3);
  });
  const corner = (density, mach, pressure) => [
    density,
    mach * Math.sqrt((GAMMA * pressure) / density),
    pressure,
  ];
  const examples = [1, -1].flatMap((sign) => [
    [corner(1e3, 100 * sign, 1e3), corner(1e-3, -100 * sign, 1e-3)],
    [corner(1e-3, 100 * sign, 1e3), corner(1e3, -100 * sign, 1e-3)],
  ]);
  await fc.assert(property, { seed: 1981, numRuns, examples, endOnFailure: true });
});
