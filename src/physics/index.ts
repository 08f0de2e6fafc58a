/** The model of each kind of equations. */
import type { Equations } from '../spec/equations.js';
import { acoustics } from './acoustics.js';
import { advectionDiffusionReaction } from './advection-diffusion-reaction.js';
import { buckleyLeverett } from './buckley-leverett.js';
import { burgers } from './burgers.js';
import { custom } from './custom.js';
import { doubleWell } from './double-well.js';
import { gas } from './fluids/gas.js';
import { mhd } from './fluids/mhd.js';
import { numa } from './fluids/numa.js';
import { shallowWater } from './fluids/shallow-water.js';
import { gowdy } from './gowdy.js';
import type { Model } from './model.js';
import { porousMedium } from './porous-medium.js';
import { swing } from './swing.js';
import { vlasov } from './vlasov.js';

const MODELS: { readonly [Kind in Equations as Kind['kind']]: Model<Kind> } = {
  gas,
  mhd,
  'shallow-water': shallowWater,
  numa,
  acoustics,
  'advection-diffusion-reaction': advectionDiffusionReaction,
  burgers,
  'buckley-leverett': buckleyLeverett,
  'porous-medium': porousMedium,
  vlasov,
  'double-well': doubleWell,
  swing,
  gowdy,
  custom,
};

export const modelOf = ({ kind }: Pick<Equations, 'kind'>): Model => MODELS[kind];
