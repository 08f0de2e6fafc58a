/** Measures how large each variable is and how much it changes, which tells whether a precision resolves it. */
import { chunks, numbersIn, product, times } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import { boxOf } from '../../mesh/grid.js';
import { KernelBuilder } from '../kernels/builder.js';
import { denseField, type Field, remapped } from '../kernels/field.js';
import { type Reduced, reduce } from '../kernels/reduction.js';
import type { Workspace } from '../kernels/workspace.js';

/** The state is compared with its start at about so many points, since a copy of all of it would cost memory. */
const SAMPLE_POINTS = 1 << 14;

/** Of one variable, over all ranks. */
export interface Gauged {
  readonly low: number;
  readonly high: number;
  /** The greatest change in the last step, and the greatest value that the field of the right-hand side holds. */
  readonly increment: number;
  readonly rate: number;
  /** For an energy: its greatest ratio to the pressure, which is what a subtraction leaves of it. */
  readonly cancellation: number;
  /** The greatest difference between the sample and an earlier one. */
  readonly change: number;
}

export class Gauge {
  readonly kernels: readonly Schedule[];
  private readonly extremes: Field;
  private readonly sample: Field;

  constructor(
    private readonly space: Workspace,
    previous: Field,
    rhs?: Field,
  ) {
    const { own, state, grid, setup } = space;
    const { kernels, results } = reduce(space, 'gauge', own, (kernel): Reduced => {
      const [after, before] = [kernel.read(state), kernel.read(previous)];
      const rates = rhs ? kernel.read(rhs) : kernel.zeros();
      const [, pressure] = space.defines('positive_values') ? kernel.call('positive_values', after) : [];
      const isEnergy = (v: number): boolean =>
        setup.physics.variables[v] === 'energy' && setup.physics.positives?.[1] === 'pressure';
      return after.flatMap(
        (value, v): Reduced => [
          ['signedMax', value.negatedIf(true)],
          ['signedMax', value],
          ['max', kernel.apply('abs', kernel.apply('add', value, before[v].negatedIf(true)))],
          ['max', kernel.apply('abs', rates[v])],
          [
            'max',
            isEnergy(v)
              ? kernel.apply('abs', kernel.apply('div', value, pressure))
              : kernel.graph.constant(0),
          ],
        ],
      );
    });
    const stride = Math.ceil((product(own.size) / SAMPLE_POINTS) ** (1 / grid.ndims));
    const box = boxOf(own.size.map((count) => Math.ceil(count / stride)));
    const spread = grid.axes.reduce((field, axis) => remapped(field, axis, own.start[axis], stride), state);
    const sampling = new KernelBuilder(space, 'gauge sample', box);
    [this.extremes, this.sample] = [results, denseField('gauge sample', box, setup.nvars)];
    sampling.write(this.sample, sampling.read(spread));
    this.kernels = [...kernels, ...sampling.finish()];
  }

  /** This and `read` follow a launch of the kernels. */
  async readSample(engine: Backend): Promise<Float64Array> {
    return new Float64Array(await engine.read(this.sample.buffer, 0, this.sample.buffer.length));
  }

  async read(engine: Backend, earlier: Float64Array): Promise<Gauged[]> {
    const { nvars, split } = this.space.setup;
    const { buffer, components } = this.extremes;
    const extremes = chunks(numbersIn(await engine.read(buffer, 0, components)), components / nvars);
    const [sample, points] = [await this.readSample(engine), this.sample.componentStride];
    const changes = times(nvars, (v) => {
      let most = 0;
      for (let i = v * points; i < (v + 1) * points; i++)
        most = Math.max(most, Math.abs(sample[i] - earlier[i]));
      return most;
    });
    const own = extremes.flatMap((values, v) => [...values, changes[v]]);
    return chunks(numbersIn(split.comm.allreduce(own, 'max')), own.length / nvars).map(
      ([negatedLow, high, increment, rate, cancellation, change]) => ({
        low: -negatedLow,
        high,
        increment,
        rate,
        cancellation,
        change,
      }),
    );
  }
}
