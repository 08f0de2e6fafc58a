/** Finds the plane that a point inside a body is mirrored in. */

import { dot } from '../arrays.js';
import type { Grid } from '../mesh/grid.js';
import type { MirrorFinder } from './body.js';
import { leastSpacing } from './body.js';
import type { BoxTree } from './box-tree.js';
import { depthBehind, distance, nearestPointOf, polygonOf } from './polygons.js';
import { type Facet, isPierced, minus, moved, type Point, TOLERANCE, unit } from './vectors.js';

function liesOver(facet: Facet, point: Point): boolean {
  const { normal } = facet;
  const facing = normal.findIndex((part) => Math.abs(part) > 0.5);
  return isPierced(facet, moved(point, depthBehind(facet, point), normal), facing);
}

function shallowest(
  facets: readonly Facet[],
  point: Point,
  least: number,
  accepts: (facet: Facet) => boolean,
): Facet | undefined {
  let [best, bestDepth]: [Facet | undefined, number] = [undefined, Infinity];
  for (const facet of facets) {
    const depth = depthBehind(facet, point);
    if (depth >= least && Math.abs(depth) < bestDepth && accepts(facet))
      [best, bestDepth] = [facet, Math.abs(depth)];
  }
  return best;
}

/**
 * HyPar's choice: the nearest facet that lies straight over a grid point, or failing that, the facet with the nearest plane.
 * All facets are searched only if none is within a few points.
 */
export function facetFinder(wall: readonly Facet[], tree: BoxTree, grid: Grid): MirrorFinder {
  const widestAlong = (axis: number): number =>
    grid.coordinates[axis].reduce((most, _, i) => Math.max(most, grid.spacing(axis, i)), 0);
  const reach = (grid.ghost + 1) * Math.min(...grid.axes.map(widestAlong));
  return (index) => {
    const point = grid.position(index);
    const over = (facets: readonly Facet[]): Facet | undefined =>
      shallowest(facets, point, 0, (facet) => liesOver(facet, point));
    // The box has a margin, since a stored normal may be slightly off. Of equally near facets, the first wins.
    const numbers = tree.near(point.map((x) => [x - 1.1 * reach, x + 1.1 * reach])).sort((a, b) => a - b);
    const near = over(numbers.map((i) => wall[i]));
    if (near && depthBehind(near, point) <= reach) return near;
    return over(wall) ?? shallowest(wall, point, -TOLERANCE, () => true);
  };
}

/** Distances that differ by less than this fraction of the spacing are equal. */
const SAME_DISTANCE = 1e-6;

/** A point that is equally far behind the faces of a square edge is mirrored in that edge, so no face is preferred. */
function edgeAmong(facets: readonly Facet[], point: Point): Facet | undefined {
  const faces = facets.filter(
    ({ normal }, i) => facets.findIndex((other) => distance(other.normal, normal) < SAME_DISTANCE) === i,
  );
  const isSquare = faces.every((a) =>
    faces.every((b) => a === b || Math.abs(dot(a.normal, b.normal)) < SAME_DISTANCE),
  );
  if (faces.length < 2 || !isSquare) return undefined;
  const foot = faces.reduce((at, face) => moved(at, depthBehind(face, point), face.normal), point);
  const ahead = faces.reduce((at, face) => moved(at, 1, face.normal), point);
  return { corners: [foot], normal: unit(minus(ahead, point)) };
}

/**
 * The plane through the nearest point of the wall, across the way to it. So a point behind an inner edge, with no facet
 * straight over it, is mirrored in that edge. Of equally near facets, the normal decides, and not the file's order.
 */
export function nearestPointFinder(wall: readonly Facet[], tree: BoxTree, grid: Grid): MirrorFinder {
  const polygons = wall.map(polygonOf);
  const rankOf = ([x, y, z]: Point): number => x + Math.SQRT2 * y + Math.PI * z;
  return (index) => {
    const point = grid.position(index);
    const spacing = leastSpacing(grid, index);
    const slack = SAME_DISTANCE * spacing;
    for (let reach = spacing; wall.length > 0; reach *= Math.SQRT2) {
      const planes = tree
        .near(point.map((x) => [x - reach - slack, x + reach + slack]))
        .map((i) => ({ polygon: polygons[i], depth: Math.abs(depthBehind(polygons[i], point)) }))
        .filter(({ depth }) => depth <= reach + slack)
        .sort((a, b) => a.depth - b.depth);
      const found: { polygon: Facet; depth: number; foot: Point; gap: number }[] = [];
      let least = Infinity;
      for (const { polygon, depth } of planes) {
        if (depth > least + slack) break;
        const foot = nearestPointOf(polygon, point);
        const gap = distance(foot, point);
        found.push({ polygon, depth, foot, gap });
        least = Math.min(least, gap);
      }
      if (least > reach) continue;
      const nearest = found.filter(({ gap }) => gap <= least + slack).sort((a, b) => a.gap - b.gap);
      const over = nearest
        .filter(({ depth, gap }) => gap - depth < TOLERANCE * spacing || gap < slack)
        .sort((a, b) => rankOf(a.polygon.normal) - rankOf(b.polygon.normal));
      const faces = over.map(({ polygon }) => polygon);
      if (faces.length > 0) return edgeAmong(faces, point) ?? faces[0];
      return { corners: [nearest[0].foot], normal: unit(minus(nearest[0].foot, point)) };
    }
    return undefined;
  };
}
