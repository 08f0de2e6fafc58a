/**
 * Places the arrays of a file on a grid whose coordinates rise. A grid that is too large to read at once is cut into tiles.
 * Neighbours share a row of points, so each cell lies in one tile.
 */
import { denseStrides, product, strided, sum, times } from '../../arrays.js';
import { Fault, quote } from '../../errors.js';
import type { Box } from '../../mesh/grid.js';
import { gapAt } from '../../numerics/multilinear.js';
import type { DataSource, Request } from './source.js';

const MOST_POINTS = 2 ** 24;
const TILE_POINTS = 2 ** 18;

type Interval = readonly [number, number];

export interface DataTile extends Pick<DataSource, 'axes' | 'grid' | 'whole'> {
  /** Its points, in the order in which the file has its coordinates. */
  readonly box: Box;
  /**
   * Reads its part of an array, and puts the values in the grid's order. `axisOf` has the axis of each of the array's
   * indices, the fastest first. An index with the axis -1 is held at the value that `heldAt` gives.
   */
  take(
    read: (box: Box) => Float64Array,
    axisOf: readonly number[],
    heldAt?: (index: number) => number,
  ): Float64Array;
}

const cellsAlongTile = (ndims: number): number => Math.round(TILE_POINTS ** (1 / ndims));

/** The number along each axis of the tile that holds a place, or is nearest to it. */
export const tileAt = (whole: readonly Float64Array[], x: readonly number[]): number[] =>
  whole.map((points, axis) => Math.floor(gapAt(points, x[axis]) / cellsAlongTile(whole.length)));

/** The domain that a file without coordinates needs. `lack` begins the refusal. */
export function domainOf(lack: string, { domain, ndims }: Request): readonly Interval[] {
  if (domain) return domain;
  const example = `{ domain: [${times(ndims, () => '[0, 1]').join(', ')}] }`;
  throw new Fault(`${lack} the range that the cells cover, as in ${example}.`);
}

/** The centres of equal cells. */
export const centresOf = ([from, to]: Interval, count: number): Float64Array =>
  new Float64Array(count).map((_, i) => from + ((i + 0.5) * (to - from)) / count);

function checkRising(axis: string, x: Float64Array): void {
  if (x.length < 2) throw new Fault(`needs two or more points along ${quote(axis)}, but has ${x.length}.`);
  const wrong = x.find((value, i) => !Number.isFinite(value) || value <= x[i - 1]);
  if (wrong !== undefined)
    throw new Fault(
      `the coordinates ${quote(axis)} must only rise or only fall, but do not at ${wrong}. Sort the data.`,
    );
}

/** A tile by its number along each axis. Without a number, or if it is small, the grid is one tile. */
export function tileOf(
  axes: readonly string[],
  coordinates: readonly Float64Array[],
  tile?: readonly number[],
): DataTile {
  const falls = coordinates.map((x) => x[1] < x[0]);
  const whole = coordinates.map((x, axis) => (falls[axis] ? x.toReversed() : x));
  for (const [axis, x] of whole.entries()) checkRising(axes[axis], x);
  const isCut = tile && product(whole.map((x) => x.length)) > MOST_POINTS;
  const cells = cellsAlongTile(axes.length);
  const firsts = whole.map((_, axis) => (isCut ? cells * tile[axis] : 0));
  const grid = isCut ? whole.map((x, axis) => x.slice(firsts[axis], firsts[axis] + cells + 1)) : whole;
  const size = grid.map((x) => x.length);
  const start = firsts.map((first, axis) => (falls[axis] ? whole[axis].length - first - size[axis] : first));
  const take: DataTile['take'] = (read, axisOf, heldAt = () => 0) => {
    const part = {
      start: axisOf.map((axis, i) => start[axis] ?? heldAt(i)),
      size: axisOf.map((axis) => size[axis] ?? 1),
    };
    const steps = falls.map(
      (isFalling, axis) => (isFalling ? -1 : 1) * denseStrides(part.size)[axisOf.indexOf(axis)],
    );
    const first = sum(steps.map((step, axis) => Math.max(0, -step) * (size[axis] - 1)));
    return strided(read(part), size, steps, first);
  };
  return { axes, grid, whole: isCut ? whole : undefined, box: { start, size }, take };
}
