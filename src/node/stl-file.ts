/** Reads a body for a module from an STL file. */

import { CaseError } from '../errors.js';
import { parseStl } from '../formats/stl/stl.js';
import { type Entries, FILE_PATH, parse } from '../input/entries.js';
import { optional, POSITIVE, real, reals, strictOptions } from '../input/options.js';
import type { Body } from '../spec/data.js';
import { requiredAt } from './files.js';
import { namedFile } from './named-file.js';

const OPTIONS = {
  /** Multiplies the file's coordinates. */
  scale: optional(real(undefined, POSITIVE)),
  /** Is then added to them. */
  offset: optional(reals(undefined)),
};

/** The body in an STL file. A relative path counts from the module. */
export function stl(
  path: string | URL,
  options: Entries<typeof OPTIONS> = {},
): Body & { readonly wall: 'auto' } {
  parse(FILE_PATH, path, 'stl');
  const { scale = 1, offset = [0, 0, 0] } = strictOptions(OPTIONS, 'stl', options);
  if (offset.length < 2 || offset.length > 3)
    throw new CaseError('stl.offset', 'needs two or three numbers.');
  const file = requiredAt(namedFile(path), 'Give the path of an STL file.');
  const { vertices, normals } = parseStl(file, (problem) => console.warn(`Warning: ${problem}`));
  return {
    vertices: Float64Array.from(vertices, (x, i) => scale * x + (offset[i % 3] ?? 0)),
    normals,
    wall: 'auto',
  };
}
