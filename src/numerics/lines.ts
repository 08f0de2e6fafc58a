/** Changes an array on a grid one axis at a time. */
import { product } from '../arrays.js';

/** Maps the values along one line of a grid to those along the same line of another. */
export type LineMap = (line: Float64Array) => ArrayLike<number>;

/** Takes values, listed point by point, from one size of grid to another. An axis without a map stays as it is. */
export function mapLines(
  values: ArrayLike<number>,
  from: readonly number[],
  to: readonly number[],
  mapOf: (axis: number) => LineMap | undefined,
): Float64Array {
  const components = values.length / product(from);
  return from.reduce((source, count, axis) => {
    const map = mapOf(axis);
    if (!map) return source;
    const stride = components * product(to.slice(0, axis));
    const target = new Float64Array((source.length / count) * to[axis]);
    const line = new Float64Array(count);
    for (let slab = 0; slab < source.length / count / stride; slab++) {
      for (let offset = 0; offset < stride; offset++) {
        for (let i = 0; i < count; i++) line[i] = source[(slab * count + i) * stride + offset];
        const mapped = map(line);
        for (let i = 0; i < to[axis]; i++) target[(slab * to[axis] + i) * stride + offset] = mapped[i];
      }
    }
    return target;
  }, new Float64Array(values));
}
