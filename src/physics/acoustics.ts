import type { Acoustics } from '../spec/equations.js';
import { ALL_SYMMETRIES, alongAxes, everywhere, gridded, type Model, type SpaceValue } from './model.js';

export const acoustics: Model<Acoustics> = {
  mostAxes: 3,
  nvars: (ndims) => ndims + 1,
  symmetries: ALL_SYMMETRIES,
  fields: { material: { components: () => 1, positive: true } },
  build({ material }, { grid, periodic, spec: { fields } }) {
    const valuesAt = fields.material && gridded(grid, fields.material, periodic);
    const field: SpaceValue | undefined = valuesAt && { axes: grid.axes, at: (index) => valuesAt(index)[0] };
    return {
      variables: ['pressure', ...alongAxes('velocity', grid.ndims)],
      shaders: ['models/reflected-vector', 'models/acoustics', 'upwinding/rusanov'],
      terms: ['flux'],
      members: { material: field ?? everywhere(material) },
      outputs: fields.material && { material: fields.material },
    };
  },
};
