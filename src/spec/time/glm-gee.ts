/**
 * General linear methods with global error estimation, GLM-GEE (Constantinescu, 2016).
 * The coefficients are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */

import type { Tableau } from './tableau.js';
import { RUNGE_KUTTA, SSP3 } from './time-schemes.js';

type Row = readonly number[];

/**
 * A method that is given for the solution and a better companion, which is the solution plus `reach` times the
 * correction. `fractions` tells how much of each stage starts from the companion. In HyPar, `reach` is `1 - gamma`.
 */
function paired(tableau: Tableau, companion: Row, fractions: Row, reach: number = 1): Tableau {
  const weights = companion.map((weight, i) => (weight - (tableau.weights[i] ?? 0)) / reach);
  return {
    stages: tableau.stages,
    weights: companion.map((_, i) => tableau.weights[i] ?? 0),
    correction: { weights, shares: fractions.map((fraction) => fraction * reach), reach },
  };
}

/** Richardson's extrapolation of a method of second order. The companion takes two half steps. */
function extrapolated({ stages, weights }: Tableau): Tableau {
  const none = weights.map(() => 0);
  const half = (row: Row): Row => row.map((weight) => weight / 2);
  const halves = [...stages.map(half), ...stages.map((row) => [...half(weights), ...half(row)])];
  return paired(
    { stages: [...stages, ...halves.map((row) => [...none, ...row])], weights },
    [...none, ...half(weights), ...half(weights)],
    [...none, ...halves.map(() => 1)],
    3 / 4,
  );
}

const KUTTA = [1 / 6, 2 / 3, 1 / 6];
const ROOT = Math.SQRT1_2;

export const GLM_GEE: Record<string, Tableau> = {
  '23': paired({ ...SSP3, weights: [1 / 12, 1 / 12, 5 / 6] }, SSP3.weights, [0, 10, -1]),
  '24': paired(
    {
      stages: [[], [3 / 4], [1 / 4, 29 / 60], [-21 / 44, 145 / 44, -20 / 11]],
      weights: [109 / 275, 58 / 75, -37 / 110, 1 / 6],
    },
    [3 / 11, 0, 75 / 88, -1 / 8],
    [1, -17 / 58, 1, 1],
  ),
  '25i': paired(
    {
      stages: [
        [],
        [-0.9407924406678339],
        [0.642281877783019, 0.109153569339585],
        [-0.5176429774228745, 0.7441427035109605, -0.7140416492782454],
        [-0.4469656155682597, -0.767684256575902, 0.2011160813814299, 0.9382818673784047],
      ],
      weights: [
        -0.029309178948150355, -0.49671981884013877, 0.3427580151765005, 0.3294111262394919,
        0.8538598563722967,
      ],
    },
    [0.7813321968606254, 0.0742386918926759, 0.5795736349838496, -0.2463850282967496, -0.18875949544040124],
    [0.8308857524555168, 0.46361534266800425, 0.6009842083283041, 0.12310994469381424, 0.00943899544449087],
  ),
  '35': paired(
    {
      stages: [
        [],
        [-0.08923467120428263],
        [0.4943505136012235, -0.20930879618576095],
        [0.2672542831101993, -0.531598309831738, 1.0976653267020602],
        [0.33695524969705265, -0.10929225900793331, -0.49456308711329705, 0.17355331181302344],
      ],
      weights: [
        1.0800978502147018, -0.2696730454926488, 0.1515758333550661, 0.47080233376076, -0.4328029718378791,
      ],
    },
    [-0.09807001178244579, -0.5330992084379914, 0.5981453309877518, 0.40830385742710024, 0.624720031805585],
    [0.12420389705428307, -0.5227266959480462, 0.10984261104433025, 0.22674397647986055, 0.9207855924851904],
  ),
  exrk2a: extrapolated(RUNGE_KUTTA['22']),
  rk32g1: paired(
    {
      stages: [
        [],
        [1 / 2],
        [-1, 2],
        KUTTA,
        [0, 0, 0, 0],
        [-7 / 24, 1 / 3, 1 / 12, -1 / 8, 1 / 2],
        [7 / 6, -4 / 3, -1 / 3, 1 / 2, -1, 2],
        [0, 0, 0, 0, ...KUTTA],
      ],
      weights: KUTTA,
    },
    [0, 0, 0, 0, ...KUTTA, 0],
    [0, 0, 0, 0, 1, 1, 1, 1],
  ),
  rk285ex: extrapolated({
    stages: [[], [2 - 2 * ROOT], [0.15, 0.85]],
    weights: [ROOT / 2, ROOT / 2, 1 - ROOT],
  }),
};
