/** The discretisation in space. */
import { CaseError } from '../errors.js';
import type {
  INTERPOLATIONS,
  LIMITERS,
  PARABOLIC_SCHEMES,
  ParabolicForm,
  RIEMANN_SOLVERS,
} from './schemes.js';

/** Those of Jiang and Shu (1996), Henrick et al. (2005), Borges et al. (2008) and Yamaleev and Carpenter (2009), or the optimal ones. */
export type WenoWeights = 'jiang-shu' | 'mapped' | 'borges' | 'yc' | 'linear';

/** An `epsilon` or a `noise` that is unset follows the variation of the data. */
export type Limiting =
  | { readonly kind: 'linear' }
  | { readonly kind: 'slope'; readonly limiter: Limiter; readonly theta: number }
  | { readonly kind: 'muscl3'; readonly epsilon?: number }
  | {
      readonly kind: 'weno';
      readonly weights: WenoWeights;
      readonly epsilon?: number;
      /** Of a hybrid scheme: the smoothness below which it turns to WENO, and the size of the jumps that it takes for noise. */
      readonly hybrid?: { readonly threshold: number; readonly noise?: number };
    };

/** A file of shaders/limiters. */
export type Limiter = (typeof LIMITERS)[number] | 'eno' | 'none';

/** How the flux at a face is found. */
export type FluxChoice =
  | { readonly kind: 'differences'; readonly splitsSound: boolean }
  | { readonly kind: 'volumes'; readonly riemann: keyof typeof RIEMANN_SOLVERS }
  | { readonly kind: 'staggered' };

export interface Parabolic {
  readonly scheme: keyof typeof PARABOLIC_SCHEMES;
  readonly form: ParabolicForm;
  /** Of a WENO scheme. */
  readonly weights?: WenoWeights;
  readonly epsilon?: number;
}

export interface Space {
  readonly scheme: keyof typeof INTERPOLATIONS;
  readonly limiting: Limiting;
  /** What is interpolated. Unset, it is characteristic variables where the equations have them and the scheme is no central one. */
  readonly projection?: 'characteristic' | 'components';
  readonly flux: FluxChoice;
  readonly parabolic: Parabolic;
  /** Kreiss-Oliger dissipation. */
  readonly dissipation?: { readonly strength: number; readonly order: number };
  /** The layers of ghost points. Unset, they are as many as the schemes need. */
  readonly ghost?: number;
}

/** HyPar's values of the epsilons, and of a hybrid scheme's noise. They suit data that vary by about 1. */
export const USUAL_EPSILONS = { weno: 1e-6, muscl3: 1e-3, noise: 1e-3 } as const;

export const forDifferences = (path: string, name: string): CaseError =>
  new CaseError(
    path,
    `${name} is for finite differences, but this case has finite volumes or a central scheme. Leave it out.`,
  );

export const splitsSound = ({ flux }: Pick<Space, 'flux'>): boolean =>
  flux.kind === 'differences' && flux.splitsSound;

/** The weights of whichever scheme has them. */
export const weightsIn = ({ limiting, parabolic }: Space): WenoWeights | undefined =>
  limiting.kind === 'weno' ? limiting.weights : parabolic.weights;
