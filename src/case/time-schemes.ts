/** The explicit time integrators, as Butcher tableaux. */
import { acceptName, blame, namesOf } from './options.js';

export interface Tableau {
  /** For each stage, the weights of the rates of the stages before it. */
  readonly stages: readonly (readonly number[])[];
  readonly weights: readonly number[];
}

const EULER: Tableau = { stages: [[]], weights: [1] };
/** Shu and Osher (1988). */
const SSP3: Tableau = { stages: [[], [1], [1 / 4, 1 / 4]], weights: [1 / 6, 1 / 6, 2 / 3] };

const RUNGE_KUTTA: Record<string, Tableau> = {
  '1fe': EULER,
  '22': { stages: [[], [1]], weights: [1 / 2, 1 / 2] },
  '33': { stages: [[], [2 / 3], [5 / 12, 1 / 4]], weights: [1 / 4, -1 / 4, 1] },
  '44': { stages: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]], weights: [1 / 6, 1 / 3, 1 / 3, 1 / 6] },
  ssprk3: SSP3,
  tvdrk3: SSP3,
};

interface Choice {
  readonly time_scheme_type: string;
}

const byType =
  (family: Record<string, Tableau>) =>
  ({ time_scheme_type }: Choice): Tableau =>
    family[
      blame('solver.time_scheme_type', () =>
        acceptName(time_scheme_type, 'time_scheme_type', namesOf(family)),
      )
    ];

export const TIME_SCHEMES = {
  euler: () => EULER,
  rk: byType(RUNGE_KUTTA),
} as const satisfies Record<string, (choice: Choice) => Tableau>;
