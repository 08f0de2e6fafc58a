/** Finds the names of a table's columns among the lines above its numbers. */

import { quote } from '../../errors.js';
import { isTime, letterOf } from '../data/axes.js';
import { LineFault } from '../in-file.js';
import { cellsIn, SEPARATORS, SPACES, trimmed } from './cells.js';
import { COMMENT_MARK, type TextLine } from './lines.js';
import { isNumber, notNumeric, startsAsNumber, type TableRow } from './numbers.js';

interface Heading {
  readonly header?: TableRow;
  /** Whether the header is the first row of numbers, with which pandas counts columns that have no names. */
  readonly isCount?: boolean;
  /** A line that may name the columns, and why it cannot be taken. */
  readonly doubt?: TextLine;
}

const LABEL = /^\s*(?:col(?:umn)?s?|fields|variables)\s*[:=]/i;
const ABOUT_COLUMNS =
  /(?<![\p{L}'])(?:[xyzne]|lat(?:itude)?|lon(?:g|gitude)?|(?:north|east)(?:ing)?|col(?:umn)?s?)(?!\p{L})/iu;
const ADD_HEADER = 'Add a header that names the columns';

const countsUp = (cells: readonly string[]): boolean => cells.every((cell, i) => cell === `${i}`);
const hasValues = ({ cells }: TableRow): boolean =>
  cells.some(isNumber) || trimmed(cells).every(startsAsNumber);

/** Between spaces, a unit in brackets belongs to the name before it. */
function namesIn(cells: readonly string[], separator: string): string[] {
  const names: string[] = [];
  for (const cell of trimmed(cells))
    names.push(separator === SPACES && /^[[(]/.test(cell) && names.length ? `${names.pop()} ${cell}` : cell);
  return names.map((name) => name.replace(/\s+/g, ' '));
}

/** The header is the line that has a name for each column. Among several, it is the one with the most coordinates. */
export function headerOf(
  head: readonly TableRow[],
  comments: readonly TextLine[],
  rows: readonly TableRow[],
  separator: string,
): Heading {
  const [first, second] = rows;
  if (first.cells[0] === '' && second?.cells[0] && countsUp(first.cells.slice(1)))
    return { header: first, isCount: true };
  const width = trimmed(first.cells).length;
  const fits = ({ cells }: TableRow): boolean =>
    cells.length >= width && rows.some((row) => row.cells.length >= cells.length);
  const isNames = (row: TableRow): boolean =>
    fits(row) && !hasValues(row) && !row.cells.some((name) => /^=$|[:,]$/.test(name));
  const lines = [
    ...comments.map(({ text, line }) => ({ text: text.replace(COMMENT_MARK, ''), line, own: undefined })),
    ...head.map(({ cells, line }) => ({ text: cells.join(separator), line, own: cells })),
  ].filter(({ text }) => /[\p{L}\d]/u.test(text));

  const candidates = lines.flatMap(({ text, line, own }) => {
    // A header may be parted otherwise than its rows, but the words of a title are no names.
    const marks = [separator, ...SEPARATORS.filter((mark) => mark !== SPACES || !own || separator === '\t')];
    const readings = marks.map((mark) => namesIn(cellsIn(text.replace(LABEL, '').trim(), mark), mark));
    if (own && !LABEL.test(text)) readings[0] = namesIn(own, separator);
    const found = readings.map((cells) => ({ cells, line })).find(isNames);
    const coordinates = found?.cells.filter((name) => letterOf(name) || isTime(name)).length ?? 0;
    return found ? [{ ...found, rank: 2 * coordinates + (own ? 1 : 0) }] : [];
  });
  const rank = Math.max(...candidates.map((one) => one.rank));
  const best = candidates.filter((one) => one.rank === rank);
  // Units stand below the names, and a title or other comments above them.
  const header = rank === 1 && separator !== SPACES ? best[0] : best.at(-1);

  const damaged = head.find((row) => row.line > (header?.line ?? 0) && hasValues(row));
  if (damaged) throw notNumeric(damaged);
  const rival = best.find(({ cells }) => rank > 1 && cells.join() !== header?.cells.join());
  if (rival)
    return {
      doubt: { line: rival.line, text: `this line and line ${header?.line} could both be the header.` },
    };
  if (header) return { header };
  const lost = lines.findLast(({ text, own = [] }) => ABOUT_COLUMNS.test(text) || own.filter(Boolean)[1]);
  const problem = `does not give one name to each of the ${width} columns below it.`;
  return { doubt: lost && { line: lost.line, text: `${quote(lost.text.trim())} ${problem}` } };
}

/** Refuses the tables that only a header would make plain. */
export function checkHeaderless(rows: readonly TableRow[], separator: string, isDeclared: boolean): void {
  const [first, ...rest] = rows;
  const shown = ({ cells }: TableRow): string => quote(cells.join(separator));
  if (separator === ',' && !isDeclared) {
    const isPaired = ({ cells }: TableRow): boolean =>
      /^(?:[-+−]?\d+,\d+(?:e[-+]?\d+)?,)+$/i.test(`${trimmed(cells)},`);
    const isPadded = ({ cells }: TableRow): boolean => cells.slice(1).some((cell) => /^0\d/.test(cell));
    const odd = rows.every(isPaired) ? first : rows.find(isPadded);
    if (odd)
      throw new LineFault(
        odd.line,
        `a comma in ${shown(odd)} may be within a number. ${ADD_HEADER}, with a name for each.`,
      );
  }
  if (separator === SPACES || first.cells.length < 2 || rest.length === 0 || !countsUp(first.cells)) return;
  // pandas writes every real number with a fraction or an exponent, even a whole one.
  const isReal = (place: number): boolean => rest.every(({ cells }) => /[.,e]/.test(cells[place]));
  const hasWhole = (place: number): boolean => rest.some(({ cells }) => /[.,]0$/.test(cells[place]));
  if (first.cells.every((_, i) => isReal(i)) || first.cells.some((_, i) => isReal(i) && hasWhole(i))) {
    const problem = `${shown(first)} could be a row, or the numbers that pandas gives to columns without names.`;
    throw new LineFault(first.line, `${problem} ${ADD_HEADER}, above this line or in its place.`);
  }
}
