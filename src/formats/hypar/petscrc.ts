/** PETSc's files of options, and HyPar's time_method.inp. */
import type { TimeMethod } from '../../case/case.js';
import { parseNumber } from '../../case/options.js';
import { quote } from '../../errors.js';
import { type InputFile, Words } from '../words.js';
import { type KeywordFile, parseKeywordBlock } from './keyword-file.js';

/** PETSc reads both, in this order. */
export const PETSC_FILES = ['.petscrc', 'petscrc'];

const MOST_OPTIONS = 1000;
const MOST_METHODS = 100;

const isOption = (word: string): boolean => /^--?[a-z]/i.test(word);

/** An option without a value is true. As in PETSc, a later one replaces an earlier one. */
export function parsePetscrc(file: InputFile): {
  values: Record<string, unknown>;
  lines: KeywordFile['lines'];
} {
  const words = new Words(file);
  const [values, lines] = [Object.create(null) as Record<string, unknown>, new Map<string, number>()];
  for (let word = words.next(); word !== undefined; ) {
    if (!isOption(word)) {
      const remedy = /^[\u2010-\u2015\u2212]/.test(word)
        ? 'Type its dash as a plain "-".'
        : 'Each begins with "-", and has at most one value.';
      throw words.error(`${quote(word)} is no option. ${remedy}`);
    }
    if (word.includes('=')) throw words.error(`write ${quote(word)} with a space in place of "=".`);
    if (lines.size >= MOST_OPTIONS) throw words.error(`has more than ${MOST_OPTIONS} options.`);
    const name = word.replace(/^--?/, '').toLowerCase();
    lines.set(name, words.line);
    word = words.next();
    const hasValue = word !== undefined && !isOption(word) && !words.startsLine;
    values[name] = hasValue ? word : true;
    if (hasValue) word = words.next();
  }
  return { values, lines };
}

/** The number of methods, and then the keywords of each between `begin` and `end`. */
export function parseTimeMethods(file: InputFile): { method: TimeMethod; lines: KeywordFile['lines'] }[] {
  const words = new Words(file);
  const count = parseNumber(words.next() ?? '');
  if (!Number.isInteger(count) || count < 0 || count > MOST_METHODS)
    throw words.error(`must begin with the number of methods, at most ${MOST_METHODS}.`);
  const methods = [];
  while (methods.length < count) {
    if (words.next()?.toLowerCase() !== 'begin')
      throw words.error(
        `method ${methods.length + 1} of ${count} must start with "begin". Check the number of methods.`,
      );
    const { values, lines } = parseKeywordBlock(words);
    methods.push({ method: values as unknown as TimeMethod, lines });
  }
  if (words.next() !== undefined)
    throw words.error(`has more than the ${count} methods that its first line counts. Raise that number.`);
  return methods;
}
