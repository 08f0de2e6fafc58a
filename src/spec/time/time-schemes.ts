/**
 * The explicit time integrators.
 * The Runge-Kutta coefficients are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */
import { times } from '../../arrays.js';
import type { Tableau } from './tableau.js';

export const EULER: Tableau = { stages: [[]], weights: [1] };
/** The strong-stability-preserving method of third order (Shu and Osher, 1988). */
export const SSP3: Tableau = { stages: [[], [1], [1 / 4, 1 / 4]], weights: [1 / 6, 1 / 6, 2 / 3] };

export const RUNGE_KUTTA: Record<string, Tableau> = {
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
export const CRANK_NICOLSON: Record<string, Tableau> = {
  '2': { stages: [[], [1 / 2]], weights: [0, 1] },
  '3': { stages: [[], [1 / 2], [0, 1 / 2]], weights: [0, 0, 1] },
  avg2: averagedIcn(2),
  avg3: averagedIcn(3),
  avg4: averagedIcn(4),
};
