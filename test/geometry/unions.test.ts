import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forEachIndex, sum, times } from '../../src/arrays.js';
import { facetedBody, fluidMask } from '../../src/geometry/faceted.js';
import { wallPoints } from '../../src/geometry/probes.js';
import { Solid } from '../../src/geometry/solid.js';
import { type Surface, surfaceOf } from '../../src/geometry/surface.js';
import { areaVector, lengthOf, unit } from '../../src/geometry/vectors.js';
import { wallOf } from '../../src/geometry/wall.js';
import { Grid } from '../../src/mesh/grid.js';
import { bodyOf, box, rotated, sphere, turned } from '../support/bodies.js';
import { sample } from '../support/cases.js';
import { SLOW } from '../support/tags.js';

type Block = { low: number[]; high: number[]; otherDiagonal: boolean };

const cube = (count: number, first: number, spacing: number): number[][] =>
  times(3, () => times(count, (i) => first + i * spacing));
const wettedArea = (surface: Surface): number =>
  sum(wallOf(new Solid(surface)).map(({ corners }) => lengthOf(areaVector(corners)) / 2));
const holds = (blocks: Block[], point: number[]): boolean =>
  blocks.some(({ low, high }) => point.every((x, axis) => x >= low[axis] && x <= high[axis]));

function flagsOf(surface: Surface, axes: number[][]): Float64Array {
  const grid = new Grid(axes, 1);
  return fluidMask(new Solid(surface), grid).read(grid.interior);
}

/** The faces of unit cells that have the union on just one side. */
function areaOfUnion(blocks: Block[]): number {
  let area = 0;
  forEachIndex([5, 5, 5], (index) => {
    const centre = index.map((i) => i - 0.5);
    for (const [axis, x] of centre.entries())
      area += Number(holds(blocks, centre) !== holds(blocks, centre.with(axis, x + 1)));
  });
  return area;
}

// Whole coordinates from 0 to 3 make boxes share faces, edges and corners often.
const range = fc.subarray([0, 1, 2, 3], { minLength: 2, maxLength: 2 });
const BLOCKS = fc.array(
  fc.tuple(fc.tuple(range, range, range), fc.boolean()).map(
    ([ranges, otherDiagonal]): Block => ({
      low: ranges.map(([low]) => low),
      high: ranges.map(([, high]) => high),
      otherDiagonal,
    }),
  ),
  { minLength: 1, maxLength: 5 },
);
const trianglesOf = (blocks: Block[]): number[][][] =>
  blocks.flatMap(({ low, high, otherDiagonal }) => box(low, high, otherDiagonal));

test(
  'boxes fill their union and have its wall, although rows run along their faces and a cue is wrong',
  SLOW,
  () => {
    const axes = cube(9, -0.5, 0.5);
    const faults = fc.record({
      cue: fc.constantFrom('corners', 'normals'),
      period: fc.integer({ min: 1, max: 7 }),
      repeats: fc.array(fc.nat(), { maxLength: 2 }),
    });
    const property = fc.property(BLOCKS, faults, (blocks, { cue, period, repeats }) => {
      const once = trianglesOf(blocks);
      const triangles = [...once, ...repeats.map((i) => once[i % once.length])];
      const isWrong = (which: string, i: number): boolean => which === cue && i % period === 0;
      const surface = surfaceOf({
        vertices: triangles.flatMap((abc, i) => (isWrong('corners', i) ? abc.toReversed() : abc).flat()),
        normals: triangles.flatMap((abc, i) =>
          unit(areaVector(isWrong('normals', i) ? abc.toReversed() : abc)),
        ),
      });
      expect(flagsOf(surface, axes)).toEqual(sample(axes, (x, y, z) => Number(!holds(blocks, [x, y, z]))));
      expect(wettedArea(surface)).toBeCloseTo(areaOfUnion(blocks), 9);
    });
    fc.assert(property, { seed: 12, numRuns: 60 });
  },
);

test('tilted boxes, rounded to single precision, have the wall of their union', () => {
  const property = fc.property(BLOCKS, fc.nat(600), fc.nat(600), (blocks, first, second) => {
    const tilted = trianglesOf(blocks).map((corners) =>
      corners.map((corner) => rotated(corner, first / 100, second / 100).map(Math.fround)),
    );
    expect(wettedArea(surfaceOf(bodyOf(tilted)))).toBeCloseTo(areaOfUnion(blocks), 3);
  });
  fc.assert(property, { seed: 12, numRuns: 40 });
});

test('a cavity is fluid, but for the solids that reach into it', () => {
  const hollow = [...box([0, 0, 0], [6, 6, 6]), ...turned(box([1, 1, 1], [5, 5, 5]))];
  const surface = surfaceOf(bodyOf([...hollow, ...hollow, ...box([-1, 2, 2], [3, 4, 4])]));
  const axes = cube(6, 0.5, 1);
  const within = (low: number, high: number, ...point: number[]): boolean =>
    point.every((x) => x > low && x < high);
  expect(flagsOf(surface, axes)).toEqual(
    sample(axes, (x, y, z) => Number(within(1, 5, x, y, z) && !(x < 3 && within(2, 4, y, z)))),
  );
  expect(wettedArea(surface)).toBeCloseTo(6 * 36 + 6 * 16 + 8 + 16, 9);
});

test('a repeated outside does not fill a cavity', () => {
  const outside = box([0, 0, 0], [3, 3, 3]);
  const surface = surfaceOf(bodyOf([...outside, ...outside, ...turned(box([1, 1, 1], [2, 2, 2]))]));
  expect([...flagsOf(surface, cube(3, 0.5, 1))]).toEqual(times(27, (i) => Number(i === 13)));
});

test('rounding leaves no crack between solids that touch', () => {
  const surface = surfaceOf(
    bodyOf([...box([0, 0, 0], [3, 1 - 1e-7, 3]), ...box([0.5, 1 + 1e-7, 0.5], [2.5, 3, 2.5])]),
  );
  expect([...flagsOf(surface, cube(2, 1, 1))]).toEqual(times(8, () => 0));
});

test('two overlapping balls have the area of their outer caps', () => {
  const ball = sphere(1, 3);
  const shifted = ball.map((corners) => corners.map(([x, y, z]) => [x + 1, y, z]));
  const ratio = wettedArea(surfaceOf(bodyOf([...ball, ...shifted]))) / wettedArea(surfaceOf(bodyOf(ball)));
  expect(ratio).toBeCloseTo(1.5, 1);
});

test.each([
  [
    'a fin through a plate',
    [...box([-1, -1, -0.4], [1, 1, 0.1]), ...box([-0.3, -0.7, -0.2], [0.3, 0.7, 1.2])],
    0.4,
  ],
  [
    'a cavity',
    [...box([-1.3, -1.3, -1.3], [1.3, 1.3, 1.3]), ...turned(box([-0.7, -0.7, -0.7], [0.7, 0.7, 0.7]))],
    0,
  ],
])('the probes of %s stay near their wall points', (_, triangles, angle) => {
  const body = bodyOf(triangles.map((abc) => abc.map((at) => rotated(at, angle, angle))));
  const grid = new Grid(cube(36, -1.75, 0.1), 1);
  const points = wallPoints(facetedBody(body, grid, false, () => {}).wall(), grid);
  const cellsAway = points.map(({ index, probe }) =>
    lengthOf(index.map((i, axis) => probe.corner[axis] + probe.fraction[axis] - i)),
  );
  expect(points.length).toBeGreaterThan(1000);
  // A point is at most one cell deep, and its probe at most three cells out.
  expect(Math.max(...cellsAway)).toBeLessThan(4);
  expect(Math.max(...points.map(({ ratio }) => ratio))).toBeLessThanOrEqual(1);
});
