/** Reads arrays in NumPy's format, and snapshots from them. */
import { denseStrides, dot, forEachIndex, product, times } from '../arrays.js';
import { MAX_NUMBERS } from '../case/checks.js';
import { MAX_DIMENSIONS } from '../case/grid.js';
import { quote, ShocklineError } from '../errors.js';
import type { Snapshots } from '../studies/rom/api.js';
import { Bytes } from './bytes.js';
import type { InputFile } from './words.js';

const TYPES = { '<f8': Float64Array, '<f4': Float32Array, '<i8': BigInt64Array, '<i4': Int32Array };
const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 1 << 16;

export interface NumpyArray {
  readonly shape: readonly number[];
  /** The last index varies fastest. */
  readonly values: Float64Array;
}

export function parseNpy(file: InputFile): NumpyArray {
  const bytes = new Bytes(file);
  const text = (count: number): string =>
    Array.from(bytes.take(count), (code) => String.fromCharCode(code)).join('');
  const magic = text(Math.min(MAGIC.length, file.bytes));
  if (magic.startsWith('PK'))
    throw bytes.error('is a .npz archive. Save each array by itself, with numpy.save.');
  if (magic !== MAGIC) throw bytes.error("is not in NumPy's format. Write it with numpy.save.");
  const [major] = bytes.take(2);
  const length = major === 1 ? new Uint16Array(bytes.take(2).buffer)[0] : bytes.integers(1)[0];
  const header = length <= LONGEST_HEADER ? text(length) : '';
  const [type, order, sizes] = [
    /'descr': *'([^']*)'/,
    /'fortran_order': *(True|False)/,
    /'shape': *\(([\d, L]{0,200})\)/,
  ].map((entry) => entry.exec(header)?.[1]);
  if (type === undefined || order === undefined || sizes === undefined)
    throw bytes.error('has a header that is damaged, or is not that of a plain array.');
  if (!Object.hasOwn(TYPES, type))
    throw bytes.error(
      `holds ${type.includes('O') ? 'Python objects' : `the type ${quote(type)}`}. Save a plain array of float64 or float32.`,
    );
  const [Type, shape] = [TYPES[type as keyof typeof TYPES], (sizes.match(/\d+/g) ?? []).map(Number)];
  if (product(shape) > MAX_NUMBERS) throw bytes.error(`has more than ${MAX_NUMBERS} numbers.`);
  if (product(shape) * Type.BYTES_PER_ELEMENT !== bytes.remaining)
    throw bytes.error(`has the wrong length for its shape, (${shape.join(', ')}). Is it cut short?`);
  const stored = new Type(bytes.take(bytes.remaining).buffer);
  if (order === 'False' && stored instanceof Float64Array) return { shape, values: stored };
  const [values, reversed] = [new Float64Array(stored.length), shape.toReversed()];
  const strides = order === 'True' ? denseStrides(shape).toReversed() : denseStrides(reversed);
  forEachIndex(reversed, (index, i) => {
    values[i] = Number(stored[dot(strides, index)]);
  });
  return { shape, values };
}

export interface SnapshotLabels {
  readonly names?: readonly string[];
  readonly variables?: readonly string[];
  readonly end?: number;
}

/** The snapshots are indexed by run, time, the axes from the slowest, and the variable if there are several. */
export function snapshotsIn(
  file: InputFile,
  parameterFile: InputFile,
  { names, variables = ['u'], end = 1 }: SnapshotLabels,
): Snapshots {
  const [{ shape, values }, table] = [parseNpy(file), parseNpy(parameterFile)];
  const [runs, count, ...rest] = shape;
  const size = (variables.length > 1 ? rest.slice(0, -1) : rest).toReversed();
  const isGrid = size.length >= 1 && size.length <= MAX_DIMENSIONS && shape.every((length) => length > 1);
  if (!isGrid || (variables.length > 1 && rest.at(-1) !== variables.length)) {
    const wanted = `(runs, times, 1 to ${MAX_DIMENSIONS} axes${variables.length > 1 ? `, ${variables.length} variables` : ''})`;
    throw new ShocklineError(
      `${file.name}: has the shape (${shape.join(', ')}), but needs ${wanted}, each longer than 1.`,
    );
  }
  const columns = table.shape[1] ?? 1;
  const labels = names ?? times(Math.min(columns, 100), (i) => `p${i + 1}`);
  if (
    table.shape.length > 2 ||
    table.shape[0] !== runs ||
    new Set(labels).size !== columns ||
    labels.length !== columns
  )
    throw new ShocklineError(
      `${parameterFile.name}: has the shape (${table.shape.join(', ')}), but needs a row for each of ${runs} runs, and a column for each of ${labels.join(', ')}.`,
    );
  const length = product(rest);
  return {
    ...{ variables, end },
    grid: size.map((points) => new Float64Array(points).map((_, i) => i)),
    runs: times(runs, (run) => ({
      parameters: Object.fromEntries(labels.map((name, i) => [name, table.values[run * columns + i]])),
      snapshots: times(count, (n) =>
        values.subarray((run * count + n) * length, (run * count + n + 1) * length),
      ),
    })),
  };
}
