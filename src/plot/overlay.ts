/** Gathers the sections of several runs, exact solutions and tables into panels, with their labels and pens. */

import { group } from 'd3-array';
import { isSame } from '../arrays.js';
import type { Style } from './panel.js';
import {
  BLACK_PEN,
  type Layer,
  linePen,
  type Panel,
  type Pen,
  type Picture,
  pointPen,
  referencePen,
} from './panel.js';
import type { Section } from './section.js';

export interface Series {
  readonly kind: 'run' | 'exact' | 'reference';
  /** The name of the run or the table, if the legend needs it. */
  readonly source?: string;
  /** For an exact solution: the name of its run. */
  readonly run?: string;
  /** The name of its panel. */
  readonly panel: string;
  /** Its `cuts` have its time too. */
  readonly section: Section;
}

export const distinct = <T>(list: readonly T[]): T[] => [...new Set(list)];

/** What tells an entry from the others. Of "density at 0.5" in the panel "density", that is "at 0.5". */
function labelOf(
  { source, panel, section }: Series,
  entries: readonly Series[],
  shared: readonly string[],
): string {
  const { name, cuts } = section;
  const names = distinct(entries.flatMap((other) => (other.panel === panel ? other.section.name : [])));
  const own = name.startsWith(`${panel} `) ? name.slice(panel.length + 1) : names.length > 1 ? name : '';
  return [source, own, ...cuts.filter((note) => !shared.includes(note))].filter(Boolean).join(', ');
}

/** What holds for all runs goes into the notes, and what holds only for some into their labels. */
export function overlayOf(given: readonly Series[], { points, onePanel, fill = true }: Style): Picture {
  const joined = distinct(given.map(({ panel }) => panel)).join(', ');
  const entries = onePanel ? given.map((entry) => ({ ...entry, panel: joined })) : given;
  const runs = entries.filter(({ kind }) => kind === 'run');
  const notes = runs[0].section.cuts.filter((note) =>
    runs.every(({ section }) => section.cuts.includes(note)),
  );
  const labels = entries.map((entry) => labelOf(entry, entries, notes));
  const labelsOf = (kind: Series['kind']): string[] =>
    distinct(labels.filter((_, i) => entries[i].kind === kind));
  // The exact solution has the solid line.
  const skipped = labelsOf('exact').length > 0 ? 1 : 0;
  const numberOf = (entry: Series): number => labelsOf(entry.kind).indexOf(labels[entries.indexOf(entry)]);
  const runOf = ({ run, section: { name, cuts } }: Series): Series =>
    runs.find(
      ({ source, section }) => source === run && section.name === name && isSame(section.cuts, cuts),
    ) ?? runs[0];
  const pens: Record<Series['kind'], (entry: Series) => Pen> = {
    run: (entry) => (points ? pointPen(numberOf(entry)) : linePen(numberOf(entry), skipped)),
    exact: (entry) =>
      labelsOf('exact').length > 1 ? { ...BLACK_PEN, colour: pens.run(runOf(entry)).colour } : BLACK_PEN,
    reference: (entry) => referencePen(numberOf(entry), entry.section),
  };
  const layers = entries.map(
    (entry, i): Layer => ({ ...entry.section, pen: pens[entry.kind](entry), label: labels[i] }),
  );
  const groups = group(layers, (_, i) => entries[i].panel);
  // Only contours can share a panel.
  const isPainted = layers[0].axes.length > 1 && fill;
  const panels = [...groups].flatMap(([name, own]): Panel[] =>
    isPainted
      ? own.map(({ label, ...layer }) => ({ name, title: label, layers: [layer] }))
      : [{ name, layers: own }],
  );
  return { panels, notes };
}
