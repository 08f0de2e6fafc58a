import type { Plasma } from '../../spec/equations.js';
import { alongAxes, type Feature, type Model, type Physics, withFeatures } from '../model.js';

const POWELL: Feature = { shaders: ['models/mhd/powell'], balance: 'potentials' };
const CLEANING: Feature = {
  shaders: ['models/mhd/cleaning'],
  magnetic: 'cleaned',
  positivityShaders: ['models/rounded-pressure', 'models/mhd/low-order'],
};

export const mhd: Model<Plasma> = {
  mostAxes: 3,
  nvars: () => 8,
  build({ equationOfState, divergence }, { grid }) {
    const ideal: Physics = {
      variables: ['density', ...alongAxes('momentum', 3), ...alongAxes('magnetic', 3), 'energy'],
      shaders: [
        'models/fluid',
        'models/ideal-gas',
        'models/mhd/equations',
        'models/mhd/weights',
        'models/mhd/upwind',
      ],
      terms: ['flux'],
      constants: { GAMMA: equationOfState.gamma },
      magnetic: 'uncleaned',
      velocities: 3,
      positives: ['density', 'pressure'],
      positivityShaders: ['models/rounded-pressure'],
    };
    if (divergence === 'powell') return withFeatures(ideal, POWELL);
    // On one axis, the normal field has no flux, so div B stays zero.
    return grid.ndims > 1 ? withFeatures(ideal, CLEANING) : ideal;
  },
};
