/** Moves whole fields between the host and a back end, in slabs, so that no second copy of a large one is made. */
import { dot, forEachIndex, product } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Box } from '../mesh/grid.js';
import { positionOf } from '../mesh/layout.js';
import type { Field } from './field.js';

const SLAB_ENTRIES = 1 << 20;

/** Whole rows that lie in one range of the buffer. */
interface Slab {
  readonly first: number;
  count: number;
  /** Where each row begins: within the slab, and in the host's array. */
  readonly rows: [number, number][];
}

function slabsOf(field: Field, { start, size }: Box): Slab[] {
  const slabs: Slab[] = [];
  const span = (field.components - 1) * field.componentStride + size[0];
  forEachIndex(size.with(0, 1), (index, row) => {
    const position = positionOf(field, 0, start) + dot(field.strides, index);
    let slab = slabs.at(-1);
    if (!slab || position + span - slab.first > SLAB_ENTRIES) {
      slab = { first: position, count: 0, rows: [] };
      slabs.push(slab);
    }
    slab.rows.push([position - slab.first, row * size[0] * field.components]);
    slab.count = position + span - slab.first;
  });
  return slabs;
}

/**
 * Sets the points of a box from values given point by point, plus their tails if they have any.
 * Ghost points between them become zero.
 */
export function upload(
  backend: Backend,
  field: Field,
  box: Box,
  values: ArrayLike<number>,
  tails?: ArrayLike<number>,
): void {
  const { components, componentStride } = field;
  for (const { first, count, rows } of slabsOf(field, box)) {
    const laidOut = (source: ArrayLike<number>): Float64Array => {
      const entries = new Float64Array(count);
      for (const [inSlab, onHost] of rows) {
        for (let v = 0; v < components; v++) {
          for (let i = 0; i < box.size[0]; i++)
            entries[inSlab + v * componentStride + i] = source[onHost + i * components + v];
        }
      }
      return entries;
    };
    backend.write(field.buffer, first, laidOut(values), tails && laidOut(tails));
  }
}

export async function download(
  backend: Backend,
  field: Field,
  box: Box,
  values: Float64Array = new Float64Array(field.components * product(box.size)),
  word?: number,
): Promise<Float64Array> {
  const { components, componentStride } = field;
  for (const { first, count, rows } of slabsOf(field, box)) {
    const entries = await backend.read(field.buffer, first, count, word);
    for (const [inSlab, onHost] of rows) {
      for (let v = 0; v < components; v++) {
        for (let i = 0; i < box.size[0]; i++)
          values[onHost + i * components + v] = entries[inSlab + v * componentStride + i];
      }
    }
  }
  return values;
}
