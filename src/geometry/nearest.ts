/** Finds the facet that a point inside a body is mirrored in. */
import { cached, dot, forEachIndex } from '../arrays.js';
import type { Grid } from '../case/grid.js';
import type { Surface } from './surface.js';
import { boundsOf, type Facet, minus, moved, type Point, piercing, TOLERANCE } from './vectors.js';

/** How far a point lies behind a facet's plane. */
export const depthBehind = ({ corners, normal }: Facet, point: Point): number =>
  dot(normal, minus(corners[0], point));

function liesOver(facet: Facet, point: Point): boolean {
  const { normal } = facet;
  const facing = normal.findIndex((part) => Math.abs(part) > 0.5);
  return piercing(facet, moved(point, depthBehind(facet, point), normal), facing) !== undefined;
}

function shallowest(
  facets: Surface,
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
 * The nearest facet that lies straight over a grid point, or failing that, the one with the nearest plane.
 * Facets are sorted into blocks of the grid, and all are searched only if none is within a few points.
 */
export function facetFinder(surface: Surface, grid: Grid): (index: readonly number[]) => Facet | undefined {
  const block = 2 * grid.ghost;
  const reach =
    (grid.ghost + 1) *
    Math.min(
      ...grid.axes.map((axis) =>
        grid.coordinates[axis].reduce((most, _, i) => Math.max(most, grid.spacing(axis, i)), 0),
      ),
    );
  const blocks = new Map<string, Facet[]>();
  for (const facet of surface) {
    const ranges = boundsOf(facet.corners).map(([low, high], axis) =>
      grid.between(axis, low - reach, high + reach),
    );
    const firsts = ranges.map(([first]) => Math.floor(first / block));
    const counts = ranges.map(([first, count], axis) => Math.ceil((first + count) / block) - firsts[axis]);
    forEachIndex(counts, (at) =>
      cached(blocks, at.map((i, axis) => firsts[axis] + i).join(), () => []).push(facet),
    );
  }
  return (index) => {
    const point = grid.position(index);
    const over = (facets: Surface): Facet | undefined =>
      shallowest(facets, point, 0, (facet) => liesOver(facet, point));
    const near = over(blocks.get(index.map((i) => Math.floor(i / block)).join()) ?? []);
    if (near && depthBehind(near, point) <= reach) return near;
    return over(surface) ?? shallowest(surface, point, -TOLERANCE, () => true);
  };
}
