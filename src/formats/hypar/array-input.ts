/** HyPar's binary block: the coordinates along each axis, then the values. */
import { product, sum } from '../../arrays.js';
import { boxOf } from '../../mesh/grid.js';
import { fromRuns, type LazyArray, type LazyData } from '../../mesh/grid-array.js';
import { bytesOf } from '../array-output.js';
import type { InputFile } from '../input-file.js';

export interface ArrayShape {
  readonly size: readonly number[];
  readonly nvars: number;
}

export const numberCountOf = ({ size, nvars }: ArrayShape): number => sum(size) + product(size) * nvars;

/** Doubles that a file lists point by point, from a position on. */
export function doublesAt(file: InputFile, position: number, { size, nvars }: ArrayShape): LazyArray {
  return fromRuns(size, nvars, (target, first) => file.read(bytesOf(target), position + 8 * first));
}

/** In binary, the variables of one point come before those of the next. */
export function blockAt(file: InputFile, start: number, shape: ArrayShape): LazyData & { values: LazyArray } {
  const { size, nvars } = shape;
  const grid = size.map((count, axis) =>
    doublesAt(file, start + 8 * sum(size.slice(0, axis)), { size: [count], nvars: 1 }).read(boxOf([count])),
  );
  return { grid, nvars, values: doublesAt(file, start + 8 * sum(size), shape) };
}
