/** Dynamic mode decomposition (Schmid, 2010): a linear map from each sample to the next, within their leading directions. */
import { EigenvalueDecomposition, Matrix, QrDecomposition, solve } from 'ml-matrix';
import { times } from '../../arrays.js';
import { combined, coordinatesIn, leadingBasis, type Vectors } from '../../numerics/basis.js';

/** Directions that are smaller than this share of the first hold only rounding. */
const ROUNDING = 1e-12;
/** A time this near to that of a sample, counted in samples, is that time. */
const SAME_TIME = 1e-7;

export interface Decomposition {
  readonly basis: Vectors;
  /** Takes the coordinates of one sample to those of the next. */
  readonly operator: readonly (readonly number[])[];
  /** The coordinates at the start. */
  readonly start: readonly number[];
}

/** A stretch of time with one decomposition, or with one for each variable. */
export interface Window {
  readonly time: number;
  /** The time between samples, and the numbers in one. */
  readonly interval: number;
  readonly length: number;
  readonly parts: readonly Decomposition[];
}

const partOf = (state: Float64Array, part: number, parts: number): Float64Array =>
  parts === 1 ? state : new Float64Array(state.length / parts).map((_, i) => state[i * parts + part]);

/** The map is the least-squares fit from the leading directions. Its basis is where it takes them (Tu and others, 2014). */
export function decompose(samples: Vectors, rank: number): Decomposition {
  const [before, after] = [samples.slice(0, -1), samples.slice(1)];
  const leading = leadingBasis(before, rank, ROUNDING).basis;
  if (leading.length === 0) return { basis: [], operator: [], start: [] };
  const { orthogonalMatrix, upperTriangularMatrix } = new QrDecomposition(
    before.map((sample) => coordinatesIn(leading, sample)),
  );
  const weights = solve(upperTriangularMatrix, orthogonalMatrix.transpose());
  const images = weights.to2DArray().map((row) => combined(after, row, samples[0].length));
  const { basis } = leadingBasis(images, rank, ROUNDING);
  const across = (from: Vectors, to: Vectors): Matrix =>
    new Matrix(from.map((vector) => coordinatesIn(to, vector)));
  return {
    basis,
    operator: basis.length > 0 ? across(basis, images).mmul(across(leading, basis)).to2DArray() : [],
    start: coordinatesIn(basis, samples[0]),
  };
}

export function fitWindow(
  samples: Vectors,
  rank: number,
  parts: number,
  span: Pick<Window, 'time' | 'interval'>,
): Window {
  return {
    ...span,
    length: samples[0].length,
    parts: times(parts, (part) =>
      decompose(
        samples.map((sample) => partOf(sample, part, parts)),
        rank,
      ),
    ),
  };
}

/** The real part of a power of the operator, applied to a vector. A pair of complex eigenvalues has a block that turns. */
function fractionalPower(operator: Matrix, power: number, vector: Matrix): Matrix {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(operator);
  const blocks = Matrix.zeros(operator.rows, operator.rows);
  realEigenvalues.forEach((real, i) => {
    const imaginary = imaginaryEigenvalues[i];
    const [size, angle] = [Math.hypot(real, imaginary) ** power, power * Math.atan2(imaginary, real)];
    blocks.set(i, i, size * Math.cos(angle));
    if (imaginary !== 0) blocks.set(i, i + Math.sign(imaginary), size * Math.sin(angle));
  });
  return eigenvectorMatrix.mmul(blocks.mmul(solve(eigenvectorMatrix, vector, true)));
}

function advanced({ operator, start }: Decomposition, samples: number): number[] {
  if (start.length === 0) return [];
  const [matrix, whole] = [new Matrix(operator as number[][]), Math.floor(samples + SAME_TIME)];
  let vector = Matrix.columnVector([...start]);
  for (let step = 0; step < whole; step++) vector = matrix.mmul(vector);
  return (
    samples - whole > SAME_TIME ? fractionalPower(matrix, samples - whole, vector) : vector
  ).to1DArray();
}

export function stateAt({ time: first, interval, length, parts }: Window, time: number): Float64Array {
  const vectors = parts.map((part) =>
    combined(part.basis, advanced(part, Math.max(0, time - first) / interval), length / parts.length),
  );
  return new Float64Array(length).map((_, i) => vectors[i % parts.length][Math.floor(i / parts.length)]);
}

/** The same window, begun from another state. */
export function restarted(window: Window, state: Float64Array, time: number): Window {
  const { parts } = window;
  return {
    ...{ ...window, time },
    parts: parts.map((part, i) => ({
      ...part,
      start: coordinatesIn(part.basis, partOf(state, i, parts.length)),
    })),
  };
}

/** Whether a time comes before the start of a window. */
export const precedes = (time: number, start: number, interval: number): boolean =>
  time < start - SAME_TIME * interval;
