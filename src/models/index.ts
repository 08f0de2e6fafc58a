/** The models, under HyPar's names. */
import { advectionDiffusionReaction } from './advection-diffusion-reaction.js';
import { burgers } from './burgers.js';
import { euler1d, euler2d, navierStokes } from './gas.js';

export const MODELS = {
  'linear-advection-diffusion-reaction': advectionDiffusionReaction,
  burgers,
  euler1d,
  euler2d,
  navierstokes2d: navierStokes(2),
  navierstokes3d: navierStokes(3),
};
