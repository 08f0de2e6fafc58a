/** Cuts a grid that is too large to read at once into tiles. Neighbours share a row of points, so each cell lies in one tile. */
import { countWhile, product } from '../../arrays.js';
import { type Box, boxOf } from '../../mesh/grid.js';
import { ascending, type Request, type Source } from './source.js';

const MOST_POINTS = 2 ** 24;
const TILE_POINTS = 2 ** 18;

export interface Tile extends ReturnType<typeof ascending>, Pick<Source, 'whole'> {
  /** Its points, in the order in which the file has its coordinates. */
  readonly box: Box;
}

const cellsAlongTile = (ndims: number): number => Math.round(TILE_POINTS ** (1 / ndims));

/** The number along each axis of the tile that holds a place, or is nearest to it. */
export const tileAt = (whole: readonly Float64Array[], x: readonly number[]): number[] =>
  whole.map((points, axis) => {
    const cell = Math.min(countWhile(points, (point) => point <= x[axis]) - 1, points.length - 2);
    return Math.floor(Math.max(0, cell) / cellsAlongTile(whole.length));
  });

/** The tile that a request asks for. A small grid is one tile. */
export function tileOf(
  file: string,
  axes: readonly string[],
  coordinates: readonly Float64Array[],
  { tile }: Request,
): Tile {
  const [all, counts] = [ascending(file, axes, coordinates), coordinates.map((x) => x.length)];
  if (!tile || product(counts) <= MOST_POINTS) return { ...all, box: boxOf(counts) };
  const cells = cellsAlongTile(axes.length);
  const size = counts.map((count, axis) => Math.min(cells + 1, count - cells * tile[axis]));
  const start = coordinates.map((x, axis) =>
    x[1] < x[0] ? x.length - cells * tile[axis] - size[axis] : cells * tile[axis],
  );
  const part = coordinates.map((x, axis) => x.slice(start[axis], start[axis] + size[axis]));
  return { ...ascending(file, axes, part), box: { start, size }, whole: all.grid };
}
