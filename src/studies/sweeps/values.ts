/** The values of a sweep's runs, and their names in messages and on disk. */
import { mapValues, product } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import { digestOf } from '../../node/archive.js';

export type SweepValue = number | boolean | string | readonly SweepValue[];
/** What one run sets. */
export type SweepValues = Readonly<Record<string, SweepValue>>;
/** The values that each name takes. */
export type Over = Readonly<Record<string, readonly SweepValue[]>>;

const MOST_RUNS = 100_000;
/** With the names of its files, a longer folder might pass the limit that Windows puts on a path. */
const LONGEST_FOLDER = 100;
/** Only such words stand for themselves in a folder's name. Some file systems cannot tell capitals from small letters. */
const PLAIN_WORD = /^[a-z][a-z\d-]*$/;
const PLAIN_NAME = /^[a-z][\w.]*$/i;

/** As it is written after `--over`. */
export const spelt = (value: SweepValue): string =>
  typeof value === 'object' ? `[${value.map(spelt).join()}]` : `${value}`;

export const runLabelOf = (values: SweepValues): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}=${spelt(value)}`)
    .join(' ');

/** All combinations. The last name varies fastest. */
export function combinationsOf(over: Over): SweepValues[] {
  const count = product(Object.values(over).map(({ length }) => length));
  if (count > MOST_RUNS)
    throw new ShocklineError(
      `the sweep would have ${count} runs, but ${MOST_RUNS} is the limit. Give fewer values.`,
    );
  return Object.entries(over).reduce<SweepValues[]>(
    (runs, [name, values]) => runs.flatMap((run) => values.map((value) => ({ ...run, [name]: value }))),
    [{}],
  );
}

function isPlain(value: SweepValue): boolean {
  if (typeof value === 'object') return value.length > 1 && value.every((item) => typeof item === 'number');
  return typeof value !== 'string' || PLAIN_WORD.test(value);
}

/** Such as `mach=2_cells=80x40`. A name that had to be changed ends in a digest of the values, so no two are alike. */
export function folderOf(values: SweepValues): string {
  const safe = (text: string): string => text.replace(/[^\w.+-]+/g, '-');
  const words = mapValues(values, (value) => safe(typeof value === 'object' ? value.join('x') : `${value}`));
  const name = Object.entries(words)
    .map(([key, word]) => `${safe(key)}=${word}`)
    .join('_');
  const isExact = Object.entries(values).every(([key, value]) => PLAIN_NAME.test(key) && isPlain(value));
  if (isExact && name.length <= LONGEST_FOLDER) return name;
  return `${name.replace(/^[.+-]+/, '').slice(0, LONGEST_FOLDER)}_${digestOf(values).slice(0, 8)}`;
}
