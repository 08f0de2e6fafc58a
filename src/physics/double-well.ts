import type { DoubleWell } from '../spec/equations.js';
import { type Model, meetDiffusionFaults } from './model.js';

const drift = (x: number): number => 4 * x * (1 - x * x);

export const doubleWell: Model<DoubleWell> = {
  nvars: () => 1,
  build({ diffusivity }, context) {
    const { grid } = context;
    if (diffusivity > 0) meetDiffusionFaults(context);
    return {
      variables: ['p'],
      isProbability: true,
      shaders: ['models/fokker-planck/double-well'],
      terms: ['flux', 'diffused'],
      constants: { DIFFUSIVITY: diffusivity },
      members: {
        drift: { axes: [0], at: ([i]) => drift(grid.x(0, i)) },
        drift_above: { axes: [0], at: ([i]) => drift(0.5 * (grid.x(0, i) + grid.x(0, i + 1))) },
      },
    };
  },
};
