import { expect, test } from 'vitest';
import { times } from '../../src/arrays.js';
import { fitWindow, restarted, stateAt } from '../../src/driver/dmd/fit.js';
import { distance } from '../support/cases.js';

const SPAN = { time: 2, interval: 0.1 };
const fitted = (stateOf, rank, count = 30) =>
  fitWindow(
    times(count, (k) => Float64Array.from(stateOf(k * SPAN.interval))),
    rank,
    1,
    SPAN,
  );

/** The solution of u' = -u + 1 and z' = i z + 1, from zero. */
const driven = (t) => (t > 0 ? [1 - Math.exp(-t), Math.sin(t), 1 - Math.cos(t), 0] : [0, 0, 0, 0]);

test.each([
  ['a constant source', driven, 3],
  ['a source that sets in late', (t) => driven(t - 0.5), 3],
  ['a start that holds only rounding', (t) => driven(t).map((value) => value + 1e-17), 3],
  ['steady growth', (t) => [t, -2 * t, 0], 1],
])('a DMD from rest follows %s, also between and beyond its samples', (_, stateOf, rank) => {
  const window = fitted(stateOf, rank);
  for (const t of [0, 0.1, 0.33, 0.5, 0.55, 1.27, 2.9, 4])
    expect(distance(stateAt(window, SPAN.time + t), stateOf(t))).toBeLessThan(1e-9);
});

test.each([
  ['at once', 1],
  ['with the last sample', 29],
])('a DMD follows a jump from rest to a steady state %s', (_, onset) => {
  const stateOf = (t) => (t > (onset - 0.5) * SPAN.interval ? [0.3, 0.7] : [0, 0]);
  const window = fitted(stateOf, 2);
  for (const t of times(31, (k) => k * SPAN.interval))
    expect(distance(stateAt(window, SPAN.time + t), stateOf(t))).toBeLessThan(1e-12);
});

test('a DMD follows a front that arrives gradually', () => {
  const front = (t) => times(40, (i) => 1 / (1 + Math.exp(12 * (1.5 - t) + i / 4)));
  const window = fitted(front, 12);
  for (const t of [0.5, 1.5, 2.9])
    expect(distance(stateAt(window, SPAN.time + t), front(t))).toBeLessThan(1e-3);
});

test.each([0, 0.25, 1.03])('the forcing goes on from another state at time %d', (from) => {
  const exact = (t) => driven(t - 0.5).map((value, i) => (i === 0 ? value + 3 * Math.exp(-t) : value));
  const trained = fitted((t) => driven(t - 0.5), 3);
  const window = restarted(trained, Float64Array.from(exact(from)), SPAN.time + from);
  expect(distance(stateAt(window, SPAN.time + 2), exact(2))).toBeLessThan(1e-9);
});

test('growth from a small seed stays linear, and rest stays rest', () => {
  const growth = fitted((t) => [1e-6 * Math.exp(5 * t), 0], 1);
  const doubled = restarted(growth, Float64Array.of(2e-6, 0), SPAN.time);
  expect(stateAt(doubled, SPAN.time + 2)[0] / Math.exp(10)).toBeCloseTo(2e-6, 12);
  const rest = fitted(() => [0, 0], 1);
  expect([...stateAt(rest, 3)]).toEqual([0, 0]);
});
