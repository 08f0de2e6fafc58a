/** initial.inp and its like: the coordinates along each axis, then the values. */
import { forEachIndex, product, sum } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { Bytes } from '../../formats/bytes.js';
import { type ArrayShape, blockAt, numberCountOf } from '../../formats/hypar/array-input.js';
import type { InputFile } from '../../formats/input-file.js';
import { encodingOf, textOf } from '../../formats/input-file.js';
import { Words } from '../../formats/words.js';
import type { Box } from '../../mesh/grid.js';
import type { GridData, LazyData } from '../../mesh/grid-array.js';

function wrongCount(file: InputFile, held: number, shape: ArrayShape, line?: number): ShocklineError {
  const { size, nvars } = shape;
  const needed = numberCountOf(shape);
  let remedy = held < needed ? 'Is it cut short, or for another size?' : 'Is it for another size?';
  if (held === needed - sum(size)) remedy = `Are the ${sum(size)} grid coordinates missing?`;
  const where = line ? `${file.name}:${line}` : file.name;
  const problem = `holds ${held} numbers, but size ${size.join(' ')} with nvars ${nvars} needs ${needed}.`;
  return new ShocklineError(`${where}: ${problem} ${remedy}`);
}

/** Reads the coordinates, and then the values if a box is given, of which it keeps those in the box. */
function scanText(file: InputFile, shape: ArrayShape, box?: Box): Omit<GridData, 'nvars'> {
  const { size, nvars } = shape;
  const words = new Words(file, textOf(file, 'Set ip_file_type to binary in solver.inp.'));
  let held = 0;
  const countRest = (): ShocklineError => {
    while (words.next() !== undefined) held++;
    return wrongCount(file, held, shape, words.line);
  };
  // A number takes two bytes at least, so a wrong size is found before memory is set aside for it.
  if (file.bytes + 1 < 2 * numberCountOf(shape)) throw countRest();
  const next = (): number => {
    const value = words.number();
    if (value === undefined) throw countRest();
    held++;
    return value;
  };
  const grid = size.map((count) => Float64Array.from({ length: count }, next));
  if (!box) return { grid, values: new Float64Array() };
  const values = new Float64Array(product(box.size) * nvars);
  const holds = (i: number, axis: number): boolean =>
    i >= box.start[axis] && i < box.start[axis] + box.size[axis];
  for (let v = 0; v < nvars; v++) {
    let position = v;
    forEachIndex(size, (index) => {
      const value = next();
      if (!index.every(holds)) return;
      values[position] = value;
      position += nvars;
    });
  }
  if (words.next() === undefined) return { grid, values };
  held++;
  throw countRest();
}

/** In text, all values of one variable come before those of the next. Each read goes through the whole file. */
export function parseTextArray(file: InputFile, shape: ArrayShape): LazyData {
  const { size, nvars } = shape;
  const values = { length: product(size) * nvars, read: (box: Box) => scanText(file, shape, box).values };
  return { grid: scanText(file, shape).grid, nvars, values };
}

export function parseBinaryArray(file: InputFile, shape: ArrayShape): LazyData {
  const bytes = new Bytes(file);
  const headerBytes = 4 * (2 + shape.size.length);
  // An output file has the same layout after its header, so it can start a run as it is.
  if (file.bytes === headerBytes + 8 * numberCountOf(shape)) {
    const header = [shape.size.length, shape.nvars, ...shape.size];
    if (bytes.integers(header.length).join() === header.join()) return blockAt(file, headerBytes, shape);
  }
  if (file.bytes === 8 * numberCountOf(shape)) return blockAt(file, 0, shape);
  if (file.bytes > 0 && encodingOf(file))
    throw bytes.error('is text, not binary. Set ip_file_type to ascii in solver.inp.');
  throw wrongCount(file, file.bytes / 8, shape);
}
