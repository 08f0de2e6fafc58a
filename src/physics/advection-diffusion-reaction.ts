import { CaseError } from '../errors.js';
import { flag, optional, reals, type Shape, word } from '../input/options.js';
import type { GridArray } from '../mesh/grid-array.js';
import {
  ALL_SYMMETRIES,
  defineModel,
  everywhere,
  gridded,
  type ModelContext,
  plainVariables,
  type SpaceValue,
} from './model.js';
import { warnOfDiffusion } from './parabolic-forms.js';

const perAxisAndVariable = ({ ndims, nvars }: Shape): number => ndims * nvars;

/** Beyond a side of symmetry, the velocity across it is reversed. */
function velocitiesOf(field: GridArray, { grid, nvars, periodic, mirrors }: ModelContext): SpaceValue['at'] {
  const at = gridded(grid, field, periodic);
  const isReversed = (i: number, axis: number): boolean =>
    i < 0 ? mirrors[axis][0] : i >= grid.size[axis] && mirrors[axis][1];
  return (index) =>
    at(index).map((speed, k) => {
      const axis = Math.floor(k / nvars);
      return isReversed(index[axis], axis) ? -speed : speed;
    });
}

export const advectionDiffusionReaction = defineModel({
  symmetries: ALL_SYMMETRIES,
  options: {
    advection: optional(reals(perAxisAndVariable)),
    advection_filename: optional(word()),
    diffusion: reals(perAxisAndVariable, 0),
    reaction: reals(({ nvars }) => nvars, 0),
    centered_flux: flag(false),
  },
  fields: { advection: { components: perAxisAndVariable, file: (physics) => physics.advection_filename } },
  build({ advection, advection_filename, diffusion, reaction, centered_flux }, context) {
    const { grid, nvars } = context;
    const field = context.fields.advection;
    if (advection_filename !== undefined && !field) {
      const problem = `${advection_filename}.inp is not found. It must give the velocities.`;
      throw new CaseError('physics.advection_filename', problem);
    }
    if (advection && field)
      throw new CaseError('physics.advection', 'there is an advection field too. Give only one of them.');
    if (diffusion.some((value) => value !== 0)) warnOfDiffusion(context, false);
    const upwinding = centered_flux ? 'upwinding/centered' : 'upwinding/by-speed';
    return {
      variables: plainVariables(nvars),
      shaders: ['models/advection-diffusion-reaction', 'models/transport', upwinding],
      constants: { DIFFUSION: diffusion, REACTION: reaction },
      members: {
        advection: field
          ? { axes: grid.axes, at: velocitiesOf(field, context) }
          : everywhere(advection ?? diffusion.map(() => 0)),
      },
      outputs: field && { advection_field: field },
    };
  },
});
