/** Hydrostatic atmospheres of an ideal gas, as ratios to their values where the potential of gravity is zero. */

export interface Atmosphere {
  readonly gamma: number;
  /** Pressure over density where the potential is zero. */
  readonly rt: number;
}

export interface AirRatios {
  readonly density: number;
  readonly pressure: number;
  /** Exner's function: the temperature over the potential temperature. */
  readonly exner: number;
}

export function isothermal({ gamma, rt }: Atmosphere, potential: number): AirRatios {
  const ratio = Math.exp(-potential / rt);
  return { density: ratio, pressure: ratio, exner: ratio ** (1 - 1 / gamma) };
}

/**
 * The potential temperature grows as exp(stability * potential). The stability is the square of the
 * Brunt-Väisälä frequency over that of gravity, and 0 makes the potential temperature constant.
 */
export function stratified({ gamma, rt }: Atmosphere, potential: number, stability: number): AirRatios {
  const enthalpy = (gamma / (gamma - 1)) * rt;
  const effective = stability === 0 ? potential : -Math.expm1(-stability * potential) / stability;
  const exner = 1 - effective / enthalpy;
  return {
    density: exner ** (1 / (gamma - 1)) * Math.exp(-stability * potential),
    pressure: exner ** (gamma / (gamma - 1)),
    exner,
  };
}
