/** Which grid points lie in a body. */
import { cached, forEachIndex } from '../arrays.js';
import type { Grid } from '../case/grid.js';
import type { Surface } from './surface.js';
import { boundsOf, piercing, TOLERANCE } from './vectors.js';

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
 * HyPar's `iblank`: 0 in the body and on its surface, and 1 elsewhere. A row through an edge meets a facet on each
 * side of it, so points are judged by the direction of the crossings beside them, not by their count.
 */
export function fluidMask(surface: Surface, grid: Grid): Uint8Array {
  const mask = new Uint8Array(grid.points).fill(1);
  for (const [row, crossings] of crossingsOf(surface, grid)) {
    crossings.sort((a, b) =>
      Math.abs(a.x - b.x) > TOLERANCE ? a.x - b.x : Number(b.enters) - Number(a.enters),
    );
    crossings.slice(1).forEach((next, i) => {
      if (!crossings[i].enters && next.enters) return;
      const [first, count] = grid.between(0, crossings[i].x, next.x);
      mask.fill(0, row * grid.size[0] + first, row * grid.size[0] + first + count);
    });
  }
  return mask;
}
