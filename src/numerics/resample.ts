/** Takes cell-centred values to a grid with another number of cells over the same box. */
import { product, sum, times } from '../arrays.js';
import { type LineMap, mapLines } from './lines.js';

export interface Resampling {
  /** How many points an interpolating polynomial goes through. */
  readonly order?: number;
  /** Whether to continue values past faces that are not periodic as HyPar does: one point late below, and periodically above. */
  readonly asHyPar?: boolean;
}

/** The weights of points 0, 1, 2 and so on in the polynomial through them, at x. */
export function lagrange(count: number, x: number): number[] {
  return times(count, (i) => product(times(count, (k) => (k === i ? 1 : (x - k) / (i - k)))));
}

/** Past a face that is not periodic, a cubic continues the values. */
function lineMap(from: number, to: number, periodic: boolean, how: Resampling): LineMap {
  const { order = 6, asHyPar = false } = how;
  const stencils = times(to, (i) => {
    const x = ((i + 0.5) * from) / to - 0.5;
    const first = Math.floor(x) - order / 2 + 1;
    return { first, weights: lagrange(order, x - first) };
  });
  function extended(line: Float64Array, i: number): number {
    if (periodic || (i >= 0 && (i < from || asHyPar))) return line[((i % from) + from) % from];
    const [depth, inwards] =
      i < 0 ? [-i - Number(asHyPar), (k: number) => k] : [i - from + 1, (k: number) => from - 1 - k];
    return sum(lagrange(Math.min(4, from), -depth).map((weight, k) => weight * line[inwards(k)]));
  }
  return (line) =>
    stencils.map(({ first, weights }) => sum(weights.map((weight, k) => weight * extended(line, first + k))));
}

export function resample(
  values: ArrayLike<number>,
  from: readonly number[],
  to: readonly number[],
  periodic: readonly boolean[],
  how: Resampling = {},
): Float64Array {
  return mapLines(values, from, to, (axis) =>
    from[axis] === to[axis] ? undefined : lineMap(from[axis], to[axis], periodic[axis], how),
  );
}
