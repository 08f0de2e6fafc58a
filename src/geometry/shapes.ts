/** The signed distance from simple shapes. It is negative inside them. */

import { Fault, type Notify } from '../errors.js';
import { shown } from '../input/entries.js';
import type { Ball, Body, Shape } from '../spec/data.js';
import { distance, edgesOf, nearestOn, pointOn, type Segment } from './polygons.js';
import { surfaceOf } from './surface.js';
import { boundsOf, describePoint, type Point } from './vectors.js';

export type Distance = (point: Point) => number;

/** Beyond this part of its size, an outline counts as its box, which is much quicker. */
const NEAR = 0.25;

function ball(given: Ball, ndims: number): Distance {
  const { centre = Array<number>(ndims).fill(0), radius } = given;
  return (point) => Math.hypot(...centre.map((x, axis) => point[axis] - x)) - radius;
}

function box(ranges: readonly (readonly number[])[]): Distance {
  return (point) => {
    const beyond = ranges.map(([low, high], axis) => Math.max(low - point[axis], point[axis] - high));
    const farthest = Math.max(...beyond);
    return farthest > 0 ? Math.hypot(...beyond.map((gap) => Math.max(gap, 0))) : farthest;
  };
}

/** A point is inside where the edges wind round it. On three axes, the outline makes a prism along z. */
function outline(edges: readonly Segment[]): Distance {
  const bounds = boundsOf(edges.flat()).slice(0, 2);
  const [bounding, size] = [box(bounds), Math.hypot(...bounds.map(([low, high]) => high - low))];
  return ([x, y]) => {
    const point = [x, y];
    const roughly = bounding(point);
    if (roughly > NEAR * size) return roughly;
    let [least, winding] = [Infinity, 0];
    for (const edge of edges) {
      const [from, to] = edge;
      if (
        from[1] <= y !== to[1] <= y &&
        x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1])
      )
        winding += Math.sign(to[1] - from[1]);
      const isFar = (axis: number): boolean =>
        Math.min(from[axis], to[axis]) - point[axis] > least ||
        point[axis] - Math.max(from[axis], to[axis]) > least;
      if (isFar(0) || isFar(1)) continue;
      least = Math.min(least, distance(point, nearestOn(edge, point)));
    }
    return winding === 0 ? least : -least;
  };
}

function checkUncrossed(edges: readonly Segment[]): void {
  const sideOf = ([a, b]: Segment, [x, y]: Point): number =>
    (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
  const parts = (edge: Segment, [from, to]: Segment): boolean => sideOf(edge, from) * sideOf(edge, to) < 0;
  for (const [i, edge] of edges.entries()) {
    const other = edges.find((one, j) => j > i && parts(edge, one) && parts(one, edge));
    if (!other) continue;
    const [first, second] = [edge, other].map(([from]) => describePoint(from));
    throw new Fault(
      `the polygon's edges from ${first} and from ${second} cross. List its corners in their order.`,
    );
  }
  if (edges.every((edge) => sideOf(edges[0], edge[0]) === 0)) throw new Fault('the polygon has no area.');
}

function polygon(corners: readonly Point[]): Distance {
  const edges = edgesOf(corners).filter(([from, to]) => distance(from, to) > 0);
  checkUncrossed(edges);
  return outline(edges);
}

/** Where facets meet the plane z = 0. A body that only stands on that plane, from above or below, counts too. */
function section(body: Body, warn: Notify): Distance {
  const surface = surfaceOf(body, { keepsNormals: false, warn });
  const [, , [low, high]] = boundsOf(surface.flatMap(({ corners }) => corners));
  if (low > 0 || high < 0)
    throw new Fault(
      `the facets lie between z = ${low} and ${high}, but two axes cut them at z = 0. Give an offset.`,
    );
  const isAbove = ([, , z]: Point): boolean => (high > 0 ? z > 0 : z >= 0);
  const edges = surface.flatMap(({ corners, normal }): Segment[] => {
    const ends = edgesOf(corners)
      .filter(([from, to]) => isAbove(from) !== isAbove(to))
      .map((edge) => edge.toSorted((a, b) => a[2] - b[2]) as [Point, Point])
      .map((edge) => pointOn(edge, edge[0][2] / (edge[0][2] - edge[1][2])).slice(0, 2));
    if (ends.length < 2 || distance(ends[0], ends[1]) === 0) return [];
    const [from, to] = ends;
    return [(to[1] - from[1]) * normal[0] > (to[0] - from[0]) * normal[1] ? [from, to] : [to, from]];
  });
  if (edges.length < 3) throw new Fault('the facets only touch the plane z = 0. Give an offset.');
  return outline(edges);
}

function own(given: (...x: number[]) => number): Distance {
  return (point) => {
    const value = given(...point);
    if (Number.isFinite(value)) return value;
    throw new Fault(
      `distance gives ${shown(value)} at ${describePoint(point)}, but must give a number that is negative inside.`,
    );
  };
}

/** On three axes, a circle is a cylinder along z. */
export function distanceOf(shape: Shape, ndims: number, warn: Notify): Distance {
  if ('circle' in shape) return ball(shape.circle, 2);
  if ('sphere' in shape) return ball(shape.sphere, ndims);
  if ('box' in shape) return box(shape.box);
  if ('polygon' in shape) return polygon(shape.polygon);
  return 'distance' in shape ? own(shape.distance) : section(shape, warn);
}
