/** boundary.inp: the number of zones, then each zone's type, axis, face, extent and values. */

import { times } from '../../arrays.js';
import { Fault, type Notify, rethrowing } from '../../errors.js';
import type { InputFile } from '../../formats/input-file.js';
import { Words } from '../../formats/words.js';
import { acceptName, acceptNumber, type CaseShape, type NumberRange } from '../../input/options.js';
import { type Boundary, parametersFor, TYPE_NAMES } from '../case/boundaries.js';

const MAX_ZONES = 1000;

/** Runs a check, and blames the line of the last word for its fault. */
const atWord = <T>(words: Words, check: () => T): T =>
  rethrowing((error) => (error instanceof Fault ? words.error(error.message) : error), check);

interface WrittenZone {
  readonly zone: Boundary;
  /** The line on which it begins. */
  readonly line: number;
  readonly dataFile?: string;
}

export function parseBoundaryFile(file: InputFile, { ndims, nvars }: CaseShape, warn: Notify): WrittenZone[] {
  const words = new Words(file);
  const word = (what: string): string => {
    const next = words.next();
    if (next === undefined) throw words.error(`the file ends where ${what} should be.`);
    return next;
  };
  const number = (what: string, range?: NumberRange): number =>
    atWord(words, () => acceptNumber(word(what), what, range));

  const count = number('the number of zones', { whole: true, least: 0, most: MAX_ZONES });
  const zones = times(count, (i): WrittenZone => {
    const type = atWord(words, () =>
      acceptName(word(`zone ${i + 1} of ${count}`), 'boundary type', TYPE_NAMES),
    );
    const { line } = words;
    const of = `of zone ${i + 1} (${type})`;
    const axis = number(`the axis ${of}`);
    const face = number(`the face ${of}`);
    if (Math.abs(face) !== 1) throw words.error(`the face ${of} must be 1 (low) or -1 (high), not ${face}.`);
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
    return {
      zone: { type, axis, side: face > 0 ? 'low' : 'high', extent, ...Object.fromEntries(numbers) },
      line,
      dataFile: parameters.includes('data') ? word(`the data file ${of}`) : undefined,
    };
  });
  if (words.next() !== undefined)
    warn(words.error(`the file counts ${count} zones, so what follows them is not used.`).message);
  return zones;
}
