import { flag, reals, type Shape } from '../case/options.js';
import { defineModel, everywhere, plainVariables } from './model.js';

const perAxisAndVariable = ({ ndims, nvars }: Shape): number => ndims * nvars;

export const advectionDiffusionReaction = defineModel({
  options: {
    advection: reals(perAxisAndVariable, 0),
    diffusion: reals(perAxisAndVariable, 0),
    reaction: reals(({ nvars }) => nvars, 0),
    centered_flux: flag(false),
  },
  build: ({ advection, diffusion, reaction, centered_flux }, { nvars }) => ({
    variables: plainVariables(nvars),
    shaders: [
      'models/advection-diffusion-reaction',
      'models/transport',
      centered_flux ? 'upwinding/centered' : 'upwinding/by-speed',
    ],
    constants: { DIFFUSION: diffusion, REACTION: reaction },
    members: { advection: everywhere(advection) },
  }),
});
