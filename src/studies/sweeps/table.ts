/** The table of a sweep: a row for each run, with its values, how it ended, and what it measured last. */

import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import type { InputFile } from '../../formats/input-file.js';
import { bytesIn } from '../../formats/input-file.js';
import { recordsIn } from '../../formats/table/cells.js';
import type { Table } from '../../formats/table.js';
import { writeAtomically } from '../../node/files.js';
import { csvText } from '../../printf.js';
import type { Ending } from './records.js';
import { type SweepValue, type SweepValues, spelt } from './values.js';

export const TABLE_FILE = 'sweep.csv';
/** No line of a history is longer. */
const LINE_BYTES = 1 << 20;
const NORMS = ['error_l1', 'error_l2', 'error_linf'];

interface Row {
  readonly values: SweepValues;
  readonly directory: string;
  readonly ending?: Ending;
}

export interface SweepColumn {
  readonly name: string;
  /** `notes` are of use in the file, but too wide for a terminal. */
  readonly kind: 'values' | 'status' | 'numbers' | 'notes';
  readonly cells: readonly (SweepValue | undefined)[];
}

/** The names and values of the last row of history.csv, without its step and time. */
export function lastRowOf(file: InputFile): string[][] {
  const textAt = (position: number): string => {
    const bytes = Buffer.alloc(Math.min(file.bytes, LINE_BYTES));
    file.read(bytes, position);
    return `${bytes}`;
  };
  const [names] = parse(textAt(0), { to: 1 });
  const end = textAt(Math.max(0, file.bytes - LINE_BYTES)).trimEnd();
  const cells = end.slice(end.lastIndexOf('\n') + 1).split(',');
  return /^\d+$/.test(cells[0]) ? names.map((name, i) => [name, cells[i]]).slice(2) : [];
}

export function sweepColumnsOf(rows: readonly Row[]): SweepColumn[] {
  const columns: SweepColumn[] = [];
  function add(
    wanted: string,
    kind: SweepColumn['kind'],
    cellOf: (row: Row) => SweepValue | undefined,
  ): void {
    let name = wanted;
    while (columns.some((column) => column.name === name)) name = `final_${name}`;
    columns.push({ name, kind, cells: rows.map(cellOf) });
  }
  const number = (text?: string): number | undefined => (text === undefined ? undefined : Number(text));
  for (const name of Object.keys(rows[0].values)) add(name, 'values', ({ values }) => values[name]);
  add('status', 'status', ({ ending }) => ending?.status ?? 'unfinished');
  add('steps', 'numbers', ({ ending }) => ending?.steps);
  add('time', 'numbers', ({ ending }) => number(ending?.time));
  for (const name of new Set(rows.flatMap(({ ending }) => ending?.history?.map(([name]) => name) ?? [])))
    add(name, 'numbers', ({ ending }) => number(ending?.history?.find(([own]) => own === name)?.[1]));
  if (rows.some(({ ending }) => ending?.errors))
    for (const [i, name] of NORMS.entries())
      add(name, 'numbers', ({ ending }) => number(ending?.errors?.[i]));
  add('precision', 'notes', ({ ending }) => ending?.precision);
  add('folder', 'notes', ({ directory }) => basename(directory));
  add('message', 'notes', ({ ending }) => ending?.message);
  return columns;
}

function csvCell(value: SweepValue | undefined): string {
  if (value === undefined || typeof value === 'number') return `${value ?? ''}`;
  // A spreadsheet would take such a text for a formula.
  const text = spelt(value).replace(/^[=+\-@\t\r]/, "'$&");
  return /^[\w.=+-]+$/.test(text) ? text : csvText(text);
}

/**
 * The numbers of a sweep's table, or nothing for another file. The runs that did not reach their end are left out, and
 * so are columns of words. An empty cell is NaN.
 */
export function numbersOfSweep(file: InputFile, warn: Notify): Table | undefined {
  const start = new TextDecoder().decode(bytesIn(file, LINE_BYTES));
  if (!/^.*,status,steps,time,.*precision,folder,message\r?\n/.test(start)) return undefined;
  const [header, ...all] = recordsIn(new TextDecoder().decode(bytesIn(file)).trimEnd(), ',') ?? [];
  if (!header) return undefined;
  const hasEnded = (cells: string[]): boolean => /^(finished|steady)$/.test(cells[header.indexOf('status')]);
  const rows = all.filter(hasEnded);
  if (rows.length === 0) throw new ShocklineError(`${file.name}: has no run that has reached its end.`);
  if (rows.length < all.length)
    warn(
      `${file.name}: leaving out ${all.length - rows.length} of its ${all.length} runs, as failed or unfinished.`,
    );
  const isNumber = (cell: string): boolean => cell === 'NaN' || !Number.isNaN(Number(cell));
  const places = [...header.keys()].filter(
    (place) => rows.some((cells) => cells[place]) && rows.every((cells) => isNumber(cells[place])),
  );
  return {
    names: places.map((place) => header[place]),
    columns: places.map((place) => Float64Array.from(rows, (cells) => Number(cells[place] || Number.NaN))),
    lines: all.flatMap((cells, i) => (hasEnded(cells) ? i + 2 : [])),
  };
}

export function writeTable(directory: string, rows: readonly Row[]): void {
  const columns = sweepColumnsOf(rows);
  const lines = [
    columns.map(({ name }) => name),
    ...rows.map((_, i) => columns.map(({ cells }) => cells[i])),
  ];
  writeAtomically(join(directory, TABLE_FILE), [
    lines.map((line) => `${line.map(csvCell).join()}\n`).join(''),
  ]);
}
