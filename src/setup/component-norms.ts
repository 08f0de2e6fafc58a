/** The norms by which `sd3` makes the smoothness indicators of different components comparable. */
import { product, sum, times } from '../arrays.js';
import type { Grid } from '../case/grid.js';
import type { Communicator } from '../parallel/communicator.js';

/**
 * An L2 norm grows with the volume of the domain, and with it the jumps that count as smooth. A volume outside this
 * range counts as the nearer end, so that lengths in metres do not switch the limiting off over an ocean.
 */
const [LEAST_VOLUME, MOST_VOLUME] = [1, 1000];

/** The L2 norm of the constant 1. */
export function unitNormOf(grid: Grid): number {
  const lengths = grid.axes.map((axis) => sum(times(grid.size[axis], (i) => grid.spacing(axis, i))));
  return Math.sqrt(Math.max(LEAST_VOLUME, Math.min(product(lengths), MOST_VOLUME)));
}

/**
 * The L2 norm of each component, of which each rank has its own points. The squares are rounded to whole numbers whose
 * sum is exact, so the split changes no bit.
 */
export function componentNorms(
  values: Float64Array,
  nvars: number,
  grid: Grid,
  comm: Communicator,
): number[] {
  const [own, squares] = times(2, () => new Float64Array(nvars));
  values.forEach((value, i) => {
    own[i % nvars] = Math.max(own[i % nvars], Math.abs(value));
  });
  const largest = comm.allreduce(own, 'max');
  const quanta = Math.floor(2 ** 52 / grid.points);
  values.forEach((value, i) => {
    if (value !== 0) squares[i % nvars] += Math.round(quanta * (value / largest[i % nvars]) ** 2);
  });
  const unitNorm = unitNormOf(grid);
  const totals = comm.allreduce(squares, 'add');
  return Array.from(totals, (total, v) => unitNorm * largest[v] * Math.sqrt(total / quanta / grid.points));
}
