/** Values on the grid as they lie in a buffer, and other views of the same values. */
import { denseStrides, dot, forEachIndex, product, roundedUp } from '../../arrays.js';
import type { Access, Buffer } from '../../compiler/memory.js';
import { type Box, withRange } from '../../mesh/grid.js';

export interface Layout {
  readonly components: number;
  readonly componentStride: number;
  /** 0 along an axis that the values do not depend on. */
  readonly strides: readonly number[];
  /** The position of the first component at index 0. */
  readonly origin: number;
}

export interface Field extends Layout {
  readonly buffer: Buffer;
  /** For scattered points: the table of their positions, which are added to the layout's. */
  readonly via?: Access;
}

/** One-sided formulas at the ends of a line are traced for all its points, and so load this far past the ghosts. */
const SLACK = 4;

/**
 * Lays out values that vary along some axes of a box. The components of a row follow one another, so that
 * neighbouring points are neighbours in memory, and a slab of the grid is one range of the buffer.
 */
export function layOut(
  { start, size }: Box,
  components: number,
  axes: readonly number[],
): Layout & { length: number } {
  const strides = size.map(() => 0);
  let [length, componentStride] = [axes.length > 0 ? 1 : components, 1];
  axes.forEach((axis, rank) => {
    strides[axis] = length;
    length *= size[axis];
    if (rank === 0) [componentStride, length] = [length, length * components];
  });
  const slack = SLACK * Math.max(...strides);
  return {
    components,
    componentStride,
    strides,
    origin: slack - dot(strides, start),
    length: length + 2 * slack,
  };
}

/** The same where the first axis is among them. In each row, the point `first` lies at a multiple of `unit` entries. */
export function alignedLayOut(
  box: Box,
  components: number,
  axes: readonly number[],
  first: number,
  unit: number,
): Layout & { length: number } {
  const layout = layOut(withRange(box, 0, box.start[0], roundedUp(box.size[0], unit)), components, axes);
  const position = positionOf(layout, 0, box.start.with(0, first));
  return {
    ...layout,
    origin: layout.origin + roundedUp(position, unit) - position,
    length: roundedUp(layout.length, unit) + unit,
  };
}

export function positionOf(layout: Layout, component: number, index: readonly number[]): number {
  return layout.origin + component * layout.componentStride + dot(layout.strides, index);
}

/** The entries of a buffer that holds values for each point of a box. */
export function tabulated(
  { start, size }: Box,
  layout: Layout,
  length: number,
  at: (index: readonly number[]) => ArrayLike<number>,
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

/** The access to a component, for a kernel whose box begins at `start`. */
export function accessOf(field: Field, component: number, start: readonly number[]): Access {
  return {
    buffer: field.buffer,
    base: positionOf(field, component, start),
    steps: field.strides,
    via: field.via,
  };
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
  return { buffer, origin, components, componentStride: 1, strides: Array(ndims).fill(0) };
}

/** A buffer that grows while kernels are built. */
export interface Pool extends Buffer {
  length: number;
  readonly initial: Buffer['initial'][number][];
}

export const newPool = (name: string): Pool => ({ name, length: 0, kind: 'real', initial: [] });
