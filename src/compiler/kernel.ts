/** What the solver hands to a back end: buffers, and kernels that map loads to stores over a box of indices. */
import type { Scalar } from './graph.js';

export interface Buffer {
  readonly name: string;
  readonly length: number;
  /** `index` buffers hold positions in other buffers, and never change. */
  readonly kind: 'real' | 'index';
  /** Contents at the start. Everything else starts as zero. */
  readonly initial: readonly { readonly first: number; readonly values: ArrayLike<number> }[];
}

/** The position `base + steps · index` in a buffer, plus the entry of an index buffer if `via` is given. */
export interface Access {
  readonly buffer: Buffer;
  readonly base: number;
  readonly steps: readonly number[];
  readonly via?: Access;
}

export type Combination = 'add' | 'max';

export interface Store {
  readonly access: Access;
  readonly value: Scalar;
  /** The store happens only where this holds. */
  readonly when?: Scalar;
  /**
   * Combines the values of a segment, starting from zero, and stores once.
   * The segment's number then stands for the index along the marching axis.
   */
  readonly combine?: Combination;
}

/**
 * A back end cuts the box into segments along `axis` and marches along each one, so that what neighbouring
 * points share is computed once. At each point, all loads come before all stores.
 */
export interface Kernel {
  readonly name: string;
  readonly size: readonly number[];
  readonly axis: number;
  readonly stores: readonly Store[];
  /** A fixed segment length, which makes the result of combining stores independent of the back end. */
  readonly segment?: number;
  /** The grid index of its first point, if it has one. */
  readonly start?: readonly number[];
  /** For a kernel that is made from another: what becomes of each access, and what is added to each index. */
  readonly view?: { access(given: Access): Access; readonly offset: readonly number[] };
}

/** The same work on a part of a kernel's box. */
export function restricted(kernel: Kernel, offset: readonly number[], size: readonly number[]): Kernel {
  const access = (given: Access): Access =>
    offset.reduce((moved, by, axis) => shiftAccess(moved, axis, by), given);
  return { ...kernel, size, view: { access, offset } };
}

/** The same access, `shift` points further along `axis`. */
export function shiftAccess(access: Access, axis: number, shift: number): Access {
  return {
    ...access,
    base: access.base + shift * access.steps[axis],
    via: access.via && shiftAccess(access.via, axis, shift),
  };
}

/** The lowest and highest position that an access reaches within a box. */
export function reach(access: Access, start: readonly number[], size: readonly number[]): [number, number] {
  let [low, high] = [access.base, access.base];
  access.steps.forEach((step, axis) => {
    const ends = [step * start[axis], step * (start[axis] + size[axis] - 1)];
    low += Math.min(...ends);
    high += Math.max(...ends);
  });
  if (!access.via) return [low, high];
  const [first, last] = reach(access.via, start, size);
  const table = access.via.buffer.initial[0].values;
  let [least, most] = [Infinity, -Infinity];
  for (let i = first; i <= last; i++) {
    least = Math.min(least, table[i]);
    most = Math.max(most, table[i]);
  }
  return [low + least, high + most];
}
