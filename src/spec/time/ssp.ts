/** Strong-stability-preserving methods of many stages (Ketcheson, 2008), under PETSc's names. */
import { times } from '../../arrays.js';
import { Fault } from '../../errors.js';
import { type AdditiveMethod, explicitMethod } from './additive.js';

/**
 * Each method is a row of Euler steps of one length. Once, after step number `after`, the state becomes a mean of itself
 * and an earlier one: that which `since` steps had reached. So the steps between those two keep only a share of their weight.
 */
function eulerSteps(count: number, length: number, since: number, after: number, share: number): number[][] {
  return times(count + 1, (row) =>
    times(row, (step) => (row >= after && step >= since && step < after ? share * length : length)),
  );
}

const methodOf = (order: number, rows: number[][]): AdditiveMethod =>
  explicitMethod(order, rows.slice(0, -1), rows[rows.length - 1]);

export const SSP = {
  rks2(count = 5) {
    if (count < 2) throw new Fault('rks2 needs at least 2 stages.');
    return methodOf(2, eulerSteps(count, 1 / (count - 1), 0, count, (count - 1) / count));
  },
  rks3(count = 9) {
    const n = Math.sqrt(count);
    if (!Number.isInteger(n) || n < 2) throw new Fault(`rks3 needs 4, 9, 16 or 25 stages, not ${count}.`);
    const [since, after] = [((n - 1) * (n - 2)) / 2, (n * (n + 1)) / 2];
    return methodOf(3, eulerSteps(count, 1 / (count - n), since, after, (n - 1) / (2 * n - 1)));
  },
  rk104: () => methodOf(4, eulerSteps(10, 1 / 6, 0, 5, 2 / 5).with(10, Array(10).fill(1 / 10))),
} satisfies Record<string, (count?: number) => AdditiveMethod>;
