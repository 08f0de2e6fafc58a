/** Decodes a table's file, and cuts it into lines. */
import { ShocklineError } from '../../errors.js';
import { Bytes } from '../bytes.js';
import { encodingOf, type InputFile, magicOf } from '../words.js';

export interface Line {
  readonly text: string;
  readonly line: number;
}

export interface TableText {
  /** Empty lines are left out. */
  readonly lines: readonly Line[];
  /** What Excel's line `sep=;` declares. */
  readonly separator?: string;
}

export type Refuse = (line: number, problem: string) => ShocklineError;

export const refuser =
  ({ name }: InputFile): Refuse =>
  (line, problem) =>
    new ShocklineError(`${name}:${line}: ${problem}`);

const LARGEST_BYTES = 1 << 28;
/** How .xlsx and .ods files begin, and how .xls files do. */
const WORKBOOKS = ['PK\x03\x04', '\xd0\xcf\x11\xe0'];
const EMPTY = /^(?:[\s,;|]|"")*$/;
const NUMBERS_ONLY = /^[\s,;|"]*[+\-−]?[.,]?\d[\d\s,;|"'’.+\-−eEdD]*$/;
export const COMMENT_MARK = /^\s*(?:[#%!]+|\/\/)/;
/** A spreadsheet writes a failed formula as `#N/A` or `#DIV/0!`, and a number that does not fit as `####`. */
const FAILED_CELL = /^\s*#(?:N\/A|NV|[A-Z/0]+[!?]|#{2,}(?=[,;\t]+[-\d]))(?:[\s,;|]|$)/;

export const isComment = (text: string): boolean => COMMENT_MARK.test(text) && !FAILED_CELL.test(text);

function decoded(file: InputFile): string {
  const source = new Bytes(file);
  if (file.bytes > LARGEST_BYTES) throw source.error(`is too large for a table, which may have 256 MiB.`);
  const bytes = source.take(file.bytes);
  if (WORKBOOKS.includes(magicOf(file)))
    throw source.error('is a workbook, such as .xlsx, or a zip archive. Save the sheet as CSV.');
  const encoding = encodingOf(file);
  if (!encoding)
    throw source.error('is a binary file of an unknown kind. Save it as CSV, NetCDF or GeoTIFF.');
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') throw source.error('is damaged text in UTF-16. Save it again as CSV.');
    // Excel's plain CSV is in the code page of Windows.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function withoutRemark({ text, line }: Line): Line {
  const at = text.search(/\s#\s/);
  return {
    text: at > 0 && !isComment(text) && NUMBERS_ONLY.test(text.slice(0, at)) ? text.slice(0, at) : text,
    line,
  };
}

export function linesOf(file: InputFile): TableText {
  // Old programs of DOS end a file with Ctrl-Z.
  const whole = decoded(file).replace(/\cZ\s*$/, '');
  const lines = whole
    .split(/\r\n?|\n/)
    .map((text, i) => withoutRemark({ text, line: i + 1 }))
    .filter(({ text }) => !EMPTY.test(text));
  const separator = /^"?sep=(.)"?[\s,;]*$/i.exec(lines[0]?.text ?? '')?.[1];
  if (separator !== undefined) {
    if (!',;|\t '.includes(separator))
      throw refuser(file)(lines[0].line, 'cells must be parted by commas, semicolons, bars, tabs or spaces.');
    lines.shift();
  }
  return { lines, separator };
}
