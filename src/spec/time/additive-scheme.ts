/** How a case steps where the host chooses each step: by PETSc's options, or by the keywords for implicit steps. */

import type { PRECONDITIONERS } from '../schemes.js';
import type { AdditiveMethod } from './additive.js';
import type { Part } from './parts.js';

/** A step is accepted if its estimated error, over `atol + rtol |u|`, has a norm of at most 1. */
export interface Adaptivity {
  readonly norm: 'rms' | 'max';
  /** The next step is `safety` times the one that would just pass, and after two rejections `rejectSafety` times that. */
  readonly safety: number;
  readonly rejectSafety: number;
  /** The least and the greatest factor from one step to the next, and the limits of a step. */
  readonly clip: readonly number[];
  readonly shortest: number;
  readonly longest: number;
  readonly alwaysAccepts: boolean;
}

/** A relative tolerance that is unset has its default, and the precision may raise any. */
interface Tolerance {
  readonly relative?: number;
  readonly absolute: number;
}

/** One tolerance in parts of each variable's range, or, as in PETSc, one for each of a step, Newton's method and GMRES. */
export type Tolerances =
  | { readonly kind: 'own'; readonly tolerance?: number }
  | {
      readonly kind: 'petsc';
      readonly step: Tolerance;
      /** It also ends once its step is less than the part `shortestStep` of the stage. */
      readonly newton: Tolerance & { readonly shortestStep: number };
      readonly linear: Tolerance;
    };

export type PreconditionerName = (typeof PRECONDITIONERS)[number];

export const IMPLICIT_TERMS = ['source', 'diffusion', 'sound', 'all'] as const;
export type ImplicitTerm = (typeof IMPLICIT_TERMS)[number];

export type Monitor = 'ts' | 'ts_adapt' | 'snes' | 'ksp';

export interface AdditiveScheme {
  readonly kind: 'additive';
  /** Such as `arkimex 3`. */
  readonly name: string;
  readonly method: AdditiveMethod;
  readonly explicit: readonly Part[];
  readonly implicit: readonly Part[];
  /** The terms that the author named as implicit. */
  readonly terms: readonly ImplicitTerm[];
  /** Whether the diffusion is in neither list, and takes super-time-steps. */
  readonly superSteps: boolean;
  /** As HyPar does under PETSc: whether the WENO weights are those of the stage before, and so are a wall and an electric field. */
  readonly freezesWeights: boolean;
  readonly lags: boolean;
  /** Whether HyPar sets the wall in the result too, since that is its last stage. */
  readonly setsWallLast: boolean;
  /** Where steps are counted: the time at which the run ends even so, and whether the last step lands on it. */
  readonly finalTime?: { readonly time: number; readonly lands: boolean };
  readonly adaptivity?: Adaptivity;
  readonly tolerances: Tolerances;
  /** Where a failed solve is tried again: with what part of the step, and how often that may happen in a run. */
  readonly retry?: { readonly factor: number; readonly most: number };
  /** How often one step may be rejected. */
  readonly mostRejections: number;
  readonly newton: { readonly isOneStep: boolean; readonly mostIterations: number };
  readonly gmres: {
    readonly restart: number;
    readonly mostIterations: number;
    readonly preconditioner: PreconditionerName | 'auto';
  };
  readonly monitors: readonly Monitor[];
}

/** Whether nobody can tell beforehand how many steps a run takes. */
export const hasUnevenSteps = (scheme: AdditiveScheme | undefined): boolean =>
  Boolean(scheme?.adaptivity || scheme?.retry);

/** Whether the sound waves are split off the flux. */
export const isSplit = (scheme: AdditiveScheme | undefined): boolean =>
  [scheme?.explicit, scheme?.implicit].flat().includes('sound');

/** Whether a step can be far longer than a wave takes to cross a cell. The safeguards of the flux are not made for that. */
export const outrunsWaves = (additive: AdditiveScheme | undefined): boolean =>
  Boolean(additive && !additive.explicit.includes('flux'));
