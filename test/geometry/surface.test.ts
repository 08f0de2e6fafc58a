import { expect, test } from 'vitest';
import { Grid } from '../../src/case/grid.js';
import { fluidMask } from '../../src/geometry/inside.js';
import { surfaceOf } from '../../src/geometry/surface.js';
import { bodyOf, sphere } from '../support/bodies.js';
import { sample } from '../support/cases.js';

const BALL = sphere(1, 1);

test.each([
  [
    'a hole',
    BALL.slice(1),
    /the surface is open: the edge from \(.*\) to \(.*\) has a facet on one side only/,
  ],
  ['all facets turned', BALL.map((corners) => corners.toReversed()), /the surface is inside out/],
  ['one facet turned', BALL.with(3, BALL[3].toReversed()), /a part of the surface is inside out/],
])('a surface with %s is refused', (_, triangles, message) => {
  expect(() => surfaceOf(bodyOf(triangles))).toThrow(message);
});

test('normals decide which side is outside', () => {
  const normals = surfaceOf(bodyOf(BALL)).flatMap(({ normal }) => normal);
  expect(surfaceOf({ ...bodyOf(BALL.map((corners) => corners.toReversed())), normals })).toHaveLength(32);
  expect(() => surfaceOf({ ...bodyOf(BALL), normals: normals.map((x) => -x) })).toThrow('inside out');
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
  expect(fluidMask(surfaceOf(bodyOf([...moved(-1.25), ...moved(1.25)])), grid).read(grid.interior)).toEqual(
    sample(axes, outside),
  );
});
