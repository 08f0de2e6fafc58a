/** Text STL: one or more solids, each with any name. */
import { times } from '../../arrays.js';
import { quote, ShocklineError } from '../../errors.js';
import { notANumber, parseNumber } from '../../input/options.js';
import type { Body } from '../../spec/data.js';
import { encodingOf, type InputFile } from '../words.js';

/** Windows writes a normal that is no number as 1.#QNAN, which opens no comment. */
const COMMENT = /(?:(?<!\d\.)#|(?<!\S)(?:[!%]|\/\/)).*/;
/** A name runs to the end of its line, or to the next facet in a file without line breaks. */
const NAME = /(?<=^|endfacet )(end ?solid|solid(?![a-z])).*?(?=facet normal \S+ \S+ \S+ outer loop|$)/;
const NOT_DATA = new RegExp(`${COMMENT.source}|${NAME.source}`, 'gi');
const BLANKS = /[\s\p{Cc}]+/gu;
const SAMPLE_BYTES = 65536;

const decoderOf = (file: InputFile): TextDecoder => new TextDecoder(encodingOf(file) ?? 'utf-8');

function* linesOf(file: InputFile): Generator<string> {
  const decoder = decoderOf(file);
  let [rest, afterReturn] = ['', false];
  for (const chunk of file.chunks()) {
    const text = decoder.decode(chunk, { stream: true });
    const lines = text.slice(afterReturn && text.startsWith('\n') ? 1 : 0).split(/\r\n?|\n/);
    if (text) afterReturn = text.endsWith('\r');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  yield rest;
}

/** A binary file has zero bytes near its start. A text file may too, in its name or its padding, but it has facets. */
export function looksLikeTextStl(file: InputFile): boolean {
  const start = new Uint8Array(Math.min(file.bytes, SAMPLE_BYTES));
  file.read(start, 0);
  const text = decoderOf(file).decode(start);
  return !text.includes('\0') || /outer\s+loop\s+vertex\s.*endloop\s+endfacet/is.test(text);
}

/** The words of a file, without its names and comments. */
class StlWords {
  private readonly lines: Iterator<string>;
  private words: string[] = [];
  private position = 0;
  private linesRead = 0;
  private line = 1;

  constructor(private readonly file: InputFile) {
    this.lines = linesOf(file);
  }

  error(problem: string): ShocklineError {
    return new ShocklineError(`${this.file.name}:${this.line}: ${problem}`);
  }

  cutShort(): ShocklineError {
    return this.error('stops before "endsolid". Is the file cut short?');
  }

  peek(): string | undefined {
    while (this.position === this.words.length) {
      const { done, value } = this.lines.next();
      if (done) return undefined;
      const data = value
        .replace(BLANKS, ' ')
        .trim()
        .replace(NOT_DATA, (_, keyword = '') => `${keyword.replace(' ', '')} `);
      [this.words, this.position] = [data.split(' ').filter(Boolean), 0];
      this.linesRead++;
    }
    return this.words[this.position];
  }

  next(): string {
    const word = this.peek();
    if (word === undefined) throw this.cutShort();
    this.position++;
    this.line = this.linesRead;
    return word;
  }

  /** Reads the next word if it is a given keyword. */
  takes(keyword: string): boolean {
    const found = this.peek()?.toLowerCase() === keyword;
    if (found) this.next();
    return found;
  }

  expect(...keywords: string[]): void {
    for (const keyword of keywords)
      if (!this.takes(keyword)) throw this.error(`has ${quote(this.next())} where STL needs "${keyword}".`);
  }

  number(): number {
    const word = this.next();
    const value = parseNumber(word);
    if (!Number.isFinite(value)) throw this.error(notANumber(word));
    return value;
  }
}

export function parseTextStl(file: InputFile): Body {
  const words = new StlWords(file);
  const [normals, vertices]: number[][] = [[], []];

  function readFacet(normal: readonly number[]): void {
    normals.push(...normal);
    for (let corner = 0; corner < 3; corner++) {
      words.expect('vertex');
      vertices.push(words.number(), words.number(), words.number());
    }
    words.expect('endloop', 'endfacet');
  }
  /** The corners can stand in for a normal, so one that is missing or no number is no fault. */
  const normalPart = (): number => (words.peek()?.toLowerCase() === 'outer' ? 0 : parseNumber(words.next()));

  if (words.peek() === undefined) throw words.error('is empty. Save the body again.');
  words.expect('solid');
  let ended = false;
  while (words.peek() !== undefined) {
    const word = words.next().toLowerCase();
    if (word === 'facet' && words.takes('normal')) {
      const normal = times(3, normalPart);
      words.expect('outer', 'loop');
      readFacet(normal);
    } else if (word === 'outer' && words.takes('loop')) readFacet([0, 0, 0]);
    else if (word === 'vertex' && !ended) throw words.error('has "vertex" where STL needs "facet".');
    else if (word !== 'solid' && word !== 'endsolid') continue;
    ended = word === 'endsolid';
  }
  if (!ended) throw words.cutShort();
  return { normals, vertices };
}
