/** What the solver hands to a back end: kernels that map loads to stores over a box of indices. */
import type { Scalar } from './graph.js';
import { type Access, shiftAccess } from './memory.js';

/** The first two start from zero, and `signedMax` from the least number. */
export type Combination = 'add' | 'max' | 'signedMax';

/** Every precision holds it. */
export const LEAST_NUMBER = -(2 ** 127);

export interface Store {
  readonly access: Access;
  readonly value: Scalar;
  /** The store happens only where this holds. */
  readonly when?: Scalar;
  /**
   * Combines the values of a segment, and stores once.
   * The segment's number then stands for the index along the marching axis.
   */
  readonly combine?: Combination;
}

/** The neighbours of a point that a kernel reads: those along the axes, or the diagonal ones too. The words are PETSc's. */
export type StencilShape = 'star' | 'box';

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
  /**
   * What it stores is read only by the kernels that follow it, up to the first without this mark, and only on the same
   * line. They cover the same lines, and are always listed and launched in a row, so a back end may fuse them.
   */
  readonly feedsNext?: boolean;
  /** The default is `star`. */
  readonly stencil?: StencilShape;
  /** Kernels of one group do not depend on one another, and may share a dispatch. */
  readonly group?: symbol;
  /** The grid index of its first point, if it has one. */
  readonly start?: readonly number[];
  /** For a kernel that is made from another: what becomes of each access, and what is added to each index. */
  readonly view?: { access(given: Access): Access; readonly offset: readonly number[] };
}

export const rootsOf = ({ stores }: Pick<Kernel, 'stores'>): Scalar[] =>
  stores.flatMap(({ value, when }) => (when ? [value, when] : [value]));

export const viewOf = ({ view }: Kernel): NonNullable<Kernel['view']> =>
  view ?? { access: (given) => given, offset: [] };

/** The same work at other accesses. */
export function viewed(kernel: Kernel, change: (access: Access) => Access): Kernel {
  const { access, offset } = viewOf(kernel);
  return { ...kernel, view: { access: (given) => change(access(given)), offset } };
}

/** The same work on a part of a kernel's box. */
export function restricted(kernel: Kernel, offset: readonly number[], size: readonly number[]): Kernel {
  const access = (given: Access): Access =>
    offset.reduce((moved, by, axis) => shiftAccess(moved, axis, by), given);
  return { ...kernel, size, view: { access, offset } };
}
