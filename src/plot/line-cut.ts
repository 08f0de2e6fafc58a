/** A variable along a straight line between two points, interpolated linearly along each axis. */

import { sum } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import type { Described } from '../formats/described.js';
import { interpolatorOn } from '../numerics/multilinear.js';
import { type Axis, checkWithin, nearestPoint, spacingAt } from './axes.js';
import { intervalOf, numberText } from './scale.js';
import type { Cuts } from './section.js';
import { cutsOf, type Section, type Slice, sectionAt } from './section.js';

/** Two points, with a coordinate for each axis that is not sliced. */
export type LineEnds = readonly [readonly number[], readonly number[]];

/** A line within a grid. */
interface LinePath {
  /** A coordinate if the line runs along its axis, and otherwise the distance. It has each crossing of a grid line. */
  readonly axis: Axis;
  readonly pointAt: (place: number) => number[];
  /** Where the line lies, as text. */
  readonly notes: readonly string[];
}

const clamped = (x: Float64Array, at: number): number => Math.max(x[0], Math.min(at, x[x.length - 1]));

/** Nothing is extrapolated: the route ends at the last grid points, and a line along an edge moves onto them. */
export function pathOf(axes: readonly Axis[], line: LineEnds): LinePath {
  const names = axes.map(({ name }) => name).join(',');
  if (line[0].length !== axes.length)
    throw new ShocklineError(
      `--line has ${line[0].length} coordinates for each point, but needs ${axes.length}: ${names}:${names}.`,
    );
  for (const point of line) for (const [a, axis] of axes.entries()) checkWithin(axis, point[a]);
  const moves = axes.map((_, a) => line[0][a] !== line[1][a]);
  const [from, to] = line.map((point) => point.map((at, a) => (moves[a] ? at : clamped(axes[a].x, at))));
  const pointOf = (fraction: number): number[] => from.map((at, a) => at + fraction * (to[a] - at));
  const isWithin = (fraction: number): boolean =>
    fraction >= 0 &&
    fraction <= 1 &&
    pointOf(fraction).every(
      (at, a) => Math.abs(at - clamped(axes[a].x, at)) <= 1e-12 * Math.abs(to[a] - from[a]),
    );
  const crossings = axes.flatMap(({ x }, a) =>
    moves[a] ? Array.from(x, (at) => (at - from[a]) / (to[a] - from[a])) : [],
  );
  const fractions = [0, 1, ...crossings]
    .filter(isWithin)
    .sort((a, b) => a - b)
    .filter((fraction, i, all) => i === 0 || fraction - all[i - 1] > 1e-12);
  if (fractions.length < 2)
    throw new ShocklineError('--line lies beyond the last points of the grid. Move it inwards.');
  const textOf = (at: number, a: number): string =>
    numberText(at, spacingAt(axes[a].x, nearestPoint(axes[a].x, at)));
  const along = moves.indexOf(true);
  if (along === moves.lastIndexOf(true)) {
    const x = Float64Array.from(fractions, (fraction) => pointOf(fraction)[along]).sort();
    return {
      axis: { name: axes[along].name, x, ends: intervalOf([[from[along], to[along]]]) },
      pointAt: (place) => from.with(along, place),
      notes: from.flatMap((at, a) => (a === along ? [] : `${axes[a].name} = ${textOf(at, a)}`)),
    };
  }
  const length = Math.hypot(...from.map((at, a) => to[a] - at));
  const x = Float64Array.from(fractions, (fraction) => fraction * length);
  return {
    axis: { name: 'distance', x, ends: [0, length] },
    pointAt: (place) => pointOf(place / length),
    notes: [`from (${from.map(textOf).join(', ')}) to (${to.map(textOf).join(', ')})`],
  };
}

/** A line with two coordinates lies in the plane that would be drawn without it. */
export const cutsAround = (data: Described, slice: Slice, line?: LineEnds): Cuts =>
  cutsOf(data, slice, Math.max(2, line?.[0].length ?? 0));

/** Without a line, it is the whole slice. A line has a gap wherever a value would come in part from inside a body. */
export function lineSection(data: Described, name: string, slice: Slice, line?: LineEnds): Section {
  const section = sectionAt(data, name, cutsAround(data, slice, line));
  if (!line) return section;
  const { axes, values, wall, cuts } = section;
  const { axis, pointAt, notes } = pathOf(axes, line);
  const { corners, weights, moveTo } = interpolatorOn(axes.map(({ x }) => x));
  const along = (combine: (points: number[]) => number): Float64Array =>
    axis.x.map((place) => combine([...corners.subarray(0, moveTo(pointAt(place)))]));
  return {
    name,
    axes: [axis],
    values: along((points) => sum(points.map((point, k) => weights[k] * values[point]))),
    wall: wall && along((points) => Math.min(...points.map((point) => wall[point]))),
    cuts: [...notes, ...cuts],
  };
}
