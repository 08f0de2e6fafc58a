/** Reads a text file word by word, however it was saved, without holding all of it. */

import { ShocklineError } from '../errors.js';
import { notANumber, parseNumber } from '../input/options.js';
import type { InputFile } from './input-file.js';
import { textOf } from './input-file.js';

const LONGEST_WORD = 4096;
const [LINE_FEED, RETURN, SPACE, NO_BREAK_SPACE, BYTE_ORDER_MARK] = [10, 13, 32, 0xa0, 0xfeff];
const COMMENT_MARKS = new Set([...'#!%'].map((mark) => mark.charCodeAt(0)));

const isSpace = (code: number): boolean =>
  code <= SPACE || code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK;

export class Words {
  /** The line of the word last read, and whether it was the first there. */
  line = 0;
  startsLine = false;
  private readonly source: Iterator<string>;
  private text = '';
  private position = 0;
  private lineAhead = 1;
  private previous = 0;

  constructor(
    private readonly file: InputFile,
    text: Iterable<string> = textOf(file),
  ) {
    this.source = text[Symbol.iterator]();
  }

  error(problem: string, line: number = this.line): ShocklineError {
    return new ShocklineError(`${this.file.name}:${Math.max(1, line)}: ${problem}`);
  }

  /** The next word. A comment runs from `#`, `!`, `%` or `//` to the end of its line. */
  next(): string | undefined {
    const word = this.peek();
    if (word === undefined) return undefined;
    this.startsLine = this.line !== this.lineAhead;
    this.line = this.lineAhead;
    if (word.length > LONGEST_WORD) throw this.error(`a word is longer than ${LONGEST_WORD} characters.`);
    this.position += word.length;
    this.previous = 0;
    return word;
  }

  /** The next word, which stays to be read. */
  peek(): string | undefined {
    for (let inComment = false; this.available(); ) {
      const code = this.text.charCodeAt(this.position);
      if (code === RETURN || code === LINE_FEED) {
        if (code === RETURN || this.previous !== RETURN) this.lineAhead++;
        inComment = false;
      } else if (!inComment && !isSpace(code)) {
        inComment = this.opensComment(code);
        if (!inComment) return this.word();
      }
      this.previous = code;
      this.position++;
    }
    return undefined;
  }

  /** The next word as a number, or nothing at the end of the file. */
  number(): number | undefined {
    const word = this.next();
    if (word === undefined) return undefined;
    const value = parseNumber(word);
    if (!Number.isFinite(value)) throw this.error(notANumber(word));
    return value;
  }

  private opensComment(code: number): boolean {
    return COMMENT_MARKS.has(code) || (code === 47 && this.text.startsWith('//', this.position));
  }

  private word(): string {
    const { text, position: first } = this;
    let end = first + 1;
    while (end < text.length && !isSpace(text.charCodeAt(end)) && text.charCodeAt(end) !== 35) end++;
    return text.slice(first, end);
  }

  /** Keeps enough text ahead that no word is cut, and tells whether any is left. */
  private available(): boolean {
    while (this.text.length - this.position <= LONGEST_WORD + 1) {
      const { done, value } = this.source.next();
      if (done) break;
      this.text = this.text.slice(this.position) + value;
      this.position = 0;
    }
    return this.position < this.text.length;
  }
}
