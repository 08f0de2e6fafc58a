/** A table of numbers, as a spreadsheet, pandas or NumPy saves it. What could be read in two ways is refused. */

import { times } from '../arrays.js';
import { Fault, quote } from '../errors.js';
import { inFile, LineFault } from './in-file.js';
import type { InputFile } from './input-file.js';
import { cellsOf, separatorOf, trimmed } from './table/cells.js';
import { checkHeaderless, headerOf } from './table/header.js';
import { isComment, linesOf } from './table/lines.js';
import { columnsOf, isNumber, isWordy, looksLikeValue, type TableRow } from './table/numbers.js';

export interface Table {
  /** One for each column, if the table has a header. */
  readonly names?: string[];
  /** Why the names are unclear, though the file seems to give some. The user must then name the columns. */
  readonly doubt?: string;
  /** NaN is a missing value. */
  readonly columns: Float64Array[];
  /** The line of each row in the file, counted from 1. */
  readonly lines: number[];
}

/** The rows begin at the first record that has values where the last record has numbers. */
function firstRowOf(records: readonly TableRow[]): number {
  const last = records.findLast(({ cells }) => cells.some(isNumber))?.cells ?? [];
  return records.findIndex(({ cells }) => {
    const own = cells.filter((cell, place) => cell !== '' && isNumber(last[place] ?? ''));
    return own.length > 0 && own.every(looksLikeValue);
  });
}

function checkWidths(rows: readonly TableRow[], model: TableRow, needed: number): void {
  const width = model.cells.length;
  const odd = rows.find(({ cells }) => cells.length < needed || trimmed(cells).length > width);
  if (!odd) return;
  const remedy =
    odd.cells.length < width
      ? 'Fill the empty cells, or remove the row.'
      : 'Is a name missing, or does a number have a decimal comma or a thousands separator?';
  const count = odd.cells.length === 1 ? '1 cell' : `${odd.cells.length} cells`;
  throw new LineFault(odd.line, `has ${count}, but line ${model.line} has ${width}. ${remedy}`);
}

/** Leaves out pandas' index, which comes first, has no name, and holds whole numbers. */
function namedPlaces(filled: number[], rows: readonly TableRow[], header: TableRow): number[] {
  const isUnnamed = (place: number): boolean => /^(Unnamed: [\d.]+)?$/.test(header.cells[place]);
  const isIndex = (place: number): boolean =>
    isUnnamed(place) && rows.every(({ cells }) => /^\d+$/.test(cells[place]));
  const places = filled.filter((_, i) => !filled.slice(0, i + 1).every(isIndex));
  const unnamed = places.length > 0 ? places.find(isUnnamed) : filled[0];
  if (unnamed !== undefined)
    throw new LineFault(header.line, `column ${unnamed + 1} has no name. Give it one.`);
  const names = places.map((place) => header.cells[place]);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated !== undefined)
    throw new LineFault(header.line, `two columns have the name ${quote(repeated)}. Rename one.`);
  return places;
}

export const parseTable = (file: InputFile): Table => inFile(file.name, () => tableIn(file));

function tableIn(file: InputFile): Table {
  const text = linesOf(file);
  const plain = text.lines.filter((line) => !isComment(line.text));
  const separator = text.separator ?? separatorOf(plain);
  const records = cellsOf(plain, separator);
  const first = firstRowOf(records);
  if (first < 0) throw new Fault('has no rows of numbers.');
  const rows = records.slice(first);
  const comments = text.lines.filter((line) => line.line < rows[0].line && isComment(line.text));
  const { header, doubt, isCount } = headerOf(records.slice(0, first), comments, rows, separator);
  if (isCount) rows.shift();
  if (!header) checkHeaderless(rows, separator, text.separator !== undefined);
  const model = header ?? rows[0];
  const filled = times(model.cells.length, (place) => place).filter(
    (place) => (header?.cells[place] || rows.some(({ cells }) => cells[place])) && !isWordy(rows, place),
  );
  if (filled.length === 0) throw new LineFault(model.line, 'no column has numbers.');
  checkWidths(rows, model, 1 + Math.max(...filled));
  const places = header ? namedPlaces(filled, rows, header) : filled;
  return {
    names: header && !isCount ? places.map((place) => header.cells[place]) : undefined,
    doubt: doubt && `${file.name}:${doubt.line}: ${doubt.text}`,
    columns: columnsOf(rows, places, separator),
    lines: rows.map(({ line }) => line),
  };
}
