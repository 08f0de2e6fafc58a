/** Where the values of a field lie in a buffer. */

import { dot, forEachIndex, roundedUp } from '../arrays.js';
import type { Box, Index } from './grid.js';

export interface Layout {
  readonly components: number;
  readonly componentStride: number;
  /** 0 along an axis that the values do not depend on. */
  readonly strides: readonly number[];
  /** The position of the first component at index 0. */
  readonly origin: number;
}

/** One-sided formulas at the ends of a line are traced for all its points, and so load this far past the ghosts. */
const SLACK = 4;

/**
 * Lays out values that vary along some axes of a box. The components of a row follow one another, so that neighbouring
 * points are neighbours in memory, and a slab of the grid is one range of the buffer. In each row along axis 0, the point
 * `first` lies at a multiple of `unit` entries.
 */
export function layOut(
  { start, size }: Box,
  components: number,
  [along, ...across]: readonly number[],
  unit: number = 1,
  first: number = 0,
): Layout & { length: number } {
  const componentStride = along === undefined ? 1 : roundedUp(size[along], unit);
  const strides = size.map((_, axis) => Number(axis === along));
  let length = components * componentStride;
  for (const axis of across) [strides[axis], length] = [length, length * size[axis]];
  const slack = SLACK * Math.max(...strides);
  const before = roundedUp(slack + first - start[0], unit) - (first - start[0]);
  return {
    components,
    componentStride,
    strides,
    origin: before - dot(strides, start),
    length: roundedUp(before + length + slack, unit),
  };
}

export function positionOf(layout: Layout, component: number, index: Index): number {
  return layout.origin + component * layout.componentStride + dot(layout.strides, index);
}

/** The entries of a buffer that holds values for each point of a box. */
export function tabulated(
  { start, size }: Box,
  layout: Layout,
  length: number,
  at: (index: Index) => ArrayLike<number>,
): Float64Array {
  const { strides, componentStride } = layout;
  const entries = new Float64Array(length);
  forEachIndex(
    size.map((count, axis) => (strides[axis] ? count : 1)),
    (within) => {
      const index = within.map((i, axis) => (strides[axis] ? start[axis] + i : 0));
      const [values, first] = [at(index), positionOf(layout, 0, index)];
      for (let i = 0; i < values.length; i++) entries[first + i * componentStride] = values[i];
    },
  );
  return entries;
}
