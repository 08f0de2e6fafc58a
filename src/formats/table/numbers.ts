/** Reads the cells of a table as numbers, with the one decimal mark that the table uses. */

import { quote } from '../../errors.js';
import { parseNumber } from '../../input/options.js';
import { LineFault } from '../in-file.js';
import type { TextLine } from './lines.js';

export interface TableRow {
  /** Without quotes, and spaces around them. */
  readonly cells: readonly string[];
  readonly line: number;
}

/** Its mark could part thousands as well as decimals. */
const EITHER = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[-+−]?\d{1,3}(?:[.,'’\s]\d{2,3})*[.,'’\s]\d{3}(?:[.,]\d*)?$/;
const MISSING = /^(?:[-+]?(?:nan|inf|infinity)|NA|N\/A|null|None|#[A-Z/0#]+[!?]?)$/i;
const DATE = /^\d{1,4}([-/.])(?:\d\d?|[a-z]{3})\1\d|^\d\d? [a-z]{3,9} \d{4}|^\d\d?:\d\d/i;
const UNGROUP = 'Save the numbers without thousands separators.';

function numberIn(text: string): number {
  const value = parseNumber(text);
  return Number.isNaN(value) ? parseNumber(text.replace(/(?<=\d),(?=\d)/, '.').replaceAll('−', '-')) : value;
}

export const isNumber = (text: string): boolean => !Number.isNaN(numberIn(text)) || GROUPED.test(text);

/** Whether a cell is a number, or stands for one that is missing. */
export const looksLikeValue = (text: string): boolean => isNumber(text) || MISSING.test(text);

/** A number with a unit or a typo after it must not pass for a word. */
export const startsAsNumber = (text: string): boolean => /^[-+−(]?[.,]?\d/.test(text);

/** Whether a column holds words or dates, such as remarks or labels, and no numbers. */
export const isWordy = (rows: readonly TableRow[], place: number): boolean =>
  rows.every(({ cells: { [place]: text = '' } }) => !startsAsNumber(text) || DATE.test(text)) &&
  rows.some(({ cells: { [place]: text } }) => text && !MISSING.test(text));

function faultOf(text: string, place: number): string {
  const cell = `${quote(text)} in column ${place + 1}`;
  if (GROUPED.test(text)) return `${cell} has a thousands separator. ${UNGROUP}`;
  return `${cell} is not a ${isNumber(text) ? 'finite ' : ''}number. Correct it, or leave the cell empty.`;
}

/** The error for a line above the rows that has both numbers and words. */
export function notNumeric({ cells, line }: TableRow): LineFault {
  const wrong = cells.findIndex((text) => text !== '' && !looksLikeValue(text));
  const place = Math.max(0, wrong);
  const otherwise = 'If this line is a title, begin it with #. If it is the header, no name may be a number.';
  return new LineFault(line, `${faultOf(cells[place], place)} ${otherwise}`);
}

/** Refuses a table that has both marks, or whose marks may all part thousands. */
function checkMarks(rows: readonly TableRow[], places: readonly number[], separator: string): void {
  const find = (mark: string, isDoubtful: boolean): TextLine | undefined => {
    for (const { cells, line } of rows)
      for (const place of places)
        if (cells[place].includes(mark) && EITHER.test(cells[place]) === isDoubtful)
          return { text: cells[place], line };
    return undefined;
  };
  const [comma, point] = [find(',', false), find('.', false)];
  const sure = comma ?? point;
  if (sure) {
    const other = comma && point ? point : find(comma ? '.' : ',', true);
    if (!other) return;
    const known = `${quote(sure.text)} on line ${sure.line} has a decimal ${comma ? 'comma' : 'point'}`;
    const [problem, remedy] =
      other === point
        ? ['has a decimal point', 'Use one of them throughout.']
        : ['seems to have a thousands separator', UNGROUP];
    throw new LineFault(other.line, `${quote(other.text)} ${problem}, while ${known}. ${remedy}`);
  }
  const doubtful = find(',', true) ?? (separator === ';' ? find('.', true) : undefined);
  if (!doubtful) return;
  const { text, line } = doubtful;
  const problem = `${quote(text)} could be ${numberIn(text)} or ${text.replace(/[.,]/, '')}.`;
  throw new LineFault(line, `${problem} ${UNGROUP} If it has none, write ${text}0.`);
}

export function columnsOf(
  rows: readonly TableRow[],
  places: readonly number[],
  separator: string,
): Float64Array[] {
  const columns = places.map(() => new Float64Array(rows.length));
  for (const [row, { cells, line }] of rows.entries())
    for (const [column, place] of places.entries()) {
      const value = numberIn(cells[place]);
      if (!Number.isFinite(value) && cells[place] !== '' && !MISSING.test(cells[place]))
        throw new LineFault(line, faultOf(cells[place], place));
      columns[column][row] = value;
    }
  checkMarks(rows, places, separator);
  return columns;
}
