/** Points in the box of the parameters. A point has a coordinate from 0 to 1 for each. */
import { times, unravel } from '../../arrays.js';
import type { Ranges } from './api.js';

export type ParameterPoint = readonly number[];
/** The parameters by name, in their own units. */
export type ParameterValues = Readonly<Record<string, number>>;

export function pointOf(ranges: Ranges, values: ParameterValues): ParameterPoint {
  return Object.entries(ranges).map(([name, [low, high]]) => (values[name] - low) / (high - low));
}

export function valuesAt(ranges: Ranges, point: ParameterPoint): Record<string, number> {
  return Object.fromEntries(
    Object.entries(ranges).map(([name, [low, high]], i) => [
      name,
      Number((low + point[i] * (high - low)).toPrecision(15)),
    ]),
  );
}

/** An even grid with some points along each axis, the first axis varying fastest. */
export function lattice(ranges: Ranges, count: number): ParameterPoint[] {
  const size = Object.keys(ranges).map(() => count);
  return times(count ** size.length, (point) => unravel(point, size).map((i) => i / (count - 1)));
}

export const isSamePoint = (a: ParameterPoint, b: ParameterPoint): boolean =>
  a.every((value, i) => Math.abs(value - b[i]) < 1e-9);
