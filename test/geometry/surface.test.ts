import { describe, expect, test } from 'vitest';
import { fluidMask } from '../../src/geometry/faceted.js';
import { Solid } from '../../src/geometry/solid.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { Grid } from '../../src/mesh/grid.js';
import { bodyOf, box, sphere, turned } from '../support/bodies.js';
import { distance, sample } from '../support/cases.js';

const BALL = sphere(1, 1);

test.each([
  [
    'a hole',
    BALL.slice(1),
    /the surface is open: the edge from \(.*\) to \(.*\) has a facet on one side only/,
  ],
  ['all facets turned', BALL.map((corners) => corners.toReversed()), /the surface is inside out/],
  ['a hole, saved twice', [...BALL.slice(1), ...BALL.slice(1)], /the surface is open/],
  ['a hole within another solid', [...BALL.slice(1), ...box([-2, -2, -2], [2, 2, 2])], /the surface is open/],
  ['a two-sided sheet', [BALL[0], BALL[0].toReversed()], /the surface is open/],
])('a surface with %s is refused', (_, triangles, message) => {
  expect(() => surfaceOf(bodyOf(triangles))).toThrow(message);
});

const normalsOf = (triangles) => surfaceOf(bodyOf(triangles)).map(({ normal }) => normal);
const OUTWARD = normalsOf(BALL);

/** The surface's normals, one after another, and the warnings. */
function read(triangles, normals?) {
  const warnings: string[] = [];
  const body = { vertices: triangles.flat(2), normals: normals?.flat() };
  const surface = surfaceOf(body, { warn: (problem) => warnings.push(problem) });
  return { normals: surface.flatMap(({ normal }) => normal), warnings };
}
const reversed = (normal) => normal.map((x) => -x);

test.each([
  ['zero', BALL, OUTWARD.map(() => [0, 0, 0])],
  ['no numbers', BALL, OUTWARD.map(() => [Number.NaN, Infinity, 0])],
  ['too long', BALL, OUTWARD.map((normal) => normal.map((x) => 40 * x))],
  ['all the same', BALL, OUTWARD.map(() => [0, 0, 1])],
  ['sideways', BALL, OUTWARD.map(([x, y, z]) => [-y - 1e-5 * x, x - 1e-5 * y, -1e-5 * z])],
  ['reversed on some facets', BALL, OUTWARD.map((normal, i) => (i % 3 ? reversed(normal) : normal))],
  ['all reversed', BALL, OUTWARD.map(reversed)],
  ['right, with some corners clockwise', BALL.map((abc, i) => (i % 2 ? abc : abc.toReversed())), OUTWARD],
  ['right, with all corners clockwise', turned(BALL), OUTWARD],
])('facets face outwards if the normals are %s', (_, triangles, stored) => {
  const { normals, warnings } = read(triangles, stored);
  expect(distance(normals, OUTWARD.flat())).toBeLessThan(1e-14);
  expect(warnings).toEqual([]);
});

test('a facet or a lesser solid that is inside out is turned, with a warning', () => {
  const small = box([2, 2, 2], [2.5, 2.5, 2.5]);
  const { normals, warnings } = read([...BALL.with(3, BALL[3].toReversed()), ...turned(small)]);
  expect(distance(normals, [...OUTWARD, ...normalsOf(small)].flat())).toBeLessThan(1e-14);
  expect(warnings).toEqual([expect.stringContaining('turned outwards: 13,')]);
});

test('a stored normal that nearly fits is kept only for HyPar', () => {
  const normals = OUTWARD.flat().map((x) => Number(x.toFixed(3)));
  const normalsIf = (keepsNormals) =>
    surfaceOf({ vertices: BALL.flat(2), normals }, { keepsNormals }).flatMap(({ normal }) => normal);
  expect(distance(normalsIf(true), normals)).toBe(0);
  expect(distance(normalsIf(false), OUTWARD.flat())).toBe(0);
});

describe('a hollow ball', () => {
  const hollow = [...BALL, ...turned(sphere(0.5, 1))];
  const right = [...OUTWARD, ...OUTWARD.map(reversed)];

  test.each([
    ['no normals', hollow, undefined],
    ['all normals reversed', hollow, right.map(reversed)],
    ['all corners clockwise', turned(hollow), right],
  ])('keeps its cavity with %s', (_, triangles, stored) => {
    const { normals, warnings } = read(triangles, stored);
    expect(distance(normals, right.flat())).toBeLessThan(1e-14);
    expect(warnings).toEqual([]);
  });

  test('is refused if nothing tells whether it has a cavity', () => {
    expect(() => read(hollow, [...OUTWARD, ...OUTWARD])).toThrow('could be a cavity or a solid');
  });
});

test.each([
  ['some facets repeated', [...BALL, BALL[2], BALL[2], BALL[7]]],
  ['a facet repeated the other way round', [...BALL, BALL[2].toReversed()]],
  ['two-sided facets', [...BALL, ...turned(BALL)]],
])('a ball with %s is the same ball', (_, triangles) => {
  expect(surfaceOf(bodyOf(triangles))).toEqual(surfaceOf(bodyOf(BALL)));
});

test('a large facet may border two small ones', () => {
  const [[a, b, c], ...rest] = BALL;
  const middle = a.map((x, i) => (x + b[i]) / 2);
  expect(surfaceOf(bodyOf([[a, middle, c], [middle, b, c], ...rest]))).toHaveLength(33);
});

test('points are found inside two bodies, although rows run through their edges and corners', () => {
  const moved = (by) => sphere(1, 0).map((corners) => corners.map(([x, y, z]) => [x + by, y, z]));
  const axes = [21, 11, 11].map((n) => Array.from({ length: n }, (_, i) => (i - (n - 1) / 2) / 4));
  const outside = (x, y, z) => Number(Math.abs(Math.abs(x) - 1.25) + Math.abs(y) + Math.abs(z) > 1);
  const grid = new Grid(axes, 3);
  expect(
    fluidMask(new Solid(surfaceOf(bodyOf([...moved(-1.25), ...moved(1.25)]))), grid).read(grid.interior),
  ).toEqual(sample(axes, outside));
});
