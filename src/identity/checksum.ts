/** Checksums that stand for arrays. They do not depend on how ranks share an array, and are compared within rounding. */
import { denseStrides, dot, forEachIndex, product, times } from '../arrays.js';
import type { Setup } from '../setup/setup.js';

export class Checksum {
  constructor(
    /** A weighted sum of the numbers. */
    readonly sum: number,
    /** The root of the sum of their squares. */
    readonly size: number,
  ) {}
}

/** A weight from -1 to 1, by MurmurHash3's finaliser. No smooth change cancels against such weights. */
function weightAt(place: number): number {
  const once = Math.imul(place ^ (place >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) / 2 ** 31;
}

/**
 * The weighted sums of each component, and then the sums of squares. `starts` tells where each row of the values lies in the
 * whole array. Kahan's (1965) summation lets a faint change at a few points show on a large background.
 */
function sumsOf(values: ArrayLike<number>, components: number, starts: readonly number[]): Float64Array {
  const [sums, lost] = [new Float64Array(2 * components), new Float64Array(2 * components)];
  function add(k: number, value: number): void {
    const term = value - lost[k];
    const total = sums[k] + term;
    lost[k] = total - sums[k] - term;
    sums[k] = total;
  }
  const length = values.length / components / starts.length;
  let at = 0;
  for (const start of starts) {
    for (let i = 0; i < length; i++) {
      const weight = weightAt(1 + start + i);
      for (let k = 0; k < components; k++, at++) {
        add(k, weight * values[at]);
        add(components + k, values[at] * values[at]);
      }
    }
  }
  return sums;
}

/** Where the squares overflow, the size is 0, and only an equal sum counts as the same. */
const checksumIn = (sums: ArrayLike<number>, k: number): Checksum =>
  new Checksum(sums[k], Math.sqrt(sums[sums.length / 2 + k]) || 0);

export const checksumOf = (values: ArrayLike<number>): Checksum => checksumIn(sumsOf(values, 1, [0]), 0);

/** A checksum for each component of an array on the grid, from this rank's part of it. All ranks that share the grid call this. */
export function checksumsOnGrid(part: Float64Array, { grid, split: { own, comm } }: Setup): Checksum[] {
  const [strides, components] = [denseStrides(grid.size), part.length / product(own.size)];
  const starts: number[] = [];
  forEachIndex(own.size.with(0, 1), (row) => starts.push(dot(own.start, strides) + dot(row, strides)));
  const sums = comm.allreduce(sumsOf(part, components, starts), 'add');
  return times(components, (k) => checksumIn(sums, k));
}
