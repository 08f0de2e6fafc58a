/** Surfaces in STL, as text or in binary. */

import type { Surface } from '../../geometry/surface.js';
import type { Body } from '../../spec/data.js';
import type { Pieces } from '../array-output.js';
import { inFile } from '../in-file.js';
import type { InputFile } from '../input-file.js';
import { fillsBinaryStl, parseBinaryStl } from './binary.js';
import { looksLikeTextStl, parseTextStl } from './text.js';

/** A binary file may begin with "solid" too, so its length and its contents decide. */
export function parseStl(file: InputFile, warn: (problem: string) => void = () => {}): Body {
  if (!fillsBinaryStl(file) && looksLikeTextStl(file)) return parseTextStl(file);
  return inFile(file.name, () => parseBinaryStl(file, warn));
}

export function* stlText(surface: Surface): Pieces {
  yield 'solid body\n';
  for (const { corners, normal } of surface) {
    const vertices = corners.map((corner) => `    vertex ${corner.join(' ')}\n`).join('');
    yield `facet normal ${normal.join(' ')}\n  outer loop\n${vertices}  endloop\nendfacet\n`;
  }
  yield 'endsolid body\n';
}
