/** Text STL: one or more solids, each with any name. */

import { times } from '../../arrays.js';
import { quote } from '../../errors.js';
import { parseNumber } from '../../input/options.js';
import type { Body } from '../../spec/data.js';
import type { InputFile } from '../input-file.js';
import { bytesIn, decoded, encodingOf } from '../input-file.js';
import { Words } from '../words.js';

/** A name runs to the end of its line, or to the next facet in a file without line breaks. */
const NAME =
  /(?<=^ ?|endfacet )(?:(end) ?solid|solid(?![a-z])).*?(?=facet normal \S+ \S+ \S+ outer loop|$)/gim;
/** Windows writes a normal that is no number as 1.#QNAN, which must open no comment. */
const WINDOWS_NAN = /(?<=\d\.)#/g;
const BLANKS = /(?:(?![\r\n])[\s\p{Cc}])+/gu;
const SAMPLE_BYTES = 65536;

/** A binary file has zero bytes near its start. A text file may too, in its name or its padding, but it has facets. */
export function looksLikeTextStl(file: InputFile): boolean {
  const text = new TextDecoder(encodingOf(file)).decode(bytesIn(file, SAMPLE_BYTES));
  return !text.includes('\0') || /outer\s+loop\s+vertex\s.*endloop\s+endfacet/is.test(text);
}

/** The text without the names of its solids, whole lines at a time. */
function* withoutNames(file: InputFile): Iterable<string> {
  const cleaned = (lines: string): string =>
    lines.replace(BLANKS, ' ').replace(NAME, '$1solid ').replace(WINDOWS_NAN, '?');
  let rest = '';
  for (const piece of decoded(file)) {
    const end = 1 + Math.max(piece.lastIndexOf('\n'), piece.lastIndexOf('\r'));
    if (end > 0) yield cleaned(rest + piece.slice(0, end));
    rest = end > 0 ? piece.slice(end) : rest + piece;
  }
  yield cleaned(rest);
}

export function parseTextStl(file: InputFile): Body {
  const words = new Words(file, withoutNames(file));
  const [normals, vertices]: number[][] = [[], []];
  function cutShort(): never {
    throw words.error('stops before "endsolid". Is the file cut short?');
  }
  const isNext = (keyword: string): boolean => words.peek()?.toLowerCase() === keyword;
  function expect(...keywords: string[]): void {
    for (const keyword of keywords) {
      const word = words.next() ?? cutShort();
      if (word.toLowerCase() !== keyword)
        throw words.error(`has ${quote(word)} where STL needs "${keyword}".`);
    }
  }
  function readLoop(normal: readonly number[]): void {
    normals.push(...normal);
    expect('loop');
    for (let corner = 0; corner < 3; corner++) {
      expect('vertex');
      vertices.push(...times(3, () => words.number() ?? cutShort()));
    }
    expect('endloop', 'endfacet');
  }

  if (words.peek() === undefined) throw words.error('is empty. Save the body again.');
  expect('solid');
  let ended = false;
  while (words.peek() !== undefined) {
    const word = words.next()?.toLowerCase();
    if (word === 'facet' && isNext('normal')) {
      expect('normal');
      // The corners can stand in for a normal, so a normal that is missing or no number is no fault.
      const normal = times(3, () => (isNext('outer') ? 0 : parseNumber(words.next() ?? cutShort())));
      expect('outer');
      readLoop(normal);
    } else if (word === 'outer' && isNext('loop')) readLoop([0, 0, 0]);
    else if (word === 'vertex' && !ended) throw words.error('has "vertex" where STL needs "facet".');
    else if (word !== 'solid' && word !== 'endsolid') continue;
    ended = word === 'endsolid';
  }
  return ended ? { normals, vertices } : cutShort();
}
