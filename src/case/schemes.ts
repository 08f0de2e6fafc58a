/** The schemes in space, under HyPar's names. */

export interface Interpolation {
  /** The ghost points that it needs. */
  readonly ghost: number;
  /** Files of shaders/interpolation. They define `interpolate`, or for a compact scheme, `compact_row`. */
  readonly shaders: readonly string[];
  /** A linear scheme gives the same on waves as on components, so it skips the projection. */
  readonly linear?: boolean;
  /** The section of the case that holds its keywords. */
  readonly section?: 'weno' | 'muscl';
}

const WENO = ['fifth-order', 'weno-weights'] as const;

export const INTERPOLATIONS = {
  '1': { ghost: 1, shaders: ['first-order'], linear: true },
  '2': { ghost: 1, shaders: ['central2'], linear: true },
  '4': { ghost: 2, shaders: ['central4'], linear: true },
  muscl2: { ghost: 2, shaders: ['muscl2'], section: 'muscl' },
  muscl3: { ghost: 2, shaders: ['muscl3'], section: 'muscl' },
  upw5: { ghost: 3, shaders: ['fifth-order', 'upw5'], linear: true },
  cupw5: { ghost: 3, shaders: ['fifth-order', 'compact', 'cupw5'], linear: true },
  weno5: { ghost: 3, shaders: [...WENO, 'weno5'], section: 'weno' },
  crweno5: { ghost: 3, shaders: [...WENO, 'compact', 'crweno5'], section: 'weno' },
  hcweno5: { ghost: 3, shaders: [...WENO, 'compact', 'hcweno5'], section: 'weno' },
} as const satisfies Record<string, Interpolation>;

/** The file of shaders/limiters for each. HyPar's generalised minmod has theta = 1, which makes it minmod. */
export const LIMITERS = {
  gmm: 'minmod',
  minmod: 'minmod',
  vanleer: 'vanleer',
  superbee: 'superbee',
} as const;

export const PARABOLIC_FORMS = [
  'nonconservative-1stage',
  'nonconservative-1.5stage',
  'nonconservative-2stage',
  'conservative-1stage',
] as const;

export type ParabolicForm = (typeof PARABOLIC_FORMS)[number];

export interface ParabolicScheme {
  readonly order: number;
  /** How it finds the gradient at a face: by the WGSL function `<kind>_gradient`. */
  readonly kind: 'central' | 'compact' | 'weno';
  /** Files of shaders/, besides the central schemes. */
  readonly shaders?: readonly string[];
  readonly section?: 'weno';
}

export const PARABOLIC_SCHEMES = {
  '2': { order: 2, kind: 'central' },
  '4': { order: 4, kind: 'central' },
  '6': { order: 6, kind: 'central' },
  compact4: { order: 4, kind: 'compact', shaders: ['parabolic/compact'] },
  compact6: { order: 6, kind: 'compact', shaders: ['parabolic/compact'] },
  weno6: {
    order: 6,
    kind: 'weno',
    shaders: ['interpolation/weno-weights', 'parabolic/weno6'],
    section: 'weno',
  },
} as const satisfies Record<string, ParabolicScheme>;
