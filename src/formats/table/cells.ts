/** Finds what parts the cells of a table, and cuts its lines into them. */

import { CsvError, parse } from 'csv-parse/sync';
import { sum } from '../../arrays.js';
import { LineFault } from '../in-file.js';
import type { TextLine } from './lines.js';
import { looksLikeValue, type TableRow } from './numbers.js';

/** As a separator, it stands for any run of spaces and tabs. */
export const SPACES = ' ';
/** The comma comes last, since it may be a decimal mark. */
export const SEPARATORS = [';', '|', '\t', SPACES, ','];
const SAMPLE_LINES = 50;

/** The records of some text, or nothing if a quote is left open. */
export function recordsIn(text: string, delimiter: string): string[][] | undefined {
  try {
    const options = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
    return parse(text, { ...options, delimiter, ltrim: delimiter !== SPACES && /[,;|] +"|^ +"/m.test(text) });
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

const tidied = (text: string, separator: string): string =>
  separator === SPACES ? text.replace(/[ \t]+/g, SPACES).trim() : text.replace(/" +$/, '"');

export const cellsIn = (text: string, separator: string): string[] =>
  (recordsIn(tidied(text, separator), separator)?.[0] ?? [text]).map((cell) => cell.trim());

/** Without the empty cells at the end. */
export const trimmed = (cells: readonly string[]): string[] =>
  cells.slice(0, 1 + cells.findLastIndex(Boolean));

/** The separator that parts the last lines into the most values. */
export function separatorOf(lines: readonly TextLine[]): string {
  const scores = SEPARATORS.map((separator) => {
    const rows = lines.slice(-SAMPLE_LINES).map(({ text }) => cellsIn(text, separator));
    return sum(rows.map((cells) => (cells.length > 1 ? cells.filter(looksLikeValue).length : 0)));
  });
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

export function cellsOf(lines: readonly TextLine[], separator: string): TableRow[] {
  const records = recordsIn(lines.map(({ text }) => tidied(text, separator)).join('\n'), separator);
  if (!records) {
    const open = lines.findLast(({ text }) => text.includes('"') && !recordsIn(text, separator)) ?? lines[0];
    throw new LineFault(open.line, 'a quote is not closed. Close it, or remove it.');
  }
  let next = 0;
  return records.map((record) => {
    const { line } = lines[next++];
    // A quoted cell may have line breaks in it.
    for (const cell of record) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return { cells: record.map((cell) => cell.trim()), line };
  });
}
