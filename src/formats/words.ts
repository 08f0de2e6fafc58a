/** Reads a text file word by word, however it was saved, without holding all of it. */

import { ShocklineError } from '../errors.js';
import { notANumber, parseNumber } from '../input/options.js';

export interface InputFile {
  readonly name: string;
  readonly bytes: number;
  /** Its contents from the start. A chunk is valid until the next is asked for. */
  chunks(): Iterable<Uint8Array>;
  /** Fills an array with the bytes from a position on, which must all exist. */
  read(target: Uint8Array, position: number): void;
}

/** The files of a case. */
export interface Folder {
  open(name: string): InputFile | undefined;
  /** For a folder on disk: the variables of the environment. */
  readonly environment?: Readonly<Record<string, string | undefined>>;
}

export function required(folder: Folder, name: string, remedy: string): InputFile {
  const file = folder.open(name);
  if (!file) throw new ShocklineError(`${name}: not found. ${remedy}`);
  return file;
}

const LONGEST_WORD = 4096;
const SAMPLE_BYTES = 1024;
const [LINE_FEED, RETURN, SPACE, NO_BREAK_SPACE, BYTE_ORDER_MARK] = [10, 13, 32, 0xa0, 0xfeff];
const COMMENT_MARKS = new Set([...'#!%'].map((mark) => mark.charCodeAt(0)));

/** The contents of a file, or their start. */
export function bytesIn(file: InputFile, most: number = Infinity): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(Math.min(most, file.bytes));
  file.read(bytes, 0);
  return bytes;
}

/** The first bytes, which tell the kind of a binary file. */
export const magicOf = (file: InputFile, length: number = 4): string =>
  String.fromCharCode(...bytesIn(file, length));

/** The encoding of a text, or nothing for a binary file. Windows begins UTF-16 with a byte order mark. */
export function encodingOf(file: InputFile): string | undefined {
  const start = magicOf(file, SAMPLE_BYTES);
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  return [...start].some((byte) => byte < '\t') ? undefined : 'utf-8';
}

/** A file's text, piece by piece. */
export function* decoded(file: InputFile): Iterable<string> {
  const decoder = new TextDecoder(encodingOf(file));
  for (const chunk of file.chunks()) yield decoder.decode(chunk, { stream: true });
}

export function textOf(file: InputFile, ifBinary: string = 'Save it as plain text.'): Iterable<string> {
  if (!encodingOf(file)) throw new ShocklineError(`${file.name}: is a binary file, not text. ${ifBinary}`);
  return decoded(file);
}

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
