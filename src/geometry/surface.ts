/** Checks that triangles enclose a body, and finds which way each faces. */
import { cached, dot, sum, times } from '../arrays.js';
import type { Body } from '../case/case.js';
import { Fault } from '../case/options.js';
import { boundsOf, cross, type Facet, minus, moved, type Point } from './vectors.js';

export type Surface = readonly Facet[];

type Edge = readonly [Point, Point];

/** Corners closer than this share of the body's size are one. Files hold about seven digits. */
const SAME_POINT = 1e-6;
/** More loose edges than this are no seam between facets of different sizes. */
const MOST_LOOSE_EDGES = 3000;

const lengthOf = (vector: Point): number => Math.hypot(...vector);
const areaVector = ([a, b, c]: readonly Point[]): Point => cross(minus(b, a), minus(c, a));

/** A given normal decides which side is outside. It is kept to the last digit where it fits the corners. */
function facetOf(corners: readonly Point[], given: Point): Facet {
  const area = areaVector(corners);
  const agreement = dot(area, given) / lengthOf(area);
  const fits = Math.abs(Math.abs(agreement) - 1) < 1e-3 && Math.abs(lengthOf(given) - 1) < 1e-3;
  return { corners, normal: fits ? given : area.map((x) => (agreement < 0 ? -x : x) / lengthOf(area)) };
}

const anticlockwise = ({ corners, normal }: Facet): readonly Point[] =>
  dot(areaVector(corners), normal) > 0 ? corners : corners.toReversed();

/** The edges that no edge in the other direction cancels, each as often as it is left over. */
function looseEdges(edges: readonly Edge[], nameOf: (point: Point) => number): Edge[] {
  const left = new Map<string, Edge[]>();
  for (const edge of edges) {
    const [from, to] = edge.map(nameOf);
    if (from !== to && !left.get(`${to} ${from}`)?.pop()) cached(left, `${from} ${to}`, () => []).push(edge);
  }
  return [...left.values()].flat();
}

/** Cuts edges at the corners that lie on them, as where one large facet borders two small ones. */
function looseAfterCutting(edges: readonly Edge[], slack: number): Edge[] {
  const points: Point[] = [];
  const nameOf = (point: Point): number =>
    points.findIndex((known) => lengthOf(minus(known, point)) <= slack);
  for (const point of edges.flat()) if (nameOf(point) < 0) points.push(point);
  const pieces = edges.flatMap(([from, to]) => {
    const step = minus(to, from);
    const share = (point: Point): number => dot(minus(point, from), step) / dot(step, step);
    const isOn = (point: Point): boolean =>
      share(point) > 0 &&
      share(point) < 1 &&
      lengthOf(minus(point, moved(from, share(point), step))) <= slack;
    const stops = [from, ...points.filter(isOn).sort((a, b) => share(a) - share(b)), to];
    return stops.slice(1).map((stop, i): Edge => [stops[i], stop]);
  });
  return looseEdges(pieces, nameOf);
}

function checkClosed(triangles: readonly (readonly Point[])[]): void {
  const slack = SAME_POINT * Math.max(...boundsOf(triangles.flat()).map(([low, high]) => high - low));
  const names = new Map<string, number>();
  const nameOf = (point: Point): number =>
    cached(names, point.map((x) => Math.round(x / slack)).join(), () => names.size);
  let loose = looseEdges(
    triangles.flatMap((corners) => corners.map((corner, i): Edge => [corner, corners[(i + 1) % 3]])),
    nameOf,
  );
  if (loose.length <= MOST_LOOSE_EDGES) loose = looseAfterCutting(loose, slack);
  if (loose.length === 0) return;
  const [from, to] = loose[0].map((point) => `(${point.map((x) => Number(x.toPrecision(6))).join(', ')})`);
  const doubled = loose[1]?.every((point, end) => nameOf(point) === nameOf(loose[0][end]));
  throw new Fault(
    doubled
      ? `a part of the surface is inside out: the facets at the edge from ${from} to ${to} face opposite ways. Turn all normals outwards.`
      : `the surface is open: the edge from ${from} to ${to} has a facet on one side only. Close the hole.`,
  );
}

export function surfaceOf({ vertices, normals }: Body): Surface {
  const count = vertices?.length / 9;
  if (!Number.isInteger(count) || count < 1 || (normals && normals.length !== 3 * count)) {
    throw new Fault('a body needs facets, each with 9 numbers for its corners and 3 for its normal.');
  }
  const pointIn = (list: ArrayLike<number>, position: number): Point =>
    times(3, (axis) => list[3 * position + axis]);
  const facets = times(count, (i) => {
    const corners = times(3, (k) => pointIn(vertices, 3 * i + k));
    if (!corners.flat().every(Number.isFinite))
      throw new Fault(`facet ${i + 1} has a corner that is not finite.`);
    return facetOf(corners, normals ? pointIn(normals, i) : [0, 0, 0]);
  }).filter(({ corners }) => lengthOf(areaVector(corners)) > 0);
  if (facets.length === 0) throw new Fault('no facet has any area.');
  const triangles = facets.map(anticlockwise);
  checkClosed(triangles);
  const [origin] = triangles[0];
  if (!(sum(triangles.map((corners) => dot(minus(corners[0], origin), areaVector(corners)))) > 0)) {
    throw new Fault('the surface is inside out: its normals point into the body. Turn them outwards.');
  }
  return facets;
}
