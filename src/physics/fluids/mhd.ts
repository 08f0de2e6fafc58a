import { flag, optional, real } from '../../input/options.js';
import { alongAxes, defineModel } from '../model.js';

export const mhd = defineModel({
  nvars: 8,
  mostAxes: 3,
  family: 'mhd',
  notInHyPar: true,
  options: { gamma: real(5 / 3, { above: 1 }), powell: optional(flag()) },
  build({ gamma, powell }, { grid }) {
    // On one axis, the normal field has no flux, so div B stays zero.
    const cleans = !powell && grid.ndims > 1;
    const when = (condition: boolean | undefined, name: string): string[] =>
      condition ? [`models/mhd/${name}`] : [];
    return {
      variables: ['density', ...alongAxes('momentum', 3), ...alongAxes('magnetic', 3), 'energy'],
      positives: ['density', 'pressure'],
      positivityShaders: ['models/rounded-pressure', ...when(cleans, 'low-order')],
      shaders: [
        'models/mhd/equations',
        'models/mhd/weights',
        'models/mhd/upwind',
        ...when(powell, 'powell'),
        ...when(cleans, 'cleaning'),
      ],
      stored: { shaders: ['models/mhd/equations', ...when(powell ?? true, 'powell'), 'upwinding/rusanov'] },
      constants: { GAMMA: gamma },
    };
  },
});
