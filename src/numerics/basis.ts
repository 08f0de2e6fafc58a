/** The few directions in which a set of long vectors mostly lies: its proper orthogonal decomposition. */
import { Matrix, QrDecomposition, SingularValueDecomposition, wrap } from 'ml-matrix';
import { times } from '../arrays.js';
import { streamOf } from './streams.js';

export type Vectors = readonly Float64Array[];

/** Beyond these, the search looks at no more directions than are wanted, and goes no more rounds. */
const [SPARE_DIRECTIONS, ROUNDS] = [12, 3];

export const rowsOf = (matrix: Matrix): Float64Array[] =>
  times(matrix.rows, (row) => Float64Array.from(matrix.getRow(row)));

const orthonormal = (columns: Matrix): Matrix => new QrDecomposition(columns).orthogonalMatrix;

/**
 * Up to `count` orthonormal directions with their singular values, down to a share of the largest. It iterates on a
 * random subspace (Halko, Martinsson and Tropp, 2011), and makes no copy of the vectors.
 */
export function leadingBasis(
  vectors: Vectors,
  count: number,
  leastShare: number,
): { basis: Float64Array[]; sizes: number[] } {
  const data = wrap(vectors);
  const width = Math.min(count + SPARE_DIRECTIONS, data.rows, data.columns);
  let [images, directions] = [
    Matrix.rand(data.rows, width, { random: streamOf('basis').normal }),
    new Matrix(0, 0),
  ];
  for (let round = 0; round < (width < data.rows ? ROUNDS : 1); round++) {
    directions = orthonormal(data.transposeMultiply(orthonormal(images)));
    images = data.mmul(directions);
  }
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(images, {
    computeLeftSingularVectors: false,
  });
  const sizes = diagonal.slice(0, count).filter((size) => size > leastShare * diagonal[0]);
  return { sizes, basis: rowsOf(directions.mmul(rightSingularVectors).transpose()).slice(0, sizes.length) };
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
