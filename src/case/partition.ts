/** HyPar's way to split a grid among ranks. */
import { denseStrides, dot, forEachIndex, product, times, unravel } from '../arrays.js';
import type { Box } from './grid.js';

/** The box of each rank. The last along an axis takes the points that are left over. */
export function partition(size: readonly number[], iproc: readonly number[]): Box[] {
  const share = size.map((count, axis) => Math.floor(count / iproc[axis]));
  return times(product(iproc), (rank) => {
    const place = unravel(rank, iproc);
    const start = place.map((i, axis) => i * share[axis]);
    return {
      start,
      size: place.map((i, axis) => (i === iproc[axis] - 1 ? size[axis] - start[axis] : share[axis])),
    };
  });
}

/** Visits the rows of a box: where each begins in the whole array and in the box's own, and its length. */
function forEachRow(
  box: Box,
  size: readonly number[],
  components: number,
  visit: (inWhole: number, inBox: number, length: number) => void,
): void {
  const strides = denseStrides(size);
  const length = box.size[0] * components;
  forEachIndex(box.size.with(0, 1), (index, row) =>
    visit(components * (dot(strides, box.start) + dot(strides, index)), row * length, length),
  );
}

/** Copies a box's values into the array of the whole grid. */
export function insertBox(
  whole: Float64Array,
  size: readonly number[],
  box: Box,
  values: Float64Array,
): void {
  forEachRow(box, size, whole.length / product(size), (inWhole, inBox, length) =>
    whole.set(values.subarray(inBox, inBox + length), inWhole),
  );
}

export function extractBox(whole: Float64Array, size: readonly number[], box: Box): Float64Array {
  const components = whole.length / product(size);
  const values = new Float64Array(components * product(box.size));
  forEachRow(box, size, components, (inWhole, inBox, length) =>
    values.set(whole.subarray(inWhole, inWhole + length), inBox),
  );
  return values;
}
