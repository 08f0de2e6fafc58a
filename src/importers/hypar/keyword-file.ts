/** HyPar's files of keywords and values between `begin` and `end`. */
import { quote } from '../../errors.js';
import type { InputFile } from '../../formats/input-file.js';
import { Words } from '../../formats/words.js';

const MAX_KEYWORDS = 1000;
const MAX_VALUES = 4096;

export interface KeywordFile {
  /** The words that follow each keyword. */
  readonly values: Record<string, string[]>;
  /** The line of each keyword, by its name in lower case. */
  readonly lines: ReadonlyMap<string, number>;
}

const looksNumeric = (word: string): boolean => /^[+-]?[.,]?\d/.test(word);

/** As in HyPar, lines do not matter: a keyword has one word as its value, and all numbers that follow. */
export function parseKeywordFile(file: InputFile): KeywordFile {
  const words = new Words(file);
  let word = words.next();
  while (word !== undefined && !(word.toLowerCase() === 'begin' && words.startsLine)) word = words.next();
  if (word === undefined) throw words.error('has no "begin". Put its keywords between "begin" and "end".', 1);
  return parseKeywordBlock(words);
}

/** What follows a `begin`, up to its `end`. */
export function parseKeywordBlock(words: Words): KeywordFile {
  const values: Record<string, string[]> = Object.create(null);
  const lines = new Map<string, number>();
  for (let word = words.next(); word?.toLowerCase() !== 'end'; ) {
    if (word === undefined)
      throw words.error('stops before "end". Is the file cut short? Close it with "end".');
    const [keyword, line] = [word, words.line];
    const earlier = lines.get(keyword.toLowerCase());
    if (earlier)
      throw words.error(`${quote(keyword)} is given twice, here and on line ${earlier}. Remove one.`);
    if (lines.size >= MAX_KEYWORDS) throw words.error(`has more than ${MAX_KEYWORDS} keywords.`);
    lines.set(keyword.toLowerCase(), line);
    const list: string[] = [];
    word = words.next();
    if (word === '=') throw words.error(`write ${quote(keyword)} and its value without "=".`);
    const belongs = (next: string): boolean =>
      looksNumeric(next) || (list.length === 0 && next.toLowerCase() !== 'end' && !words.startsLine);
    for (; word !== undefined && belongs(word); word = words.next()) {
      if (list.push(word) > MAX_VALUES)
        throw words.error(`${quote(keyword)} has more than ${MAX_VALUES} values.`);
    }
    if (list.length === 0 && word !== undefined)
      throw words.error(`${quote(keyword)} has no value. Give one after it, on the same line.`, line);
    values[keyword] = list;
  }
  return { values, lines };
}
