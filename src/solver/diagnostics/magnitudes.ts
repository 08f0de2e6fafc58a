/** Measures how large each variable is and how much it changes, which tells whether a precision resolves it. */

import { largestOf, product, times } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import { copied } from '../../kernels/builder.js';
import { denseField, type Field, remapped } from '../../kernels/field.js';
import { overRanks, totalsOf } from '../../kernels/totals.js';
import type { Workspace } from '../../kernels/workspace.js';
import { boxOf } from '../../mesh/grid.js';
import { absolute } from '../time/jacobians.js';

/** The state is compared with its start at about so many points, since a copy of all of it would cost memory. */
const SAMPLE_POINTS = 1 << 14;

/** Of one variable, over all ranks. */
export interface Magnitudes {
  readonly low: number;
  readonly high: number;
  /** The greatest change in the last step, and the greatest value in the field of the right-hand side. */
  readonly increment: number;
  readonly slope: number;
  /** For an energy: its greatest ratio to the pressure, which a subtraction leaves of it. */
  readonly cancellation: number;
  /** The greatest difference between the sample and an earlier sample. */
  readonly change: number;
}

/** Both readings follow a launch of the kernels. */
export interface MagnitudeSurvey {
  readonly kernels: readonly Schedule[];
  readSample(engine: Backend): Promise<Float64Array>;
  read(engine: Backend, earlier: Float64Array): Promise<Magnitudes[]>;
}

export function surveyMagnitudes(space: Workspace, previous: Field, rhs?: Field): MagnitudeSurvey {
  const { own, state, grid } = space;
  const { nvars, physics, split } = space.setup;
  const extremes = totalsOf(space, 'magnitudes', (kernel) => {
    const u = kernel.read(state);
    const [, pressure] = physics.positives?.[1] === 'pressure' ? kernel.call('positive_values', u) : [];
    const isEnergy = (v: number): boolean => physics.variables[v] === 'energy';
    const ratios = kernel
      .zeros()
      .map((zero, v) => (pressure && isEnergy(v) ? kernel.apply('div', u[v], pressure) : zero));
    return {
      negatedLows: ['signedMax', u.map((value) => value.negatedIf(true))],
      highs: ['signedMax', u],
      increments: ['max', absolute(kernel, kernel.call('minus', u, kernel.read(previous)))],
      slopes: ['max', absolute(kernel, rhs ? kernel.read(rhs) : kernel.zeros())],
      cancellations: ['max', absolute(kernel, ratios)],
    };
  });
  const stride = Math.ceil((product(own.size) / SAMPLE_POINTS) ** (1 / grid.ndims));
  const box = boxOf(own.size.map((count) => Math.ceil(count / stride)));
  const spread = grid.axes.reduce((field, axis) => remapped(field, axis, own.start[axis], stride), state);
  const sample = denseField('sample', box, nvars);
  const readSample = async (engine: Backend): Promise<Float64Array> =>
    new Float64Array(await engine.read(sample.buffer, 0, sample.buffer.length));
  return {
    kernels: [...extremes.kernels, ...copied(space, 'sample', box, spread, sample)],
    readSample,
    async read(engine, earlier) {
      const { negatedLows, highs, increments, slopes, cancellations } = await extremes.read(engine);
      const differences = (await readSample(engine)).map((value, i) => value - earlier[i]);
      const points = product(box.size);
      const ownChanges = times(nvars, (v) => largestOf(differences.subarray(v * points, (v + 1) * points)));
      return overRanks(split.comm, ownChanges, ['max']).map((change, v) => ({
        low: -negatedLows[v],
        high: highs[v],
        increment: increments[v],
        slope: slopes[v],
        cancellation: cancellations[v],
        change,
      }));
    },
  };
}
