/** Chooses the solutions that a plot shows, and cuts their sections. */

import { min, minIndex } from 'd3-array';
import { rethrowing, ShocklineError } from '../../../errors.js';
import type { Described } from '../../../formats/described.js';
import { axisCalled, axisNamesOf } from '../../../plot/axes.js';
import type { LineEnds } from '../../../plot/line-cut.js';
import { lineSection } from '../../../plot/line-cut.js';
import { distinct, type Series } from '../../../plot/overlay.js';
import { agree, numberText, rounded } from '../../../plot/scale.js';
import { type Section, type Slice, usualVariables, variablesOf } from '../../../plot/section.js';
import type { Stored } from '../../../results/solutions.js';
import { warn } from '../../terminal/print.js';
import { storedSolutions } from '../stored.js';
import { type Compared, type Exact, exactEntries, exactsOf } from './exact.js';
import { checkKind, type PlotFlags } from './options.js';
import type { NamedPath, PlotSubject } from './subject.js';

interface Shown {
  readonly run: NamedPath;
  readonly stored: Stored;
  /** The least interval between the run's solutions. */
  readonly interval: number;
}

function intervalOf(solutions: readonly Stored[]): number {
  const gaps = solutions.slice(1).map(({ time }, i) => Number(time) - Number(solutions[i].time));
  return min(gaps.filter((gap) => gap > 0)) ?? 0;
}

function atTime(path: string, solutions: readonly Stored[], time: number): Stored {
  const times = solutions.map((stored) => stored.time ?? Number.NaN);
  if (times.some(Number.isNaN))
    throw new ShocklineError(`${path}: the times of its solutions are not known. Choose one with --frame.`);
  const [first, last] = [times[0], times[times.length - 1]];
  const nearest = minIndex(times, (own) => Math.abs(own - time));
  if (agree(times[nearest], time)) return solutions[nearest];
  if (time < first || time > last)
    throw new ShocklineError(
      `${path}: has no solution at t = ${time}. Its times run from ${rounded(first)} to ${rounded(last)}.`,
    );
  warn(
    `${path}: has no solution at t = ${time}, so the nearest is drawn, at t = ${rounded(times[nearest])}.`,
  );
  return solutions[nearest];
}

/** A solution by the number in its file's name, or if the names have no numbers, by its place. */
function numbered(path: string, solutions: readonly Stored[], number: number): Stored {
  const inNames = solutions.map(({ stem }) => Number(/_(\d{5,})$/.exec(stem)?.[1]));
  const numbers = inNames.some(Number.isNaN) ? [...solutions.keys()] : inNames;
  if (numbers.includes(number)) return solutions[numbers.indexOf(number)];
  throw new ShocklineError(
    `${path}: has no solution number ${number}. Its numbers run from ${numbers[0]} to ${numbers.at(-1)}.`,
  );
}

function chosenOf(path: string, solutions: readonly Stored[], { time, frame }: PlotFlags): Stored[] {
  if (time) return distinct(time.map((at) => atTime(path, solutions, at)));
  return frame ? distinct(frame.map((number) => numbered(path, solutions, number))) : solutions.slice(-1);
}

/** What each picture shows. */
function framesOf(runs: readonly NamedPath[], flags: PlotFlags, isAnimation: boolean): Shown[][] {
  const lists = runs.map((run) => {
    const solutions = storedSolutions(run.path);
    const interval = intervalOf(solutions);
    const chosen = isAnimation ? solutions : chosenOf(run.path, solutions, flags);
    return chosen.map((stored) => ({ run, stored, interval }));
  });
  const timesOf = (list: readonly Shown[]): number[] => list.map(({ stored }) => stored.time ?? 0);
  const first = timesOf(lists[0]);
  const odd = lists.find(
    (list) => list.length !== first.length || !timesOf(list).every((time, i) => agree(time, first[i])),
  );
  const problem = odd && `${odd[0].run.path} and ${runs[0].path} are not at the same times`;
  if (problem && isAnimation) throw new ShocklineError(`${problem}, so they cannot be animated together.`);
  if (problem && !flags.time) warn(`${problem}. To compare them at one time, give --time.`);
  return isAnimation ? first.map((_, i) => lists.map((list) => list[i])) : [lists.flat()];
}

/** Only the record tells that a run is in phase space. */
function described(stored: Stored): Described {
  const data = stored.read();
  return stored.record?.model === 'vlasov' ? { ...data, medium: { ...data.medium, family: 'vlasov' } } : data;
}

/** A section with its spread, if it has one: as a band about a line, or as a second map. */
function withSpread(data: Described, name: string, slice: Slice, line?: LineEnds): Section[] {
  const section = lineSection(data, name, slice, line);
  if (!data.spread || !data.variables.includes(name)) return [section];
  const spread = lineSection({ ...data, values: data.spread }, name, slice, line);
  if (section.axes.length === 1) return [{ ...section, spread: spread.values }];
  return [
    { ...section, name: `mean of ${name}` },
    { ...spread, name: `deviation of ${name}` },
  ];
}

/** Where there are several runs, an error names its run. */
function naming<T>({ path, label }: NamedPath, action: () => T): T {
  return rethrowing(
    (error) =>
      error instanceof ShocklineError && label ? new ShocklineError(`${path}: ${error.message}`) : error,
    action,
  );
}

export async function solutionSubject(
  runs: readonly NamedPath[],
  flags: PlotFlags,
  isAnimation: boolean,
): Promise<PlotSubject> {
  const { slice = {}, line } = flags;
  const shown = framesOf(runs, flags, isAnimation);
  const earliest = shown[0].filter(({ run }, i) => run !== shown[0][i - 1]?.run);
  const firsts = new Map(earliest.map(({ stored }) => [stored, described(stored)]));
  const [first] = firsts.values();
  // A run ignores a slice along an axis that only other runs have.
  const isNeeded = (data: Described, name: string): boolean =>
    axisCalled(name, data) >= 0 || [...firsts.values()].every((other) => axisCalled(name, other) < 0);
  const sliceOf = (data: Described): Slice =>
    Object.fromEntries(Object.entries(slice).filter(([name]) => isNeeded(data, name)));
  const usual = naming(runs[0], () => lineSection(first, first.variables[0], sliceOf(first), line));
  const axes = usual.axes.map(({ name }) => name);
  checkKind(flags, axes.length > 1);
  const variables = distinct(flags.variable ?? usualVariables(first, axes.length === 1));
  const [frames, exacts]: [Series[][], Exact[][]] = [[], []];
  for (const list of shown) {
    const [entries, compared]: [Series[], Compared[]] = [[], []];
    for (const [i, { run, stored, interval }] of list.entries()) {
      const data = firsts.get(stored) ?? described(stored);
      const own = sliceOf(data);
      const sections = naming(run, () => variables.flatMap((name) => withSpread(data, name, own, line)));
      const along = sections[0].axes.map(({ name }) => name);
      if (along.join() !== axes.join())
        throw new ShocklineError(
          `${run.path} would be drawn along ${along.join(' and ')}, but ${runs[0].path} along ${axes.join(' and ')}. Cut them alike with --slice or --line.`,
        );
      const isOneOfMany = list.some((other, k) => k !== i && other.run === run);
      const when =
        stored.time === undefined ? isOneOfMany && stored.stem : `t = ${numberText(stored.time, interval)}`;
      const timed = sections.map((section) => ({ ...section, cuts: section.cuts.concat(when || []) }));
      for (const section of timed)
        entries.push({ kind: 'run', source: run.label, panel: section.name, section });
      if (!flags.exact) continue;
      // It loads the importers, which no other plot needs.
      const { exactSourceOf } = await import('./exact-source.js');
      const source = await exactSourceOf(run.path, stored, data, flags.case);
      compared.push({ label: run.label, data, sections: timed, source, slice: own, line });
    }
    frames.push(entries);
    exacts.push(exactsOf(compared));
  }
  return {
    frames: exactEntries(exacts).map((entries, i) => [...frames[i], ...entries]),
    directory: shown[0][0].stored.directory,
    known: variablesOf(first),
    axisNamed: (name) => axisNamesOf(first)['xyzw'.indexOf(name)],
  };
}
