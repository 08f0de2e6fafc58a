/** L1, L2 and L-infinity norms, as HyPar takes them: sums over all variables, divided by the number of points. */
import type { Norms } from '../api.js';

/** Below this, a solution counts as zero, and errors are not divided by it. */
const NEGLIGIBLE = 1e-15;

export function normsOf(count: number, points: number, valueAt: (i: number) => number): Norms {
  let [total, squares, linf] = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    const size = Math.abs(valueAt(i));
    total += size;
    squares += size * size;
    linf = Math.max(linf, size);
  }
  return { l1: total / points, l2: Math.sqrt(squares / points), linf };
}

/** The norms of an error, relative to those of a reference unless that is zero. */
export function relativeNorms(
  errorAt: (i: number) => number,
  reference: ArrayLike<number>,
  points: number,
): Norms {
  const error = normsOf(reference.length, points, errorAt);
  const scale = normsOf(reference.length, points, (i) => reference[i]);
  if (Math.min(scale.l1, scale.l2, scale.linf) <= NEGLIGIBLE) return error;
  return { l1: error.l1 / scale.l1, l2: error.l2 / scale.l2, linf: error.linf / scale.linf };
}
