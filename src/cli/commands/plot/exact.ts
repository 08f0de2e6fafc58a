/** The exact solutions of some runs, cut as the runs' own solutions are. */

import { isDeepStrictEqual } from 'node:util';
import { isSame } from '../../../arrays.js';
import { ShocklineError } from '../../../errors.js';
import { type Described, quantitiesOf, quantityOf } from '../../../formats/described.js';
import { readings } from '../../../physics/fluids/measures.js';
import { nearestPoint, spacingAt } from '../../../plot/axes.js';
import type { LineEnds } from '../../../plot/line-cut.js';
import { cutsAround, lineSection, pathOf } from '../../../plot/line-cut.js';
import { distinct, type Series } from '../../../plot/overlay.js';
import { axesLeft, type Section, type Slice, variableCalled } from '../../../plot/section.js';
import { curveOf } from '../../../plot/tables.js';
import { warn } from '../../terminal/print.js';
import type { ExactSource } from './exact-source.js';

/** A solution that is drawn, with its exact solution. */
export interface Compared {
  readonly label?: string;
  readonly data: Described;
  /** The sections of the run, with their times. */
  readonly sections: readonly Section[];
  readonly source: ExactSource;
  /** How the run is cut. It has only the slices along its own axes. */
  readonly slice: Slice;
  readonly line?: LineEnds;
}

/** A curve has at least this many points, so that a jump looks vertical. */
const FEWEST_POINTS = 2000;
/** Derivatives are differences over this part of a cell. */
const STEP = 1e-3;

function refined(x: Float64Array): Float64Array {
  const parts = Math.ceil(FEWEST_POINTS / x.length);
  return new Float64Array((x.length - 1) * parts + 1).map((_, k) => {
    const [i, part] = [Math.floor(k / parts), (k % parts) / parts];
    return part ? x[i] + part * (x[i + 1] - x[i]) : x[i];
  });
}

/** Each value comes from the middle of a tiny grid of its own, so nothing is interpolated, and derivatives are known too. */
function curvesOf({ on }: ExactSource, { data, sections, slice, line }: Compared): Section[] {
  const { grid } = data;
  const [[axis], wall] = [sections[0].axes, sections[0].wall];
  const cuts = cutsAround(data, slice, line);
  const pointAt = line ? pathOf(axesLeft(data, cuts), line).pointAt : (place: number): number[] => [place];
  const x = refined(axis.x);
  const atPoints = readings(data.variables, data.medium, grid.length);
  const offsets = sections.every(({ name }) => atPoints.has(variableCalled(name, data))) ? [0] : [-1, 0, 1];
  const around = Array.from(x, (place) => {
    if (wall && wall[nearestPoint(axis.x, place)] <= 0) return undefined;
    const within = pointAt(place);
    const tiny = grid.map((own, a) => {
      const centre = cuts[a] === undefined ? (within.shift() as number) : own[cuts[a]];
      const step = STEP * (spacingAt(own, nearestPoint(own, centre)) || 1);
      return Float64Array.from(offsets, (offset) => centre + offset * step);
    });
    return on(tiny);
  });
  const known = quantitiesOf(around.find(Boolean) ?? data);
  const middle = (offsets.length ** grid.length - 1) / 2;
  return sections.flatMap((section) => {
    const name = variableCalled(section.name, data);
    if (!known.includes(name)) return [];
    const valueIn = (tiny: Described): number =>
      atPoints.get(name)?.(tiny.values.subarray(middle * tiny.nvars)) ?? quantityOf(tiny, name)[middle];
    const values = Float64Array.from(around, (tiny) => (tiny ? valueIn(tiny) : Number.NaN));
    const curve = curveOf(section.name, axis.name, x, values);
    return { ...curve, wall: wall && x.map((_, i) => (around[i] ? 1 : -1)), cuts: section.cuts };
  });
}

function sectionsLike(source: ExactSource, run: Compared): Section[] {
  const { data, sections, slice, line } = run;
  if (source.isFunction && sections[0].axes.length === 1) return curvesOf(source, run);
  const exact = source.on(data.grid, data.iblank);
  return sections
    .filter(({ name }) => quantitiesOf(exact).includes(variableCalled(name, data)))
    .map((own) => ({ ...own, values: lineSection(exact, own.name, slice, line).values, spread: undefined }));
}

/** The exact solution of one run in one picture. */
export interface Exact {
  readonly label?: string;
  readonly sections: readonly Section[];
  /** Whether a finer run in the picture has the same. */
  readonly isShared: boolean;
}

export function exactsOf(runs: readonly Compared[]): Exact[] {
  const found = new Map<Compared, Exact>();
  for (const run of runs.toSorted((a, b) => b.data.values.length - a.data.values.length)) {
    const own = sectionsLike(run.source, run);
    const lacking = run.sections.filter(({ name }) => !own.some((section) => section.name === name));
    const problem = `the exact solution does not give ${lacking.map(({ name }) => name).join(' or ')}.`;
    if (own.length === 0) throw new ShocklineError(`${problem} Choose another variable with -v.`);
    if (lacking.length > 0) warn(problem);
    const isShared = [...found].some(
      ([{ source }, other]) =>
        !other.isShared &&
        source.isFunction &&
        isSame(other.sections[0].cuts, own[0].cuts) &&
        isDeepStrictEqual(own, sectionsLike(source, run)),
    );
    found.set(run, { label: run.label, sections: own, isShared });
  }
  return runs.map((run) => found.get(run) as Exact);
}

/** The series of each picture. A solution that is shared in all pictures is left out. Where several remain, each is named after its run. */
export function exactEntries(frames: readonly (readonly Exact[])[]): Series[][] {
  const isNeeded = frames[0].map((_, i) => frames.some((exacts) => !exacts[i].isShared));
  return frames.map((exacts) => {
    const kept = exacts.filter((_, i) => isNeeded[i]);
    const areNamed = distinct(kept.map(({ label }) => label)).length > 1;
    return kept.flatMap(({ label, sections }) => {
      const source = areNamed ? `exact, ${label}` : 'exact';
      return sections.map(
        (section): Series => ({ kind: 'exact', run: label, source, panel: section.name, section }),
      );
    });
  });
}
