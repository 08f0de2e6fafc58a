/** Linear systems with a band matrix. */

/**
 * Factors a matrix by Gaussian elimination with partial pivoting, and returns its solver.
 * Row i lists the band from column i - `below` onwards. Entries outside the matrix must be zero.
 */
export function bandSolver(
  band: readonly (readonly number[])[],
  below: number,
): (right: ArrayLike<number>) => Float64Array {
  const size = band.length;
  // Each row is kept from its first column that is not yet eliminated.
  const rows = band.map((row, i) => row.map((_, k) => row[k + Math.max(0, below - i)] ?? 0));
  const steps = rows.map((_, column) => {
    const candidates = rows.slice(column, column + below + 1).map(([entry]) => Math.abs(entry));
    const swapped = column + candidates.indexOf(Math.max(...candidates));
    [rows[column], rows[swapped]] = [rows[swapped], rows[column]];
    const pivot = rows[column];
    const factors = candidates.slice(1).map((_, k) => {
      const row = rows[column + 1 + k];
      const factor = row[0] / pivot[0];
      rows[column + 1 + k] = row.map((_, j) => (row[j + 1] ?? 0) - factor * (pivot[j + 1] ?? 0));
      return factor;
    });
    return { swapped, factors };
  });

  return (right) => {
    const x = Float64Array.from(right);
    steps.forEach(({ swapped, factors }, i) => {
      [x[i], x[swapped]] = [x[swapped], x[i]];
      for (let k = 0; k < factors.length; k++) x[i + 1 + k] -= factors[k] * x[i];
    });
    for (let i = size - 1; i >= 0; i--) {
      for (let k = 1; k < rows[i].length && i + k < size; k++) x[i] -= rows[i][k] * x[i + k];
      x[i] /= rows[i][0];
    }
    return x;
  };
}
