import { oneOf, POSITIVE, real } from '../../input/options.js';
import type { Grid } from '../../mesh/grid.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import {
  alongAxes,
  defineModel,
  everywhere,
  joined,
  type Model,
  type ModelContext,
  type Part,
  type SpaceValue,
} from '../model.js';
import { bedMembers } from './bed.js';

const CORIOLIS_OPTIONS = { coriolis_fhat: real(0), coriolis_beta: real(0), coriolis_D: real(0) };

function coriolis(
  physics: Partial<Record<keyof typeof CORIOLIS_OPTIONS, number>>,
  { grid, keepsQuirk }: ModelContext,
): Part {
  const { coriolis_fhat: base = 0, coriolis_beta: slope = 0, coriolis_D: width = 0 } = physics;
  if (base === 0 && slope === 0) return { shaders: [] };
  keepsQuirk(`physics.coriolis_${base ? 'fhat' : 'beta'}`, 'the Coriolis force is that on water of depth 1.');
  return {
    shaders: ['models/shallow-water/coriolis'],
    members: { coriolis: { axes: [1], at: ([, j]) => base + slope * (grid.x(1, j) - width / 2) } },
  };
}

/** Water is at rest below this part of the greatest depth. Without any water yet, that depth is the other part of the domain's length. */
const [DRY_PART, DEPTH_OF_LENGTH] = [1e-12, 1e-4];

/** It is rounded to a power of two, so that similar cases share it. */
export function dryDepthOf(deepest: number, zones: readonly Zone[], grid: Grid): number {
  const given = Math.max(deepest, ...zones.map(({ values }) => values[0]));
  const depth = given > 0 ? given : DEPTH_OF_LENGTH * (grid.face(0, grid.size[0]) - grid.face(0, 0));
  return DRY_PART * 2 ** Math.round(Math.log2(depth));
}

const SHORES: Part = { shaders: ['upwinding/positivity', 'models/shallow-water/wetting'] };

function bed(alwaysWraps: boolean, context: ModelContext): Part {
  const { grid, fields, periodic, zones, upwinds, keepsQuirk } = context;
  if (!fields.topography) {
    const level: SpaceValue = { ...everywhere(grid.axes.map(() => 0)), isDerived: true };
    return { shaders: [], members: { bed: everywhere(0), bed_rise: level } };
  }
  const asHyPar = upwinds && keepsQuirk('fields.topography', 'a lake on a rough bed does not stay at rest');
  const wraps = periodic.map((isPeriodic) => alwaysWraps || (isPeriodic && !asHyPar));
  return {
    shaders: asHyPar
      ? ['models/shallow-water/hypar-bed']
      : ['models/shallow-water/bed', 'boundaries/shallow-water-non-reflecting'],
    members: bedMembers(context, fields.topography, wraps, asHyPar ? [] : zones),
  };
}

export function shallowWater(ndims: 1 | 2): Model {
  return defineModel({
    ndims,
    nvars: ndims + 1,
    family: 'shallow-water',
    symmetries: { cylindrical: 1 },
    hasEigensystem: true,
    options: {
      gravity: real(1, POSITIVE),
      upwinding: oneOf(['roe', 'llf-char'], 'roe'),
      topography_type: oneOf(['0', '1'], '0'),
      ...((ndims === 2 ? CORIOLIS_OPTIONS : {}) as typeof CORIOLIS_OPTIONS),
    },
    fields: { topography: { components: () => 1, file: () => 'topography' } },
    build(physics, context) {
      const flux = ['upwinding/characteristic', `upwinding/${physics.upwinding}`];
      const water: Part = {
        shaders: ['models/shallow-water/equations', 'models/shallow-water/eigensystem', ...flux],
        constants: { GRAVITY: physics.gravity, FAN_FROM_INTERPOLATED: false, ENTROPY_FIX: 0 },
      };
      const turning = coriolis(physics, context);
      const { topography } = context.fields;
      return {
        ...joined(water, SHORES, bed(physics.topography_type === '1', context), turning),
        stored: { shaders: joined(water, turning).shaders },
        variables: ['depth', ...alongAxes('discharge', ndims)],
        positives: ['depth'],
        dries: true,
        followsInitial: topography !== undefined,
        outputs: topography && { topography },
      };
    },
  });
}
