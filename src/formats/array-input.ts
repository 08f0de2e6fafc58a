/** initial.inp and its like: the coordinates along each axis, then the values. */
import { product, sum } from '../arrays.js';
import type { GridData } from '../case/case.js';
import { ShocklineError } from '../errors.js';
import { Bytes } from './bytes.js';
import { encodingOf, type InputFile, Words } from './words.js';

export interface ArrayShape {
  readonly size: readonly number[];
  readonly nvars: number;
}

export const numbersIn = ({ size, nvars }: ArrayShape): number => sum(size) + product(size) * nvars;

function wrongCount(file: InputFile, held: number, shape: ArrayShape, line?: number): ShocklineError {
  const { size, nvars } = shape;
  const needed = numbersIn(shape);
  let remedy = held < needed ? 'Is it cut short, or for another size?' : 'Is it for another size?';
  if (held === needed - sum(size)) remedy = `Are the ${sum(size)} grid coordinates missing?`;
  const where = line ? `${file.name}:${line}` : file.name;
  return new ShocklineError(
    `${where}: holds ${held} numbers, but size ${size.join(' ')} with nvars ${nvars} needs ${needed}. ${remedy}`,
  );
}

/** In text, all values of one variable come before those of the next. */
export function parseTextArray(file: InputFile, shape: ArrayShape): GridData {
  const { size, nvars } = shape;
  const words = new Words(file, 'Set ip_file_type to binary in solver.inp.');
  let held = 0;
  const countRest = (): ShocklineError => {
    while (words.next() !== undefined) held++;
    return wrongCount(file, held, shape, words.line);
  };
  // A number takes two bytes at least, so a wrong size is found before memory is set aside for it.
  if (file.bytes + 1 < 2 * numbersIn(shape)) throw countRest();
  const next = (): number => {
    const value = words.number();
    if (value === undefined) throw countRest();
    held++;
    return value;
  };
  const grid = size.map((count) => Float64Array.from({ length: count }, next));
  const values = new Float64Array(product(size) * nvars);
  for (let v = 0; v < nvars; v++) {
    for (let i = v; i < values.length; i += nvars) values[i] = next();
  }
  if (words.next() === undefined) return { grid, nvars, values };
  held++;
  throw countRest();
}

/** In binary, the variables of one point come before those of the next. */
export function readBlock(bytes: Bytes, { size, nvars }: ArrayShape): GridData {
  return {
    grid: size.map((count) => bytes.doubles(count)),
    nvars,
    values: bytes.doubles(product(size) * nvars),
  };
}

export function parseBinaryArray(file: InputFile, shape: ArrayShape): GridData {
  const bytes = new Bytes(file);
  const headerBytes = 4 * (2 + shape.size.length);
  // An output file has the same layout after its header, so it can start a run as it is.
  if (file.bytes === headerBytes + 8 * numbersIn(shape)) {
    const header = [shape.size.length, shape.nvars, ...shape.size];
    if (bytes.integers(header.length).join() === header.join()) return readBlock(bytes, shape);
  }
  if (file.bytes === 8 * numbersIn(shape)) return readBlock(bytes, shape);
  if (file.bytes > 0 && encodingOf(file))
    throw bytes.error('is text, not binary. Set ip_file_type to ascii in solver.inp.');
  throw wrongCount(file, file.bytes / 8, shape);
}
