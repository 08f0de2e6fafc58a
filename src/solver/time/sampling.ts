/** Samples a function of time all through a span of time, so that no step can pass over a pulse. */
import { isSame, numbersIn, sum, times } from '../../arrays.js';
import type { TimeFunction } from './time-functions.js';

/** Its multiples, less their whole parts, fall in step with no period. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
/** A sampling has about this many evaluations, but at least so many times. It is refined, where it must be, up to the last. */
const [USUAL_SAMPLES, FEWEST_SAMPLES, MOST_SAMPLES] = [2 ** 15, 2 ** 12, 2 ** 20];
/** Where nothing is seen to change, it looks this closely. */
const STILL_SAMPLES = 2 ** 18;
/** Of at most so many points, sampled at so many times, a function is followed at these few. */
const [CANDIDATES, COARSE_SAMPLES, MOST_POINTS] = [512, 128, 8];
/** A spike stands out from both its neighbours by this part of the range. */
const SPIKE = 0.25;

/** The numbers that are followed. A number that is not finite counts as zero, since a `select` may well discard it. */
export type Evaluator = (time: number) => number[];

export interface Sampling {
  readonly evaluate: Evaluator;
  /** In ascending order. */
  readonly times: Float64Array;
  /** For each number that varies, its place among the evaluator's results, and its values at the sampled times. */
  readonly series: readonly { readonly place: number; readonly values: Float64Array }[];
  /** Whether it has pulses that even the finest sampling meets only by chance. */
  readonly isTooFast: boolean;
}

const finite = (values: ArrayLike<number>): number[] =>
  times(values.length, (i) => (Number.isFinite(values[i]) ? values[i] : 0));

function timesIn(from: number, to: number, count: number): number[] {
  const shift = (k: number): number => (k % count ? 0.5 * ((k * k * GOLDEN_RATIO) % 1) - 0.25 : 0);
  return times(count + 1, (k) => from + ((to - from) * (k + shift(k))) / count);
}

const spread = <T>(list: readonly T[], most: number): T[] =>
  list.length <= most ? [...list] : times(most, (k) => list[Math.floor(((k + 0.5) * list.length) / most)]);

/** What a series has in common with its multiples, or nothing if it is constant. */
function signatureOf(series: readonly number[]): string | undefined {
  const changes = series.map((value) => value - series[0]);
  const largest = changes.reduce((most, change) => (Math.abs(change) > Math.abs(most) ? change : most));
  const checksum = sum(changes.map((change, k) => (change / largest) * ((k * GOLDEN_RATIO) % 1)));
  return largest === 0 ? undefined : checksum.toPrecision(5);
}

/** Points at which a function varies in different ways. */
function pointsOf({ points, at }: TimeFunction, from: number, to: number): number[] {
  if (points === 1) return [0];
  const candidates = times(Math.min(points, CANDIDATES), (k) =>
    points > CANDIDATES ? Math.floor(points * ((k * GOLDEN_RATIO) % 1)) : k,
  );
  const [coarse, seen] = [timesIn(from, to, COARSE_SAMPLES), new Set<string | undefined>([undefined])];
  const distinct = candidates.filter((point) => {
    const [rows, before] = [coarse.map((time) => finite(at(time, point))), seen.size];
    for (const i of rows[0].keys()) seen.add(signatureOf(rows.map((row) => row[i])));
    return seen.size > before;
  });
  return spread(distinct.length > 0 ? distinct : candidates, MOST_POINTS);
}

/** The times just before and after each event. */
function eventTimes({ events }: TimeFunction, from: number, to: number): number[] {
  if (!events?.(from).length) return [];
  const coarse = timesIn(from, to, COARSE_SAMPLES);
  const signs = coarse.map((time) => numbersIn(events(time)).map((value) => value > 0));
  return signs.slice(1).flatMap((row, k) =>
    row.flatMap((sign, i) => {
      if (sign === signs[k][i]) return [];
      let [before, after] = [coarse[k], coarse[k + 1]];
      for (let halving = 0; halving < 40; halving++) {
        const middle = (before + after) / 2;
        if (events(middle)[i] > 0 === sign) after = middle;
        else before = middle;
      }
      return [before, after];
    }),
  );
}

function sampled(evaluate: Evaluator, at: readonly number[]): Sampling['series'] {
  const first = evaluate(at[0]);
  const all: (Float64Array | undefined)[] = first.map(() => undefined);
  for (const [k, time] of at.entries())
    evaluate(time).forEach((value, i) => {
      if (value !== first[i]) all[i] ??= new Float64Array(at.length).fill(first[i]);
      if (all[i]) all[i][k] = value;
    });
  return all.flatMap((values, place) => (values ? { place, values } : []));
}

/** Whether more than one sample has met something that its neighbours have not. */
function hasSpikes(values: Float64Array, isEvent: (k: number) => boolean): boolean {
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  const least = Math.max(SPIKE * range, 1e-9 * Math.abs(values[0]));
  const isSpike = (value: number, k: number): boolean => {
    const [rise, fall] = [value - values[k - 1], value - values[k + 1]];
    return (Math.min(rise, fall) > least || Math.max(rise, fall) < -least) && !isEvent(k);
  };
  return values.filter(isSpike).length > 1;
}

export function samplingOf(source: TimeFunction, from: number, to: number): Sampling {
  // Random numbers have no pattern that steps could follow.
  const isRepeatable = (point: number): boolean =>
    timesIn(from, to, 8).every((time) =>
      isSame(finite(source.at(time, point)), finite(source.at(time, point))),
    );
  const points = pointsOf(source, from, to).filter(isRepeatable);
  const evaluate: Evaluator = (time) => points.flatMap((point) => finite(source.at(time, point)));
  const events = new Set(eventTimes(source, from, to));
  const width = evaluate(from).length;
  const cost = Math.max(points.length, width / 8);
  for (let count = Math.max(FEWEST_SAMPLES, Math.ceil(USUAL_SAMPLES / cost)); ; count *= 4) {
    if (width === 0) return { evaluate, times: new Float64Array(), series: [], isTooFast: false };
    const at = [...timesIn(from, to, count), ...events].sort((a, b) => a - b);
    const series = sampled(evaluate, at);
    const isTooFast = series.some(({ values }) => hasSpikes(values, (k) => events.has(at[k])));
    const looksCloser =
      series.length === 0
        ? 4 * count * cost <= STILL_SAMPLES
        : isTooFast && 4 * count * Math.sqrt(cost) <= 2 * MOST_SAMPLES;
    if (!looksCloser) return { evaluate, times: Float64Array.from(at), series, isTooFast };
  }
}
