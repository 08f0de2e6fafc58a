import { real } from '../input/options.js';
import { defineModel } from './model.js';

export const gowdy = defineModel({
  ndims: 1,
  nvars: 5,
  notInHyPar: true,
  options: { tau0: real(0) },
  build: ({ tau0 }) => ({
    variables: ['P', 'Q', 'P_tau', 'Q_tau', 'lambda'],
    shaders: ['models/gowdy'],
    members: { light: { when: (time) => Math.exp(-(tau0 + time)) } },
  }),
});
