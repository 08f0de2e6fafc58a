/** The models, under HyPar's names. */

import { mapValues } from '../arrays.js';
import type { Equations } from '../spec/equations.js';
import { acoustics } from './acoustics.js';
import { advectionDiffusionReaction } from './advection-diffusion-reaction.js';
import { buckleyLeverett } from './buckley-leverett.js';
import { burgers } from './burgers.js';
import { COMMON_OPTIONS } from './common-options.js';
import { custom } from './custom.js';
import { doubleWell } from './double-well.js';
import { euler1d, euler2d, navierStokes } from './fluids/gas.js';
import { mhd } from './fluids/mhd.js';
import { numa } from './fluids/numa.js';
import { shallowWater } from './fluids/shallow-water.js';
import { gowdy } from './gowdy.js';
import type { Model } from './model.js';
import { porousMedium } from './porous-medium.js';
import { faultedLine, oneBus, threeBus } from './power-systems.js';
import { vlasov } from './vlasov.js';

type Models = Record<Equations['model'], Model>;

const OWN: Models = {
  'linear-advection-diffusion-reaction': advectionDiffusionReaction,
  burgers,
  euler1d,
  euler2d,
  navierstokes2d: navierStokes(2),
  navierstokes3d: navierStokes(3),
  'shallow-water-1d': shallowWater(1),
  'shallow-water-2d': shallowWater(2),
  numa2d: numa(2),
  numa3d: numa(3),
  vlasov,
  'fp-double-well': doubleWell,
  'fp-power-system': faultedLine,
  'fp-power-system-1bus': oneBus,
  'fp-power-system-3bus': threeBus,
  'porous-medium': porousMedium,
  gowdy,
  mhd,
  'buckley-leverett': buckleyLeverett,
  acoustics,
  custom,
};

export const MODELS = mapValues(
  OWN,
  (model): Model => ({
    ...model,
    options: { ...model.options, ...COMMON_OPTIONS },
  }),
) as Models;
