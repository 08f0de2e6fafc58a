/** Puts functions of the coordinates on a grid. */
import { forEachIndex, product, times, unravel } from '../../arrays.js';
import { blame, Fault } from '../../errors.js';
import { shown } from '../../input/entries.js';
import { acceptNumber } from '../../input/options.js';
import type { Box } from '../../mesh/grid.js';
import { type LazyArray, MAX_NUMBERS, sizeOf } from '../../mesh/grid-array.js';
import { isNumeric } from '../../physics/fluids/primitives.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import type { ValuesAt } from './problem.js';
import type { StateReader } from './states.js';

/** Gauss-Legendre quadrature with one to three points on a cell of width 1: each point's offset, and its weight. */
const GAUSS = [
  [[0, 1]],
  [-1, 1].map((side) => [side / Math.sqrt(12), 1 / 2]),
  [-1, 0, 1].map((side) => [side * Math.sqrt(0.15), side ? 5 / 18 : 4 / 9]),
];

/** A function that was read from a file knows whether its data belong to a grid's cells already. */
interface Tabulated {
  holdsCellsOf?(grid: readonly Float64Array[]): boolean;
}

export const placeText = (x: readonly number[]): string =>
  x.map((value, axis) => `${SIDES[axis][0]} = ${Number(value.toPrecision(6))}`).join(', ');

/** Runs an action that moves the point `x`, and adds the point's place to any fault. */
function placing<T>(x: readonly number[], action: () => T): T {
  try {
    return action();
  } catch (error) {
    // The stack of an error says where in the user's code it arose.
    if (error instanceof Error && !(error instanceof Fault)) throw error;
    const problem = error instanceof Fault ? error.message : `throws ${shown(error)}.`;
    throw new Fault(`${problem} This is at ${placeText(x)}.`);
  }
}

/** Each value is its cell average to this `order`. Up to 2, the value at the centre will do. */
export function sampled(
  path: string,
  at: ValuesAt,
  grid: Float64Array[],
  order: number,
  listed: StateReader,
): LazyArray {
  const corner = grid.map((x) => x[0]);
  const count = blame(path, () => placing(corner, () => listed(at(...corner)).length));
  const isAveraged = order > 2 && !(at as Tabulated).holdsCellsOf?.(grid);
  const rule = GAUSS[isAveraged ? Math.ceil(order / 2) - 1 : 0];
  const nodes = times(rule.length ** grid.length, (node) => {
    const picked = unravel(node, Array(grid.length).fill(rule.length)).map((k) => rule[k]);
    return { shift: picked.map(([place]) => place), weight: product(picked.map(([, weight]) => weight)) };
  });
  const widths = grid.map((x) =>
    x.map((_, i) => {
      const [below, above] = [Math.max(0, i - 1), Math.min(i + 1, x.length - 1)];
      return above > below ? (x[above] - x[below]) / (above - below) : 0;
    }),
  );

  function read({ start, size }: Box): Float64Array {
    const length = count * product(size);
    acceptNumber(length, 'the number of values on the grid', { most: MAX_NUMBERS });
    const all = new Float64Array(length);
    const x = size.map(() => 0);
    const moved = (offset: readonly number[], shift: readonly number[]): number[] => {
      for (let axis = 0; axis < x.length; axis++) {
        const i = start[axis] + offset[axis];
        x[axis] = grid[axis][i] + shift[axis] * widths[axis][i];
      }
      return x;
    };
    const add = (offset: readonly number[], point: number): void => {
      for (const { shift, weight } of nodes) {
        const values = listed(at(...moved(offset, shift)));
        if (values.length !== count)
          throw new Fault(`gives ${count} values at one point, and ${values.length} at another.`);
        for (let v = 0; v < count; v++) {
          const value = values[v];
          if (typeof value !== 'number' && !isNumeric(value))
            throw new Fault(`gives a list with ${shown(value)} where a number must be.`);
          all[point * count + v] += weight * value;
        }
      }
    };
    placing(x, () => forEachIndex(size, add));
    return all;
  }
  return { length: count * product(sizeOf({ grid })), read: (box) => blame(path, () => read(box)) };
}
