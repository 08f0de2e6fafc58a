/** Which grid points lie in a body. */
import { cached } from '../arrays.js';
import type { Grid } from '../mesh/grid.js';
import { fromRuns, type LazyArray } from '../mesh/grid-array.js';
import { clipped, sidesOf } from './polygons.js';
import { type Solid, solidOf } from './solid.js';
import type { Surface } from './surface.js';
import { boundsOf } from './vectors.js';

/** HyPar's `iblank`: 0 in the body and on its surface, and 1 elsewhere. */
export interface Mask extends LazyArray {
  at(point: number): number;
  /** The numbers of the points where it is 0, in order. */
  solidPoints(): Iterable<number>;
}

/** Points in a row along the first axis. */
export interface SolidRun {
  readonly row: number;
  readonly first: number;
  readonly count: number;
}

/** The places between points where a row may pass into or out of the body, in order. */
function breaksOf(solid: Solid, grid: Grid, y: number, z: number): number[] {
  const breaks = new Set<number>();
  for (const i of solid.near([solid.bounds[0], [y, y], [z, z]])) {
    const polygon = solid.polygons[i];
    const [low, high] = boundsOf(polygon.corners)[0];
    const back = { corners: polygon.corners, normal: polygon.normal.map((part) => -part) };
    const [from, to] = [low - solid.slack, high + solid.slack].map((x) => [x, y, z]);
    const touching = clipped([from, to], [...sidesOf(polygon), polygon, back], -solid.slack);
    if (!touching) continue;
    const [first, count] = grid.between(0, touching[0][0], touching[1][0]);
    for (let point = first; point <= first + count; point++) breaks.add(point);
  }
  return [...breaks].sort((a, b) => a - b);
}

/** The runs of points in the body, in order. One point decides for all that no facet parts it from. */
export function* solidRuns(solid: Solid, grid: Grid): Generator<SolidRun> {
  const [, [j0, across], [k0, up]] = solid.bounds.map(([low, high], axis) => grid.between(axis, low, high));
  for (let k = k0; k < k0 + up; k++) {
    for (let j = j0; j < j0 + across; j++) {
      const breaks = breaksOf(solid, grid, grid.x(1, j), grid.x(2, k));
      for (const [i, first] of breaks.slice(0, -1).entries()) {
        if (solid.covers(grid.position([first, j, k])))
          yield { row: j + grid.size[1] * k, first, count: breaks[i + 1] - first };
      }
    }
  }
}

/** Only the rows that meet the body are kept. */
export function fluidMask(surface: Surface, grid: Grid): Mask {
  const [length] = grid.size;
  const rows = new Map<number, Uint8Array>();
  for (const { row, first, count } of solidRuns(solidOf(surface), grid))
    cached(rows, row, () => new Uint8Array(length).fill(1)).fill(0, first, first + count);
  const at = (point: number): number => rows.get(Math.floor(point / length))?.[point % length] ?? 1;
  return {
    ...fromRuns(grid.size, 1, (target, first) => target.set(target.map((_, i) => at(first + i)))),
    at,
    *solidPoints() {
      for (const [row, flags] of rows)
        for (let i = 0; i < length; i++) if (flags[i] === 0) yield row * length + i;
    },
  };
}
