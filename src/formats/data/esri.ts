/** Esri ASCII grids: a header of keywords, and then the rows from north to south, with line breaks anywhere. */

import { Fault, quote } from '../../errors.js';
import { notANumber, parseNumber } from '../../input/options.js';
import type { InputFile } from '../input-file.js';
import { encodingOf } from '../input-file.js';
import { Words } from '../words.js';
import { checkRaster, type DataSource, type Request } from './source.js';
import { tileOf } from './tiles.js';

const KEYWORD = /^(?:ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|nodata(?:_value)?)$/i;
const NO_NUMBER = /^(?:[-+]?(?:nan|inf)|null)$/i;
const AXES = ['x', 'y'];

export function isEsriGrid(file: InputFile): boolean {
  if (!encodingOf(file)) return false;
  const words = new Words(file);
  return KEYWORD.test(words.next() ?? '') && /^[-+.\d]/.test(words.peek() ?? '');
}

/** ArcGIS writes the decimal mark of its user's language. */
function numberFrom(words: Words, word: string): number {
  const value = parseNumber(word.replace(',', '.'));
  if (Number.isNaN(value) && !NO_NUMBER.test(word)) throw words.error(notANumber(word));
  return value;
}

function headerOf(words: Words): Map<string, number> {
  const header = new Map<string, number>();
  while (KEYWORD.test(words.peek() ?? '')) {
    const key = `${words.next()}`.toLowerCase().replace('centre', 'center').replace('_value', '');
    if (header.has(key)) throw words.error(`${quote(key)} is given twice. Remove one.`);
    header.set(key, numberFrom(words, words.next() ?? ''));
  }
  return header;
}

export function esriSource(file: InputFile, request: Request): DataSource {
  checkRaster('an Esri grid', request);
  const words = new Words(file);
  const header = headerOf(words);
  function entry(...keys: string[]): number {
    const [value, other] = keys.flatMap((key) => header.get(key) ?? []);
    if (Number.isFinite(value) && other === undefined) return value;
    throw new Fault(`its header must give ${keys.length > 1 ? 'either ' : ''}${keys.join(' or ')}.`);
  }
  const size = [entry('ncols'), entry('nrows')];
  const spacing = AXES.map((axis) => entry('cellsize', `d${axis}`));
  if (!size.every((count) => Number.isInteger(count) && count > 0) || !spacing.every((dx) => dx > 0))
    throw new Fault('ncols and nrows must be whole numbers above 0, and the size of a cell above 0.');

  const needed = size[0] * size[1];
  const values = new Float64Array(Math.min(needed, file.bytes));
  const mark = header.get('nodata');
  let count = 0;
  for (let word = words.next(); word !== undefined; word = words.next()) {
    const value = numberFrom(words, word);
    values[count++] = value === mark ? Number.NaN : value;
  }
  if (count !== needed) {
    const remedy = count < needed ? 'Is it cut short?' : 'Correct its header.';
    throw new Fault(`has ${count} values, but ${size.join(' by ')} cells need ${needed}. ${remedy}`);
  }

  const [x, y] = AXES.map((name, axis) => {
    const origin = entry(`${name}llcorner`, `${name}llcenter`);
    const shift = header.has(`${name}llcorner`) ? 0.5 : 0;
    return new Float64Array(size[axis]).map((_, i) => origin + (i + shift) * spacing[axis]);
  });
  const tile = tileOf(AXES, [x, y.reverse()]);
  return { ...tile, names: ['value'], read: () => tile.take(() => values, [0, 1]) };
}
