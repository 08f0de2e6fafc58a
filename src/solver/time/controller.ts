/**
 * The time-step controller, which runs on the device. It counts down the time until the next stop, so it lands there
 * exactly, in any precision. Steps that are queued past the stop have length zero, and change nothing.
 */
import { numbersIn } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Struct } from '../../compiler/values.js';
import { boxOf } from '../../mesh/grid.js';
import type { AdaptiveSteps } from '../../spec/time/timing.js';
import { KernelBuilder } from '../kernels/builder.js';
import { componentsOf, type Field, realBuffer, uniformField } from '../kernels/field.js';
import type { Persistent, Workspace } from '../kernels/workspace.js';
import type { StepGuard } from './integrator.js';

/**
 * Where the buffer keeps the head of the time until the stop, the last step that was not zero, the time of the stop, the
 * tail of the time until it, the longest that the next step may be (0 before the first), what the rates allow where
 * steps are reviewed (0 before the first), and whether a step that fails may be tried again.
 */
const [HEAD, LAST_STEP, STOP, TAIL, CEILING, WANTED, MAY_RETRY, ENTRIES] = [0, 1, 2, 3, 4, 5, 6, 7];
/** The head of the countdown has at most this many bits, which f32 holds. */
const HEAD_BITS = 22;
/** No step is taken where the rates allow less than this part of the whole run. */
const SHORTEST_STEP = 1e-14;
/** A step is not tried again if it is shorter than so many of those. */
const LAST_RETRY = 16;

interface Countdown extends Struct {
  readonly head: Scalar;
  readonly tail: Scalar;
}

export class TimeStepController {
  /** Sets `space.stageTime`. */
  readonly setStageTime: readonly Schedule[];
  /** All that it keeps, for `interpret`. */
  readonly entries: Field;
  private readonly quantum: number;
  /** Where steps are reviewed: the greatest rate after the step. */
  private rateAfter?: Field;

  constructor(
    private readonly space: Workspace,
    private readonly timing: AdaptiveSteps,
  ) {
    const { grid } = space;
    this.quantum = 2 ** (Math.ceil(Math.log2(timing.interval)) - HEAD_BITS);
    this.entries = uniformField(realBuffer('controller', ENTRIES), 0, ENTRIES, grid.ndims);
    const point = boxOf(grid.axes.map(() => 1));
    const kept = (first: number, end: number): Persistent => ({
      field: componentsOf(this.entries, first, end - first),
      whole: point,
      own: point,
    });
    // These are the names under which checkpoints hold them.
    space.persistent.set('clock', kept(HEAD, TAIL));
    space.persistent.set('step control', { ...kept(TAIL, WANTED), isOptional: true });
    if (space.reviews)
      space.persistent.set('reviewed step', { ...kept(WANTED, MAY_RETRY), isOptional: true });

    const kernel = KernelBuilder.once(space, 'stage time');
    const { head, tail } = this.remaining(kernel);
    const [fraction] = kernel.read(space.uniform(1, (moment) => [moment.fraction]));
    const parts = [
      head.negatedIf(true),
      this.entry(kernel, STOP),
      tail.negatedIf(true),
      kernel.step(fraction),
    ];
    kernel.write(space.stageTime, [kernel.sum(parts)]);
    this.setStageTime = kernel.finish();
  }

  /** Begins a step, from the greatest rate on any rank. Where steps are reviewed, only the first needs that. */
  choose(rateIn: (kernel: KernelBuilder) => Scalar, guard: Pick<StepGuard, 'forgive'>): Schedule[] {
    const { space, timing } = this;
    const kernel = KernelBuilder.once(space, 'time step');
    guard.forgive(kernel);
    const surveyed = this.wantedAt(kernel, rateIn(kernel));
    const wanted = space.reviews ? this.entryOr(kernel, WANTED, surveyed) : surveyed;
    const remaining = this.remaining(kernel);
    const allowed = kernel.apply('min', wanted, this.ceiling(kernel));
    const shortest = SHORTEST_STEP * timing.end;
    const step = kernel.call<Scalar>('next_step', allowed, wanted, shortest, remaining);
    const mayRetry = kernel.all([
      kernel.call<Scalar>('may_retry', step, wanted, remaining),
      this.isLong(kernel, step),
    ]);
    kernel.write(space.stepSize as Field, [step]);
    kernel.write(this.slot(LAST_STEP), [step], { when: kernel.apply('less', 0, step) });
    kernel.write(this.slot(MAY_RETRY), [kernel.flag(mayRetry)]);
    if (!space.reviews) return kernel.finish();
    const when = kernel.apply('less', 0, step);
    kernel.write(this.slot(WANTED), [wanted], { when });
    // The rate of a source may pass through zero, so its steps grow gradually.
    kernel.write(this.slot(CEILING), [allowed], { when });
    return kernel.finish();
  }

  /**
   * Fails a step that the greatest rate at its end shows to be too long. A source or a boundary can set a state in motion
   * that has no waves yet to limit the step.
   */
  review(rate: Field, guard: Pick<StepGuard, 'fail'>): Schedule[] {
    this.rateAfter = rate;
    const kernel = KernelBuilder.once(this.space, 'review');
    const [step, next] = [kernel.step(), this.wantedAt(kernel, kernel.read(rate)[0])];
    const hasOverrun = kernel.all([
      kernel.call<Scalar>('has_overrun', step, next),
      this.isLong(kernel, step),
    ]);
    // Where the rates are not even finite, the cause may be one that no step is short enough for.
    const isMeant = kernel.apply('less', SHORTEST_STEP * this.timing.end, next);
    const when = kernel.all([hasOverrun, kernel.apply('or', isMeant, this.mayRetry(kernel))]);
    kernel.write(this.slot(MAY_RETRY), [kernel.graph.constant(1)], { when });
    guard.fail(kernel, when);
    return kernel.finish();
  }

  mayRetry(kernel: KernelBuilder): Scalar {
    return kernel.isSet(this.slot(MAY_RETRY));
  }

  /** Adds the end of a step to a kernel. */
  tick(kernel: KernelBuilder, accepted: Scalar, rejected: Scalar): void {
    const [remaining, step] = [this.remaining(kernel), kernel.step()];
    const { head, tail } = kernel.call<Countdown>('counted_down', remaining, step, this.quantum);
    kernel.write(this.slot(HEAD), [head], { when: accepted });
    kernel.write(this.slot(TAIL), [tail], { when: accepted });
    const ceiling = kernel.call<Scalar>(
      'next_ceiling',
      this.ceiling(kernel),
      step,
      this.timing.longest,
      rejected,
    );
    const when = kernel.apply('or', accepted, rejected);
    kernel.write(this.slot(CEILING), [ceiling], { when });
    if (!this.rateAfter) return;
    const [wanted, next] = [
      this.entry(kernel, WANTED),
      this.wantedAt(kernel, kernel.read(this.rateAfter)[0]),
    ];
    kernel.write(this.slot(WANTED), [kernel.call<Scalar>('reviewed_step', step, wanted, next, rejected)], {
      when,
    });
  }

  aim(backend: Backend, time: number, stop: number): void {
    const head = this.quantum * Math.floor((stop - time) / this.quantum);
    backend.write(this.entries.buffer, HEAD, [head]);
    backend.write(this.entries.buffer, STOP, [stop, stop - time - head]);
  }

  /** Waits for the device, and gives its `entries`. */
  async read(backend: Backend): Promise<number[]> {
    return numbersIn(await backend.read(this.entries.buffer, 0, ENTRIES));
  }

  /** The time until the stop, the last step, and about how long the next will be. */
  static interpret(entries: readonly number[]): { remaining: number; dt: number; next: number } {
    const dt = entries[LAST_STEP];
    const next = entries[WANTED] > 0 ? Math.min(entries[WANTED], entries[CEILING]) : dt;
    return { remaining: entries[HEAD] + entries[TAIL], dt, next };
  }

  private wantedAt(kernel: KernelBuilder, rate: Scalar): Scalar {
    return kernel.call('wanted_step', rate, this.timing.cfl, this.timing.longest);
  }

  private isLong(kernel: KernelBuilder, step: Scalar): Scalar {
    return kernel.apply('less', LAST_RETRY * SHORTEST_STEP * this.timing.end, step);
  }

  private ceiling(kernel: KernelBuilder): Scalar {
    return this.entryOr(kernel, CEILING, kernel.graph.constant(this.timing.longest));
  }

  private entryOr(kernel: KernelBuilder, position: number, unset: Scalar): Scalar {
    return kernel.apply('select', kernel.isSet(this.slot(position)), this.entry(kernel, position), unset);
  }

  private remaining(kernel: KernelBuilder): Countdown {
    return { head: this.entry(kernel, HEAD), tail: this.entry(kernel, TAIL) };
  }

  private slot(position: number): Field {
    return componentsOf(this.entries, position, 1);
  }

  private entry(kernel: KernelBuilder, position: number): Scalar {
    return kernel.read(this.slot(position))[0];
  }
}
