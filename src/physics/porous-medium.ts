import type { PorousMedium } from '../spec/equations.js';
import { ALL_SYMMETRIES, type Model, plainVariables } from './model.js';

export const porousMedium: Model<PorousMedium> = {
  symmetries: ALL_SYMMETRIES,
  build: ({ exponent, diffusivity }, { spec }) => ({
    variables: plainVariables(spec.nvars),
    shaders: ['models/porous-medium'],
    terms: ['diffused'],
    constants: { EXPONENT: exponent, DIFFUSIVITY: diffusivity },
  }),
};
