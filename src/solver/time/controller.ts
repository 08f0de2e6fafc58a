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
import { readField } from '../../kernels/totals.js';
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

const unlessZero = (kernel: KernelBuilder, entry: Scalar, otherwise: Scalar | number): Scalar =>
  kernel.apply('select', kernel.apply('less', 0, entry), entry, otherwise);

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
    const { head, tail, stop } = this.read(kernel);
    const [fraction] = kernel.read(space.uniform(1, (moment) => [moment.fraction]));
    const start = kernel.difference(kernel.difference(stop, head), tail);
    kernel.write(space.stageTime, [kernel.sum([start, kernel.step(fraction)])]);
    this.setStageTime = kernel.finish();
  }

  /** Begins a step, from the greatest rate on any rank. Where steps are reviewed, only the first needs the rate. */
  choose(rateIn: (kernel: KernelBuilder) => Scalar): Schedule[] {
    const { space, status, timing, rateAfter } = this;
    const kernel = KernelBuilder.once(space, 'time step');
    status.forget(kernel);
    const { head, tail, ceiling, reviewed } = this.read(kernel);
    const surveyed = this.wantedAt(kernel, rateIn(kernel));
    const wanted = rateAfter ? unlessZero(kernel, reviewed, surveyed) : surveyed;
    const allowed = kernel.apply('min', wanted, ceiling);
    const step = kernel.call<Scalar>('next_step', allowed, wanted, SHORTEST_STEP * timing.end, {
      head,
      tail,
    });
    const mayRetry = kernel.call<Scalar>('may_retry', step, wanted, { head, tail });
    kernel.write(space.stepSize as Field, [step]);
    kernel.write(status.mayRetry, [kernel.flag(kernel.all([mayRetry, this.isLong(kernel, step)]))]);
    // The rate of a source may pass through zero, so where steps are reviewed, they grow gradually.
    const kept = rateAfter && { [WANTED]: wanted, [CEILING]: allowed };
    this.write(kernel, { [LAST_STEP]: step, ...kept }, kernel.apply('less', 0, step));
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
    const [{ head, tail, ceiling, reviewed }, step] = [this.read(kernel), kernel.step()];
    const left = kernel.call<Countdown>('counted_down', { head, tail }, step, this.quantum);
    this.write(kernel, { [HEAD]: left.head, [TAIL]: left.tail }, accepted);
    const when = kernel.apply('or', accepted, rejected);
    const raised = kernel.call<Scalar>('next_ceiling', ceiling, step, this.timing.longest, rejected);
    this.write(kernel, { [CEILING]: raised }, when);
    if (!this.rateAfter) return;
    const next = this.wantedAt(kernel, kernel.read(this.rateAfter)[0]);
    this.write(
      kernel,
      { [WANTED]: kernel.call<Scalar>('reviewed_step', step, reviewed, next, rejected) },
      when,
    );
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
    return (await readField(engine, this.entries))[LAST_STEP];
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

  private read(kernel: KernelBuilder): Record<'head' | 'tail' | 'stop' | 'ceiling' | 'reviewed', Scalar> {
    const [head, , stop, tail, ceiling, reviewed] = kernel.read(this.entries);
    return { head, tail, stop, reviewed, ceiling: unlessZero(kernel, ceiling, this.timing.longest) };
  }

  private write(kernel: KernelBuilder, entries: Record<number, Scalar>, when: Scalar): void {
    for (const [position, value] of Object.entries(entries))
      kernel.write(componentsOf(this.entries, Number(position), 1), [value], { when });
  }
}
