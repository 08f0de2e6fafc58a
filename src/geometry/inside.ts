/** Which grid points lie in a body. */
import { cached, forEachIndex } from '../arrays.js';
import type { Grid } from '../case/grid.js';
import { fromRuns, type LazyArray } from '../case/grid-array.js';
import type { Surface } from './surface.js';
import { boundsOf, piercing, TOLERANCE } from './vectors.js';

/** HyPar's `iblank`: 0 in the body and on its surface, and 1 elsewhere. */
export interface Mask extends LazyArray {
  at(point: number): number;
  /** The numbers of the points where it is 0, in order. */
  solidPoints(): Iterable<number>;
}

interface Crossing {
  readonly x: number;
  readonly enters: boolean;
}

/** Where each row of the grid goes through the surface, by the row's number. */
function crossingsOf(surface: Surface, grid: Grid): Map<number, Crossing[]> {
  const rows = new Map<number, Crossing[]>();
  for (const facet of surface) {
    if (Math.abs(facet.normal[0]) < TOLERANCE) continue;
    const [, [j0, across], [k0, up]] = boundsOf(facet.corners).map(([low, high], axis) =>
      grid.between(axis, low, high),
    );
    forEachIndex([across, up], ([j, k]) => {
      const x = piercing(facet, [0, grid.x(1, j0 + j), grid.x(2, k0 + k)], 0);
      if (x !== undefined)
        cached(rows, j0 + j + grid.size[1] * (k0 + k), () => []).push({ x, enters: facet.normal[0] < 0 });
    });
  }
  return rows;
}

/**
 * A row through an edge meets a facet on each side of it, so points are judged by the direction of the crossings
 * beside them, not by their count. Only the rows that meet the body are kept.
 */
export function fluidMask(surface: Surface, grid: Grid): Mask {
  const [length] = grid.size;
  const rows = new Map<number, Uint8Array>();
  for (const [row, crossings] of [...crossingsOf(surface, grid)].sort(([a], [b]) => a - b)) {
    crossings.sort((a, b) =>
      Math.abs(a.x - b.x) > TOLERANCE ? a.x - b.x : Number(b.enters) - Number(a.enters),
    );
    crossings.slice(1).forEach((next, i) => {
      if (!crossings[i].enters && next.enters) return;
      const [first, count] = grid.between(0, crossings[i].x, next.x);
      cached(rows, row, () => new Uint8Array(length).fill(1)).fill(0, first, first + count);
    });
  }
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
