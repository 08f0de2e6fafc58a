/** The equations of a case, as plain data. `physics/` turns each kind into shaders. docs/models.md has the formulas. */

export type Equations =
  | Gas
  | Plasma
  | Water
  | Numa
  | Acoustics
  | AdvectionDiffusionReaction
  | Burgers
  | BuckleyLeverett
  | PorousMedium
  | Vlasov
  | DoubleWell
  | Swing
  | Gowdy
  | Custom;

export const hasViscousFlux = (equations: Equations): boolean =>
  (equations.kind === 'gas' || equations.kind === 'numa') && Boolean(equations.viscosity);

export type EquationOfState = { readonly kind: 'ideal'; readonly gamma: number };

/** A concentration that a gas or water carries along. The amounts per volume are the last variables. */
export interface PassiveScalar {
  readonly name: string;
  /** The least and the greatest concentration. */
  readonly bounds: readonly number[];
  /** The species add up to 1, and follow the other scalars. */
  readonly isSpecies: boolean;
}

/** A bound from this size on stands for none. */
export const UNBOUNDED = 1e25;

/** The Euler or the Navier-Stokes equations, on one to three axes. */
export interface Gas {
  readonly kind: 'gas';
  readonly equationOfState: EquationOfState;
  /** `rusanov-split` damps only the sound at the speed of sound. */
  readonly upwinding: 'roe' | 'rf-char' | 'llf-char' | 'rusanov' | 'rusanov-split' | 'steger-warming';
  /** Whether upwinding takes its eigensystems from the interpolated states, and not from the grid points. */
  readonly interpolatedFan: boolean;
  /** The dynamic viscosity is `coefficient` times (c²)^0.76, where c is the speed of sound. */
  readonly viscosity?: { readonly kind: 'power-law'; readonly coefficient: number; readonly prandtl: number };
  readonly gravity?: Gravity;
  /** Without this, gravity balances the atmosphere of the initial state. */
  readonly atmosphere?: HyParAtmosphere;
  /** Given if the case has a body. */
  readonly wall?: Wall;
  readonly scalars: readonly PassiveScalar[];
}

/** The gradient of the potential, or a potential -sin(2πx) / 2π whose force can be switched off. */
export type Gravity =
  | { readonly kind: 'uniform'; readonly vector: readonly number[] }
  | { readonly kind: 'sine'; readonly pulls: boolean };

/** The one atmosphere that HyPar's method keeps at rest. `rt` is pressure over density where the potential is zero. */
export type HyParAtmosphere = { readonly rt: number } & (
  | { readonly kind: 'isothermal' | 'weightless' }
  | { readonly kind: 'stratified'; readonly bruntVaisala: number }
);

/** The wall of an immersed body. */
export interface Wall {
  readonly slips: boolean;
  /** An isothermal wall's pressure over density, and the factor within which the points behind the wall stay. */
  readonly isothermal?: { readonly temperature: number; readonly tolerance: number };
  /** How the body appears over a time. A `hidden` body never does. */
  readonly ramp?: { readonly duration: number } & (
    | { readonly kind: 'linear' | 'hidden' }
    | { readonly kind: 'logistic'; readonly width: number }
  );
  /** Whether the pressure, the temperature and the stress on each facet are written. */
  readonly surfaceData: boolean;
}

/** Ideal magnetohydrodynamics. */
export interface Plasma {
  readonly kind: 'mhd';
  readonly equationOfState: EquationOfState;
  /** What is done about div B. */
  readonly divergence: 'cleaning' | 'powell';
}

/** Shallow water. The field `topography` is its bed. */
export interface Water {
  readonly kind: 'shallow-water';
  readonly gravity: number;
  readonly upwinding: 'roe' | 'llf-char';
  /** Whether the bed wraps round into the ghost points along every axis, periodic or not. */
  readonly bedWraps: boolean;
  /** A beta plane, on two axes: the Coriolis parameter is `base + slope (y - middle)`. */
  readonly coriolis?: Readonly<Record<'base' | 'slope' | 'middle', number>>;
  readonly scalars: readonly PassiveScalar[];
}

/** Air, as a departure from a hydrostatic atmosphere. The last axis points up. */
export interface Numa {
  readonly kind: 'numa';
  readonly gamma: number;
  readonly gasConstant: number;
  readonly gravity: number;
  /** The atmosphere at height zero, and its Brunt-Väisälä frequency. */
  readonly atmosphere: Readonly<Record<'pressure' | 'temperature' | 'bruntVaisala', number>>;
  /** The kinematic viscosity. */
  readonly viscosity: number;
  /** The angular velocity about the vertical, on three axes. */
  readonly rotation: number;
}

export interface Acoustics {
  readonly kind: 'acoustics';
  /** The square of the speed of sound, unless the field `material` gives it. */
  readonly material: number;
}

/** `advection` and `diffusion` list all variables for axis 0, then all for axis 1, and so on. */
export interface AdvectionDiffusionReaction {
  readonly kind: 'advection-diffusion-reaction';
  /** The velocities, unless the field `advection` gives them. */
  readonly advection: readonly number[];
  readonly diffusion: readonly number[];
  readonly reaction: readonly number[];
  readonly upwinding: 'by-speed' | 'centered';
}

export interface Burgers {
  readonly kind: 'burgers';
  readonly viscosity: number;
}

export interface BuckleyLeverett {
  readonly kind: 'buckley-leverett';
  /** The viscosity of water over that of oil. */
  readonly viscosityRatio: number;
  /** The powers of the saturations of water and of oil. */
  readonly exponents: readonly number[];
  readonly velocity: readonly number[];
}

export interface PorousMedium {
  readonly kind: 'porous-medium';
  readonly exponent: number;
  readonly diffusivity: number;
}

export interface Vlasov {
  readonly kind: 'vlasov';
  /** Whether the particles make the electric field. Otherwise it is 0.1 cos x. */
  readonly selfConsistent: boolean;
  /** Whether the variable is the logarithm of the distribution. */
  readonly isLogarithmic: boolean;
}

/** The Fokker-Planck equation of a particle in a double well. */
export interface DoubleWell {
  readonly kind: 'double-well';
  readonly diffusivity: number;
}

/**
 * The Fokker-Planck equation of generators on a power grid. The axes are the angle of each, and then the speed of each.
 * A generator accelerates by `drive - load - damping (speed - synchronous)`.
 */
export interface Swing {
  readonly kind: 'swing';
  readonly frequency: number;
  readonly synchronous: number;
  readonly damping: number;
  readonly drive: readonly number[];
  readonly load: InfiniteBus | PowerNetwork;
  /** The entries of the diffusion matrix that are not zero. */
  readonly noise: readonly Noise[];
}

/** The load on one generator: `power sin(angle) / mass`, over the reactance of a line that may have a fault. */
export interface InfiniteBus {
  readonly kind: 'infinite-bus';
  readonly power: number;
  readonly mass: number;
  /** The line carries nothing from `start` to `end`, and has the reactances `before` and `after` that. */
  readonly fault?: Readonly<Record<'start' | 'end' | 'before' | 'after', number>>;
}

/** Generators that are measured against the last. Matrices are listed row by row. */
export interface PowerNetwork
  extends Readonly<Record<'inertias' | 'voltages' | 'conductance' | 'susceptance', readonly number[]>> {
  readonly kind: 'network';
}

/** Coloured noise with a correlation time, or a diffusivity that rises at a rate towards `strength² / rate`. */
export type Noise = { readonly axes: readonly [number, number]; readonly strength: number } & (
  | { readonly correlationTime: number }
  | { readonly rate: number }
);

export interface Gowdy {
  readonly kind: 'gowdy';
  /** The value of τ at time zero. */
  readonly initialTau: number;
}

/** The equations are the case's own WGSL. */
export interface Custom {
  readonly kind: 'custom';
  readonly variables?: readonly string[];
}
