/** boundary.inp: the number of zones, then each zone's type, axis, face, extent and values. */

import { times } from '../../arrays.js';
import { Fault } from '../../errors.js';
import { type InputFile, Words } from '../../formats/words.js';
import { acceptName, acceptNumber, type CaseShape, type Range } from '../../input/options.js';
import type { Boundary } from '../case/boundaries.js';
import { parametersFor, TYPE_NAMES } from '../case/boundaries.js';

const MAX_ZONES = 1000;

export interface BoundaryFile {
  readonly boundaries: Boundary[];
  /** The line on which each zone begins. */
  readonly lines: number[];
  /** The name of each zone's data file, where it has one. */
  readonly dataFiles: (string | undefined)[];
}

function parseZones(
  words: Words,
  { ndims, nvars }: CaseShape,
  warn: (problem: string) => void,
): BoundaryFile {
  const word = (what: string): string => {
    const next = words.next();
    if (next === undefined) throw new Fault(`the file ends where ${what} should be.`);
    return next;
  };
  const number = (what: string, range?: Range): number => acceptNumber(word(what), what, range);

  const count = number('the number of zones', { whole: true, least: 0, most: MAX_ZONES });
  const lines: number[] = [];
  const dataFiles: (string | undefined)[] = [];
  const boundaries = times(count, (i): Boundary => {
    const type = acceptName(word(`zone ${i + 1} of ${count}`), 'boundary type', TYPE_NAMES);
    lines.push(words.line);
    const of = `of zone ${i + 1} (${type})`;
    const axis = number(`the axis ${of}`);
    const face = number(`the face ${of}`);
    if (Math.abs(face) !== 1) throw new Fault(`the face ${of} must be 1 (low) or -1 (high), not ${face}.`);
    const bound = (): number => number(`the extent ${of}, which has ${2 * ndims} numbers`);
    const extent = times(ndims, (): [number, number] => [bound(), bound()]);
    const counts: Partial<Record<string, number>> = { values: nvars, gradient: nvars, velocity: ndims };
    const parameters = parametersFor(type);
    const isWall = type.endsWith('wall') && !parameters.includes('data');
    const numbers = parameters.flatMap((name): [string, unknown][] => {
      if (name === 'scalars' || name === 'data') return [];
      if (name === 'name') return [[name, word(`the function ${of}`)]];
      const read = (): number => {
        // HyPar's own cases leave out the velocity of a wall at rest.
        const next = words.peek()?.toLowerCase();
        const ends = next === undefined || TYPE_NAMES.some((other) => other === next);
        return ends && isWall && name === 'velocity' ? 0 : number(`the ${name} ${of}`);
      };
      const length = counts[name];
      return [[name, length ? times(length, read) : read()]];
    });
    dataFiles.push(parameters.includes('data') ? word(`the data file ${of}`) : undefined);
    return { type, axis, side: face > 0 ? 'low' : 'high', extent, ...Object.fromEntries(numbers) };
  });
  if (words.next() !== undefined) warn(`the file counts ${count} zones, so what follows them is not used.`);
  return { boundaries, lines, dataFiles };
}

export function parseBoundaryFile(
  file: InputFile,
  shape: CaseShape,
  warn: (message: string) => void,
): BoundaryFile {
  const words = new Words(file);
  try {
    return parseZones(words, shape, (problem) => warn(words.error(problem).message));
  } catch (error) {
    throw error instanceof Fault ? words.error(error.message) : error;
  }
}
