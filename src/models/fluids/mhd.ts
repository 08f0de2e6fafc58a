import { flag, real } from '../../case/options.js';
import { alongAxes, defineModel } from '../model.js';

export const mhd = defineModel({
  nvars: 8,
  mostAxes: 3,
  family: 'mhd',
  notInHyPar: true,
  options: { gamma: real(5 / 3, { above: 1 }), powell: flag(true) },
  build: ({ gamma, powell }) => ({
    variables: ['density', ...alongAxes('momentum', 3), ...alongAxes('magnetic', 3), 'energy'],
    positives: ['density', 'pressure'],
    positivityShaders: ['models/rounded-pressure'],
    shaders: ['models/mhd/equations', ...(powell ? ['models/mhd/powell'] : []), 'upwinding/rusanov'],
    constants: { GAMMA: gamma },
  }),
});
