/** The small least-squares problem of GMRES, which Givens rotations keep triangular (Saad and Schultz, 1986). */
export class HessenbergProblem {
  private readonly columns: number[][] = [];
  private readonly rotations: [cosine: number, sine: number][] = [];
  private readonly right: number[];

  /** The right side is this norm times the first unit vector. */
  constructor(readonly firstResidual: number) {
    this.right = [firstResidual];
  }

  get size(): number {
    return this.columns.length;
  }

  get residual(): number {
    return Math.abs(this.right[this.size]);
  }

  /** Adds a column, which has two entries more than there are columns so far. */
  add(entries: readonly number[]): void {
    const [column, last] = [[...entries], this.size];
    for (const [i, [cosine, sine]] of this.rotations.entries())
      [column[i], column[i + 1]] = [
        cosine * column[i] + sine * column[i + 1],
        cosine * column[i + 1] - sine * column[i],
      ];
    const length = Math.hypot(column[last], column[last + 1]);
    const [cosine, sine] = [column[last] / length, column[last + 1] / length];
    this.rotations.push([cosine, sine]);
    this.columns.push(column.with(last, length));
    this.right.splice(last, 1, cosine * this.right[last], -sine * this.right[last]);
  }

  solution(): number[] {
    const y = this.right.slice(0, this.size);
    for (let j = this.size - 1; j >= 0; j--) {
      y[j] /= this.columns[j][j];
      for (let i = 0; i < j; i++) y[i] -= this.columns[j][i] * y[j];
    }
    return y;
  }
}
