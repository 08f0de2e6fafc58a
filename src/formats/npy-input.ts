/** Reads arrays in NumPy's format. */

import { denseStrides, product, strided } from '../arrays.js';
import { quote, ShocklineError } from '../errors.js';
import { boxOf } from '../mesh/grid.js';
import { fromRuns, type LazyArray, MAX_NUMBERS } from '../mesh/grid-array.js';
import { Bytes } from './bytes.js';
import { isNumberType, readNumbers, widthOf } from './data/stored-numbers.js';
import { inFile } from './in-file.js';
import type { InputFile } from './input-file.js';
import { magicOf } from './input-file.js';

const MAGIC = '\x93NUMPY';
const LONGEST_HEADER = 1 << 16;

/** An array that is still in its file. A box lists the index that varies fastest first. */
export interface NumpyFile extends LazyArray {
  readonly shape: readonly number[];
  /** Whether the first index varies fastest, and not the last. */
  readonly isFortran: boolean;
}

export function openNpy(file: InputFile): NumpyFile {
  const bytes = new Bytes(file);
  const magic = magicOf(file, MAGIC.length);
  if (magic.startsWith('PK'))
    throw bytes.error('is a .npz archive. Save each array by itself, with numpy.save.');
  if (magic !== MAGIC) throw bytes.error("is not in NumPy's format. Write it with numpy.save.");
  const major = bytes.take(MAGIC.length + 2)[MAGIC.length];
  const length = major === 1 ? new Uint16Array(bytes.take(2).buffer)[0] : bytes.integers(1)[0];
  const header = length <= LONGEST_HEADER ? new TextDecoder().decode(bytes.take(length)) : '';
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
    inFile(file.name, () =>
      readNumbers(file, start + first * widthOf(type), type, byteOrder !== '>', target),
    ),
  );
  return { ...array, shape, isFortran };
}

/** A whole array, with the last index varying fastest as in C, or the first as in Fortran. */
export function parseNpy(
  file: InputFile,
  order: 'C' | 'F' = 'C',
): { shape: readonly number[]; values: Float64Array } {
  const { shape, isFortran, length, read } = openNpy(file);
  if (length > MAX_NUMBERS) throw new ShocklineError(`${file.name}: has more than ${MAX_NUMBERS} numbers.`);
  const size = isFortran ? shape : shape.toReversed();
  const values = read(boxOf(size));
  if (isFortran === (order === 'F')) return { shape, values };
  return { shape, values: strided(values, size.toReversed(), denseStrides(size).reverse()) };
}
