/** Values on the grid as they lie in a buffer, what a field declares, and other views of the same values. */
import { denseStrides, dot, product } from '../arrays.js';
import type { Access, Buffer } from '../compiler/memory.js';
import type { FieldPlace } from '../mesh/block.js';
import type { Box } from '../mesh/grid.js';
import { type Layout, positionOf } from '../mesh/layout.js';

/** A checkpoint may lack an optional field, which then starts from zero. */
export type Checkpointing = 'required' | 'optional';

/** What a field declares. Its layout, its ghost points and its place in a checkpoint follow from this. */
export interface Metadata {
  /** The default is `cells`. */
  readonly place?: FieldPlace;
  /** The points that it has room for. The default is the block with its halo. */
  readonly box?: Box;
  /**
   * What its ghost points hold: the images of a `potential` whose gradient corrects the magnetic field, or the
   * `nearest` value inside. By default they hold the states that the boundary conditions give.
   */
  readonly ghosts?: 'potential' | 'nearest';
  /** Checkpoints hold it under its name. */
  readonly checkpoint?: Checkpointing;
  /** Whether its values are small beside the state, and need few digits. */
  readonly isCorrection?: boolean;
  /** Whether all declarations of its name and size give one field. */
  readonly isShared?: boolean;
}

export interface Field extends Layout {
  readonly buffer: Buffer;
  /** For scattered points: the table of their positions, which are added to the layout's. */
  readonly via?: Access;
  readonly metadata?: Metadata;
}

export const placeOf = ({ metadata }: Field): FieldPlace => metadata?.place ?? 'cells';

/** The access to a component, for a kernel whose box begins at `start`. */
export function accessOf(field: Field, component: number, start: readonly number[]): Access {
  const { buffer, strides, via } = field;
  return { buffer, base: positionOf(field, component, start), steps: strides, via };
}

export function componentsOf(field: Field, first: number, components: number): Field {
  return { ...field, components, origin: field.origin + first * field.componentStride };
}

/** The view that shows, at index i along an axis, the value at `offset + factor * i`. */
export function remapped(field: Field, axis: number, offset: number, factor: number = 1): Field {
  const stride = field.strides[axis];
  return {
    ...field,
    origin: field.origin + offset * stride,
    strides: field.strides.with(axis, factor * stride || 0),
  };
}

/** A buffer that starts as zeros. */
export function realBuffer(name: string, length: number): Buffer {
  return { name, length, kind: 'real', initial: [] };
}

/** A new field over a box, without ghost points, that lists one component after another. */
export function denseField(name: string, { start, size }: Box, components: number): Field {
  const strides = denseStrides(size).map((stride, axis) => (size[axis] > 1 ? stride : 0));
  const buffer = realBuffer(name, product(size) * components);
  return { buffer, components, componentStride: product(size), strides, origin: -dot(strides, start) };
}

/** A list of numbers that are the same at every point of a box with `ndims` axes. */
export function uniformField(buffer: Buffer, origin: number, components: number, ndims: number): Field {
  return {
    buffer,
    origin,
    components,
    componentStride: 1,
    strides: Array(ndims).fill(0),
    metadata: { place: 'global' },
  };
}

/** A buffer that grows while kernels are built. */
export interface Pool extends Buffer {
  length: number;
  readonly initial: Buffer['initial'][number][];
}

export const newPool = (name: string): Pool => ({ name, length: 0, kind: 'real', initial: [] });
