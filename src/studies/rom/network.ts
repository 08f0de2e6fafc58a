/** The autoencoder's layers, and their use outside training. */
import { Matrix } from 'ml-matrix';
import { chunks } from '../../arrays.js';
import type { Stream } from '../../numerics/random.js';

export interface DenseLayer<T = Float64Array> {
  /** Input by input, with a number for each output. */
  readonly weights: T;
  readonly bias: T;
}

export interface Autoencoder<T = Float64Array> {
  readonly encoder: readonly DenseLayer<T>[];
  readonly decoder: readonly DenseLayer<T>[];
}

/** What the layers are made of, in one library or another. */
export interface Algebra<Rows, T> {
  affine(rows: Rows, layer: DenseLayer<T>): Rows;
  tanh(rows: Rows): Rows;
}

export function forward<Rows, T>(
  { affine, tanh }: Algebra<Rows, T>,
  layers: readonly DenseLayer<T>[],
  input: Rows,
): Rows {
  return layers.reduce((rows, layer, i) => affine(i > 0 ? tanh(rows) : rows, layer), input);
}

const matrixOf = ({ weights, bias }: DenseLayer): Matrix =>
  Matrix.from1DArray(weights.length / bias.length, bias.length, weights);

const PLAIN: Algebra<Matrix, Float64Array> = {
  affine: (rows, layer) => rows.mmul(matrixOf(layer)).addRowVector([...layer.bias]),
  tanh: (rows) => rows.tanh(),
};

export const applied = (layers: readonly DenseLayer[], rows: readonly (readonly number[])[]): number[][] =>
  forward(PLAIN, layers, new Matrix(rows as number[][])).to2DArray();

/** Xavier initialisation (Glorot and Bengio, 2010). `widths` goes from the input to the latent variables. */
export function newAutoencoder(widths: readonly number[], stream: Stream): Autoencoder {
  const stack = (sizes: readonly number[]): DenseLayer[] =>
    sizes.slice(1).map((outputs, i) => ({
      weights: new Float64Array(sizes[i] * outputs).map(
        () => Math.sqrt(2 / (sizes[i] + outputs)) * stream.normal(),
      ),
      bias: new Float64Array(outputs).map(() => 0.1 * stream.normal()),
    }));
  return { encoder: stack(widths), decoder: stack(widths.toReversed()) };
}

/** The same network for new coordinates. `turn` has each new direction in the old coordinates. */
export function turned({ encoder, decoder }: Autoencoder, turn: readonly (readonly number[])[]): Autoencoder {
  const [matrix, first, last] = [new Matrix(turn as number[][]), encoder[0], decoder[decoder.length - 1]];
  const flat = (product: Matrix): Float64Array => Float64Array.from(product.to1DArray());
  return {
    encoder: encoder.with(0, { ...first, weights: flat(matrix.mmul(matrixOf(first))) }),
    decoder: decoder.with(-1, {
      weights: flat(matrixOf(last).mmul(matrix.transpose())),
      bias: flat(matrix.mmul(Matrix.columnVector([...last.bias]))),
    }),
  };
}

/** All arrays of some layers in one list, and back. */
export const arraysOf = <T>(layers: readonly DenseLayer<T>[]): T[] =>
  layers.flatMap(({ weights, bias }) => [weights, bias]);

export const layersOf = <T>(arrays: readonly T[]): DenseLayer<T>[] =>
  chunks(arrays, 2).map(([weights, bias]) => ({ weights, bias }));

export function autoencoderOf<T>(arrays: readonly T[]): Autoencoder<T> {
  const [encoder, decoder] = chunks(layersOf(arrays), arrays.length / 4);
  return { encoder, decoder };
}

export const weightsOf = <T>({ encoder, decoder }: Autoencoder<T>): T[] => arraysOf([...encoder, ...decoder]);
