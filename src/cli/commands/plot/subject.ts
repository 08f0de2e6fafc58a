/** What a plot shows, wherever that comes from, and what its runs and tables are called. */
import { basename, resolve } from 'node:path';
import { quote, ShocklineError } from '../../../errors.js';
import { parseTable } from '../../../formats/table.js';
import { requiredAt } from '../../../node/files.js';
import { distinct, type Series } from '../../../plot/overlay.js';
import { type NamedTable, referenceSections } from '../../../plot/tables.js';
import { numbersOfSweep } from '../../../studies/sweeps/table.js';
import { warn } from '../../terminal/print.js';
import type { PlotFlags } from './options.js';

export interface NamedPath {
  readonly path: string;
  /** A run that is drawn alone needs none. */
  readonly label?: string;
}

export interface PlotSubject {
  /** For each picture. */
  readonly frames: readonly Series[][];
  /** The first run's folder. */
  readonly directory: string;
  /** All variables that could be drawn. */
  readonly known: readonly string[];
  /** An axis's own name, for another that it goes by. */
  axisNamed(name: string): string;
}

export function tableAt(path: string, remedy: string): NamedTable {
  const file = requiredAt(path, remedy);
  return { ...(numbersOfSweep(file, warn) ?? parseTable(file)), file: path };
}

/** The runs, and then the tables. Unless `--labels` names them, each has the name of its file. */
export function labelled(
  paths: readonly string[],
  { labels = [], reference = [], exact }: PlotFlags,
): NamedPath[] {
  const all = [...paths, ...reference];
  if (![0, paths.length, all.length].includes(labels.length)) {
    const more = reference.length > 0 ? `, or ${all.length} with the tables` : '';
    throw new ShocklineError(
      `--labels has ${labels.length}, but needs ${paths.length}, one for each run${more}. Write a comma within a label as \\, in quotes.`,
    );
  }
  const short = all.map((path) =>
    basename(resolve(path)).replace(/\.(out|m?[jt]s|csv|tsv|txt|dat|bin|nc|vtr|npy)$/, ''),
  );
  const isShared = (list: readonly string[], i: number): boolean =>
    list.some((name, k) => k !== i && name === list[i]);
  const names = all.map((path, i) => labels[i] ?? (isShared(short, i) ? path : short[i]));
  const repeated = names.find((_, i) => isShared(names, i));
  if (repeated !== undefined)
    throw new ShocklineError(
      `${quote(repeated)} is given twice, so the legend could not tell the two apart.`,
    );
  const isAlone = all.length === 1 && labels.length === 0 && !exact;
  return all.map((path, i) => ({ path, label: isAlone ? undefined : names[i] }));
}

export function referenceEntries(
  tables: readonly NamedPath[],
  { frames: [entries], known }: PlotSubject,
  flags: PlotFlags,
): Series[] {
  const drawn = {
    axis: entries[0].section.axes[0].name,
    variables: distinct(entries.map(({ panel }) => panel)),
    known,
  };
  return tables.flatMap(({ path, label }) =>
    referenceSections(tableAt(path, '--reference names it.'), drawn, flags.referenceColumns).map(
      (section): Series => ({ kind: 'reference', source: label, panel: section.name, section }),
    ),
  );
}
