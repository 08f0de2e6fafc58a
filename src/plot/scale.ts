/** Linear and logarithmic scales, their ticks, and numbers as text. */
import { range as steps, tickStep, ticks } from 'd3-array';

export type Interval = readonly [number, number];

export interface Scale {
  readonly range: Interval;
  readonly log?: boolean;
}

export interface Ticks {
  readonly values: readonly number[];
  readonly labels: readonly string[];
  /** Shorter ticks without labels. */
  readonly minor: readonly number[];
}

/** Beyond this many decades, the ticks within them would run together. */
const MOST_DIVIDED_DECADES = 9;

export const canShow = (value: number, log?: boolean): boolean =>
  Number.isFinite(value) && (!log || value > 0);

/** From 0 at the low end to 1 at the high end, or NaN for a value that the scale cannot show. */
export function fractionOf({ range: [low, high], log }: Scale, value: number): number {
  if (!canShow(value, log)) return Number.NaN;
  return log
    ? (Math.log(value) - Math.log(low)) / (Math.log(high) - Math.log(low))
    : (value - low) / (high - low);
}

export const valueAt = ({ range: [low, high], log }: Scale, fraction: number): number =>
  log ? low ** (1 - fraction) * high ** fraction : low + fraction * (high - low);

/** The least and the greatest value that a scale can show. Without any, the range is empty. */
export function intervalOf(lists: readonly ArrayLike<number>[], log?: boolean): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      if (!canShow(values[i], log)) continue;
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
  }
  return [low, high];
}

/** A range that is empty, or that rounding alone explains, is widened. */
export function widened([low, high]: Interval, log?: boolean): Interval {
  if (high - low > 1e-12 * Math.abs(high)) return [low, high];
  if (low > high) return log ? [1, 10] : [-1, 1];
  const half = Math.abs(low) / 10 || 1;
  return [low - half, low + half];
}

const decadeOf = (value: number): number => Math.floor(Math.log10(Math.abs(value)) + 1e-12);

/** Turns `-2e-5` into `−2×10⁻⁵`. */
export function typeset(text: string): string {
  const [digits, exponent] = text.replace(/^-/, '−').split('e');
  if (exponent === undefined) return digits;
  const raised = `${Number(exponent)}`.replace(/./g, (mark) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(mark)] ?? '⁻');
  return `${digits}×10${raised}`;
}

/** Four digits, or as many more as tell a number from its neighbours a `spacing` away. What is zero but for rounding is 0. */
export function rounded(value: number, spacing: number = 0): number {
  if (Math.abs(value) <= 1e-6 * spacing) return 0;
  const digits = spacing > 0 ? decadeOf(value) - decadeOf(spacing) + 2 : 0;
  return Number(value.toPrecision(Math.min(Math.max(4, digits), 15)));
}

/** Whether two numbers are the same, to the four digits of a title. */
export const agree = (a: number, b: number): boolean =>
  Math.abs(a - b) <= 5e-4 * Math.max(Math.abs(a), Math.abs(b));

export const numberText = (value: number, spacing?: number): string => typeset(`${rounded(value, spacing)}`);

/** Round values, with as few digits as tell them apart. */
function linearTicks(range: Interval, wanted: number): Ticks {
  let count = wanted;
  while (ticks(...range, count).length < 2 && count < wanted + 5) count++;
  const [step, size] = [tickStep(...range, count), Math.max(...range.map(Math.abs))].map(decadeOf);
  const text = (value: number): string => {
    if (size >= -3 && size <= 5) return value.toFixed(Math.max(0, -step));
    return value === 0 ? '0' : value.toExponential(Math.max(0, decadeOf(value) - step));
  };
  const values = ticks(...range, count);
  return { values, labels: values.map((value) => typeset(text(value))), minor: [] };
}

function logTicks([low, high]: Interval, count: number): Ticks {
  const decades = steps(decadeOf(low), decadeOf(high) + 1);
  const multiples = (factors: readonly number[]): number[] =>
    decades
      .flatMap((decade) => factors.map((factor) => Number(`${factor}e${decade}`)))
      .filter((value) => value >= low * (1 - 1e-12) && value <= high * (1 + 1e-12));
  const powers = multiples([1]);
  const minor = decades.length <= MOST_DIVIDED_DECADES ? multiples(steps(1, 10)) : powers;
  if (powers.length >= 2) {
    const stride = Math.ceil(powers.length / (count + 2));
    const values = powers.filter((value) => decadeOf(value) % stride === 0);
    return { values, minor, labels: values.map((value) => typeset(value.toExponential(0)).slice(2)) };
  }
  const values = multiples([1, 2, 5]);
  if (values.length < 3) return linearTicks([low, high], count);
  const isPlain = low >= 1e-3 && high < 1e6;
  const labels = values.map((value) => typeset(isPlain ? `${value}` : value.toExponential(0)));
  return { values, minor, labels };
}

/** About `count` ticks, and at least two. */
export const ticksOf = ({ range, log }: Scale, count: number): Ticks =>
  (log ? logTicks : linearTicks)(range, Math.max(2, count));
