import { times } from '../arrays.js';
import { optional, POSITIVE, real, reals } from '../input/options.js';
import { ALL_SYMMETRIES, defineModel } from './model.js';

const SATURATIONS = 512;

/** The largest slope of the fractional flow of water. */
function steepest([water, oil]: readonly number[], ratio: number): number {
  const slopeAt = (s: number): number =>
    (ratio * s ** (water - 1) * (1 - s) ** (oil - 1) * (water * (1 - s) + oil * s)) /
    (s ** water + ratio * (1 - s) ** oil) ** 2;
  return Math.max(...times(SATURATIONS + 1, (i) => slopeAt(i / SATURATIONS)));
}

export const buckleyLeverett = defineModel({
  symmetries: ALL_SYMMETRIES,
  nvars: 1,
  notInHyPar: true,
  options: {
    viscosity_ratio: real(0.5, POSITIVE),
    exponents: reals(() => 2, 2, { least: 1, most: 8 }),
    velocity: optional(reals(({ ndims }) => ndims)),
  },
  build: ({ viscosity_ratio, exponents, velocity }, { grid }) => ({
    variables: ['saturation'],
    shaders: ['models/buckley-leverett', 'upwinding/rusanov'],
    constants: {
      VISCOSITY_RATIO: viscosity_ratio,
      EXPONENTS: exponents,
      VELOCITY: velocity ?? grid.axes.map((axis) => Number(axis === 0)),
      STEEPEST: steepest(exponents, viscosity_ratio),
    },
  }),
});
