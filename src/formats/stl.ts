/** Surfaces in STL, as text or in binary. */
import { times } from '../arrays.js';
import type { Body } from '../case/case.js';
import { quote } from '../errors.js';
import type { Surface } from '../geometry/surface.js';
import type { Pieces } from './array-output.js';
import { Bytes } from './bytes.js';
import { encodingOf, type InputFile, Words } from './words.js';

const [TITLE_BYTES, COUNT_BYTES, FACET_BYTES] = [80, 4, 50];

/** A binary file may begin with "solid" too, so its length decides. */
function parseBinary(file: InputFile): Body | undefined {
  if (file.bytes < TITLE_BYTES + COUNT_BYTES) return undefined;
  const bytes = new Bytes(file);
  bytes.take(TITLE_BYTES);
  const [count] = bytes.integers(1);
  if (bytes.remaining !== count * FACET_BYTES) {
    if (encodingOf(file)) return undefined;
    throw bytes.error(
      `counts ${count >>> 0} facets, but has room for ${Math.floor(bytes.remaining / FACET_BYTES)}. Is it cut short, or no STL file?`,
    );
  }
  const view = new DataView(bytes.take(bytes.remaining).buffer);
  const numbers = (skipped: number, each: number): Float64Array =>
    Float64Array.from({ length: each * count }, (_, i) =>
      view.getFloat32(Math.floor(i / each) * FACET_BYTES + 4 * (skipped + (i % each)), true),
    );
  return { normals: numbers(0, 3), vertices: numbers(3, 9) };
}

function parseText(file: InputFile): Body {
  const words = new Words(file, 'Is it an STL file?');
  const cutShort = (): Error => words.error('stops before "endsolid". Is the file cut short?');
  function expect(...keywords: string[]): void {
    for (const keyword of keywords) {
      const word = words.next();
      if (word === undefined) throw cutShort();
      if (word.toLowerCase() !== keyword)
        throw words.error(`has ${quote(word)} where STL needs "${keyword}".`);
    }
  }
  const point = (): number[] =>
    times(3, () => {
      const value = words.number();
      if (value === undefined) throw cutShort();
      return value;
    });

  const body = { normals: [] as number[], vertices: [] as number[] };
  expect('solid');
  let ended = false;
  for (let word = words.next(); word !== undefined; word = words.next()) {
    if (word.toLowerCase() === 'endsolid') ended = true;
    if (word.toLowerCase() !== 'facet') continue;
    ended = false;
    expect('normal');
    body.normals.push(...point());
    expect('outer', 'loop');
    for (let corner = 0; corner < 3; corner++) {
      expect('vertex');
      body.vertices.push(...point());
    }
    expect('endloop', 'endfacet');
  }
  if (!ended) throw cutShort();
  return body;
}

export function parseStl(file: InputFile): Body {
  return parseBinary(file) ?? parseText(file);
}

export function* stlText(surface: Surface): Pieces {
  yield 'solid body\n';
  for (const { corners, normal } of surface) {
    const vertices = corners.map((corner) => `    vertex ${corner.join(' ')}\n`).join('');
    yield `facet normal ${normal.join(' ')}\n  outer loop\n${vertices}  endloop\nendfacet\n`;
  }
  yield 'endsolid body\n';
}
