/** Dynamic mode decomposition (Schmid, 2010): a linear map from each sample to the next, within their leading directions. */

import { Matrix, QrDecomposition, solve } from 'ml-matrix';
import { sum, times } from '../../arrays.js';
import { interleaved } from '../../formats/described.js';
import {
  combined,
  coordinatesIn,
  difference,
  leadingBasis,
  meanOf,
  normOf,
  type Vectors,
} from '../../numerics/basis.js';
import { advanced, type Decomposition, type Span, stepped } from './dynamics.js';

/** Directions that are smaller than this fraction of the first hold only rounding. */
const ROUNDING = 1e-12;
/** The fractions of the largest sample up to which the first ones may count as rest. */
const REST = [ROUNDING, 1e-4, 1e-2, 0.1];
/** A linear map is kept if it reproduces its samples to this relative error. */
const GOOD_FIT = 0.1;

/** A stretch of time with one decomposition, or with one for each variable. */
export interface Window extends Span {
  /** The numbers in a sample. */
  readonly length: number;
  readonly parts: readonly Decomposition[];
}

const partOf = (state: Float64Array, part: number, parts: number): Float64Array =>
  parts === 1 ? state : new Float64Array(state.length / parts).map((_, i) => state[i * parts + part]);

/** For each direction, the combination of the samples that gives it best. */
function leastSquares(samples: Vectors, directions: Vectors): number[][] {
  if (directions.length === 0) return [];
  const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(
    samples.map((sample) => coordinatesIn(directions, sample)),
  );
  return solve(upperTriangularMatrix, orthogonalMatrix.transpose()).to2DArray();
}

/** The map that takes each leading direction to its image, in a basis. */
function operatorOf(leading: Vectors, images: Vectors, basis: Vectors): number[][] {
  if (leading.length === 0 || basis.length === 0) return basis.map(() => basis.map(() => 0));
  const across = (from: Vectors, to: Vectors): Matrix =>
    new Matrix(from.map((vector) => coordinatesIn(to, vector)));
  return across(basis, images).mmul(across(leading, basis)).to2DArray();
}

/** Exact DMD: the least-squares map from the leading directions, whose images are its basis (Tu and others, 2014). */
function linearFit(samples: Vectors, rank: number): Decomposition {
  const [before, after] = [samples.slice(0, -1), samples.slice(1)];
  const leading = leadingBasis(before, rank, ROUNDING).basis;
  if (leading.length === 0) return { basis: [], operator: [], start: [] };
  const images = leastSquares(before, leading).map((row) => combined(after, row, samples[0].length));
  const { basis } = leadingBasis(images, rank, ROUNDING);
  return { basis, operator: operatorOf(leading, images, basis), start: coordinatesIn(basis, samples[0]) };
}

/**
 * The fit of a map plus a constant to the samples from the onset on, which is that of a map to their differences from
 * the mean (Hirsh, Harris, Kutz and Brunton, 2020).
 */
function forcedFit(samples: Vectors, rank: number, onset: number, { time, interval }: Span): Decomposition {
  const first = samples[onset];
  // A single sample that moves is taken to stay.
  const moving = onset < samples.length - 1 ? samples.slice(onset) : [first, first];
  const [before, after] = [moving.slice(0, -1), moving.slice(1)];
  const [from, to] = [before, after].map(meanOf);
  const centred = before.map((sample) => difference(sample, from));
  const found = leadingBasis(centred, rank, ROUNDING);
  const noise = ROUNDING * normOf(from) * Math.sqrt(before.length);
  const leading = found.basis.filter((_, k) => found.sizes[k] > noise);
  const images = leastSquares(centred, leading).map((row) => {
    const mean = sum(row) / row.length;
    const weights = row.map((weight) => weight - mean);
    return combined(after, weights, first.length);
  });
  const directions = [...images, first, to].map((vector) =>
    combined([vector], [1 / (normOf(vector) || 1)], vector.length),
  );
  const { basis } = leadingBasis(directions, directions.length, ROUNDING);
  const operator = operatorOf(leading, images, basis);
  const start = coordinatesIn(basis, samples[0]);
  const carried = stepped(operator, start, onset);
  const mapped = combined(images, coordinatesIn(leading, from), first.length);
  const forcing = {
    time: time + (onset - 1) * interval,
    first: coordinatesIn(basis, first).map((value, k) => value - carried[k]),
    constant: coordinatesIn(basis, difference(to, mapped)),
  };
  return { basis, operator, start, forcing };
}

/** How far a decomposition is from its samples, relative to their size. */
function misfitOf(fit: Decomposition, samples: Vectors, onset: number = 0): number {
  const { basis, operator, start, forcing } = fit;
  let coordinates = start;
  const squares = samples.map((sample, k) => {
    const added = k < onset ? undefined : k === onset ? forcing?.first : forcing?.constant;
    if (k > 0 && basis.length > 0) coordinates = stepped(operator, coordinates, 1, added);
    return normOf(difference(combined(basis, coordinates, sample.length), sample)) ** 2;
  });
  const misfit = Math.sqrt(sum(squares) / sum(samples.map((sample) => normOf(sample) ** 2)));
  return Number.isNaN(misfit) ? Infinity : misfit;
}

/** No linear map leaves zero. So samples that start at or near it get a forcing, from the onset that fits them best. */
export function decompose(
  samples: Vectors,
  rank: number,
  span: Span = { time: 0, interval: 1 },
): Decomposition {
  const sizes = samples.map(normOf);
  const largest = sizes.reduce((a, b) => Math.max(a, b));
  const onsets = REST.map((fraction) => sizes.findIndex((size) => size > fraction * largest));
  let best = linearFit(samples, rank);
  if (onsets.every((onset) => onset < 1)) return best;
  let least = sizes[0] > 0 ? misfitOf(best, samples) : undefined;
  if (least !== undefined && least <= GOOD_FIT) return best;
  for (const onset of new Set(onsets.map((onset) => Math.max(1, onset)))) {
    const forced = forcedFit(samples, rank, onset, span);
    const misfit = misfitOf(forced, samples, onset);
    if (least === undefined || misfit < least) [best, least] = [forced, misfit];
  }
  return best;
}

export function fitWindow(samples: Vectors, rank: number, parts: number, span: Span): Window {
  const samplesOf = (part: number): Vectors => samples.map((sample) => partOf(sample, part, parts));
  const fits = times(parts, (part) => decompose(samplesOf(part), rank, span));
  return { ...span, length: samples[0].length, parts: fits };
}

export function stateAt(window: Window, time: number): Float64Array {
  const { length, parts } = window;
  return interleaved(
    parts.map((part) => combined(part.basis, advanced(part, window, time), length / parts.length)),
  );
}

/** The same window, begun from another state. */
export function restarted(window: Window, state: Float64Array, time: number): Window {
  const parts = window.parts.map((part, i, all) => ({
    ...part,
    start: coordinatesIn(part.basis, partOf(state, i, all.length)),
  }));
  return { ...window, time, parts };
}
