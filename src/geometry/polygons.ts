/** Flat convex polygons. Each is a `Facet` whose corners go anticlockwise round its normal. */
import { dot } from '../arrays.js';
import { areaVector, cross, type Facet, lengthOf, minus, moved, type Point, unit } from './vectors.js';

export type Segment = readonly [Point, Point];

/** How far a point lies behind a facet's plane. */
export const depthBehind = ({ corners, normal }: Facet, point: Point): number =>
  dot(normal, minus(corners[0], point));

/** A facet that faces the same way, with the normal of its own plane and its corners anticlockwise. */
export function polygonOf({ corners, normal }: Facet): Facet {
  const ordered = dot(areaVector(corners), normal) > 0 ? corners : corners.toReversed();
  return { corners: ordered, normal: unit(areaVector(ordered)) };
}

export const edgesOf = <Corner>(corners: readonly Corner[]): [Corner, Corner][] =>
  corners.map((corner, i) => [corner, corners[(i + 1) % corners.length]]);

/** The plane that stands on a segment, along a normal. */
export const planeOn = (segment: Segment, normal: Point): Facet => ({
  corners: segment,
  normal: unit(cross(minus(segment[1], segment[0]), normal)),
});

/** The planes that stand on a polygon's edges. It lies behind them all. */
export const sideFacetsOf = ({ corners, normal }: Facet): Facet[] =>
  edgesOf(corners).map((edge) => planeOn(edge, normal));

/** How far a point's projection lies within a polygon's edges. It is negative outside them. */
export const marginIn = (polygon: Facet, point: Point): number =>
  Math.min(...sideFacetsOf(polygon).map((side) => depthBehind(side, point)));

/** Where the point of a segment's line that is nearest to another point lies: 0 at its start and 1 at its end. */
export function parameterOn([from, to]: Segment, point: Point): number {
  const step = minus(to, from);
  return dot(minus(point, from), step) / dot(step, step);
}

export const pointOn = ([from, to]: Segment, parameter: number): Point =>
  moved(from, parameter, minus(to, from));

export const distance = (a: Point, b: Point): number => lengthOf(minus(a, b));

export const nearestOn = (segment: Segment, point: Point): Point =>
  pointOn(segment, Math.max(0, Math.min(1, parameterOn(segment, point))));

export function nearestPointOf(polygon: Facet, point: Point): Point {
  if (marginIn(polygon, point) >= 0) return moved(point, depthBehind(polygon, point), polygon.normal);
  return edgesOf(polygon.corners)
    .map((edge) => nearestOn(edge, point))
    .reduce((best, next) => (distance(next, point) < distance(best, point) ? next : best));
}

/** The part of a segment that is at least some depth behind all of some planes, if any is (Cyrus and Beck). */
export function clipped(segment: Segment, planes: readonly Facet[], depth: number): Segment | undefined {
  let [first, last] = [0, 1];
  for (const plane of planes) {
    const [start, end] = [depthBehind(plane, segment[0]) - depth, depthBehind(plane, segment[1]) - depth];
    if (start < 0 && end < 0) return undefined;
    if (start < 0) first = Math.max(first, start / (start - end));
    if (end < 0) last = Math.min(last, start / (start - end));
  }
  return first <= last ? [pointOn(segment, first), pointOn(segment, last)] : undefined;
}

export interface OutlinePoint {
  readonly point: Point;
  /** 1 behind a plane, -1 in front of it, and 0 in it. */
  readonly side: number;
}

/** A polygon's corners and the points where its edges go through a plane, in order. */
export function outlineAcross(polygon: Facet, plane: Facet, slack: number): OutlinePoint[] {
  const corners = polygon.corners.map((point) => {
    const depth = depthBehind(plane, point);
    return { point, depth, side: Math.abs(depth) > slack ? Math.sign(depth) : 0 };
  });
  const outline: OutlinePoint[] = [];
  for (const [from, to] of edgesOf(corners)) {
    outline.push(from);
    if (from.side * to.side < 0)
      outline.push({ point: pointOn([from.point, to.point], from.depth / (from.depth - to.depth)), side: 0 });
  }
  return outline;
}
