/** The schemes in space, under HyPar's names where it has them. */

export interface Interpolation {
  readonly order: number;
  /** The ghost points that it needs. */
  readonly ghost: number;
  /** Files of shaders/interpolation. They define `interpolate`, or for a compact scheme, `compact_row`. */
  readonly shaders: readonly string[];
  /** Whether it solves a system along each line. */
  readonly compact?: boolean;
  /** Whether it takes any of `WenoWeights`, and whether a model may give all its variables the same weights. */
  readonly takesWeights?: boolean;
  readonly takesCoupledWeights?: boolean;
  /** A linear scheme gives the same on characteristic variables as on components, so it skips the projection. */
  readonly linear?: boolean;
  /** The section of the case that holds its keywords. */
  readonly section?: 'weno' | 'muscl';
  /** The file of shaders/limiters, where the section does not choose it. */
  readonly slope?: 'minmod' | 'eno' | 'none';
  /** The flux that goes with it, unless the case names another. */
  readonly riemann?: 'rusanov' | 'es-roe';
  /** Whether it is a fully discrete central scheme, which takes whole steps on a staggered grid (Nessyahu and Tadmor). */
  readonly staggered?: boolean;
  /** Whether all components take their weights from the same smoothness indicators. Characteristic variables never do. */
  readonly sharesIndicators?: boolean;
  readonly notInHyPar?: boolean;
}

const WENO = ['fifth-order', 'weno-weights'] as const;
const FIFTH_WENO = { order: 5, ghost: 3, section: 'weno', takesWeights: true } as const;
const LINE = { order: 2, ghost: 2, shaders: ['muscl2'], notInHyPar: true } as const;
const SHORT_WENO = { order: 3, ghost: 2, section: 'weno', notInHyPar: true } as const;
const CENTRAL_WENO = { ...SHORT_WENO, shaders: ['three-points', 'cweno3'], riemann: 'rusanov' } as const;

export const INTERPOLATIONS = {
  '1': { order: 1, ghost: 1, shaders: ['first-order'], linear: true },
  '2': { order: 2, ghost: 1, shaders: ['central2'], linear: true },
  '4': { order: 4, ghost: 2, shaders: ['central4'], linear: true },
  muscl2: { order: 2, ghost: 2, shaders: ['muscl2'], section: 'muscl' },
  muscl3: { order: 3, ghost: 2, shaders: ['muscl3'], section: 'muscl' },
  upw5: { order: 5, ghost: 3, shaders: ['fifth-order', 'upw5'], linear: true },
  cupw5: { order: 5, ghost: 3, shaders: ['fifth-order', 'compact', 'cupw5'], linear: true, compact: true },
  weno5: { ...FIFTH_WENO, shaders: [...WENO, 'weno5', 'coupled-weights'], takesCoupledWeights: true },
  crweno5: { ...FIFTH_WENO, shaders: [...WENO, 'compact', 'crweno5'], compact: true },
  hcweno5: { ...FIFTH_WENO, shaders: [...WENO, 'compact', 'hcweno5'], compact: true },
  minmod: { ...LINE, slope: 'minmod' },
  central: { ...LINE, slope: 'none', linear: true },
  eno2: { ...LINE, slope: 'eno' },
  weno2: { ...SHORT_WENO, order: 2, shaders: ['three-points', 'weno2'] },
  weno3: { ...SHORT_WENO, shaders: ['three-points', 'weno3'] },
  tecno: { ...LINE, slope: 'eno', riemann: 'es-roe' },
  fd2: { ...LINE, ghost: 3, section: 'muscl', staggered: true },
  sd2: { ...LINE, section: 'muscl', riemann: 'rusanov' },
  sd3: { ...CENTRAL_WENO, shaders: [...CENTRAL_WENO.shaders, 'shared-indicators'], sharesIndicators: true },
  cweno3: CENTRAL_WENO,
} as const satisfies Record<string, Interpolation>;

/** The files of shaders/limiters that muscl.inp can name. */
export const LIMITERS = ['gmm', 'minmod', 'vanleer', 'superbee'] as const;

export interface RiemannSolver {
  /** Files of shaders/volumes, for each family of models that it serves, or for `any`. */
  readonly shaders: Readonly<Record<string, readonly string[]>>;
  /** An energy-stable flux reconstructs for itself, and takes only these reconstructions. */
  readonly schemes?: readonly string[];
  /** Whether it leaves a contact at rest undamped, and so is prone to the carbuncle. */
  readonly keepsContacts?: boolean;
}

/** These have the sign property: a reconstructed jump has the sign of the jump between the cells. */
const SIGN_PRESERVING = ['1', 'minmod', 'eno2', 'tecno'];

export const RIEMANN_SOLVERS = {
  rusanov: { shaders: { any: ['faces', 'rusanov'] } },
  hll: { shaders: { any: ['faces', 'hll'] } },
  hllc: {
    shaders: { gas: ['faces', 'hllc', 'hllc-gas'], mhd: ['faces', 'hllc', 'magnetic-fan', 'hllc-mhd'] },
    keepsContacts: true,
  },
  hlld: { shaders: { mhd: ['faces', 'hllc', 'magnetic-fan', 'hlld'] }, keepsContacts: true },
  ec: { shaders: { 'shallow-water': ['energy', 'ec'] }, schemes: ['1'] },
  'es-roe': { shaders: { 'shallow-water': ['energy', 'es-roe'] }, schemes: SIGN_PRESERVING },
  'es-rusanov': { shaders: { 'shallow-water': ['energy', 'es-rusanov'] }, schemes: SIGN_PRESERVING },
} as const satisfies Record<string, RiemannSolver>;

/** The upwindings of finite differences that treat each characteristic field by itself. They too keep contacts. */
export const isCharacteristic = (upwinding: string = ''): boolean =>
  ['roe', 'rf-char', 'llf-char', 'rusanov-split'].includes(upwinding);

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

export const PRECONDITIONERS = ['lines', 'multigrid', 'none'] as const;
