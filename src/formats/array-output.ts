/** HyPar's formats for a solution, and NumPy's. Each yields its file piece by piece. */
import { times, unravel } from '../arrays.js';
import { type GridData, type LazyData, sizeOf, slabsOf } from '../mesh/grid-array.js';
import { padded, scientific } from '../printf.js';

export type Pieces = Iterable<string | Uint8Array>;

const POINTS_PER_PIECE = 4096;

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** A line a point: its indices, its coordinates and its values. */
export function* text(data: LazyData): Pieces {
  const { grid, nvars } = data;
  const size = sizeOf(data);
  const field = (value: number): string => `${scientific(value, 16, true)} `;
  let point = 0;
  for (const slab of slabsOf(data.values, size)) {
    for (let first = 0; first < slab.length; first += POINTS_PER_PIECE * nvars) {
      const values = slab.subarray(first, first + POINTS_PER_PIECE * nvars);
      const lines = times(values.length / nvars, (offset) => {
        const index = unravel(point++, size);
        return [
          ...index.map((i) => `${padded(i, 4)} `),
          ...index.map((i, axis) => field(grid[axis][i])),
          ...times(nvars, (v) => field(values[offset * nvars + v])),
          '\n',
        ].join('');
      });
      yield lines.join('');
    }
  }
}

/** The values in a box, or all, as doubles. */
export function* doubles(...array: Parameters<typeof slabsOf>): Iterable<Uint8Array> {
  for (const slab of slabsOf(...array)) yield bytesOf(slab);
}

export function* tecplot(data: LazyData): Pieces {
  const size = sizeOf(data);
  const [indices, coordinates] = ['IJK', 'XYZ'].map((letters) => [...letters.slice(0, size.length)]);
  const names = [...indices, ...coordinates, ...times(data.nvars, (v) => `${v}`.padStart(2, '0'))];
  yield `VARIABLES=${names.map((name) => `"${name}",`).join('')}\n`;
  yield `ZONE ${size.map((count, axis) => `${indices[axis]}=${count},`).join('')}F=POINT\n`;
  yield* text(data);
}

/** The coordinates and then the values, as in a binary initial.inp. */
export function* binaryBlock(data: LazyData): Pieces {
  yield* data.grid.map(bytesOf);
  yield* doubles(data.values, sizeOf(data));
}

export function* binary(data: LazyData): Pieces {
  yield bytesOf(Int32Array.of(data.grid.length, data.nvars, ...sizeOf(data)));
  yield* binaryBlock(data);
}

/** The coordinates and then one variable after another, as in a text initial.inp. */
export function* textBlock({ grid, nvars, values }: GridData): Pieces {
  const variables = times(nvars, (v) => [values.subarray(v), nvars] as const);
  for (const [list, stride] of [...grid.map((x) => [x, 1] as const), ...variables]) {
    const count = Math.ceil(list.length / stride);
    for (let first = 0; first < count; first += POINTS_PER_PIECE) {
      yield `${times(Math.min(POINTS_PER_PIECE, count - first), (i) => list[(first + i) * stride]).join(' ')}\n`;
    }
  }
}

/** What comes before the doubles of an array in NumPy's format. In Fortran's order, the first index varies fastest. */
export function npyHeader(shape: readonly number[], isFortran: boolean): Pieces {
  const alignment = 64;
  const magic = Uint8Array.of(0x93, ...new TextEncoder().encode('NUMPY'), 1, 0);
  const header = `{'descr': '<f8', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')})}`;
  const before = magic.length + Uint16Array.BYTES_PER_ELEMENT;
  const length = alignment * Math.ceil((before + header.length + 1) / alignment) - before;
  return [magic, bytesOf(Uint16Array.of(length)), `${header.padEnd(length - 1)}\n`];
}

/** The array is indexed by the variable, and then by each axis in turn. */
export function* npy(data: LazyData): Pieces {
  yield* npyHeader([data.nvars, ...sizeOf(data)], true);
  yield* doubles(data.values, sizeOf(data));
}
