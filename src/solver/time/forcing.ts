/**
 * Resolves what varies in time. The host divides the time at *knots*, between which every function of time is as good as a polynomial
 * that the integrator gets right. Steps land on the knots as they do on outputs, so they also land on jumps and kinks.
 */

import { cached, countWhile, sum, times } from '../../arrays.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Setup } from '../../setup/setup.js';
import type { Tableau } from '../../spec/time/tableau.js';
import type { AdaptiveSteps } from '../../spec/time/timing.js';
import { type Sampling, samplingOf } from './sampling.js';
import { timeFunctionsOf } from './time-functions.js';

/** How far a function may be from a constant, a line or a parabola, as a part of its mean variation. */
const TOLERANCES = [1e-2, 1e-3, 4e-4];
/** What rounding may do to a function. The variation of its past counts as at least this part of the whole run's variation. */
const [NOISE, FAINTEST_PAST] = [1e-12, 1e-6];
/** Where else an interval is sampled, beside its ends and its middle. No period falls in step with these. */
const FRACTIONS = [Math.SQRT1_2 - 0.5, (3 - Math.sqrt(5)) / 2, Math.PI / 4];
/** The device may take a time for another that is this far away: as a part of the run, and in f32, of the time. */
const [UNCERTAINTY, F32_UNCERTAINTY] = [2 ** -34, 2 ** -22];
/** A jump is crossed in a step of this many uncertainties. So many crossings in a row are no jump. */
const [CROSSING, MOST_CROSSINGS] = [4, 12];

/** The usual value of a function, and its mean distance from that value. */
interface Spread {
  readonly base: number;
  readonly variation: number;
}

/** The degree, up to 2, of the polynomials in time that a method integrates exactly. */
function degreeOf({ stages, weights }: Tableau): number {
  const moment = (power: number): number => sum(stages.map((row, i) => weights[i] * sum(row) ** power));
  return countWhile([1, 2], (power) => Math.abs(moment(power) - 1 / (power + 1)) < 1e-6);
}

/** Of the first so many samples. */
function spreadOf(values: Float64Array, at: Float64Array, count: number): Spread {
  const some = Float64Array.from(times(255, (k) => values[Math.floor(((k + 0.5) * count) / 255)]));
  const base = some.sort()[127];
  let integral = 0;
  for (let k = 1; k < count; k++)
    integral += 0.5 * (Math.abs(values[k] - base) + Math.abs(values[k - 1] - base)) * (at[k] - at[k - 1]);
  return { base, variation: integral / (at[count - 1] - at[0]) || 0 };
}

/** How far a sampled function is from a polynomial between two times, over what is allowed. */
function misfitOf(
  { evaluate, series, times: at }: Sampling,
  spreads: readonly Spread[],
  from: number,
  to: number,
  degree: number,
): number {
  const [first, last] = [countWhile(at, (time) => time <= from), countWhile(at, (time) => time < to)];
  const fractions = [0, 0.5, 1, ...FRACTIONS];
  const rows = fractions.map((part) => evaluate(part === 1 ? to : from + part * (to - from)));
  let worst = 0;
  for (const [i, { place, values }] of series.entries()) {
    const [a, middle, b] = rows.map((row) => row[place]);
    const [slope, bend] = [degree > 0 ? b - a : 0, degree > 1 ? 4 * middle - 2 * (a + b) : 0];
    const errorAt = (part: number, value: number): number =>
      Math.abs(value - a - part * (slope + (1 - part) * bend));
    let error = Math.max(...fractions.map((part, k) => errorAt(part, rows[k][place])));
    for (let k = first; k < last; k++)
      error = Math.max(error, errorAt((at[k] - from) / (to - from), values[k]));
    const { base, variation } = spreads[i];
    const here = Math.min(...[a, middle, b].map((value) => Math.abs(value - base)));
    const allowed = TOLERANCES[degree] * (variation + here) + NOISE * Math.abs(middle);
    if (error > 0) worst = Math.max(worst, error / allowed);
  }
  return worst;
}

/** The spreads of a function up to about the next output. */
function spreadsUntil({ series, times: at }: Sampling, stop: number, known: Map<number, Spread[]>): Spread[] {
  const past = countWhile(at, (time) => time <= stop);
  const count = Math.min(at.length, 2 ** Math.ceil(Math.log2(past + 1)));
  return cached(known, count, () =>
    series.map(({ values }) => {
      const [{ base, variation }, whole] = [count, at.length].map((one) => spreadOf(values, at, one));
      return { base, variation: Math.max(variation, FAINTEST_PAST * whole.variation) };
    }),
  );
}

/** The first knot after a time, which is at most the next output. Or else why there is none. */
export type KnotFinder = (time: number, stop: number) => number | string;

/** For a member of a batch, if anything in its case varies in time. */
export function knotFinderOf(space: Workspace, setup: Setup): KnotFinder | null {
  const functions = timeFunctionsOf(space, setup);
  if (functions.length === 0) return null;
  const { start, end, isLimited } = setup.timing as AdaptiveSteps;
  const { longestStep } = setup.spec.words;
  const [degree, isF32] = [degreeOf(setup.tableau), space.target.precision === 'f32'];
  const uncertaintyAt = (at: number): number =>
    UNCERTAINTY * (end - start) + (isF32 ? F32_UNCERTAINTY * at : 0);
  /** For each span as long as the run: only a caller that steps on past the end needs more than the first. */
  const spans = new Map<number, { sampling: Sampling; spreads: Map<number, Spread[]> }[]>();

  return (time, stop) => {
    const span = Math.floor((time - start) / (end - start));
    const [from, to] = [span, span + 1].map((count) => (count === 1 ? end : start + count * (end - start)));
    const all = cached(spans, span, () =>
      functions.map((source) => ({ sampling: samplingOf(source, from, to), spreads: new Map() })),
    );
    if (!isLimited && all.some(({ sampling }) => sampling.isTooFast))
      return `a source or a boundary changes so fast, or so briefly, that steps cannot find all it does. Set ${longestStep} to a part of its shortest change.`;

    const fits = all.filter(({ sampling }) => sampling.series.length > 0 && !sampling.isTooFast);
    const past = fits.map(({ sampling, spreads }) => spreadsUntil(sampling, stop, spreads));
    const misfit = (a: number, b: number): number => {
      const [low, high] = [Math.max(from, a - uncertaintyAt(a)), Math.min(to, b + uncertaintyAt(b))];
      return Math.max(0, ...fits.map(({ sampling }, i) => misfitOf(sampling, past[i], low, high, degree)));
    };
    const last = to > time ? Math.min(stop, to) : stop;
    const crossing = CROSSING * uncertaintyAt(time);
    const guess = (end - start) / Math.max(1, ...fits.map(({ sampling }) => sampling.times.length));
    const knot = furthest(time, last, guess, uncertaintyAt(time), (b) => misfit(time, b));
    if (knot > time + crossing || knot === last) return knot;
    const isUnresolved = (k: number): boolean =>
      time + (k + 1) * crossing < to && misfit(time + k * crossing, time + (k + 1) * crossing) > 1;
    if (isLimited || !times(MOST_CROSSINGS, isUnresolved).every(Boolean))
      return Math.min(last, time + crossing);
    const remedy = isF32 ? 'Use --precision mixed or f64.' : `Make the run shorter, or set ${longestStep}.`;
    return `a source or a boundary changes within ${crossing.toPrecision(2)}, which this run cannot tell apart in its time. ${remedy}`;
  };
}

/** About the last time, up to `last`, at which a misfit is at most 1. Next to a jump, it is found to within `uncertainty`. */
function furthest(
  time: number,
  last: number,
  guess: number,
  uncertainty: number,
  misfit: (to: number) => number,
): number {
  let [good, bad, worst] = [time, Infinity, 0];
  while (good < last && bad - good > uncertainty && !(worst > 0.5 && bad - good < 0.25 * (good - time))) {
    const trial =
      bad < Infinity ? (good + bad) / 2 : Math.min(last, time + Math.max(guess, 4 * (good - time)));
    const found = misfit(trial);
    if (found <= 1) [good, worst] = [trial, found];
    else bad = trial;
  }
  return good;
}
