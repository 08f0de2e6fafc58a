/** A user's own explicit method, given in Shu and Osher's form. */
import { sum, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import type { Tableau } from '../../spec/time/tableau.js';

export const MAX_STAGES = 32;
/** Published coefficients often have only this many digits. */
const SUM_TOLERANCE = 1e-9;

/** Y[i + 1] is the sum, over j up to i, of alpha[i][j] Y[j] + dt beta[i][j] L(Y[j]). */
export function shuOsher(alpha: readonly number[] = [], beta: readonly number[] = []): Tableau {
  const count = (Math.sqrt(8 * alpha.length + 1) - 1) / 2;
  if (!Number.isInteger(count) || count < 1 || count > MAX_STAGES) {
    const problem = `shu_osher_alpha has ${alpha.length} numbers, but needs a triangle, row by row: 1, 3, 6, 10 and so on, for up to ${MAX_STAGES} stages.`;
    throw new CaseError('solver.shu_osher_alpha', problem);
  }
  if (beta.length !== count && beta.length !== alpha.length) {
    const problem = `shu_osher_beta has ${beta.length} numbers, but needs ${count} (the diagonal) or ${alpha.length} (the triangle).`;
    throw new CaseError('solver.shu_osher_beta', problem);
  }
  const checkSum = (row: readonly number[], keyword: string, what: string): void => {
    if (Math.abs(sum(row) - 1) <= SUM_TOLERANCE) return;
    const problem = `${what} must add up to 1, not ${sum(row)}. Fractions such as 1/3 are exact.`;
    throw new CaseError(`solver.${keyword}`, problem);
  };
  const rowOf = (triangle: readonly number[], i: number): number[] =>
    times(i + 1, (j) => triangle[(i * (i + 1)) / 2 + j]);
  const rows: number[][] = [[]];
  for (let i = 0; i < count; i++) {
    const alphas = rowOf(alpha, i);
    checkSum(alphas, 'shu_osher_alpha', `row ${i + 1} of shu_osher_alpha`);
    const own = beta.length === alpha.length ? rowOf(beta, i) : alphas.map((_, j) => (j === i ? beta[i] : 0));
    rows.push(own.map((weight, k) => weight + sum(alphas.map((factor, j) => factor * (rows[j][k] ?? 0)))));
  }
  checkSum(rows[count], 'shu_osher_beta', 'the weights that the right-hand sides get in a whole step');
  return { stages: rows.slice(0, -1), weights: rows[count] };
}
