/** Joins loose triangles into a mesh: welds their corners, merges repeats, and finds which meet at each edge. */
import { quantile } from 'd3-array';
import { cached, dot } from '../arrays.js';
import { BoxTree } from './box-tree.js';
import { distance, edgesOf, parameterOn, pointOn, type Segment } from './polygons.js';
import { areaVector, boundsOf, type Facet, type Point, unit } from './vectors.js';

/** The two things in a file that tell which side of a facet is outside. Either may be wrong. */
export const CUES = ['corners', 'normals'] as const;
export type Cue = (typeof CUES)[number];

export interface Triangle {
  /** Its first copy in the file. Its front is the side from which these corners go anticlockwise. */
  readonly stored: Facet;
  readonly vertices: readonly number[];
  copies: number;
  /** The copies whose stored normal names a side. */
  soundNormals: number;
  /** By each cue, the count of copies that face the front, less the count that face the back. */
  readonly votes: Record<Cue, number>;
}

export interface Edge {
  readonly ends: readonly [number, number];
  /** The direction is 1 for a triangle whose corners go along the edge, and -1 for one that goes against it. */
  readonly uses: { readonly triangle: number; readonly direction: number }[];
}

export interface TriangleMesh {
  readonly points: readonly Point[];
  readonly triangles: readonly Triangle[];
  readonly edges: readonly Edge[];
}

/** Files hold about seven digits of the body's size. */
const SAME_POINT = 1e-6;
/** On a large body with fine details, the details set the scale. */
const SAME_POINT_OF_DETAIL = 1e-3;
/** A stored normal further than 60 degrees from both of a facet's sides names neither. */
const LEAST_COSINE = 0.5;

/** The distance within which two corners are welded. */
export function slackOf(facets: readonly Facet[]): number {
  const sizeOf = (points: readonly Point[]): number =>
    Math.max(...boundsOf(points).map(([low, high]) => high - low));
  const detail = quantile(facets, 0.1, ({ corners }) => sizeOf(corners)) ?? 0;
  const whole = sizeOf(facets.flatMap(({ corners }) => corners));
  return Math.min(SAME_POINT * whole, SAME_POINT_OF_DETAIL * detail);
}

function treeOf(points: readonly Point[], slack: number): BoxTree {
  const items = points.map((point) => ({ corners: [point] }));
  return new BoxTree(items, slack);
}

/** The distinct corners, and the numbers of each facet's among them. Near corners get the same number. */
function welded(facets: readonly Facet[], slack: number): { points: Point[]; numbers: number[][] } {
  const points: Point[] = [];
  const known = new Map<string, number>();
  const exact = facets.map(({ corners }) =>
    corners.map((corner) => cached(known, corner.join(), () => points.push(corner) - 1)),
  );
  const tree = treeOf(points, slack);
  const merged: number[] = [];
  for (const [i, point] of points.entries())
    merged.push(tree.near(boundsOf([point])).reduce((first, k) => Math.min(first, merged[k] ?? i), i));
  return { points, numbers: exact.map((corners) => corners.map((i) => merged[i])) };
}

function trianglesOf(facets: readonly Facet[], numbers: readonly (readonly number[])[]): Triangle[] {
  const triangles = new Map<string, Triangle>();
  for (const [i, stored] of facets.entries()) {
    const vertices = numbers[i];
    const [a, b, c] = vertices;
    if (a === b || b === c || c === a) continue;
    const triangle = cached(triangles, vertices.toSorted((x, y) => x - y).join(), () => ({
      stored,
      vertices,
      copies: 0,
      soundNormals: 0,
      votes: { corners: 0, normals: 0 },
    }));
    const turn = triangle.vertices[(triangle.vertices.indexOf(a) + 1) % 3] === b ? 1 : -1;
    const cosine = dot(unit(areaVector(stored.corners)), unit(stored.normal));
    triangle.copies++;
    triangle.votes.corners += turn;
    if (Math.abs(cosine) > LEAST_COSINE) {
      triangle.soundNormals++;
      triangle.votes.normals += turn * Math.sign(cosine);
    }
  }
  return [...triangles.values()];
}

/** Edges are cut at the corners that lie on them: the T-junctions, where one large facet borders two small facets. */
function sharedEdges(triangles: readonly Triangle[], points: readonly Point[], slack: number): Edge[] {
  const edges = new Map<number, Edge>();
  const keyOf = (low: number, high: number): number => low * points.length + high;
  function add(from: number, to: number, triangle: number, direction: number): void {
    const ends = [Math.min(from, to), Math.max(from, to)] as const;
    const { uses } = cached(edges, keyOf(...ends), () => ({ ends, uses: [] }));
    uses.push({ triangle, direction: from < to ? direction : -direction });
  }
  for (const [i, { vertices }] of triangles.entries())
    for (const [from, to] of edgesOf(vertices)) add(from, to, i, 1);

  const irregular = [...edges.values()].filter(({ uses }) => uses.length !== 2);
  const corners = [...new Set(irregular.flatMap(({ ends }) => ends))];
  const places = corners.map((corner) => points[corner]);
  const tree = treeOf(places, slack);
  for (const { ends } of irregular) edges.delete(keyOf(...ends));
  for (const { ends, uses } of irregular) {
    const segment: Segment = [points[ends[0]], points[ends[1]]];
    const between = tree
      .near(boundsOf(segment))
      .map((k) => ({ corner: corners[k], at: parameterOn(segment, places[k]) }))
      .filter(({ corner, at }) => at > 0 && at < 1 && distance(points[corner], pointOn(segment, at)) <= slack)
      .sort((a, b) => a.at - b.at);
    const stops = [ends[0], ...between.map(({ corner }) => corner), ends[1]];
    for (const [from, to] of edgesOf(stops).slice(0, -1))
      for (const { triangle, direction } of uses) add(from, to, triangle, direction);
  }
  return [...edges.values()];
}

export function meshOf(facets: readonly Facet[]): TriangleMesh {
  const slack = slackOf(facets);
  const { points, numbers } = welded(facets, slack);
  const triangles = trianglesOf(facets, numbers);
  return { points, triangles, edges: sharedEdges(triangles, points, slack) };
}
