import { CaseError } from '../errors.js';
import type { Vlasov } from '../spec/equations.js';
import type { Model, SpaceValue } from './model.js';

const around = (axis: number, at: (i: number) => number): SpaceValue => ({
  axes: [axis],
  at: (index) => [-1, 0, 1].map((offset) => at(index[axis] + offset)),
});

export const vlasov: Model<Vlasov> = {
  nvars: () => 1,
  summedAxis: 1,
  build({ selfConsistent, isLogarithmic }, { grid, spec: { paths, axisNames } }) {
    if (selfConsistent && grid.isStretched(0))
      throw new CaseError(
        paths.electricField,
        `this field needs evenly spaced points along axis ${axisNames[0]}.`,
      );
    return {
      variables: [isLogarithmic ? 'log_f' : 'f'],
      shaders: ['models/vlasov'],
      terms: ['flux'],
      constants: { LOG_FORM: isLogarithmic },
      members: {
        velocity: around(1, (j) => grid.x(1, j)),
        electric: around(0, (i) => 0.1 * Math.cos(grid.x(0, i))),
      },
      electric: { member: 'electric', selfConsistent },
    };
  },
};
