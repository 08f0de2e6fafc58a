/** Decodes a table's file, and cuts it into lines. */
import { Fault, ifPossible } from '../../errors.js';
import { LineFault } from '../in-file.js';
import type { InputFile } from '../input-file.js';
import { bytesIn, encodingOf, magicOf } from '../input-file.js';

export interface TextLine {
  readonly text: string;
  readonly line: number;
}

const LARGEST_BYTES = 1 << 28;
/** How .xlsx and .ods files begin, and how .xls files do. */
const WORKBOOKS = ['PK\x03\x04', '\xd0\xcf\x11\xe0'];
const EMPTY = /^(?:[\s,;|]|"")*$/;
const NUMBERS_ONLY = /^[\s,;|"]*[+\-−]?[.,]?\d[\d\s,;|"'’.+\-−eEdD]*$/;
export const COMMENT_MARK = /^\s*(?:[#%!]+|\/\/)/;
/** A spreadsheet writes a failed formula as `#N/A` or `#DIV/0!`, and a number that does not fit as `####`. */
const FAILED_CELL = /^\s*#(?:N\/A|NV|[A-Z/0]+[!?]|#{2,}(?=[,;\t]+[-\d]))(?:[\s,;|]|$)/;

export const isComment = (text: string): boolean => COMMENT_MARK.test(text) && !FAILED_CELL.test(text);

function textIn(file: InputFile): string {
  if (file.bytes > LARGEST_BYTES) throw new Fault('is too large for a table, which may have 256 MiB.');
  if (WORKBOOKS.includes(magicOf(file)))
    throw new Fault('is a workbook, such as .xlsx, or a zip archive. Save the sheet as CSV.');
  const [encoding, bytes] = [encodingOf(file), bytesIn(file)];
  if (!encoding) throw new Fault('is a binary file of an unknown kind. Save it as CSV, NetCDF or GeoTIFF.');
  const text = ifPossible(() => new TextDecoder(encoding, { fatal: true }).decode(bytes));
  // Excel's plain CSV is in the code page of Windows.
  return text ?? new TextDecoder('windows-1252').decode(bytes);
}

function withoutRemark(text: string): string {
  const at = text.search(/\s#\s/);
  return at > 0 && NUMBERS_ONLY.test(text.slice(0, at)) ? text.slice(0, at) : text;
}

/** The lines that are not empty, and the separator that Excel's line `sep=;` declares. */
export function linesOf(file: InputFile): { lines: TextLine[]; separator?: string } {
  // Old programs of DOS end a file with Ctrl-Z.
  const whole = textIn(file).replace(/\cZ\s*$/, '');
  const lines = whole
    .split(/\r\n?|\n/)
    .map((text, i) => ({ text: withoutRemark(text), line: i + 1 }))
    .filter(({ text }) => !EMPTY.test(text));
  const separator = /^"?sep=(.)"?[\s,;]*$/i.exec(lines[0]?.text ?? '')?.[1];
  if (separator === undefined) return { lines };
  if (',;|\t '.includes(separator)) return { lines: lines.slice(1), separator };
  throw new LineFault(lines[0].line, 'cells must be parted by commas, semicolons, bars, tabs or spaces.');
}
