/**
 * The explicit time integrators.
 * The Runge-Kutta coefficients are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */
import { sum, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { acceptName, blame, namesOf } from '../../input/options.js';
import { GLM_GEE } from './glm-gee.js';
import type { Tableau } from './tableau.js';

interface Choice {
  readonly time_scheme_type: string;
  readonly shu_osher_alpha: readonly number[] | undefined;
  readonly shu_osher_beta: readonly number[] | undefined;
}

const EULER: Tableau = { stages: [[]], weights: [1] };
/** The strong-stability-preserving method of third order (Shu and Osher, 1988). */
export const SSP3: Tableau = { stages: [[], [1], [1 / 4, 1 / 4]], weights: [1 / 6, 1 / 6, 2 / 3] };

const RUNGE_KUTTA: Record<string, Tableau> = {
  '1fe': EULER,
  '22': { stages: [[], [1]], weights: [1 / 2, 1 / 2] },
  '33': { stages: [[], [2 / 3], [5 / 12, 1 / 4]], weights: [1 / 4, -1 / 4, 1] },
  '44': { stages: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6] },
  ssprk3: SSP3,
  tvdrk3: SSP3,
};

/** An Euler step, and then corrections that each take the mean of the first right-hand side and the latest. */
function averagedIcn(corrections: number): Tableau {
  const mean = (stage: number): number[] =>
    times(stage, (i) => (Number(i === 0) + Number(i === stage - 1)) / 2);
  return { stages: times(corrections + 1, mean), weights: mean(corrections + 1) };
}

/** Iterated Crank-Nicolson. The plain forms iterate on the state at the middle of the step. */
const CRANK_NICOLSON: Record<string, Tableau> = {
  '2': { stages: [[], [1 / 2]], weights: [0, 1] },
  '3': { stages: [[], [1 / 2], [0, 1 / 2]], weights: [0, 0, 1] },
  avg2: averagedIcn(2),
  avg3: averagedIcn(3),
  avg4: averagedIcn(4),
};

export const MAX_STAGES = 32;
/** Published coefficients often have only this many digits. */
const SUM_TOLERANCE = 1e-9;

/** Y[i + 1] is the sum, over j up to i, of alpha[i][j] Y[j] + dt beta[i][j] L(Y[j]). */
function shuOsher({ shu_osher_alpha: alpha = [], shu_osher_beta: beta = [] }: Choice): Tableau {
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

function byType(family: Record<string, Tableau>): (choice: Choice) => Tableau {
  const types = namesOf(family);
  const untyped = `this time_scheme needs a time_scheme_type too. Choose from: ${types.join(', ')}.`;
  return ({ time_scheme_type: type }) => {
    if (type === '') throw new CaseError('solver.time_scheme', untyped);
    return family[blame('solver.time_scheme_type', () => acceptName(type, 'time_scheme_type', types))];
  };
}

export const TIME_SCHEMES = {
  euler: () => EULER,
  rk: byType(RUNGE_KUTTA),
  'glm-gee': byType(GLM_GEE),
  icn: byType(CRANK_NICOLSON),
  'shu-osher': shuOsher,
} as const satisfies Record<string, (choice: Choice) => Tableau>;
