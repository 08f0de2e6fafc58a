/** HyPar's formats for a solution. Each yields its file piece by piece. */
import { product, times, unravel } from '../arrays.js';
import type { GridData } from '../case/case.js';
import { padded, scientific } from './printf.js';

export type Pieces = Iterable<string | Uint8Array>;

const POINTS_PER_PIECE = 4096;

export const bytesOf = (array: Int32Array | Float64Array): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

const sizeOf = ({ grid }: GridData): number[] => grid.map((x) => x.length);

/** A line a point: its indices, its coordinates and its values. */
function* text(data: GridData): Pieces {
  const { grid, nvars, values } = data;
  const size = sizeOf(data);
  const field = (value: number): string => `${scientific(value, 16, true)} `;
  for (let first = 0; first < product(size); first += POINTS_PER_PIECE) {
    const lines = times(Math.min(POINTS_PER_PIECE, product(size) - first), (offset) => {
      const point = first + offset;
      const index = unravel(point, size);
      return [
        ...index.map((i) => `${padded(i, 4)} `),
        ...index.map((i, axis) => field(grid[axis][i])),
        ...times(nvars, (v) => field(values[point * nvars + v])),
        '\n',
      ].join('');
    });
    yield lines.join('');
  }
}

function* tecplot(data: GridData): Pieces {
  const size = sizeOf(data);
  const [indices, coordinates] = ['IJK', 'XYZ'].map((letters) => [...letters.slice(0, size.length)]);
  const names = [...indices, ...coordinates, ...times(data.nvars, (v) => `${v}`.padStart(2, '0'))];
  yield `VARIABLES=${names.map((name) => `"${name}",`).join('')}\n`;
  yield `ZONE ${size.map((count, axis) => `${indices[axis]}=${count},`).join('')}F=POINT\n`;
  yield* text(data);
}

/** The coordinates and then the values, as in a binary initial.inp. */
export function* binaryBlock({ grid, values }: GridData): Pieces {
  yield* [...grid, values].map(bytesOf);
}

function* binary(data: GridData): Pieces {
  yield bytesOf(Int32Array.of(data.grid.length, data.nvars, ...sizeOf(data)));
  yield* binaryBlock(data);
}

export interface OutputFormat {
  readonly extension: string;
  write(data: GridData): Pieces;
}

export const OUTPUT_FORMATS = {
  text: { extension: '.dat', write: text },
  tecplot2d: { extension: '.dat', write: tecplot },
  tecplot3d: { extension: '.dat', write: tecplot },
  binary: { extension: '.bin', write: binary },
  bin: { extension: '.bin', write: binary },
  none: undefined,
} satisfies Record<string, OutputFormat | undefined>;
