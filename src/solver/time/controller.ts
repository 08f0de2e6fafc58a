/**
 * The time-step controller, which runs on the device. It counts down the time until the next stop, so it lands there
 * exactly, in any precision. Steps that are queued past the stop have length zero, and change nothing.
 */
import { numbersIn } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import { boxOf } from '../../case/grid.js';
import { type AdaptiveSteps, longestStepOf } from '../../case/time/timing.js';
import { declares } from '../../case/wgsl/wgsl.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Struct } from '../../compiler/values.js';
import { type Action, allreduceMax } from '../kernels/actions.js';
import { KernelBuilder } from '../kernels/builder.js';
import { componentsOf, type Field, realBuffer, uniformField } from '../kernels/field.js';
import type { Persistent, Workspace } from '../kernels/workspace.js';

/**
 * Where the buffer keeps the head of the time until the stop, the last step that was not zero, the time of the stop, the
 * tail of the time until it, the longest that the next step may be (0 before the first), and whether a step that fails
 * may be tried again.
 */
const [HEAD, LAST_STEP, STOP, TAIL, CEILING, MAY_RETRY, ENTRIES] = [0, 1, 2, 3, 4, 5, 6];
/** The head of the countdown has at most this many bits, which f32 holds. */
const HEAD_BITS = 22;
/** A source can set a fluid in motion that has no waves yet. So steps grow from this part of the longest. */
const SLOW_START = 1e-5;
/** After so many steps, they have grown up. */
const STARTING_STEPS = 52;
/** No step is taken where the rates allow less than this part of the whole run. */
const SHORTEST_STEP = 1e-14;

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
  private longest: number;

  constructor(
    private readonly space: Workspace,
    private readonly timing: AdaptiveSteps,
  ) {
    const { grid } = space;
    this.longest = timing.longest;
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
    space.persistent.set('step control', { ...kept(TAIL, MAY_RETRY), isOptional: true });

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

  /** For a right-hand side that reads the time. */
  resolveTime(): void {
    this.longest = longestStepOf(this.space.setup.solver, this.timing, true);
  }

  /** Begins a step, from the greatest rate on this rank. */
  choose(rate: Field): Action[] {
    const { space } = this;
    const kernel = KernelBuilder.once(space, 'time step');
    const wanted = kernel.call<Scalar>('wanted_step', kernel.read(rate)[0], this.timing.cfl, this.longest);
    const remaining = this.remaining(kernel);
    const allowed = kernel.apply('min', wanted, this.ceiling(kernel));
    const shortest = SHORTEST_STEP * this.timing.end;
    const step = kernel.call<Scalar>('next_step', allowed, wanted, shortest, remaining);
    const mayRetry = kernel.call<Scalar>('may_retry', step, wanted, remaining);
    kernel.write(space.stepSize as Field, [step]);
    kernel.write(this.slot(LAST_STEP), [step], { when: kernel.apply('less', 0, step) });
    // The rate of a source may pass through zero, so its steps grow gradually.
    if (this.isDriven) kernel.write(this.slot(CEILING), [allowed]);
    kernel.write(this.slot(MAY_RETRY), [kernel.flag(mayRetry)]);
    return [...allreduceMax(space.setup.split.comm, rate, rate), ...kernel.finish()];
  }

  /** Whether a step may still be short because the run began slowly. */
  isStarting(step: number): boolean {
    return this.isDriven && step <= STARTING_STEPS;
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
    const ceiling = kernel.call<Scalar>('next_ceiling', this.ceiling(kernel), step, this.longest, rejected);
    kernel.write(this.slot(CEILING), [ceiling], { when: kernel.apply('or', accepted, rejected) });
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

  /** The time until the stop, and the last step. */
  static interpret(entries: readonly number[]): { remaining: number; dt: number } {
    return { remaining: entries[HEAD] + entries[TAIL], dt: entries[LAST_STEP] };
  }

  private get isDriven(): boolean {
    const { wgsl, zones } = this.space.setup;
    return declares(wgsl, 'source') || declares(wgsl, 'rate') || zones.some(({ type }) => type === 'sponge');
  }

  private ceiling(kernel: KernelBuilder): Scalar {
    const first = kernel.graph.constant(this.longest * (this.isDriven ? SLOW_START : 1));
    return kernel.apply('select', kernel.isSet(this.slot(CEILING)), this.entry(kernel, CEILING), first);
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
