/** Arrays on a grid that need not be in memory, so that a rank can take just its own part. */
import { denseStrides, dot, forEachIndex, mapValues, product } from '../arrays.js';
import { type Box, boxOf, overlap, relativeTo, withRange } from './grid.js';

/** Values on a grid. Variable `v` of point `p` is `values[p * nvars + v]`, and the first axis varies fastest. */
export interface GridData {
  /** The coordinates along each axis. */
  readonly grid: readonly Float64Array[];
  readonly nvars: number;
  readonly values: Float64Array;
}

export interface LazyArray {
  readonly length: number;
  /** The values in a box, point by point. */
  read(box: Box): Float64Array;
}

export type GridArray = ArrayLike<number> | LazyArray;

export interface LazyData extends Omit<GridData, 'values'> {
  readonly values: GridArray;
}

/** A part of an array. `read` counts from the start of its box. */
export interface Patch extends Pick<LazyArray, 'read'> {
  readonly box: Box;
}

/** The most numbers that are handled at once where an array is gone through. */
const SLAB_NUMBERS = 1 << 20;

export const sizeOf = ({ grid }: { readonly grid: readonly ArrayLike<number>[] }): number[] =>
  grid.map((x) => x.length);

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

export function assembled(size: readonly number[], components: number, patches: readonly Patch[]): LazyArray {
  return {
    length: components * product(size),
    read(box) {
      const values = new Float64Array(components * product(box.size));
      for (const patch of patches) {
        const common = overlap(box, patch.box);
        if (!common) continue;
        const part = patch.read(relativeTo(common, patch.box));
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

export function patchOf(box: Box, values: GridArray): Patch {
  return { box, read: (part) => valuesIn(values, box.size, part) };
}

export const MAX_VARIABLES = 64;

/** The most numbers in one array on the grid. */
export const MAX_NUMBERS = 2 ** 31 - 1;

interface WithArrays<T> {
  readonly initial: T;
  readonly exact?: T;
  readonly fields: Readonly<Record<string, T>>;
}

/** The same case or specification, with each of its arrays changed. */
export function mapArrays<Given extends Partial<WithArrays<GridArray>> & { initial: GridArray }, T>(
  given: Given,
  change: (array: GridArray) => T,
): Omit<Given, keyof WithArrays<T>> & WithArrays<T> {
  const { initial, exact, fields = {} } = given;
  return {
    ...given,
    initial: change(initial),
    exact: exact && change(exact),
    fields: mapValues(fields, change),
  };
}
