/** Points in two or three dimensions, and triangles. */
import { dot, sum } from '../arrays.js';

export type Point = readonly number[];

/** The least and the greatest coordinate along each axis. */
export type Bounds = readonly (readonly [number, number])[];

export interface Facet {
  readonly corners: readonly Point[];
  /** Of length 1, pointing out of the body. */
  readonly normal: Point;
}

/** Lengths and barycentric coordinates below this count as zero. */
export const TOLERANCE = 1e-12;

export const minus = (a: Point, b: Point): Point =>
  a.length > 2 ? [a[0] - b[0], a[1] - b[1], a[2] - b[2]] : [a[0] - b[0], a[1] - b[1]];

export const moved = (from: Point, distance: number, direction: Point): Point =>
  from.map((x, axis) => x + distance * direction[axis]);

export const cross = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export const lengthOf = (vector: Point): number => Math.sqrt(dot(vector, vector));

export function unit(vector: Point): Point {
  const length = lengthOf(vector);
  return vector.map((part) => part / length);
}

/** Twice a triangle's area, towards the side from which its corners go anticlockwise. */
export const areaVector = ([a, b, c]: readonly Point[]): Point => cross(minus(b, a), minus(c, a));

export const doubleArea = (corners: readonly Point[]): number => lengthOf(areaVector(corners));

export const centreOf = (points: readonly Point[]): Point =>
  [0, 1, 2].map((axis) => sum(points.map((point) => point[axis])) / points.length);

/** Names a point in a message. */
export const describePoint = (point: Point): string =>
  `(${point.map((x) => Number(x.toPrecision(6))).join(', ')})`;

export function boundsOf(points: readonly Point[]): Bounds {
  return [0, 1, 2].map((axis) => [
    points.reduce((least, point) => Math.min(least, point[axis]), Infinity),
    points.reduce((most, point) => Math.max(most, point[axis]), -Infinity),
  ]);
}

/** Whether the line through a point, along an axis, meets a facet. */
export function isPierced({ corners: [a, b, c] }: Facet, point: Point, axis: number): boolean {
  const [first, second, offset] = [minus(a, c), minus(b, c), minus(point, c)];
  const area = cross(first, second)[axis];
  const [toFirst, toSecond] = [cross(offset, second)[axis] / area, cross(first, offset)[axis] / area];
  return Math.min(toFirst, toSecond, 1 - toFirst - toSecond) > -TOLERANCE;
}
