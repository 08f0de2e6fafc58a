// Sod's tube with an uncertain membrane, for "shockline uq".
import { defineCase, type UqPlan, uniform } from 'shockline';

export default defineCase({ position: uniform(0.4, 0.6) }, ({ position }) => ({
  model: 'euler1d',
  domain: [[0, 1]],
  cells: 512,
  initial: (x) => (x < position ? { density: 1, pressure: 1 } : { density: 0.125, pressure: 0.1 }),
  boundaries: 'extrapolate',
  scheme: 'weno3',
  riemann: 'hllc',
  end: 0.2,
}));

export const uq: UqPlan = {
  L: 4,
  ML: 16,
  variables: ['density', 'velocity_x', 'pressure'],
  functionals: {
    middleDensity: ({ values, nvars }) => values[nvars * Math.floor(values.length / nvars / 2)],
  },
  exceedances: { pressure: [0.2] },
};
