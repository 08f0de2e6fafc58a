/** How the steps have gone, as the device keeps it. Kernels obey it, so the host can queue steps that may not be taken. */

import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import { type Action, allreduceMax } from '../../kernels/actions.js';
import { KernelBuilder, type State } from '../../kernels/builder.js';
import { type Field, newPool, uniformField } from '../../kernels/field.js';
import type { Workspace } from '../../kernels/workspace.js';
import { arePositive } from '../../schemes/positivity.js';
import type { Setup } from '../../setup/setup.js';
import { deviceChoosesSteps } from '../../setup/setup.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { TERM_HOOKS } from '../../spec/wgsl/hooks.js';

const isDriven = ({ type, name, varying = {} }: Zone): boolean =>
  type === 'sponge' || Boolean(name) || Object.values(varying).some((one) => typeof one === 'function');

/** Whether the device looks at the rates after each step too, since the user's terms can raise them at any time. */
export const reviewsSteps = (setup: Setup): boolean =>
  deviceChoosesSteps(setup) &&
  (TERM_HOOKS.some((term) => setup.hooks.has(term)) || setup.zones.some(isDriven));

/** Whether the device takes a step again that fails its review, or that leaves a value not positive. */
export const retriesSteps = (setup: Setup): boolean =>
  reviewsSteps(setup) || (deviceChoosesSteps(setup) && setup.positivity);

export class StepStatus {
  /** The controller and the measurements append their numbers, so that the host gets everything in one wait. */
  readonly buffer = newPool('status');
  readonly retries: boolean;
  /** Whether the current step may be taken again if it fails. */
  readonly mayRetry: Field;
  /** Tells every rank of a failure, where the ranks must take the step again together. */
  readonly agreement: readonly Action[];
  /** The number of the stage in which the current step has failed, or 0: on this rank, and on any that it hears of. */
  private readonly failed: Field;
  private readonly failedAnywhere: Field;
  /** Whether a step has failed for good, and the steps since the last reset. */
  private readonly halted: Field;
  private readonly steps: Field;

  constructor(private readonly space: Workspace) {
    const [failed, agreed, halted, steps, mayRetry] = Array.from({ length: 5 }, () => this.append(1));
    [this.failed, this.halted, this.steps, this.mayRetry] = [failed, halted, steps, mayRetry];
    this.retries = retriesSteps(space.setup);
    this.agreement = this.retries ? allreduceMax(space.setup.split.comm, failed, agreed) : [];
    this.failedAnywhere = this.agreement.length > 0 ? agreed : failed;
  }

  append(count: number): Field {
    this.buffer.length += count;
    return uniformField(this.buffer, this.buffer.length - count, count, this.space.grid.ndims);
  }

  /** From the first entries of the buffer: the steps, and whether the next has failed for good on this rank. */
  interpret(entries: readonly number[]): { steps: number; failed: boolean } {
    const [failed, halted, steps] = [this.failed, this.halted, this.steps].map(
      ({ origin }) => entries[origin],
    );
    return { steps, failed: failed > 0 && halted > 0 };
  }

  /**
   * Holds in a step of some length, until a step has failed for good. With a stage's number, which counts from 1, it
   * fails after an earlier stage has failed too. So the state is left as the stage that failed made it.
   */
  running(kernel: KernelBuilder, stage?: number): Scalar {
    const holds = (field: Field, value: number): Scalar =>
      kernel.apply('equal', kernel.read(field)[0], value);
    return kernel.all([
      holds(this.halted, 0),
      kernel.apply('less', 0, kernel.step()),
      ...(stage ? [kernel.apply('or', holds(this.failed, 0), holds(this.failed, stage))] : []),
    ]);
  }

  /** Holds for a step that the device takes again: before the tick, beside it and after it. */
  rejected(kernel: KernelBuilder): Scalar {
    if (!this.retries) return kernel.graph.constant(0);
    return kernel.all([this.running(kernel), kernel.isSet(this.failedAnywhere), kernel.isSet(this.mayRetry)]);
  }

  /** Holds after the tick of a step that was accepted. */
  accepted(kernel: KernelBuilder): Scalar {
    return kernel.all([this.running(kernel), kernel.apply('not', this.rejected(kernel))]);
  }

  /** Fails the step wherever `when` holds and a stage's result is not finite, or under `positivity`, not positive. */
  watch(kernel: KernelBuilder, stage: number, result: State, when: Scalar): void {
    const positives = this.space.setup.positivity ? arePositive(kernel, result) : [];
    const isBad = kernel.apply('not', kernel.all([kernel.areFinite(result), ...positives]));
    this.fail(kernel, kernel.all([when, isBad]), stage);
  }

  fail(kernel: KernelBuilder, when: Scalar, stage: number = 1): void {
    kernel.write(this.failed, [kernel.graph.constant(stage)], { when });
  }

  /** Clears the failure of a rejected step, before the next. */
  forget(kernel: KernelBuilder): void {
    if (!this.retries) return;
    kernel.write(this.failed, kernel.zeros(1), { when: kernel.apply('not', kernel.isSet(this.halted)) });
  }

  /** Ends a step. A rejected step counts too, though no time passes in it. `more` adds a controller's part. */
  tick(more?: (kernel: KernelBuilder, accepted: Scalar, rejected: Scalar) => void): Schedule[] {
    const kernel = KernelBuilder.once(this.space, 'tick');
    const [failed, rejected] = [kernel.isSet(this.failedAnywhere), this.rejected(kernel)];
    const accepted = kernel.all([this.running(kernel), kernel.apply('not', failed)]);
    kernel.write(this.halted, [kernel.flag(kernel.all([failed, kernel.apply('not', rejected)]))]);
    kernel.write(this.steps, [kernel.apply('add', kernel.read(this.steps)[0], 1)], {
      when: kernel.apply('or', accepted, rejected),
    });
    more?.(kernel, accepted, rejected);
    return kernel.finish();
  }

  /** Follows the host's reading at the end of a round. */
  reset(): Schedule[] {
    const kernel = KernelBuilder.once(this.space, 'status reset');
    kernel.write(this.steps, kernel.zeros(1));
    this.forget(kernel);
    return kernel.finish();
  }
}
