/**
 * Averages over time, by the trapezoidal rule. What is added up is the departure from the value at the beginning, so
 * that f32 keeps its digits over many steps.
 */
import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { KernelBuilder } from '../../kernels/builder.js';
import { componentsOf, type Field } from '../../kernels/field.js';
import { download } from '../../kernels/transfer.js';
import type { Workspace } from '../../kernels/workspace.js';
import { averagesKey } from '../../setup/recording.js';
import type { Discretisation } from '../discretisation.js';
import { looksAround, measured } from './quantities.js';

export class Averages {
  /** They follow each step, and run once on the initial state. They need the time. */
  readonly actions: readonly Action[];
  /** For each quantity: its value at the beginning, the integral of its departure from that, and its last value. */
  private readonly sums: readonly Field[];
  /** The last time, and how long the integrals have run. */
  private readonly clock: Field;

  constructor(
    private readonly space: Workspace,
    discretisation: Discretisation,
  ) {
    const { averages, spec, timing } = space.setup;
    const all = space.field('averages', 3 * averages.length);
    this.sums = averages.map((_, i) => componentsOf(all, 3 * i, 3));
    space.keep(averagesKey(space.setup), all, 'optional');
    this.clock = space.field('averaging time', 2, { place: 'global', checkpoint: 'optional' });

    const from = Math.max(spec.measurements.averages?.from ?? 0, timing.start);
    const intervalOf = (kernel: KernelBuilder): Scalar => {
      const [now, before] = [space.stageTime, this.clock].map((field) =>
        kernel.apply('max', kernel.read(field)[0], from),
      );
      return kernel.difference(now, before);
    };
    // A resumed run may begin its averages later than it did at first.
    const durationOf = (kernel: KernelBuilder): Scalar => {
      const [before, duration] = kernel.read(this.clock);
      return kernel.apply('select', kernel.apply('less', from, before), duration, 0);
    };
    const needsGhosts = averages.some((quantity) => looksAround(space, quantity));
    const kernel = new KernelBuilder(needsGhosts ? discretisation.measuring : space, 'averages');
    const spans = [intervalOf(kernel), durationOf(kernel)];
    for (const [i, sums] of this.sums.entries())
      kernel.write(
        sums,
        kernel.call('accumulated', kernel.read(sums), measured(kernel, averages[i]), ...spans),
      );
    const adding = needsGhosts ? discretisation.measured(kernel.finish()) : kernel.finish();
    const tick = KernelBuilder.once(space, 'averaging time');
    tick.write(this.clock, [...tick.read(space.stageTime), tick.sum([durationOf(tick), intervalOf(tick)])]);
    this.actions = [...adding, ...tick.finish()];
  }

  /** By the names of their arrays. Until the averaging begins, they are the current values. */
  async read(engine: Backend): Promise<[string, Float64Array][]> {
    const [, duration] = await engine.read(this.clock.buffer, 0, 2);
    const found: [string, Float64Array][] = [];
    for (const [i, { name }] of this.space.setup.averages.entries()) {
      const sums = await download(engine, componentsOf(this.sums[i], 0, 2), this.space.own);
      const meanAt = (point: number): number =>
        sums[2 * point] + (duration > 0 ? sums[2 * point + 1] / duration : 0);
      found.push([`mean_${name}`, new Float64Array(sums.length / 2).map((_, point) => meanAt(point))]);
    }
    return found;
  }
}
