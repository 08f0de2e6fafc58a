/** The schemes in space, under HyPar's names. */

export interface Interpolation {
  /** The ghost points that it needs. */
  readonly ghost: number;
  /** Files of shaders/interpolation. */
  readonly shaders: readonly string[];
  /** A linear scheme gives the same on waves as on components, so it skips the projection. */
  readonly linear?: boolean;
}

export const INTERPOLATIONS = {
  weno5: { ghost: 3, shaders: ['fifth-order', 'weno-weights', 'weno5'] },
} as const satisfies Record<string, Interpolation>;

export const PARABOLIC_FORMS = [
  'nonconservative-1stage',
  'nonconservative-1.5stage',
  'nonconservative-2stage',
  'conservative-1stage',
] as const;

export interface ParabolicScheme {
  readonly order: number;
}

export const PARABOLIC_SCHEMES = {
  '2': { order: 2 },
  '4': { order: 4 },
} as const satisfies Record<string, ParabolicScheme>;
