/** The few directions in which a set of long vectors mostly lies: its proper orthogonal decomposition (POD). */
import { Matrix, QrDecomposition, SingularValueDecomposition, wrap } from 'ml-matrix';
import { streamOf } from './streams.js';

export type Vectors = readonly Float64Array[];

/** The directions that are sought beyond the wanted ones, and the most rounds of subspace iteration. */
const [OVERSAMPLING, ROUNDS] = [12, 3];

const orthonormal = (columns: Matrix): Matrix => new QrDecomposition(columns).orthogonalMatrix;

/**
 * Up to `count` orthonormal directions with their singular values, down to a fraction of the largest. It is the
 * randomised SVD (Halko, Martinsson and Tropp, 2011), and makes no copy of the vectors.
 */
export function leadingBasis(
  vectors: Vectors,
  count: number,
  cutoff: number,
): { basis: Float64Array[]; sizes: number[] } {
  const data = wrap(vectors);
  const width = Math.min(count + OVERSAMPLING, data.rows, data.columns);
  let images = Matrix.rand(data.rows, width, { random: streamOf('basis').normal });
  let directions = new Matrix(0, 0);
  for (let round = 0; round < (width < data.rows ? ROUNDS : 1); round++) {
    directions = orthonormal(data.transposeMultiply(orthonormal(images)));
    images = data.mmul(directions);
  }
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(images, {
    computeLeftSingularVectors: false,
  });
  const sizes = diagonal.slice(0, count).filter((size) => size > cutoff * diagonal[0]);
  const modes = directions.mmul(rightSingularVectors);
  return { sizes, basis: sizes.map((_, k) => Float64Array.from(modes.getColumn(k))) };
}

export function coordinatesIn(basis: Vectors, vector: Float64Array): number[] {
  return basis.map((direction) => {
    let total = 0;
    for (let i = 0; i < vector.length; i++) total += direction[i] * vector[i];
    return total;
  });
}

/** It adds four directions in each pass, since a prediction spends most of its time here. */
export function combined(basis: Vectors, coordinates: readonly number[], length: number): Float64Array {
  const vector = new Float64Array(length);
  for (let k = 0; k < basis.length; k += 4) {
    const [a, b = a, c = a, d = a] = basis.slice(k, k + 4);
    const [wa, wb = 0, wc = 0, wd = 0] = coordinates.slice(k, k + 4);
    for (let i = 0; i < length; i++) vector[i] += wa * a[i] + wb * b[i] + (wc * c[i] + wd * d[i]);
  }
  return vector;
}

export const normOf = (vector: Float64Array): number => Math.sqrt(coordinatesIn([vector], vector)[0]);
export const difference = (a: Float64Array, b: Float64Array): Float64Array =>
  a.map((value, i) => value - b[i]);
export const meanOf = (vectors: Vectors): Float64Array =>
  combined(vectors, Array(vectors.length).fill(1 / vectors.length), vectors[0].length);
