/** Natural cubic splines. */
import { product, times } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { bandSolver } from './band.js';
import { type LineMap, mapLines } from './lines.js';
import { gapAt } from './multilinear.js';

/** A grid may overhang its table by this fraction of the table's length, which a file's few digits explain. */
const OVERHANG = 1e-6;

function splineMap(knots: readonly number[], targets: readonly number[], axis: number): LineMap {
  const last = knots.length - 1;
  const gap = (i: number): number => knots[i + 1] - knots[i];
  if (last < 1 || !times(last, gap).every((width) => width > 0))
    throw new ShocklineError(`the table needs two or more increasing coordinates along axis ${axis}.`);
  const slack = OVERHANG * (knots[last] - knots[0]);
  const outside = targets.find((x) => !(x >= knots[0] - slack && x <= knots[last] + slack));
  if (outside !== undefined)
    throw new ShocklineError(
      `the table covers ${knots[0]} to ${knots[last]} along axis ${axis}, but the grid has a point at ${outside}. Extend the table.`,
    );
  const isEnd = (i: number): boolean => i === 0 || i === last;
  const band = knots.map((_, i) => (isEnd(i) ? [0, 1, 0] : [gap(i - 1), 2 * (gap(i - 1) + gap(i)), gap(i)]));
  const solve = bandSolver(band, 1);
  const pieces = targets.map((x) => gapAt(knots, x));
  return (y) => {
    const slope = (i: number): number => (y[i + 1] - y[i]) / gap(i);
    const curvatures = solve(knots.map((_, i) => (isEnd(i) ? 0 : slope(i) - slope(i - 1))));
    return pieces.map((i, k) => {
      const along = (targets[k] - knots[i]) / gap(i);
      const part = (weight: number, knot: number): number =>
        weight * (y[knot] + (weight ** 2 - 1) * gap(i) ** 2 * curvatures[knot]);
      return part(1 - along, i) + part(along, i + 1);
    });
  };
}

/** Puts tabulated values on a grid, by natural cubic splines along each axis. Both list values point by point. */
export function splineOnto(
  grid: readonly ArrayLike<number>[],
  table: { readonly grid: readonly ArrayLike<number>[]; readonly values: ArrayLike<number> },
): Float64Array {
  const [from, to] = [table.grid, grid].map((axes) => axes.map((x) => x.length));
  if (from.length !== to.length || !(table.values.length > 0 && table.values.length % product(from) === 0))
    throw new ShocklineError(
      `the table needs ${to.length} axes, like the grid, and as many values for each of its points.`,
    );
  return mapLines(table.values, from, to, (axis) =>
    splineMap(Array.from(table.grid[axis]), Array.from(grid[axis]), axis),
  );
}
