/** The signed distance from simple shapes. It is negative inside them. */
import { quote, suggest } from '../errors.js';
import { isList, isRecord, shown } from '../input/entries.js';
import { acceptNumber, Fault, type Notify, POSITIVE } from '../input/options.js';
import type { Body, Shape } from '../spec/data.js';
import { distance, edgesOf, parameterOn, pointOn, type Segment } from './polygons.js';
import { surfaceOf } from './surface.js';
import { boundsOf, describePoint, type Point } from './vectors.js';

export type Distance = (point: Point) => number;

/** Beyond this part of its size, an outline counts as its box, which is much quicker. */
const NEAR = 0.25;

function pointOf(given: unknown, what: string, length: number): Point {
  if (!isList(given) || given.length !== length)
    throw new Fault(`${what} needs ${length} coordinates, as in [${Array(length).fill(0).join(', ')}].`);
  return Array.from(given, (x) => acceptNumber(x, what));
}

/** On three axes, a circle is a cylinder along z. */
function ball(given: unknown, what: string, length: number): Distance {
  if (!isRecord(given)) throw new Fault(`${what} must be { centre, radius }, not ${shown(given)}.`);
  const stray = Object.keys(given).find((key) => !['centre', 'center', 'radius'].includes(key));
  if (stray) throw new Fault(`a ${what} has no ${quote(stray)}. ${suggest(stray, ['centre', 'radius'])}`);
  const centre = pointOf(given.centre ?? given.center ?? Array(length).fill(0), 'the centre', length);
  const radius = acceptNumber(given.radius, 'the radius', POSITIVE);
  return (point) => Math.hypot(...centre.map((x, axis) => point[axis] - x)) - radius;
}

function box(given: unknown, ndims: number): Distance {
  const isRange = (range: unknown): boolean =>
    Array.isArray(range) &&
    range.length === 2 &&
    range.every((x) => typeof x === 'number') &&
    range[0] < range[1];
  if (!Array.isArray(given) || given.length !== ndims || !given.every(isRange))
    throw new Fault(`a box needs an increasing range for each of ${ndims} axes, as domain does.`);
  return (point) => {
    const beyond = given.map(([low, high], axis) => Math.max(low - point[axis], point[axis] - high));
    const farthest = Math.max(...beyond);
    return farthest > 0 ? Math.hypot(...beyond.map((gap) => Math.max(gap, 0))) : farthest;
  };
}

/** A point is inside where the edges wind round it. On three axes, the outline makes a prism along z. */
function outline(edges: readonly Segment[]): Distance {
  const bounds = boundsOf(edges.flat()).slice(0, 2);
  const [bounding, size] = [box(bounds, 2), Math.hypot(...bounds.map(([low, high]) => high - low))];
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
      least = Math.min(
        least,
        distance(point, pointOn(edge, Math.max(0, Math.min(1, parameterOn(edge, point))))),
      );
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

function polygon(given: unknown): Distance {
  if (!Array.isArray(given) || given.length < 3)
    throw new Fault('a polygon needs three or more corners, as in [[0, 0], [1, 0], [1, 1]].');
  const corners = given.map((corner, i) => pointOf(corner, `corner ${i + 1}`, 2));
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

function own(given: unknown): Distance {
  if (typeof given !== 'function')
    throw new Fault(`distance must be a function of the coordinates, not ${shown(given)}.`);
  return (point) => {
    const value = given(...point);
    if (Number.isFinite(value)) return value;
    throw new Fault(
      `distance gives ${shown(value)} at ${describePoint(point)}, but must give a number that is negative inside.`,
    );
  };
}

const KINDS: Readonly<Record<string, (given: unknown, ndims: number) => Distance>> = {
  circle: (given) => ball(given, 'circle', 2),
  sphere: (given, ndims) => ball(given, 'sphere', ndims),
  box,
  polygon,
  distance: own,
};

export function distanceOf(shape: Shape, ndims: number, warn: Notify): Distance {
  const kinds = [...Object.keys(KINDS), 'vertices'];
  if (!isRecord(shape))
    throw new Fault(`must be an object with one of ${kinds.join(', ')}, not ${shown(shape)}.`);
  const keys = Object.keys(shape).filter((key) => key !== 'normals' || !('vertices' in shape));
  const stray = keys.find((key) => !kinds.includes(key));
  if (stray) throw new Fault(`unknown shape ${quote(stray)}. ${suggest(stray, kinds)}`);
  if (keys.length !== 1) throw new Fault(`needs just one of ${kinds.join(', ')}. To join shapes, list them.`);
  if (!('vertices' in shape)) return KINDS[keys[0]]((shape as Record<string, unknown>)[keys[0]], ndims);
  if (ndims > 2)
    throw new Fault('on three axes, facets cannot be joined with other shapes. Give all as facets.');
  return section(shape as Body, warn);
}
