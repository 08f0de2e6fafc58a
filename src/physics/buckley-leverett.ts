import { times } from '../arrays.js';
import type { BuckleyLeverett } from '../spec/equations.js';
import { ALL_SYMMETRIES, type Model } from './model.js';

const SATURATIONS = 512;

/** The largest slope of the fractional flow of water. */
function steepest([water, oil]: readonly number[], ratio: number): number {
  const slopeAt = (s: number): number =>
    (ratio * s ** (water - 1) * (1 - s) ** (oil - 1) * (water * (1 - s) + oil * s)) /
    (s ** water + ratio * (1 - s) ** oil) ** 2;
  return Math.max(...times(SATURATIONS + 1, (i) => slopeAt(i / SATURATIONS)));
}

export const buckleyLeverett: Model<BuckleyLeverett> = {
  nvars: () => 1,
  symmetries: ALL_SYMMETRIES,
  build: ({ viscosityRatio, exponents, velocity }) => ({
    variables: ['saturation'],
    shaders: ['models/buckley-leverett', 'upwinding/rusanov'],
    terms: ['flux'],
    constants: {
      VISCOSITY_RATIO: viscosityRatio,
      EXPONENTS: exponents,
      VELOCITY: velocity,
      STEEPEST: steepest(exponents, viscosityRatio),
    },
  }),
};
