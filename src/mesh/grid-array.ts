/** Arrays on a grid that need not be in memory, so that a rank can take just its own part. */
import { denseStrides, dot, forEachIndex, mapValues, product } from '../arrays.js';
import { CaseError } from '../errors.js';
import type { Shape } from '../input/options.js';
import type { Case, GridData } from '../spec/data.js';
import { type Box, boxOf, MAX_DIMENSIONS, overlap, relativeTo, withRange } from './grid.js';

export interface LazyArray {
  readonly length: number;
  /** The values in a box, point by point. */
  read(box: Box): Float64Array;
}

export type GridArray = ArrayLike<number> | LazyArray;

export interface LazyData extends Omit<GridData, 'values'> {
  readonly values: GridArray;
}

export interface LazyCase extends Omit<Case, 'initial' | 'exact' | 'fields'> {
  readonly initial: GridArray;
  readonly exact?: GridArray;
  readonly fields?: Readonly<Record<string, GridArray>>;
}

/** A case of which only the size is known so far. */
export interface Sketch {
  readonly size: readonly number[];
  /** The case on its own grid, or on one of another size. */
  on(size: readonly number[]): LazyCase;
}

/** A part of an array. `read` counts from the start of its box. */
export interface Block extends Pick<LazyArray, 'read'> {
  readonly box: Box;
}

/** The most numbers that are handled at once where an array is gone through. */
const SLAB_NUMBERS = 1 << 20;

export const sizeOf = ({ grid }: Pick<Case, 'grid'>): number[] => grid.map((x) => x.length);

/** Visits the stretches of a box that are unbroken in the whole array: where each begins there and in the box, and its length. */
function forEachRun(
  box: Box,
  size: readonly number[],
  components: number,
  visit: (inWhole: number, inBox: number, length: number) => void,
): void {
  const strides = denseStrides(size);
  const broken = box.size.findIndex((count, axis) => count < size[axis]);
  const joined = broken < 0 ? size.length : broken + 1;
  const length = components * product(box.size.slice(0, joined));
  forEachIndex([...box.size].fill(1, 0, joined), (index, run) =>
    visit(components * (dot(strides, box.start) + dot(strides, index)), run * length, length),
  );
}

/** An array whose numbers `fill` gives, from any position on. */
export function fromRuns(
  size: readonly number[],
  components: number,
  fill: (target: Float64Array, first: number) => void,
): LazyArray {
  return {
    length: components * product(size),
    read(box) {
      const values = new Float64Array(components * product(box.size));
      forEachRun(box, size, components, (inWhole, inBox, length) =>
        fill(values.subarray(inBox, inBox + length), inWhole),
      );
      return values;
    },
  };
}

export const ones = (size: readonly number[], components: number): LazyArray =>
  fromRuns(size, components, (values) => values.fill(1));

export function assembled(size: readonly number[], components: number, blocks: readonly Block[]): LazyArray {
  return {
    length: components * product(size),
    read(box) {
      const values = new Float64Array(components * product(box.size));
      for (const block of blocks) {
        const common = overlap(box, block.box);
        if (!common) continue;
        const part = block.read(relativeTo(common, block.box));
        forEachRun(relativeTo(common, box), box.size, components, (inWhole, inBox, length) =>
          values.set(part.subarray(inBox, inBox + length), inWhole),
        );
      }
      return values;
    },
  };
}

/** The values in a box, or all. They may be the array itself. */
export function valuesIn(array: GridArray, size: readonly number[], box: Box = boxOf(size)): Float64Array {
  if ('read' in array) return array.read(box);
  if (array instanceof Float64Array && product(box.size) === product(size)) return array;
  return fromRuns(size, array.length / product(size), (target, first) => {
    for (let i = 0; i < target.length; i++) target[i] = array[first + i];
  }).read(box);
}

/** The values in a box, in pieces that follow one another and hold whole points. */
export function* slabsOf(
  array: GridArray,
  size: readonly number[],
  box: Box = boxOf(size),
): Generator<Float64Array> {
  const axis = box.size.findLastIndex((count) => count > 1);
  if (axis < 0 || (product(box.size) * array.length) / product(size) <= SLAB_NUMBERS) {
    yield valuesIn(array, size, box);
    return;
  }
  const half = box.size[axis] >> 1;
  yield* slabsOf(array, size, withRange(box, axis, box.start[axis], half));
  yield* slabsOf(array, size, withRange(box, axis, box.start[axis] + half, box.size[axis] - half));
}

export const wholeData = (data: LazyData): GridData => ({
  ...data,
  values: valuesIn(data.values, sizeOf(data)),
});

/** The same case, with each of its arrays changed. */
export function mapArrays<T extends GridArray>(
  given: LazyCase,
  change: (array: GridArray) => T,
): LazyCase & { initial: T; exact?: T; fields: Record<string, T> } {
  const { initial, exact, fields = {} } = given;
  return {
    ...given,
    initial: change(initial),
    exact: exact && change(exact),
    fields: mapValues(fields, change),
  };
}

export const wholeCase = (given: LazyCase): Case =>
  mapArrays(given, (array) => valuesIn(array, sizeOf(given)));

export function blockOf(box: Box, values: GridArray): Block {
  return { box, read: (part) => valuesIn(values, box.size, part) };
}

export const MAX_VARIABLES = 64;

/** The most numbers in one array on the grid. */
export const MAX_NUMBERS = 2 ** 31 - 1;

export function shapeOf({ grid, initial }: LazyCase): Shape {
  if (!Array.isArray(grid) || grid.length < 1 || grid.length > MAX_DIMENSIONS)
    throw new CaseError('grid', `must list the coordinates along 1 to ${MAX_DIMENSIONS} axes.`);
  const points = product(grid.map((x) => x?.length));
  const nvars = initial?.length / points;
  if (!Number.isInteger(nvars) || nvars < 1 || nvars > MAX_VARIABLES) {
    const problem = `holds ${initial?.length} numbers, but needs 1 to ${MAX_VARIABLES} for each of ${points} points.`;
    throw new CaseError('initial', problem);
  }
  return { ndims: grid.length, nvars };
}
