/** A gas on one to three axes: the Euler equations, and what gravity, viscosity, a body and scalars add to them. */
import type { Gas } from '../../spec/equations.js';
import {
  ALL_SYMMETRIES,
  alongAxes,
  type Feature,
  type Model,
  type ModelContext,
  type Physics,
  upwinds,
  withFeatures,
} from '../model.js';
import { characteristicUpwinding } from './characteristic.js';
import { gasGravity } from './hypar-gravity.js';
import { immersedWall } from './immersed-wall.js';
import { passiveScalars } from './scalars.js';

/** Below this speed, HyPar's Roe flux has Harten's entropy fix. */
const HARTEN_WIDTH = 1e-6;

/** For each upwinding that can split the sound off: the file of shaders/sound that upwinds the rest. */
const SLOW_UPWINDING: Partial<Record<Gas['upwinding'], string>> = {
  roe: 'slow-by-difference',
  'rusanov-split': 'slow-by-difference',
  'rf-char': 'slow-by-fields',
  'llf-char': 'slow-by-fields',
};

/** On one axis, the rest of the flux is the difference of two upwinded fluxes. */
function splitSound({ upwinding }: Gas, ndims: number): Feature | undefined {
  const slow = SLOW_UPWINDING[upwinding];
  if (!slow) return undefined;
  return { soundShaders: ndims > 1 ? ['sound/gas', `sound/${slow}`] : ['sound/gas'], upwindsSlow: ndims > 1 };
}

/** Most of HyPar's quirks in a gas belong to its code for one axis, or to its code for several. */
function keptQuirks({ upwinding, interpolatedFan }: Gas, context: ModelContext): Feature {
  const { grid, quirks, faults, spec } = context;
  const isLine = grid.ndims === 1;
  if (isLine && upwinds(context)) {
    if (upwinding.startsWith('rusanov')) faults.meets('squaredSoundSpeed', spec.paths.upwinding);
    if (upwinding === 'steger-warming') faults.meets('oneWaySplitting', spec.paths.upwinding);
  }
  return {
    constants: {
      FAN_FROM_INTERPOLATED: interpolatedFan,
      HARTEN_WIDTH: !isLine && quirks.idleEntropyFix ? HARTEN_WIDTH : 0,
      UNLIMITED_MACH: quirks.unlimitedMach,
      UNBOUNDED_DAMPING: quirks.unboundedDamping,
      SCALED_SOUND_FIELDS: isLine && quirks.scaledSoundFields,
      SOUND_FAN_FROM_STAGE: isLine && quirks.soundFanFromStage,
      SQUARED_SOUND_SPEED: isLine && quirks.squaredSoundSpeed,
      ONE_WAY_SPLITTING: isLine && quirks.oneWaySplitting,
    },
  };
}

function viscousStress({ viscosity }: Gas, { spec, grid, faults }: ModelContext): Feature {
  if (!viscosity) return { constants: { INVERSE_REYNOLDS: 0 } };
  if (grid.ndims > 1) faults.meets('viscousFaces', spec.paths.parabolicForm);
  return {
    shaders: ['models/gas/viscous'],
    terms: ['viscous_flux'],
    constants: { INVERSE_REYNOLDS: viscosity.coefficient, PRANDTL: viscosity.prandtl },
  };
}

export const gas: Model<Gas> = {
  mostAxes: 3,
  nvars: (ndims) => ndims + 2,
  symmetries: ALL_SYMMETRIES,
  hasEigensystem: true,
  build(equations, context) {
    const { ndims } = context.grid;
    const euler: Physics = {
      variables: ['density', ...alongAxes('momentum', ndims), 'energy'],
      shaders: [
        'models/reflected-vector',
        'models/fluid',
        'models/ideal-gas',
        'models/gas/euler',
        'models/gas/eigensystem',
        'models/gas/viscosity',
      ],
      terms: ['flux'],
      constants: { GAMMA: equations.equationOfState.gamma },
      velocities: ndims,
      positives: ['density', 'pressure'],
      positivityShaders: ['models/rounded-pressure'],
    };
    return withFeatures(
      euler,
      characteristicUpwinding(equations.upwinding, context),
      splitSound(equations, ndims),
      keptQuirks(equations, context),
      gasGravity(equations, context),
      equations.wall && immersedWall(equations.wall, context),
      viscousStress(equations, context),
      passiveScalars(equations.scalars, 'density'),
    );
  },
};
