/** The points of a problem's axes, which may be stretched. */
import * as v from 'valibot';
import { numbersIn, sum, times } from '../../arrays.js';
import { CaseError, Fault, type Notify } from '../../errors.js';
import {
  type Entries,
  entries,
  isAbsent,
  maybe,
  oneOrMore,
  parse,
  shaped,
  shown,
  unless,
} from '../../input/entries.js';
import { acceptNumber, numberIn } from '../../input/options.js';

type Interval = readonly [number, number];

/** Rises as `s` goes evenly from 0 to 1. Its values are scaled onto the axis's interval. */
export type Mapping = (s: number, interval: Interval) => number;

/** A mapping, or the list of the faces of the cells. */
export type Stretching = Mapping | ArrayLike<number>;

const OPTIONS = {
  /** The coordinates at which the cells are finest, such as those of walls. */
  at: maybe(oneOrMore(numberIn())),
  /** An interval that has the finest cells throughout, such as the one round a body. */
  over: maybe(
    shaped<Interval>(
      'an interval, as in [-1, 1]',
      (span) => Array.isArray(span) && span.length === 2 && span.every(Number.isFinite) && span[0] <= span[1],
    ),
  ),
  /** How many times as wide as the finest cells the widest are. */
  ratio: v.pipe(
    unless(isAbsent, 'is missing. Give the ratio of the widest cell to the finest.'),
    numberIn({ least: 1, most: 1e9 }),
  ),
};

const CLUSTERING = v.pipe(
  entries(OPTIONS, { wanted: 'given an object such as { at: 0, ratio: 20 }' }),
  v.check(
    ({ at = [], over }) => [at].flat().length > 0 || Boolean(over),
    'needs "at" or "over", as in { at: 0, ratio: 20 }.',
  ),
);

/** Neighbouring cells whose widths differ by more spoil the schemes, which take the grid for smooth. */
const ABRUPT = 1.5;
const BISECTIONS = 60;

/** A cell's width is `sqrt(1 + (k d)^2)` times the least, at the distance d from the nearest place of clustering. */
export function clustered(given: Entries<typeof OPTIONS>): Mapping {
  const { at = [], over, ratio } = parse(CLUSTERING, given, 'clustered');
  const spans = [...[at].flat().map((x) => [x, x]), ...(over ? [over] : [])].sort(([a], [b]) => a - b);
  const distanceOf = (x: number): number =>
    Math.min(...spans.map(([from, to]) => Math.max(from - x, x - to, 0)));

  return (s, [low, high]) => {
    const outside = spans.find(([from, to]) => to < low || from > high);
    if (outside)
      throw new Fault(`clusters at ${outside[0]}, which is outside the domain's [${low}, ${high}].`);
    // Between these, the distance is linear.
    const kinks = spans.flatMap(([from, to]) => [from, to, ...spans.map(([other]) => (to + other) / 2)]);
    const ends = [low, ...kinks.filter((x) => x > low && x < high).sort((a, b) => a - b), high];
    const k = Math.sqrt(ratio ** 2 - 1) / Math.max(...ends.map(distanceOf));
    const cellsBetween = (a: number, b: number): number =>
      k > 0 && distanceOf((a + b) / 2) > 0
        ? Math.abs(Math.asinh(k * distanceOf(b)) - Math.asinh(k * distanceOf(a))) / k
        : b - a;
    const cellsBelow = (x: number): number =>
      sum(ends.slice(1).map((end, i) => (x > ends[i] ? cellsBetween(ends[i], Math.min(x, end)) : 0)));
    const wanted = s * cellsBelow(high);
    let [below, above] = [low, high];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (below + above) / 2;
      [below, above] = cellsBelow(middle) < wanted ? [middle, above] : [below, middle];
    }
    return above;
  };
}

function mappedPoints(mapping: Mapping, [low, high]: Interval, count: number): number[] {
  const values = times(2 * count + 1, (k) => {
    const value = mapping(k / (2 * count), [low, high]);
    if (Number.isFinite(value)) return value;
    throw new Fault(`gives ${shown(value)} at s = ${k / (2 * count)}, but must give a finite number.`);
  });
  const [first, last] = [values[0], values[2 * count]];
  const wrong = values.findIndex((value, k) => k > 0 && value <= values[k - 1]);
  if (wrong > 0)
    throw new Fault(`must rise as s goes from 0 to 1, but does not at s = ${wrong / (2 * count)}.`);
  return times(count, (i) => low + ((high - low) * (values[2 * i + 1] - first)) / (last - first));
}

function listedPoints(list: ArrayLike<number>, [low, high]: Interval, count: number): number[] {
  const faces = numbersIn(list).map((face) => acceptNumber(face, 'a face'));
  const wrong = faces.findIndex((face, i) => i > 0 && face <= faces[i - 1]);
  if (wrong > 0) throw new Fault(`the faces must increase, but ${faces[wrong]} follows ${faces[wrong - 1]}.`);
  const [first, last] = [faces[0], faces[faces.length - 1]];
  if (!(Math.abs(first - low) + Math.abs(last - high) <= 1e-6 * (high - low))) {
    const problem = `runs from ${first} to ${last}, but the domain from ${low} to ${high}.`;
    throw new Fault(`${problem} List the faces of the cells, with both ends, and not their centres.`);
  }
  if (faces.length !== count + 1) {
    const problem = `lists the faces of ${faces.length - 1} cells, but the axis has ${count}.`;
    throw new Fault(`${problem} Change cells, or give a function, which serves any number.`);
  }
  return times(count, (i) => (faces[i] + faces[i + 1]) / 2);
}

/** The solver puts faces halfway between points. So the outermost points move a little, to keep the domain's ends. */
export function stretchedPoints(given: Stretching, interval: Interval, count: number): Float64Array {
  if (count < 4) throw new CaseError('cells', `a stretched axis needs at least 4 cells, not ${count}.`);
  const x =
    typeof given === 'function' ? mappedPoints(given, interval, count) : listedPoints(given, interval, count);
  x[0] = (2 * interval[0] + x[1]) / 3;
  x[count - 1] = (2 * interval[1] + x[count - 2]) / 3;
  return Float64Array.from(x);
}

export function warnOfJumps(x: Float64Array, isPeriodic: boolean, warn: Notify): void {
  const seam = Math.abs(Math.log((x[1] - x[0]) / (x[x.length - 1] - x[x.length - 2])));
  if (isPeriodic && seam > Math.log(ABRUPT))
    warn(
      `the spacing changes by a factor of ${Math.exp(seam).toPrecision(2)} across the periodic sides, which costs accuracy. Stretch both ends alike.`,
    );
  const ratios = times(x.length - 2, (i) => Math.abs(Math.log((x[i + 2] - x[i + 1]) / (x[i + 1] - x[i]))));
  const worst = ratios.reduce((most, ratio, i) => (ratio > ratios[most] ? i : most), 0);
  if (!(ratios[worst] > Math.log(ABRUPT))) return;
  const [factor, place] = [Math.exp(ratios[worst]).toPrecision(2), Number(x[worst + 1].toPrecision(4))];
  warn(
    `the spacing changes by a factor of ${factor} at ${place}, which costs accuracy. Stretch more gently.`,
  );
}
