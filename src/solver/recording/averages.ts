/**
 * Averages over time, by the trapezoidal rule. What is added up is the departure from the value at the beginning, so
 * that f32 keeps its digits over many steps.
 */

import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { KernelBuilder } from '../../kernels/builder.js';
import { componentsOf } from '../../kernels/field.js';
import { readField } from '../../kernels/totals.js';
import { download } from '../../kernels/transfer.js';
import type { Workspace } from '../../kernels/workspace.js';
import { averagesKey } from '../../setup/recording.js';
import type { Discretisation } from '../discretisation.js';
import { looksAround, measured } from './quantities.js';

export interface Averages {
  /** They follow each step, and run once on the initial state. They need the time. */
  readonly actions: readonly Action[];
  /** By the names of their arrays. Until the averaging begins, they are the current values. */
  read(engine: Backend): Promise<[string, Float64Array][]>;
}

export function averagesOf(space: Workspace, discretisation: Discretisation): Averages | undefined {
  const { averages, spec, timing } = space.setup;
  if (averages.length === 0) return undefined;
  /** For each quantity: its value at the beginning, the integral of its departure from that, and its last value. */
  const all = space.field('averages', 3 * averages.length);
  space.keep(averagesKey(space.setup), all, 'optional');
  /** The last time, and how long the integrals have run. */
  const clock = space.field('averaging time', 2, { place: 'global', checkpoint: 'optional' });
  const from = Math.max(spec.measurements.averages?.from ?? 0, timing.start);

  /** The time to add, and the duration before it. A resumed run may begin its averages later than it did at first. */
  function spansOf(kernel: KernelBuilder): Scalar[] {
    const [now, before, duration] = kernel.read([space.stageTime, clock]);
    const interval = kernel.difference(kernel.apply('max', now, from), kernel.apply('max', before, from));
    return [interval, kernel.apply('select', kernel.apply('less', from, before), duration, 0)];
  }

  const needsGhosts = averages.some((quantity) => looksAround(space, quantity));
  const kernel = new KernelBuilder(needsGhosts ? discretisation.measuring : space, 'averages');
  for (const [i, quantity] of averages.entries()) {
    const [sums, now] = [componentsOf(all, 3 * i, 3), measured(kernel, quantity)];
    kernel.write(sums, kernel.call('accumulated', kernel.read(sums), now, ...spansOf(kernel)));
  }
  const adding = needsGhosts ? discretisation.measured(kernel.finish()) : kernel.finish();
  const tick = KernelBuilder.once(space, 'averaging time');
  tick.write(clock, [...tick.read(space.stageTime), tick.sum(spansOf(tick))]);

  async function read(engine: Backend): ReturnType<Averages['read']> {
    const [, duration] = await readField(engine, clock);
    const found: [string, Float64Array][] = [];
    for (const [i, { name }] of averages.entries()) {
      const sums = await download(engine, componentsOf(all, 3 * i, 2), space.own);
      const meanAt = (point: number): number =>
        sums[2 * point] + (duration > 0 ? sums[2 * point + 1] / duration : 0);
      found.push([`mean_${name}`, new Float64Array(sums.length / 2).map((_, point) => meanAt(point))]);
    }
    return found;
  }
  return { actions: [...adding, ...tick.finish()], read };
}
