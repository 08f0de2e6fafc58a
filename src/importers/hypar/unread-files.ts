/** Warns of a file of keywords that a folder holds, but whose scheme it does not choose. */
import { isSame } from '../../arrays.js';
import type { Notify } from '../../errors.js';
import { unlessFaulty } from '../../errors.js';
import type { InputFile } from '../../formats/words.js';
import { ANY_SHAPE, type OptionTable, resolveOptions } from '../../input/options.js';
import { parseKeywordFile } from './keyword-file.js';

/** HyPar's examples carry a weno.inp that sets this, whatever their scheme. */
const STOCK = 'mapped';

/** The keywords that are not at their defaults. */
function changedIn(file: InputFile, table: OptionTable): string[] {
  const values = resolveOptions(table, file.name, parseKeywordFile(file).values, ANY_SHAPE, () => {});
  const defaults = resolveOptions(table, file.name, {}, ANY_SHAPE, () => {});
  return Object.keys(table).filter((keyword) => !isSame(values[keyword], defaults[keyword]));
}

/** The keyword of solver.inp that makes the file unread, and its value. */
export interface Choice {
  readonly keyword: string;
  readonly value: string;
  readonly isWritten: boolean;
}

/** A file of defaults beside a scheme that was chosen by name is a harmless leftover. */
export function warnOfUnread(file: InputFile, table: OptionTable, choice: Choice, warn: Notify): void {
  const { keyword, value, isWritten } = choice;
  // HyPar does not open the file, so a fault in it is none of the case.
  const changed = unlessFaulty(() => changedIn(file, table)) ?? [];
  if (isWritten && changed.every((name) => name === STOCK)) return;
  const lost =
    changed.length > 0 ? `, so ${changed.join(', ')} ${changed.length > 1 ? 'have' : 'has'} no effect` : '';
  const chosen = `${keyword} ${value}${isWritten ? '' : ', the default'}`;
  warn(`${file.name}: is not read with ${chosen}${lost}. Set another ${keyword}, or remove the file.`);
}
