/**
 * The time-step controller, which runs on the device. It counts down the time until the next stop, so it lands there
 * exactly, in any precision. Steps that are queued past the stop have length zero, and change nothing.
 */

import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Struct } from '../../compiler/values.js';
import { KernelBuilder } from '../../kernels/builder.js';
import { componentsOf, type Field } from '../../kernels/field.js';
import { readNumbers } from '../../kernels/totals.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { AdaptiveSteps } from '../../spec/time/timing.js';
import type { StepStatus } from './status.js';

/**
 * Its entries: the head of the time until the stop, the last step that was not zero, the time of the stop, the tail of the
 * time until the stop, the longest that the next step may be, and what the rates allow after a review. The last two are 0
 * before the first step.
 */
const [HEAD, LAST_STEP, STOP, TAIL, CEILING, WANTED, ENTRIES] = [0, 1, 2, 3, 4, 5, 6];
/** The head of the countdown has at most this many bits, which f32 holds. */
const HEAD_BITS = 22;
/** No step is taken where the rates allow less than this part of the whole run. */
const SHORTEST_STEP = 1e-14;
/** A step is not tried again if it is shorter than this part of the run. */
const SHORTEST_RETRY = 16 * SHORTEST_STEP;

interface Countdown extends Struct {
  readonly head: Scalar;
  readonly tail: Scalar;
}

export class TimeStepController {
  /** Sets `space.stageTime`. */
  readonly setStageTime: readonly Schedule[];
  private readonly entries: Field;
  private readonly quantum: number;

  /** Where steps are reviewed, `rateAfter` has the greatest rate at the end of a step. */
  constructor(
    private readonly space: Workspace,
    private readonly status: StepStatus,
    private readonly timing: AdaptiveSteps,
    private readonly rateAfter?: Field,
  ) {
    this.quantum = 2 ** (Math.ceil(Math.log2(timing.interval)) - HEAD_BITS);
    this.entries = status.append(ENTRIES);
    const between = (first: number, end: number): Field => componentsOf(this.entries, first, end - first);
    space.keep('clock', between(HEAD, TAIL));
    space.keep('step control', between(TAIL, WANTED), 'optional');
    if (rateAfter) space.keep('reviewed step', between(WANTED, ENTRIES), 'optional');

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

  /** Begins a step, from the greatest rate on any rank. Where steps are reviewed, only the first needs the rate. */
  choose(rateIn: (kernel: KernelBuilder) => Scalar): Schedule[] {
    const { space, status, timing, rateAfter } = this;
    const kernel = KernelBuilder.once(space, 'time step');
    status.forget(kernel);
    const surveyed = this.wantedAt(kernel, rateIn(kernel));
    const wanted = rateAfter ? this.entryOr(kernel, WANTED, surveyed) : surveyed;
    const remaining = this.remaining(kernel);
    const allowed = kernel.apply('min', wanted, this.ceiling(kernel));
    const step = kernel.call<Scalar>('next_step', allowed, wanted, SHORTEST_STEP * timing.end, remaining);
    const mayRetry = kernel.all([
      kernel.call<Scalar>('may_retry', step, wanted, remaining),
      this.isLong(kernel, step),
    ]);
    const when = kernel.apply('less', 0, step);
    kernel.write(space.stepSize as Field, [step]);
    kernel.write(this.slot(LAST_STEP), [step], { when });
    kernel.write(status.mayRetry, [kernel.flag(mayRetry)]);
    if (rateAfter) {
      kernel.write(this.slot(WANTED), [wanted], { when });
      // The rate of a source may pass through zero, so its steps grow gradually.
      kernel.write(this.slot(CEILING), [allowed], { when });
    }
    return kernel.finish();
  }

  /**
   * Fails a step that the greatest rate at its end shows to be too long. A source or a boundary can set a state in motion
   * that has no waves yet to limit the step.
   */
  review(): Schedule[] {
    const { space, status, timing, rateAfter } = this;
    if (!rateAfter) return [];
    const kernel = KernelBuilder.once(space, 'review');
    const [step, next] = [kernel.step(), this.wantedAt(kernel, kernel.read(rateAfter)[0])];
    // Where the rates are not even finite, the cause may be one that no step is short enough for.
    const isMeant = kernel.apply('less', SHORTEST_STEP * timing.end, next);
    const when = kernel.all([
      kernel.call<Scalar>('has_overrun', step, next),
      this.isLong(kernel, step),
      kernel.apply('or', isMeant, kernel.isSet(status.mayRetry)),
    ]);
    kernel.write(status.mayRetry, [kernel.graph.constant(1)], { when });
    status.fail(kernel, kernel.all([status.running(kernel), when]));
    return kernel.finish();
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

  /** Begins to count down from a time to a stop. */
  aim(engine: Backend, time: number, stop: number): void {
    const { buffer, origin } = this.entries;
    const head = this.quantum * Math.floor((stop - time) / this.quantum);
    engine.write(buffer, origin + HEAD, [head]);
    engine.write(buffer, origin + STOP, [stop, stop - time - head]);
  }

  /** Waits for the device, and gives the length of the latest step. */
  async readStep(engine: Backend): Promise<number> {
    return (await readNumbers(engine, this.slot(LAST_STEP)))[0];
  }

  /** From the entries of the status: the time until the stop, the last step, and about how long the next will be. */
  interpret(status: readonly number[]): { remaining: number; dt: number; next: number } {
    const entries = status.slice(this.entries.origin);
    const dt = entries[LAST_STEP];
    const next = entries[WANTED] > 0 ? Math.min(entries[WANTED], entries[CEILING]) : dt;
    return { remaining: entries[HEAD] + entries[TAIL], dt, next };
  }

  private wantedAt(kernel: KernelBuilder, rate: Scalar): Scalar {
    return kernel.call('wanted_step', rate, this.timing.cfl, this.timing.longest);
  }

  private isLong(kernel: KernelBuilder, step: Scalar): Scalar {
    return kernel.apply('less', SHORTEST_RETRY * this.timing.end, step);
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
