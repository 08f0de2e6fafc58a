/** Arranges a list of points, in any order, on the grid that they form. */

import { countWhile, denseStrides, product, times } from '../../arrays.js';
import { Fault, quote, ShocklineError } from '../../errors.js';
import type { Table } from '../table.js';
import { axesAmong, isTime, letterOf } from './axes.js';
import { briefly, checkUnused, counted, type DataSource, type Request, timeIndex } from './source.js';
import { tileOf } from './tiles.js';

/** Coordinates that differ by less than this part of their range are equal, and were only rounded differently. */
const ROUNDING = 1e-12;

/** Only a text has lines. */
type Points = Omit<Table, 'lines'> & Partial<Pick<Table, 'lines'>>;

const differ = (a: number, b: number): boolean => a !== b && !Object.is(a, b);

function distinct(column: Float64Array): Float64Array {
  const sorted = column.toSorted();
  const slack = ROUNDING * (sorted[sorted.length - 1] - sorted[0]);
  return sorted.filter((value, i) => i === 0 || value - sorted[i - 1] > slack);
}

/** A table without a header is clear only if one column follows the coordinates. */
function namesOf({ names, doubt, columns }: Points, request: Request): readonly string[] {
  const given = request.names ?? names;
  if (given && given.length !== columns.length)
    throw new Fault(`has ${columns.length} columns of numbers, but "names" lists ${given.length}.`);
  if (given) return given;
  const isPlain = columns.length === request.ndims + 1;
  const usual = [...'xyz'.slice(0, request.ndims), ...(isPlain ? ['value'] : ['density', 'u', 'pressure'])];
  if (isPlain && !doubt) return usual;
  const remedy = `Name the columns in their order, in a header or as in { names: ['${usual.join("', '")}'] }.`;
  if (doubt) throw new ShocklineError(`${doubt} ${remedy}`);
  throw new Fault(`has no header, so it is unclear what its ${columns.length} columns hold. ${remedy}`);
}

/** The rows at the chosen time. */
function rowsAt(count: number, column: Float64Array | undefined, time?: number): number[] {
  const rows = times(count, (row) => row);
  if (!column) return rows;
  const known = distinct(column);
  const chosen = timeIndex(known, time);
  return rows.filter((row) => countWhile(known, (value) => value <= column[row]) === chosen + 1);
}

export function pointsSource(points: Points, request: Request): DataSource {
  const all = namesOf(points, request);
  const columnOf = (name: string): Float64Array => points.columns[all.indexOf(name)];
  const varies = (name: string): boolean => columnOf(name).some((value, _, column) => value !== column[0]);
  const axes = axesAmong(all, request, varies);
  const clock = all.find((name) => isTime(name) && !axes.includes(name));
  if (!clock) checkUnused('a table without a column "time"', request, ['time']);
  const lineOf = (row: number): string => (points.lines ? `line ${points.lines[row]}` : `point ${row + 1}`);
  for (const name of clock ? [...axes, clock] : axes) {
    const lost = columnOf(name).findIndex((x) => !Number.isFinite(x));
    if (lost >= 0)
      throw new Fault(`${lineOf(lost)} lacks its ${quote(name)}. Fill it in, or remove the point.`);
  }
  const rows = rowsAt(points.columns[0].length, clock ? columnOf(clock) : undefined, request.time);
  const others = all.filter((name) => name !== clock && !axes.includes(name));
  // The z of a table of x, y and z is a height, but beside other columns it only tells where a plane lies.
  const isPlace = (name: string): boolean => !request.variable && Boolean(letterOf(name)) && !varies(name);
  const names = others.length > 1 ? others.filter((name) => !isPlace(name)) : others;

  const coordinates = axes.map(columnOf);
  const chosen = coordinates.map((x) => Float64Array.from(rows, (row) => x[row]));
  const { grid } = tileOf(axes, chosen.map(distinct));
  const size = grid.map((x) => x.length);
  if (product(size) > 4 * rows.length) {
    const counts = axes.map((name, axis) => `${size[axis]} values of ${quote(name)}`).join(' and ');
    const remedy = 'Interpolate scattered points onto a grid first, as with scipy.interpolate.griddata.';
    throw new Fault(`its ${rows.length} points do not form a grid: they have ${counts}. ${remedy}`);
  }

  const [strides, rowAt] = [denseStrides(size), new Int32Array(product(size)).fill(-1)];
  for (const row of rows) {
    const indexAlong = (axis: number): number =>
      countWhile(grid[axis], (x) => x <= coordinates[axis][row]) - 1;
    const point = strides.reduce((total, stride, axis) => total + stride * indexAlong(axis), 0);
    const earlier = rowAt[point];
    const differing =
      earlier < 0 ? [] : others.filter((name) => differ(columnOf(name)[row], columnOf(name)[earlier]));
    rowAt[point] = row;
    if (differing.length === 0) continue;
    const further = differing.find(letterOf);
    const remedy = further
      ? `Is ${quote(further)} a coordinate? The function is asked for ${counted(axes.length)}.`
      : 'Remove one, or at a jump, move them a little apart.';
    const where = axes.map((name, axis) => `${name} = ${briefly(coordinates[axis][row])}`).join(', ');
    throw new Fault(`${lineOf(earlier)} and ${lineOf(row)} give different values at ${where}. ${remedy}`);
  }
  function read(name: string): Float64Array {
    const column = columnOf(name);
    return Float64Array.from(rowAt, (row) => (row < 0 ? Number.NaN : column[row]));
  }
  return { grid, axes, names, read };
}
