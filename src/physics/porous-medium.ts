import { POSITIVE, real } from '../input/options.js';
import { ALL_SYMMETRIES, defineModel, plainVariables } from './model.js';

export const porousMedium = defineModel({
  symmetries: ALL_SYMMETRIES,
  notInHyPar: true,
  options: { m: real(2, { least: 1 }), diffusion: real(1, POSITIVE) },
  build: ({ m, diffusion }, { nvars }) => ({
    variables: plainVariables(nvars),
    shaders: ['models/porous-medium'],
    constants: { EXPONENT: m, DIFFUSIVITY: diffusion },
  }),
});
