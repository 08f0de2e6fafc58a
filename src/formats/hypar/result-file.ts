/** Reads a solution back from HyPar's binary, text or Tecplot output. */
import { product, unravel } from '../../arrays.js';
import { notANumber, parseNumber } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { type GridData, MAX_VARIABLES, wholeData } from '../../mesh/grid-array.js';
import { Bytes } from '../bytes.js';
import type { InputFile } from '../input-file.js';
import { encodingOf } from '../input-file.js';
import { Words } from '../words.js';
import { blockAt, numberCountOf } from './array-input.js';

const NO_RESULT = "is not a solution in HyPar's binary or text format.";

function parseBinary(file: InputFile): GridData {
  const bytes = new Bytes(file);
  const [ndims, nvars] = bytes.integers(2);
  if (!(ndims >= 1 && ndims <= MAX_DIMENSIONS && nvars >= 1 && nvars <= MAX_VARIABLES))
    throw bytes.error(NO_RESULT);
  const shape = { size: bytes.integers(ndims), nvars };
  if (shape.size.some((count) => count < 1) || bytes.remaining !== 8 * numberCountOf(shape)) {
    const problem = `has the wrong length for its size, ${shape.size.join(' ')} with ${nvars} variables.`;
    throw bytes.error(`${problem} Is it cut short?`);
  }
  return wholeData(blockAt(file, file.bytes - bytes.remaining, shape));
}

/** Each line of numbers, after any lines of headings. */
function* rowsOf(words: Words): Generator<{ texts: string[]; line: number }> {
  let row: { texts: string[]; line: number } | undefined;
  for (let word = words.next(); word !== undefined; word = words.next()) {
    if (words.startsLine && (row || /^\d+$/.test(word))) {
      if (row) yield row;
      row = { texts: [], line: words.line };
    }
    row?.texts.push(word);
  }
  if (row) yield row;
}

/** The whole numbers that begin a line are its indices. The last line gives the size. */
function parseText(file: InputFile): GridData {
  let [last, count]: [string[], number] = [[], 0];
  for (const { texts } of rowsOf(new Words(file))) [last, count] = [texts, count + 1];
  const words = new Words(file);
  const ndims = last.findIndex((word) => !/^\d+$/.test(word));
  const [size, nvars] = [last.slice(0, ndims).map((index) => Number(index) + 1), last.length - 2 * ndims];
  if (ndims < 1 || ndims > MAX_DIMENSIONS || nvars < 1 || nvars > MAX_VARIABLES || product(size) !== count)
    throw words.error(`${NO_RESULT} Is it cut short?`);
  const grid = size.map((length) => new Float64Array(length));
  const values = new Float64Array(count * nvars);
  let point = 0;
  for (const { texts, line } of rowsOf(words)) {
    if (texts.length !== last.length)
      throw words.error(`has ${texts.length} numbers, but the last line has ${last.length}.`, line);
    const numbers = texts.map(parseNumber);
    const wrong = numbers.findIndex((number) => !Number.isFinite(number));
    if (wrong >= 0) throw words.error(notANumber(texts[wrong]), line);
    for (const [axis, i] of unravel(point, size).entries()) grid[axis][i] = numbers[ndims + axis];
    values.set(numbers.slice(2 * ndims), nvars * point++);
  }
  return { grid, nvars, values };
}

export function parseResult(file: InputFile): GridData {
  return encodingOf(file) === 'utf-8' ? parseText(file) : parseBinary(file);
}
