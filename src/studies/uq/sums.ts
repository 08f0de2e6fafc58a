/**
 * Sums of powers of pairs of numbers, from which their moments follow. The numbers are counted from the first pair,
 * so a large mean costs no digits (Chan, Golub and LeVeque, 1983).
 */

/** The powers of x and of y in each sum. Degree 2 has only the first five sums. */
const POWERS = ['10', '01', '20', '02', '11', '30', '03', '40', '04', '21', '12', '22'];
const SLOTS = [0, 1, 2, 3, 4].map((a) => [0, 1, 2, 3, 4].map((b) => POWERS.indexOf(`${a}${b}`)));
const BINOMIALS = [[1], [1, 1], [1, 2, 1], [1, 3, 3, 1], [1, 4, 6, 4, 1]];
/** The first pair comes before the sums. */
const ORIGIN = 2;

type Degree = 2 | 4;

const widthOf = (degree: Degree): number => ORIGIN + (degree === 2 ? 5 : POWERS.length);

export class PairSums {
  readonly length: number;
  private readonly width: number;

  constructor(
    private readonly degree: Degree,
    /** The count, and then the first pair and the sums of each place in turn. */
    private readonly data: Float64Array,
  ) {
    this.width = widthOf(degree);
    this.length = PairSums.lengthOf(degree, data.length);
  }

  /** How many places some data have. */
  static lengthOf(degree: Degree, numbers: number): number {
    return (numbers - 1) / widthOf(degree);
  }

  /** The data of no pairs, at some places. */
  static zeros(degree: Degree, length: number): Float64Array {
    return new Float64Array(1 + length * widthOf(degree));
  }

  get count(): number {
    return this.data[0];
  }

  add(xs: ArrayLike<number>, ys: ArrayLike<number>): void {
    const { data, width, degree } = this;
    const isFirst = data[0]++ === 0;
    for (let i = 0, at = 1; i < this.length; i++, at += width) {
      if (isFirst) data.set([xs[i], ys[i]], at);
      const x = xs[i] - data[at];
      const y = ys[i] - data[at + 1];
      data[at + 2] += x;
      data[at + 3] += y;
      data[at + 4] += x * x;
      data[at + 5] += y * y;
      data[at + 6] += x * y;
      if (degree === 2) continue;
      data[at + 7] += x * x * x;
      data[at + 8] += y * y * y;
      data[at + 9] += x * x * (x * x);
      data[at + 10] += y * y * (y * y);
      data[at + 11] += x * x * y;
      data[at + 12] += x * y * y;
      data[at + 13] += x * y * (x * y);
    }
  }

  /** The mean of x, or on side 1 of y, at a place. */
  mean(i: number, side: number): number {
    return this.data[1 + i * this.width + side] + this.raw(i, 1 - side, side);
  }

  /** The mean of x - y at a place. */
  meanChange(i: number): number {
    const at = 1 + i * this.width;
    return this.data[at] - this.data[at + 1] + (this.raw(i, 1, 0) - this.raw(i, 0, 1));
  }

  /** The unbiased variance of x - y. */
  changeVariance(i: number): number {
    return Math.max(0, this.unbiased(i, 2, 0) - 2 * this.unbiased(i, 1, 1) + this.unbiased(i, 0, 2));
  }

  /**
   * An unbiased central moment of x or of y, or their covariance (h-statistics: Dwyer, 1937). It is 0 with too few
   * samples.
   */
  unbiased(i: number, a: number, b: number): number {
    const [n, moment] = [this.count, this.central(i, a, b)];
    if (n < a + b) return 0;
    if (a + b === 2) return (n * moment) / (n - 1);
    if (a + b === 3) return (n * n * moment) / ((n - 1) * (n - 2));
    const second = this.central(i, a / 2, b / 2);
    return (
      (n * ((n * n - 2 * n + 3) * moment - 3 * (2 * n - 3) * second ** 2)) / ((n - 1) * (n - 2) * (n - 3))
    );
  }

  /** The squared error of the variance of x less the variance of y, which is the covariance of x - y and x + y. */
  varianceNoise(i: number): number {
    const [n, x, y, both] = [this.count, this.central(i, 2, 0), this.central(i, 0, 2), this.central(i, 1, 1)];
    const fourth = this.central(i, 4, 0) - 2 * this.central(i, 2, 2) + this.central(i, 0, 4);
    const noise = (fourth - (x - y) ** 2) / n + ((x + y) ** 2 - 4 * both ** 2 + (x - y) ** 2) / (n * (n - 1));
    return Math.max(0, noise);
  }

  private raw(i: number, a: number, b: number): number {
    return a + b === 0 ? 1 : this.data[1 + i * this.width + ORIGIN + SLOTS[a][b]] / this.count;
  }

  private central(i: number, a: number, b: number): number {
    const [x, y] = [-this.raw(i, 1, 0), -this.raw(i, 0, 1)];
    let total = 0;
    for (let j = a, across = 1; j >= 0; j--, across *= x) {
      for (let k = b, factor = across; k >= 0; k--, factor *= y)
        total += BINOMIALS[a][j] * BINOMIALS[b][k] * factor * this.raw(i, j, k);
    }
    return total;
  }
}
