/** Reads arrays in NumPy's format. */
import { denseStrides, product, strided } from '../arrays.js';
import { quote, ShocklineError } from '../errors.js';
import { boxOf } from '../mesh/grid.js';
import { fromRuns, type LazyArray, MAX_NUMBERS } from '../mesh/grid-array.js';
import { Bytes } from './bytes.js';
import { isNumberType, readNumbers, widthOf } from './data/stored-numbers.js';
import type { InputFile } from './words.js';

const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 1 << 16;

export interface NumpyArray {
  readonly shape: readonly number[];
  /** The last index varies fastest. */
  readonly values: Float64Array;
}

/** An array that is still in its file. A box lists the index that varies fastest first. */
export interface NumpyFile extends LazyArray {
  readonly shape: readonly number[];
  /** Whether the first index varies fastest, and not the last. */
  readonly isFortran: boolean;
}

export function openNpy(file: InputFile): NumpyFile {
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
  const [, byteOrder, type] = /'descr': *'([<>|=]?)([^']*)'/.exec(header) ?? [];
  const order = /'fortran_order': *(True|False)/.exec(header)?.[1];
  const sizes = /'shape': *\(([\d, L]{0,200})\)/.exec(header)?.[1];
  if (type === undefined || order === undefined || sizes === undefined)
    throw bytes.error('has a header that is damaged, or is not that of a plain array.');
  if (!isNumberType(type)) {
    const held = type.includes('O') ? 'Python objects' : `the type ${quote(type)}`;
    throw bytes.error(`holds ${held}. Save a plain array of real numbers.`);
  }
  const [shape, isFortran] = [(sizes.match(/\d+/g) ?? []).map(Number), order === 'True'];
  if (product(shape) * widthOf(type) !== bytes.remaining)
    throw bytes.error(`has the wrong length for its shape, (${shape.join(', ')}). Is it cut short?`);
  const start = file.bytes - bytes.remaining;
  const array = fromRuns(isFortran ? shape : shape.toReversed(), 1, (target, first) =>
    readNumbers(file, start + first * widthOf(type), type, byteOrder !== '>', target),
  );
  return { ...array, shape, isFortran };
}

export function parseNpy(file: InputFile): NumpyArray {
  const { shape, isFortran, length, read } = openNpy(file);
  if (length > MAX_NUMBERS) throw new ShocklineError(`${file.name}: has more than ${MAX_NUMBERS} numbers.`);
  if (!isFortran) return { shape, values: read(boxOf(shape.toReversed())) };
  return { shape, values: strided(read(boxOf(shape)), shape.toReversed(), denseStrides(shape).toReversed()) };
}
