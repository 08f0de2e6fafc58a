/**
 * Gaussian processes for many outputs that share one kernel: a squared exponential, and a linear trend. Each has its own mean and amplitude,
 * and they are correlated as their data are (Conti and O'Hagan, 2010).
 */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { dot, sum, times } from '../../arrays.js';
import type { ParameterPoint } from './parameters.js';

export interface Hyperparameters {
  /** Along each axis. */
  readonly lengths: readonly number[];
  /** The variances of the trend and of the data's noise, over the variance of the squared exponential. */
  readonly trend: number;
  readonly noise: number;
}

type Rows = readonly (readonly number[])[];

const LENGTHS = times(11, (k) => 0.4 * 2 ** (k / 3));
const TRENDS = times(5, (k) => 10 ** (k - 1));
const NOISES = times(8, (k) => 10 ** (k - 8));

function correlation({ lengths, trend }: Hyperparameters, a: ParameterPoint, b: ParameterPoint): number {
  const distance = sum(lengths.map((length, i) => ((a[i] - b[i]) / length) ** 2));
  return Math.exp(-0.5 * distance) + trend * (1 + sum(a.map((value, i) => (value - 0.5) * (b[i] - 0.5))));
}

/** The lower Cholesky factor of the points' correlations. */
function factorOf(kernel: Hyperparameters, points: readonly ParameterPoint[]): number[][] {
  const rows = points.map((a, i) =>
    points.map((b, j) => correlation(kernel, a, b) + (i === j ? kernel.noise : 0)),
  );
  return new CholeskyDecomposition(new Matrix(rows)).lowerTriangularMatrix.to2DArray();
}

/** Solves with a lower factor, which makes correlated values independent. */
function whitened(factor: Rows, values: readonly number[]): number[] {
  const found: number[] = [];
  for (const [i, row] of factor.entries()) found.push((values[i] - dot(found, row)) / row[i]);
  return found;
}

export class GaussianProcess {
  private readonly factor: Rows;
  private readonly means: readonly number[];
  /** For each output, its data less their mean, made independent. */
  private readonly scores: Rows;

  /** `values` has the outputs at each point. */
  constructor(
    private readonly points: readonly ParameterPoint[],
    values: Rows,
    readonly kernel: Hyperparameters,
  ) {
    this.factor = factorOf(kernel, points);
    const outputs = values[0].map((_, j) => values.map((row) => row[j]));
    this.means = outputs.map((data) => sum(data) / data.length);
    const centred = outputs.map((data, j) => data.map((value) => value - this.means[j]));
    this.scores = centred.map((data) => whitened(this.factor, data));
  }

  /** With the hyperparameters of the largest marginal likelihood, by coordinate search. */
  static fitted(points: readonly ParameterPoint[], values: Rows): GaussianProcess {
    const start = { lengths: points[0].map(() => 1), trend: 10, noise: 1e-4 };
    let best = new GaussianProcess(points, values, start);
    const tryKernel = (change: Partial<Hyperparameters>): void => {
      const other = new GaussianProcess(points, values, { ...best.kernel, ...change });
      if (other.logLikelihood > best.logLikelihood) best = other;
    };
    for (let round = 0; round < 3; round++) {
      for (const axis of points[0].keys())
        for (const length of LENGTHS) tryKernel({ lengths: best.kernel.lengths.with(axis, length) });
      for (const trend of TRENDS) tryKernel({ trend });
      for (const noise of NOISES) tryKernel({ noise });
    }
    return best;
  }

  /** Up to a constant, with the best amplitude for each output that varies. */
  get logLikelihood(): number {
    const volume = sum(this.factor.map((row, i) => Math.log(row[i])));
    const squares = this.scores.map((scores) => dot(scores, scores)).filter((square) => square > 0);
    return -sum(squares.map((square) => 0.5 * this.points.length * Math.log(square) + volume));
  }

  meanAt(point: ParameterPoint): number[] {
    const weights = this.weightsAt(point);
    return this.scores.map((scores, j) => this.means[j] + dot(weights, scores));
  }

  /** The variance that is left at a point, in units of each output's amplitude. */
  posteriorVarianceAt(point: ParameterPoint): number {
    const weights = this.weightsAt(point);
    return Math.max(0, correlation(this.kernel, point, point) - dot(weights, weights));
  }

  /** A draw at a point, from a normal number for each point of the data. */
  drawAt(point: ParameterPoint, normals: readonly number[]): number[] {
    const scale = Math.sqrt(this.posteriorVarianceAt(point) / this.points.length);
    return this.meanAt(point).map((mean, j) => mean + scale * dot(this.scores[j], normals));
  }

  private weightsAt(point: ParameterPoint): number[] {
    const correlations = this.points.map((other) => correlation(this.kernel, point, other));
    return whitened(this.factor, correlations);
  }
}
