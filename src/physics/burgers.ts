import type { Burgers } from '../spec/equations.js';
import {
  ALL_SYMMETRIES,
  type Model,
  meetDiffusionFaults,
  type Physics,
  plainVariables,
  withFeatures,
} from './model.js';

export const burgers: Model<Burgers> = {
  symmetries: ALL_SYMMETRIES,
  build({ viscosity }, context) {
    const inviscid: Physics = {
      variables: plainVariables(context.spec.nvars),
      shaders: ['models/burgers', 'models/transport', 'upwinding/by-speed'],
      terms: ['flux'],
    };
    if (viscosity === 0) return inviscid;
    meetDiffusionFaults(context);
    return withFeatures(inviscid, {
      shaders: ['models/viscous-burgers'],
      terms: ['diffused'],
      constants: { VISCOSITY: viscosity },
    });
  },
};
