import { real } from '../input/options.js';
import { defineModel } from './model.js';
import { hasForm, ONE_STAGE, warnOfDiffusion } from './parabolic-forms.js';

const drift = (x: number): number => 4 * x * (1 - x * x);

export const doubleWell = defineModel({
  ndims: 1,
  nvars: 1,
  options: { q: real(0, { least: 0 }) },
  build({ q }, context) {
    const { grid } = context;
    const diffuses = q > 0 && hasForm(context, ONE_STAGE, 'diffusion');
    if (diffuses) warnOfDiffusion(context, false);
    return {
      variables: ['p'],
      isProbability: true,
      shaders: ['models/fokker-planck/double-well'],
      constants: { DIFFUSIVITY: diffuses ? q / 2 : 0 },
      members: {
        drift: { axes: [0], at: ([i]) => drift(grid.x(0, i)) },
        drift_above: { axes: [0], at: ([i]) => drift(0.5 * (grid.x(0, i) + grid.x(0, i + 1))) },
      },
    };
  },
});
