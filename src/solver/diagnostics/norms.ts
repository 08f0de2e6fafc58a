/** L1, L2 and L-infinity norms, as HyPar takes them: sums over all variables, divided by the number of points. */
import type { Norms } from '../../api.js';
import { ALONE, type Communicator, greatest } from '../../parallel/communicator.js';

/** Below this, a solution counts as zero, and errors are not divided by it. */
const NEGLIGIBLE = 1e-15;

/** Each rank gives its own `count` values. `points` counts those of all. */
export function normsOf(
  count: number,
  points: number,
  valueAt: (i: number) => number,
  comm: Communicator = ALONE,
): Norms {
  let [total, squares, linf] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    const size = Math.abs(valueAt(i));
    total += size;
    squares += size * size;
    linf = Math.max(linf, size);
  }
  const sums = comm.allreduce([total, squares], 'add');
  return { l1: sums[0] / points, l2: Math.sqrt(sums[1] / points), linf: greatest(comm, linf) };
}

/** The norms of an error, relative to those of a reference unless that is zero. */
export function relativeNorms(
  errorAt: (i: number) => number,
  reference: ArrayLike<number>,
  points: number,
  comm: Communicator = ALONE,
): Norms {
  const error = normsOf(reference.length, points, errorAt, comm);
  const scale = normsOf(reference.length, points, (i) => reference[i], comm);
  if (Math.min(scale.l1, scale.l2, scale.linf) <= NEGLIGIBLE) return error;
  return { l1: error.l1 / scale.l1, l2: error.l2 / scale.l2, linf: error.linf / scale.linf };
}
