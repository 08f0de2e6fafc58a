/** Curves from tables: reference data, and the histories of a run. */

import { quote, ShocklineError, suggest } from '../errors.js';
import type { Table } from '../formats/table.js';
import { distinct } from './overlay.js';
import { intervalOf } from './scale.js';
import type { Section } from './section.js';

export interface NamedTable extends Table {
  readonly file: string;
}

/** A column with the name of an axis is never taken for another axis. */
const AXES = ['x', 'y', 'z', 'w', 'r', 'time', 'step', 'distance'];
const COUNTERS = ['step', 'time'];

const plain = (name: string): string => name.toLowerCase().replace(/^t$/, 'time');

export const curveOf = (name: string, axis: string, x: Float64Array, values: Float64Array): Section => ({
  name,
  axes: [{ name: axis, x, ends: intervalOf([x]) }],
  values,
  cuts: [],
});

/** What a table of reference data is drawn over. */
export interface Plotted {
  readonly axis: string;
  readonly variables: readonly string[];
  /** All that could have been drawn. */
  readonly known: readonly string[];
}

/** A column by its name, or by its number from 1. */
function columnCalled({ file, names = [], columns }: NamedTable, word: string): number {
  const place = names.includes(word) ? names.indexOf(word) : /^\d+$/.test(word) ? Number(word) - 1 : -1;
  if (place >= 0 && place < columns.length) return place;
  const remedy =
    names.length > 0
      ? suggest(word, names)
      : `It has no header, so give numbers from 1 to ${columns.length}.`;
  throw new ShocklineError(`${file}: has no column ${quote(word)}. ${remedy}`);
}

/** The places of the axis's column and of each variable's, with -1 for one that the table lacks. */
function matchedColumns(
  { file, names = [], doubt, columns }: NamedTable,
  { axis, variables, known }: Plotted,
): number[] {
  const remedy = `name the columns for ${[axis, ...variables].join(', ')} with --reference-columns.`;
  if (doubt) throw new ShocklineError(`${doubt} Correct the header, or ${remedy}`);
  if (columns.length < 2)
    throw new ShocklineError(`${file}: has one column, but needs one for ${axis} and one of values.`);
  const placeOf = (name: string): number =>
    names.includes(name) ? names.indexOf(name) : names.map(plain).indexOf(plain(name));
  const found = variables.map(placeOf);
  if (placeOf(axis) < 0 && (found.includes(0) || AXES.includes(plain(names[0] ?? ''))))
    throw new ShocklineError(
      `${file}: begins with the column ${quote(names[0])}, but the curves run along ${axis}. If that is meant, ${remedy}`,
    );
  const along = Math.max(0, placeOf(axis));
  if (found.some((place) => place >= 0)) return [along, ...found];
  const isOther = known.map(plain).includes(plain(names[1 - along] ?? ''));
  if (columns.length === 2 && variables.length === 1 && !isOther) return [along, 1 - along];
  const has = names.length > 0 ? `Its columns are ${names.join(', ')}` : 'It has no header';
  throw new ShocklineError(
    `${file}: has no column for ${variables.join(' or ')}. ${has}. Choose the variable with -v, or ${remedy}`,
  );
}

/** A curve for each variable that the table has. `chosen` has the column of the axis, and then that of each variable. */
export function referenceSections(table: NamedTable, drawn: Plotted, chosen?: readonly string[]): Section[] {
  const { axis, variables } = drawn;
  if (chosen && chosen.length !== variables.length + 1)
    throw new ShocklineError(
      `--reference-columns needs ${variables.length + 1} columns, for ${[axis, ...variables].join(', ')}, but has ${chosen.length}.`,
    );
  const [along, ...places] = chosen?.map((word) => columnCalled(table, word)) ?? matchedColumns(table, drawn);
  return variables.flatMap((name, i) =>
    places[i] < 0 ? [] : curveOf(name, axis, table.columns[along], table.columns[places[i]]),
  );
}

/** Of a probe's column "density at 0.5 0.2", the variable. */
const variableOf = (column: string): string => column.replace(/ at( [-+.\de]+)+$/, '');

/** What stands for a variable at all probes, even if a history has a column of the variable's own name. */
const atProbes = (column: string): string => `${variableOf(column)} at probes`;

/** The names under which some columns are drawn. The columns of one variable at several probes share a name. */
function groupsOf(columns: readonly string[]): string[] {
  const isTaken = (column: string): boolean =>
    variableOf(column) !== column && columns.includes(variableOf(column));
  return distinct(columns.map((column) => (isTaken(column) ? atProbes(column) : variableOf(column))));
}

/** All that a run's tables have: each column, and each variable of the probes. */
export function historyNames(tables: readonly Table[]): string[] {
  const columns = tables.flatMap(({ names = [] }) => names);
  return distinct([...groupsOf(columns), ...columns]);
}

/** The same without the steps, the times and the single probes. */
export const measuredNames = (tables: readonly Table[]): string[] =>
  groupsOf(tables.flatMap(({ names = [] }) => names.filter((name) => !COUNTERS.includes(name))));

/** A column against another, or a variable at each probe. */
export function historySections(tables: readonly NamedTable[], name: string, against: string): Section[] {
  const isWhole = tables.some(({ names }) => names?.includes(name));
  const isWanted = (column: string): boolean =>
    isWhole
      ? column === name
      : variableOf(column) !== column && [variableOf(column), atProbes(column)].includes(name);
  const table = tables.find(({ names }) => names?.some(isWanted));
  if (!table) {
    const files = tables.map(({ file }) => file).join(' or ');
    throw new ShocklineError(
      `there is no column ${quote(name)} in ${files}. ${suggest(name, historyNames(tables))}`,
    );
  }
  const { names = [], columns } = table;
  const x = columns[columnCalled(table, against)];
  return names.flatMap((column, i) => (isWanted(column) ? curveOf(column, against, x, columns[i]) : []));
}
