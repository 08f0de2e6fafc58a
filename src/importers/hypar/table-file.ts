/** Tabulated data: a line for each point, with its coordinates and then its values. The first axis varies fastest. */
import { product, times, unravel } from '../../arrays.js';
import type { InputFile } from '../../formats/input-file.js';
import { Words } from '../../formats/words.js';
import type { CaseShape } from '../../input/options.js';
import type { GridData } from '../../mesh/grid-array.js';

export function parseGridTable(file: InputFile, { ndims, nvars }: CaseShape): GridData {
  const words = new Words(file);
  const rows: { line: number; numbers: number[] }[] = [];
  for (let value = words.number(); value !== undefined; value = words.number()) {
    if (words.startsLine) rows.push({ line: words.line, numbers: [] });
    rows[rows.length - 1].numbers.push(value);
  }
  const uneven = rows.find(({ numbers }) => numbers.length !== ndims + nvars);
  if (uneven || rows.length === 0) {
    const held = uneven?.numbers.length ?? 0;
    const needed = `${ndims} for the coordinates and ${nvars} for the variables`;
    throw words.error(`has ${held} numbers, but a line needs ${needed}.`, uneven?.line);
  }
  const grid = times(ndims, (axis) =>
    Float64Array.from(new Set(rows.map(({ numbers }) => numbers[axis]))).sort(),
  );
  const size = grid.map((x) => x.length);
  const astray = rows.find(
    ({ numbers }, point) =>
      point >= product(size) || unravel(point, size).some((i, axis) => numbers[axis] !== grid[axis][i]),
  );
  if (astray || rows.length < product(size)) {
    const order = 'in increasing order, with the first coordinate varying fastest';
    throw words.error(`the points must fill a grid, ${order}.`, astray?.line);
  }
  return { grid, nvars, values: Float64Array.from(rows.flatMap(({ numbers }) => numbers.slice(ndims))) };
}
