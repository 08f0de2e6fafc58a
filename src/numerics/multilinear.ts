/** Multilinear interpolation on a rectilinear grid. Beyond its last points, the edge's value holds. */
import { countWhile, denseStrides } from '../arrays.js';

/** A coordinate within this part of the spacing from a point is that point's. */
const ROUNDING = 1e-9;

export const isAt = (x: number, point: number, spacing: number): boolean =>
  Math.abs(x - point) <= ROUNDING * spacing + 4 * Number.EPSILON * Math.abs(x) ||
  (Math.fround(x) === point && Math.abs(x - point) <= 1e-3 * spacing);

/** The number of the gap between points that holds a coordinate, or is nearest to it. */
export const gapAt = (points: ArrayLike<number>, x: number): number =>
  Math.max(0, Math.min(countWhile(points, (point) => point <= x) - 1, points.length - 2));

/** The point at or below a coordinate, and the weight of the next. */
export function placeAlong(points: Float64Array, x: number): [number, number] {
  const below = gapAt(points, x);
  const [low, high] = [points[below], points[below + 1]];
  if (x <= low || isAt(x, low, high - low)) return [below, 0];
  return x >= high || isAt(x, high, high - low) ? [below + 1, 0] : [below, (x - low) / (high - low)];
}

export interface Interpolator {
  readonly corners: Int32Array;
  readonly weights: Float64Array;
  /** Fills the lists with the points around a place that have any weight, and returns how many there are. */
  moveTo(x: readonly number[]): number;
}

export function interpolatorOn(grid: readonly Float64Array[]): Interpolator {
  const strides = denseStrides(grid.map((x) => x.length));
  const [corners, weights] = [new Int32Array(2 ** grid.length), new Float64Array(2 ** grid.length)];
  function moveTo(x: readonly number[]): number {
    let count = 1;
    [corners[0], weights[0]] = [0, 1];
    for (let axis = 0; axis < grid.length; axis++) {
      const [below, above] = placeAlong(grid[axis], x[axis]);
      for (let k = 0; k < count; k++) {
        corners[k] += below * strides[axis];
        if (above === 0) continue;
        corners[count + k] = corners[k] + strides[axis];
        weights[count + k] = weights[k] * above;
        weights[k] *= 1 - above;
      }
      if (above > 0) count *= 2;
    }
    return count;
  }
  return { corners, weights, moveTo };
}
