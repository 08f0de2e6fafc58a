/** The axes of a solution: their names, and the cells along them. */
import { countWhile } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import type { Described } from '../formats/described.js';
import { type Interval, rounded } from './scale.js';

export interface Axis {
  readonly name: string;
  readonly x: Float64Array;
  /** The default is the outer edges of its cells. */
  readonly ends?: Interval;
}

const CARTESIAN = [...'xyzw'];

type Coordinates = Pick<Described, 'grid' | 'medium'>;

export const isPhaseSpace = ({ medium }: Coordinates): boolean => medium.family === 'vlasov';

export function axisNamesOf(data: Coordinates): string[] {
  const names = data.medium.symmetry ? [...'rzyw'] : isPhaseSpace(data) ? [...'xv'] : CARTESIAN;
  return names.slice(0, data.grid.length);
}

/** The number of an axis, or -1. It may go by its Cartesian name too, unless another axis has that. */
export function axisCalled(name: string, data: Coordinates): number {
  const names = axisNamesOf(data);
  return (names.includes(name) ? names : CARTESIAN.slice(0, names.length)).indexOf(name);
}

/** From the low edge of the first cell to the high edge of the last. */
export function extentOf(x: Float64Array): Interval {
  const last = x.length - 1;
  const [low, high] =
    last > 0 ? [1.5 * x[0] - 0.5 * x[1], 1.5 * x[last] - 0.5 * x[last - 1]] : [x[0] - 1, x[0] + 1];
  const slack = 1e-9 * (high - low);
  return [low - slack, high + slack];
}

/** The point whose cell holds a coordinate. */
export function nearestPoint(x: Float64Array, at: number): number {
  const next = Math.min(
    countWhile(x, (value) => value < at),
    x.length - 1,
  );
  return next > 0 && at - x[next - 1] <= x[next] - at ? next - 1 : next;
}

/** The distance from a point to its nearest neighbour, or 0 if it has none. */
export function spacingAt(x: Float64Array, i: number): number {
  return x.length > 1 ? Math.min(x[i] - x[i - 1] || Infinity, x[i + 1] - x[i] || Infinity) : 0;
}

/** A coordinate may lie up to one spacing beyond the last point, which covers the domain's edge. */
export function checkWithin({ name, x }: Axis, at: number): void {
  const last = x.length - 1;
  if (!(at < 2 * x[0] - x[1] || at > 2 * x[last] - x[last - 1])) return;
  const [low, high] = [0, last].map((i) => rounded(x[i], spacingAt(x, i)));
  throw new ShocklineError(`${name} = ${at} is outside the grid, which runs from ${low} to ${high}.`);
}
