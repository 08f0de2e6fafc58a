/** Makes a function of the coordinates from arrays on a grid. It is multilinear, so it stays within the values around it. */
import { quote, ShocklineError } from '../../errors.js';
import { interpolatorOn, isAt, placeAlong } from '../../numerics/multilinear.js';
import { briefly, type DataSource } from './source.js';
import type { Selection } from './state.js';

/** The most that the cell at an edge is taken to be wider than its neighbour. */
const MOST_STRETCH = 1.25;

/** All that the function needs, as plain data. */
export interface Samples
  extends Selection,
    Pick<DataSource, 'grid' | 'whole' | 'axes' | 'iblank' | 'medium'> {
  readonly name: string;
  /** One for each of the names. */
  readonly columns: readonly Float64Array[];
  /** For each column: the numbers that were taken as missing, though the file does not declare them. */
  readonly marks?: readonly (readonly number[])[];
}

/** The outer face of the cell at an edge, given the first three points from there. Coordinates may have few digits. */
function edgeOf(first: number, second: number, third: number): number {
  const stretch = Math.min(MOST_STRETCH, Math.max(1, (second - first) / (third - second) || 1));
  return first - 0.5005 * stretch * (second - first);
}

/** Whether the points of a grid are neighbouring points of the data. */
export function isOnPoints(samples: Samples, other: readonly ArrayLike<number>[]): boolean {
  const grid = samples.whole ?? samples.grid;
  return other.every((x, axis) => {
    const [points, [first]] = [grid[axis], placeAlong(grid[axis], x[0])];
    return Array.from(x).every((value, i) =>
      isAt(value, points[first + i], Math.abs(value - x[i ? i - 1 : 1])),
    );
  });
}

/** Gives the value of each column at a point. */
export function interpolant(samples: Samples): (x: readonly number[]) => number[] {
  const { name, grid, whole = grid, axes, names, columns, marks, iblank } = samples;
  const edges = whole.map((x) => [
    edgeOf(x[0], x[1], x[2]),
    edgeOf(x[x.length - 1], x[x.length - 2], x[x.length - 3]),
  ]);
  const { corners, weights, moveTo } = interpolatorOn(grid);

  function checkWithin(x: readonly number[]): void {
    for (let axis = 0; axis < grid.length; axis++) {
      if (x[axis] >= edges[axis][0] && x[axis] <= edges[axis][1]) continue;
      const range = `${briefly(whole[axis][0])} to ${briefly(whole[axis][whole[axis].length - 1])}`;
      const problem = `${axes[axis]} = ${briefly(Number(x[axis]))} is outside its data, whose points run from ${range}.`;
      throw new ShocklineError(
        `${name}: ${problem} Check the units and the domain, or give values of your own out there.`,
      );
    }
  }

  /** Leaves out the points within a body, unless there are no others. */
  function inFluid(count: number): number {
    let kept = 0;
    for (let k = 0; k < count; k++) {
      if (iblank?.[corners[k]] === 0) continue;
      corners[kept] = corners[k];
      weights[kept++] = weights[k];
    }
    return kept || count;
  }

  return (x) => {
    checkWithin(x);
    const count = inFluid(moveTo(x));
    return columns.map((column, c) => {
      let [total, weight, least, most] = [0, 0, Infinity, -Infinity];
      for (let k = 0; k < count; k++) {
        const value = column[corners[k]];
        total += weights[k] * value;
        weight += weights[k];
        least = Math.min(least, value);
        most = Math.max(most, value);
      }
      // Not even rounding may take it beyond its neighbours.
      if (Number.isFinite(total)) return Math.max(least, Math.min(total / weight, most));
      const place = axes.map((axis, k) => `${axis} = ${briefly(x[k])}`).join(', ');
      const guess = marks?.[c].length
        ? ` If ${marks[c].map(briefly).join(' or ')} is a true value there, and no mark for no data, say { missing: [] }.`
        : '';
      throw new ShocklineError(
        `${name}: ${quote(names[c])} has a missing value at or next to ${place}. Fill the gap, or keep the domain away from it.${guess}`,
      );
    });
  };
}
