import { CaseError } from '../errors.js';
import { optional, POSITIVE, real } from '../input/options.js';
import { ALL_SYMMETRIES, alongAxes, defineModel, everywhere, gridded, type SpaceValue } from './model.js';

export const acoustics = defineModel({
  symmetries: ALL_SYMMETRIES,
  mostAxes: 3,
  family: 'acoustics',
  notInHyPar: true,
  options: { material: optional(real(undefined, POSITIVE)) },
  fields: { material: { components: () => 1, file: () => 'material', positive: true } },
  build({ material }, { grid, nvars, periodic, fields }) {
    if (nvars !== grid.ndims + 1) {
      const problem = `model acoustics needs ${grid.ndims + 1} variables, not ${nvars}: the pressure, and a velocity for each axis.`;
      throw new CaseError('solver.nvars', problem);
    }
    if (material !== undefined && fields.material)
      throw new CaseError('physics.material', 'there is a material field too. Give only one of them.');
    const valuesAt = fields.material && gridded(grid, fields.material, periodic);
    const field: SpaceValue | undefined = valuesAt && { axes: grid.axes, at: (index) => valuesAt(index)[0] };
    return {
      variables: ['pressure', ...alongAxes('velocity', grid.ndims)],
      shaders: ['models/acoustics', 'upwinding/rusanov'],
      members: { material: field ?? everywhere(material ?? 1) },
      outputs: fields.material && { material: fields.material },
    };
  },
});
