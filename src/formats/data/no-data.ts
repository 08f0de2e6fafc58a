/** Finds the numbers that stand for "no data" in a file that does not declare them, such as -9999. */
import { denseStrides } from '../../arrays.js';
import type { Samples } from './interpolant.js';

/** Compared in f32, in which many files store them. */
const USUAL_MARKS = new Set(
  [
    ...[-99, -99.9, -99.99, -999, -999.25, -999.9, -999.99, -9999.9, -9999.99, -99999.9],
    ...[9999, 99999, 999999, 9999999, 32767, 2 ** 31].flatMap((mark) => [mark, -mark]),
    ...[-32768, 65535, 2 ** 32],
  ].map(Math.fround),
);

/** The largest magnitude, if it is so far beyond all others that it is a mark, such as 1e20 or 3.4e38. */
function hugeMark(values: Float64Array): number | undefined {
  let [most, next] = [-1, -1];
  for (const value of values) {
    const size = Math.abs(value);
    if (size > most && size < Infinity) [most, next] = [size, most];
    else if (size > next && size < most) next = size;
  }
  return most >= (next < 0 ? 1e36 : Math.max(1e20, 1e9 * next)) ? most : undefined;
}

/**
 * The suspected numbers that are marks. The ocean has true depths of 9999 m, so a mark must stand out:
 * the step from it to a neighbour is higher than any step between other values, or the array holds nothing else.
 */
export function marksAmong(
  values: Float64Array,
  size: readonly number[],
  isSuspect: (value: number) => boolean,
): number[] {
  if (!values.some(isSuspect)) return [];
  const suspected = new Uint8Array(values.length).map((_, i) => Number(isSuspect(values[i])));
  const suspects = [...new Set(values.filter(isSuspect))];
  if (values.every((value, i) => suspected[i] || Number.isNaN(value))) return suspects;
  const cliffs = new Map<number, number>();
  let highest = 0;
  for (const [axis, stride] of denseStrides(size).entries())
    for (let i = 0; i < values.length; i++) {
      if (Math.floor(i / stride) % size[axis] === 0) continue;
      const step = Math.abs(values[i] - values[i - stride]);
      if (!Number.isFinite(step) || (suspected[i] && suspected[i - stride])) continue;
      const suspect = suspected[i] ? values[i] : suspected[i - stride] ? values[i - stride] : undefined;
      if (suspect === undefined) highest = Math.max(highest, step);
      else cliffs.set(suspect, Math.max(cliffs.get(suspect) ?? 0, step));
    }
  return suspects.filter((mark) => (cliffs.get(mark) ?? Infinity) > Math.max(highest, 0.1 * Math.abs(mark)));
}

/** Puts NaN in place of the user's marks, or else of the usual marks. */
export function withoutMarks(samples: Samples, missing?: number | readonly number[]): Samples {
  const size = samples.grid.map((x) => x.length);
  const marks = samples.columns.map((values) => {
    if (missing !== undefined) return [missing].flat().flatMap((mark) => [mark, Math.fround(mark)]);
    const huge = hugeMark(values);
    const isSuspect = (value: number): boolean =>
      USUAL_MARKS.has(Math.fround(value)) || Math.abs(value) === huge;
    return marksAmong(values, size, isSuspect);
  });
  const columns = samples.columns.map((values, c) =>
    marks[c].length > 0 ? values.map((value) => (marks[c].includes(value) ? Number.NaN : value)) : values,
  );
  return { ...samples, columns, marks: missing === undefined ? marks : undefined };
}
