/** CentPack's folders of output. */

import { product, times } from '../arrays.js';
import { quote, ShocklineError } from '../errors.js';
import { readAll, readings } from '../physics/fluids/measures.js';
import { scientific } from '../printf.js';
import type { Pieces } from './array-output.js';
import type { Described } from './described.js';
import type { InputFile } from './input-file.js';
import { Words } from './words.js';

/** The values run down the columns. */
function* matrix(values: Float64Array, rows: number): Pieces {
  for (let row = 0; row < rows; row++)
    yield `${times(values.length / rows, (column) => scientific(values[row + rows * column])).join(' ')}\n`;
}

/** One variable on a grid of some size, from its file. */
export function parseMatrix(file: InputFile, size: readonly number[]): Float64Array {
  const [words, values, rows] = [new Words(file), new Float64Array(product(size)), size[0]];
  const columns = values.length / rows;
  const misfit = (): ShocklineError =>
    words.error(
      `does not hold the ${size.join(' x ')} numbers of the grid. Is it cut short, or from another run?`,
    );
  for (let i = 0; i < values.length; i++) {
    const value = words.number();
    if (value === undefined) throw misfit();
    values[Math.floor(i / columns) + rows * (i % columns)] = value;
  }
  if (words.next() !== undefined) throw misfit();
  return values;
}

/** `suffix` is what a member or a kind of solution adds to the names. */
export const centPackPath = (name: string, suffix: string, number: number): string =>
  `${name}${suffix}_files/${name}_${number}`;

/** What CentPack's samples call their outputs. */
const OWN_NAMES: ReadonlyMap<string, string> = new Map([
  ['density', 'rho'],
  ['saturation', 'rho'],
  ['pressure', 'p'],
  ...[...'xyz'].flatMap((axis, k): [string, string][] => [
    [`velocity_${axis}`, `u${k + 1}`],
    [`magnetic_${axis}`, `b${k + 1}`],
  ]),
]);

/**
 * The files of one output, by their paths: each variable, a fluid's velocity and pressure, the same under CentPack's
 * names, and the time. On one axis, CentPack's files have one row, and the others one column.
 */
export function centPackFiles(
  data: Described,
  { time, number, suffix }: { time: number; number: number; suffix: string },
): [string, Pieces][] {
  const { variables, medium, grid } = data;
  const unfit = variables.find((name) => name === 't' || !/^\w+$/.test(name));
  if (unfit !== undefined) {
    const problem = `the variable ${quote(unfit)} cannot name a folder of CentPack's.`;
    throw new ShocklineError(`${problem} Rename it with letters and digits, other than t.`);
  }
  const wanted = [...readings(variables, medium, grid.length)].filter(
    ([name]) => variables.includes(name) || /^(velocity|pressure)/.test(name),
  );
  const rows = grid.length > 1 ? grid[0].length : 1;
  // CentPack too calls a scalar u.
  const isScalar = variables.join() === 'u';
  const files = new Map(
    wanted.map(([name, read]) => [name, matrix(readAll(data, read), isScalar ? rows : grid[0].length)]),
  );
  for (const [name, read] of wanted) {
    const own = OWN_NAMES.get(name);
    if (own && !files.has(own)) files.set(own, matrix(readAll(data, read), rows));
  }
  files.set('t', [`${scientific(time)}\n`]);
  return [...files].map(([name, pieces]) => [centPackPath(name, suffix, number), pieces]);
}
