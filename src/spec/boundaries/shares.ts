/** How the zones of a side share its cells. Where extents overlap, the later zone holds. */

import { forEachIndex, product, sum } from '../../arrays.js';
import type { Grid } from '../../mesh/grid.js';
import type { BoundaryCondition } from './zone-types.js';

/** An end of an extent that is nearer to a face than this part of a cell lies on it. A file's few digits explain that. */
const ON_FACE = 1e-4;

/** The part of a cell that lies below a coordinate. Along a radius, areas grow with `power`. */
function partBelow(grid: Grid, axis: number, index: number, x: number, power: number): number {
  const [low, high] = [index, index + 1].map((face) => grid.face(axis, face));
  const within = Math.max(low, Math.min(x, high));
  const part = (within ** power - low ** power) / (high ** power - low ** power);
  return Math.abs(part - Math.round(part)) < ON_FACE ? Math.round(part) : part;
}

/** For each extent, the part of each cell of the side where it holds. What none covers is shared out among the others. */
export function sharesOf(
  extents: readonly BoundaryCondition['extent'][],
  grid: Grid,
  normal: number,
  isRadial: boolean,
): Float64Array[] {
  const size = grid.size.with(normal, 1);
  const shares = extents.map(() => new Float64Array(product(size)));
  forEachIndex(size, (index, cell) => {
    const ranges = extents.map((extent) =>
      extent.map((range, axis) =>
        axis === normal
          ? [0, 1]
          : range.map((x) => partBelow(grid, axis, index[axis], x, isRadial && axis === 0 ? 2 : 1)),
      ),
    );
    // The ends of the extents cut the cell into pieces, each of which belongs to one zone.
    const cuts = grid.axes.map((axis) =>
      [...new Set([0, 1, ...ranges.flatMap((range) => range[axis])])].sort((a, b) => a - b),
    );
    const pieces = cuts.map(({ length }) => length - 1);
    forEachIndex(pieces, (piece) => {
      const ends = piece.map((k, axis) => cuts[axis].slice(k, k + 2));
      const holder = ranges.findLastIndex((range) =>
        ends.every(([low, high], axis) => range[axis][0] <= low && high <= range[axis][1]),
      );
      if (holder >= 0) shares[holder][cell] += product(ends.map(([low, high]) => high - low));
    });
    const covered = sum(shares.map((share) => share[cell]));
    if (covered > 0) for (const share of shares) share[cell] /= covered;
  });
  return shares;
}
