/**
 * Time steps that the device chooses. It counts down the time that is left until the next stop, so it lands there
 * exactly, in any precision. Steps that are queued past the stop have length zero, and change nothing.
 */
import type { Backend } from '../backends/backend.js';
import { boxOf } from '../case/grid.js';
import type { AdaptiveSteps } from '../case/timing.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/schedule.js';
import type { Action, Errand } from './actions.js';
import { componentsOf, type Field, realBuffer, uniformField } from './field.js';
import { Pass } from './pass.js';
import { reduce } from './reduction.js';
import type { Workspace } from './workspace.js';

/** Where the buffer keeps the time until the stop, the last step that was not zero, and the time of the stop. */
const [REMAINING, LAST_STEP, STOP, ENTRIES] = [0, 1, 2, 3];

export class Clock {
  /** Begin and end a step. */
  readonly choose: readonly Action[];
  readonly tick: readonly Schedule[];
  /** Sets `space.stageTime`. */
  readonly tell: readonly Schedule[];
  /** The time until the stop, and the last step. */
  readonly reading: Field;
  private readonly entries: Field;

  constructor(space: Workspace, { cfl, longest }: AdaptiveSteps) {
    const { grid } = space;
    this.entries = uniformField(realBuffer('clock', ENTRIES), 0, ENTRIES, grid.ndims);
    this.reading = componentsOf(this.entries, REMAINING, 2);
    const point = boxOf(grid.axes.map(() => 1));
    space.persistent.set('clock', { field: this.entries, whole: point, own: point });
    const slot = (entry: number): Field => componentsOf(this.entries, entry, 1);

    const rates = reduce(space, 'step rate', space.own, (pass) => [
      ['max', pass.call<Scalar>('step_rate', pass.cell(), pass.inverseSpacings())],
    ]);
    const choose = Pass.once(space, 'time step');
    const step = choose.call<Scalar>(
      'allowed_step',
      choose.read(rates.results)[0],
      cfl,
      longest,
      choose.read(slot(REMAINING))[0],
    );
    choose.write(space.stepSize as Field, [step]);
    choose.write(slot(LAST_STEP), [step], {
      when: choose.graph.apply('less', choose.graph.constant(0), step),
    });
    const { world } = space.setup.split;
    const agree: Errand = async (engine) => {
      const [rate] = await engine.read(rates.results.buffer, 0, 1);
      engine.write(rates.results.buffer, 0, world.combine([Number.isNaN(rate) ? Infinity : rate], 'max'));
    };
    this.choose = [...rates.kernels, ...(world.size > 1 ? [agree] : []), ...choose.finish()];

    const tick = Pass.once(space, 'countdown');
    tick.write(slot(REMAINING), [tick.graph.apply('add', tick.read(slot(REMAINING))[0], tick.step(-1))]);
    this.tick = tick.finish();

    const tell = Pass.once(space, 'stage time');
    const [remaining, , stop] = tell.read(this.entries);
    const [fraction] = tell.read(space.signal(1, (moment) => [moment.fraction]));
    tell.write(space.stageTime, [
      [remaining.negatedIf(true), tell.step(fraction), stop].reduce((a, b) => tell.graph.apply('add', a, b)),
    ]);
    this.tell = tell.finish();
  }

  aim(backend: Backend, time: number, stop: number): void {
    backend.write(this.entries.buffer, REMAINING, [stop - time]);
    backend.write(this.entries.buffer, STOP, [stop]);
  }

  /** Waits for the device, and gives its `reading`. */
  async read(backend: Backend): Promise<number[]> {
    return Array.from(await backend.read(this.entries.buffer, REMAINING, this.reading.components));
  }
}
