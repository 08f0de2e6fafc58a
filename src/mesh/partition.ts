/** HyPar's way to split a grid among ranks. */
import { product, times, unravel } from '../arrays.js';
import type { Box } from './grid.js';

/** The box of each rank. The last along an axis takes the points that are left over. */
export function partition(size: readonly number[], iproc: readonly number[]): Box[] {
  const usual = size.map((count, axis) => Math.floor(count / iproc[axis]));
  return times(product(iproc), (rank) => {
    const place = unravel(rank, iproc);
    const start = place.map((i, axis) => i * usual[axis]);
    const own = place.map((i, axis) => (i === iproc[axis] - 1 ? size[axis] - start[axis] : usual[axis]));
    return { start, size: own };
  });
}
