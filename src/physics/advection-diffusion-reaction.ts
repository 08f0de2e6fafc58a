import type { GridArray } from '../mesh/grid-array.js';
import type { AdvectionDiffusionReaction } from '../spec/equations.js';
import {
  ALL_SYMMETRIES,
  everywhere,
  gridded,
  type Model,
  type ModelContext,
  meetDiffusionFaults,
  plainVariables,
  type SpaceValue,
} from './model.js';

/** Beyond a side of symmetry, the velocity across it is reversed. */
function velocitiesOf(field: GridArray, { spec, grid, periodic, zones }: ModelContext): SpaceValue['at'] {
  const at = gridded(grid, field, periodic);
  const mirrors = zones.filter(({ type }) => type === 'symmetry');
  const isReversed = (i: number, axis: number): boolean =>
    mirrors.some((zone) => zone.axis === axis && (zone.side === 'low' ? i < 0 : i >= grid.size[axis]));
  return (index) =>
    at(index).map((speed, k) => {
      const axis = Math.floor(k / spec.nvars);
      return isReversed(index[axis], axis) ? -speed : speed;
    });
}

export const advectionDiffusionReaction: Model<AdvectionDiffusionReaction> = {
  symmetries: ALL_SYMMETRIES,
  fields: { advection: { components: ({ ndims, nvars }) => ndims * nvars } },
  build({ advection, diffusion, reaction, upwinding }, context) {
    const { grid, spec } = context;
    const field = spec.fields.advection;
    if (diffusion.some((value) => value !== 0)) meetDiffusionFaults(context);
    return {
      variables: plainVariables(spec.nvars),
      shaders: ['models/advection-diffusion-reaction', 'models/transport', `upwinding/${upwinding}`],
      terms: ['flux', 'diffused', 'model_source'],
      constants: { DIFFUSION: diffusion, REACTION: reaction },
      members: {
        advection: field ? { axes: grid.axes, at: velocitiesOf(field, context) } : everywhere(advection),
      },
      outputs: field && { advection_field: field },
    };
  },
};
