import type { Grid } from '../../mesh/grid.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import type { Water } from '../../spec/equations.js';
import {
  alongAxes,
  everywhere,
  type Feature,
  type Model,
  type ModelContext,
  type Physics,
  upwinds,
  withFeatures,
} from '../model.js';
import { bedMembers } from './bed.js';
import { characteristicUpwinding } from './characteristic.js';
import { passiveScalars } from './scalars.js';

/** Water is at rest below `DRY_PART` of the greatest depth. Without any water yet, that depth is `DEPTH_OF_LENGTH` of the domain's length. */
const [DRY_PART, DEPTH_OF_LENGTH] = [1e-12, 1e-4];

/** It is rounded to a power of two, so that similar cases share it. */
export function dryDepthOf(deepest: number, zones: readonly Zone[], grid: Grid): number {
  const given = Math.max(deepest, ...zones.map(({ values }) => values?.[0] ?? 0));
  const depth = given > 0 ? given : DEPTH_OF_LENGTH * (grid.face(0, grid.size[0]) - grid.face(0, 0));
  return DRY_PART * 2 ** Math.round(Math.log2(depth));
}

function coriolisForce({ coriolis }: Water, { spec, grid, faults }: ModelContext): Feature | undefined {
  if (!coriolis) return undefined;
  const { base, slope, middle } = coriolis;
  return {
    shaders: ['models/shallow-water/coriolis'],
    terms: ['model_source'],
    constants: { CORIOLIS_AT_UNIT_DEPTH: faults.meets('coriolisAtUnitDepth', spec.paths.coriolis) },
    members: { coriolis: { axes: [1], at: ([, j]) => base + slope * (grid.x(1, j) - middle) } },
  };
}

function bed({ bedWraps }: Water, context: ModelContext): Feature {
  const { grid, spec, periodic, zones, faults } = context;
  const { topography } = spec.fields;
  if (!topography) return { members: { bed: everywhere(0), bed_rise: everywhere(grid.axes.map(() => 0)) } };
  const asHyPar = upwinds(context) && faults.meets('restlessLake', 'fields.topography');
  const wraps = periodic.map((isPeriodic) => bedWraps || (isPeriodic && !asHyPar));
  return {
    shaders: asHyPar
      ? ['models/shallow-water/hypar-bed']
      : ['models/shallow-water/bed', 'boundaries/shallow-water-non-reflecting'],
    balance: asHyPar ? 'potentials' : 'bed',
    members: bedMembers(context, topography, wraps, asHyPar ? [] : zones),
    followsInitial: true,
    outputs: { topography },
  };
}

export const shallowWater: Model<Water> = {
  mostAxes: 2,
  nvars: (ndims) => ndims + 1,
  symmetries: { cylindrical: 1 },
  hasEigensystem: true,
  fields: { topography: { components: () => 1 } },
  build(equations, context) {
    const { ndims } = context.grid;
    const water: Physics = {
      variables: ['depth', ...alongAxes('discharge', ndims)],
      shaders: [
        'models/reflected-vector',
        'models/fluid',
        'models/shallow-water/equations',
        'models/shallow-water/eigensystem',
        'models/shallow-water/wetting',
        'upwinding/positivity',
      ],
      terms: ['flux'],
      constants: { GRAVITY: equations.gravity },
      velocities: ndims,
      positives: ['depth'],
      dries: true,
    };
    return withFeatures(
      water,
      characteristicUpwinding(equations.upwinding, context),
      coriolisForce(equations, context),
      bed(equations, context),
      passiveScalars(equations.scalars, 'depth'),
    );
  },
};
