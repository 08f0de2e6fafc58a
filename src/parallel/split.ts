/** How a grid is shared among ranks. */

import { denseStrides, dot, product, sum, times, unravel } from '../arrays.js';
import { Fault } from '../errors.js';
import { type Box, type Grid, withGhosts } from '../mesh/grid.js';
import { partition } from '../mesh/partition.js';
import type { Communicator } from './communicator.js';

/** A cut across an earlier axis costs a little more: its halos lie scattered, and less work hides their exchange. */
const EARLIER_AXIS_COST = 1.05;

export class Split {
  /** The points that each rank advances, and this rank's points. */
  readonly boxes: readonly Box[];
  readonly own: Box;
  /** The rank's own points, and the ghost points of the grid that lie next to them. */
  readonly territory: Box;

  constructor(
    readonly comm: Communicator,
    private readonly grid: Grid,
    readonly ranksAlong: readonly number[],
  ) {
    this.boxes = partition(grid.size, ranksAlong);
    this.own = this.boxes[comm.rank];
    this.territory = withGhosts(this.own, grid, grid.axes);
  }

  /** The rank some places further along each axis, if there is one. Some axes may wrap round. */
  neighbour(offset: readonly number[], wraps: readonly boolean[] = []): number | undefined {
    const place = unravel(this.comm.rank, this.ranksAlong).map((i, axis) =>
      wraps[axis] ? (i + offset[axis] + this.ranksAlong[axis]) % this.ranksAlong[axis] : i + offset[axis],
    );
    return place.every((i, axis) => i >= 0 && i < this.ranksAlong[axis]) ? this.rankAt(place) : undefined;
  }

  /** The rank whose territory holds a point. */
  ownerOf(index: readonly number[]): number {
    const place = this.ranksAlong.map((count, axis) =>
      Math.max(0, Math.min(Math.floor(index[axis] / Math.floor(this.grid.size[axis] / count)), count - 1)),
    );
    return this.rankAt(place);
  }

  private rankAt(place: readonly number[]): number {
    return dot(place, denseStrides(this.ranksAlong));
  }
}

/** Every way to write a number as a product of factors, each at most its limit. */
function factorisations(count: number, limits: readonly number[]): number[][] {
  if (limits.length === 0) return count === 1 ? [[]] : [];
  return times(Math.min(count, limits[0]), (i) => i + 1)
    .filter((factor) => count % factor === 0)
    .flatMap((factor) => factorisations(count / factor, limits.slice(1)).map((rest) => [factor, ...rest]));
}

/**
 * The wish if it fits, or else the split with the smallest halos. `limits` holds the most ranks along each axis. The axis
 * `lastResort` is cut only if nothing else will do.
 */
export function chooseSplit(
  ranks: number,
  size: readonly number[],
  limits: readonly number[],
  wish: readonly number[],
  lastResort?: number,
): readonly number[] {
  if (product(wish) === ranks && wish.every((count, axis) => count <= limits[axis])) return wish;
  const costOf = (ranksAlong: readonly number[]): number =>
    sum(ranksAlong.map((count, axis) => (count - 1) / size[axis] / EARLIER_AXIS_COST ** axis)) +
    (lastResort === undefined ? 0 : ranks * ranksAlong[lastResort]);
  const [best] = factorisations(ranks, limits).sort((a, b) => costOf(a) - costOf(b));
  if (best) return best;
  throw new Fault(
    `${size.join(' x ')} points cannot be split among ${ranks} ranks: the axes take at most ${limits.join(' x ')}. Use fewer ranks.`,
  );
}
