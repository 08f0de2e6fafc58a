import { CaseError } from '../errors.js';
import { flag, real } from '../input/options.js';
import { defineModel, type SpaceValue } from './model.js';

const ONE = real(1, { least: 1, most: 1 });

const around = (axis: number, at: (i: number) => number): SpaceValue => ({
  axes: [axis],
  at: (index) => [-1, 0, 1].map((offset) => at(index[axis] + offset)),
});

export const vlasov = defineModel({
  family: 'vlasov',
  ndims: 2,
  nvars: 1,
  summedAxis: 1,
  options: {
    self_consistent_electric_field: flag(false),
    use_log_form: flag(false),
    x_ndims: ONE,
    v_ndims: ONE,
  },
  build({ self_consistent_electric_field: selfConsistent, use_log_form }, { grid }) {
    if (selfConsistent && grid.isStretched(0)) {
      const problem = 'this field needs evenly spaced points along axis 0.';
      throw new CaseError('physics.self_consistent_electric_field', problem);
    }
    return {
      variables: [use_log_form ? 'log_f' : 'f'],
      shaders: ['models/vlasov'],
      constants: { LOG_FORM: use_log_form },
      members: {
        velocity: around(1, (j) => grid.x(1, j)),
        electric: around(0, (i) => 0.1 * Math.cos(grid.x(0, i))),
      },
      electric: { member: 'electric', selfConsistent },
    };
  },
});
