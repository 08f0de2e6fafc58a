/**
 * What the device tells the host: how many steps it took that stayed finite, and rows of measurements.
 * Many steps go by between readings, so the device keeps the rows until then.
 */
import { chunks, numbersIn, sum, times } from '../../arrays.js';
import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { boxOf } from '../../mesh/grid.js';
import { type Column, isExtremum, VOLUMES } from '../../setup/recording.js';
import { type Action, allreduceMax } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { type Field, realBuffer, uniformField } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { arePositive } from '../spatial/positivity.js';
import type { TimeStepController } from '../time/controller.js';
import type { StepGuard } from '../time/integrator.js';
import type { Outflow } from './conservation.js';
import { measureProbes, measureState } from './measures.js';

/** A batch keeps fewer rows, since those of all its members are read. */
const [ROWS_ALONE, ROWS_IN_BATCH] = [64, 8];

/**
 * Where the buffer keeps: the number of the stage in which this step failed, or 0; the same on any rank; whether the step
 * is to be taken again; whether an earlier one failed; the good steps; and the rows.
 */
const [FAILED, FAILED_ANYWHERE, REJECTED, HALTED, STEPS, FIRST_ROW] = [0, 1, 2, 3, 4, 5];

export interface Measurement {
  /** The steps taken since the buffer was last emptied. */
  readonly steps: number;
  /** Where the device keeps the time: the entries of its time-step controller. */
  readonly controller: readonly number[];
  /** The CFL number of the step, over dt. */
  readonly crossingRate: number;
  /** One over the next step at a CFL number of 1. */
  readonly stepRate: number;
  /** The same for each of `stepRates` alone. */
  readonly limitRates: readonly number[];
  readonly squaredChange: number;
  readonly integrals: readonly number[];
  /** For each value that must be positive, the number of a point where it is not, or -1. */
  readonly unphysical: readonly number[];
  readonly probes: readonly (readonly number[])[];
  /** What `historyRow` takes. */
  readonly history: readonly number[];
  /** What left the grid since the measurement before. */
  readonly outflow: readonly number[];
}

export interface Reading {
  readonly steps: number;
  /** Whether the step after those failed: on any rank, and on this one. */
  readonly failed: boolean;
  readonly failedHere: boolean;
  readonly rows: Measurement[];
}

/** What the ranks measured at the same moment, as one. */
function merged(parts: readonly Measurement[], columns: readonly Column[]): Measurement {
  const most = (values: number[]): number => Math.max(...values);
  const each = (of: (part: Measurement) => readonly number[], combine: typeof most): number[] =>
    of(parts[0]).map((_, i) => combine(parts.map((part) => of(part)[i])));
  return {
    steps: Math.min(...parts.map(({ steps }) => steps)),
    controller: parts[0].controller,
    crossingRate: most(parts.map(({ crossingRate }) => crossingRate)),
    stepRate: most(parts.map(({ stepRate }) => stepRate)),
    limitRates: each(({ limitRates }) => limitRates, most),
    squaredChange: sum(parts.map(({ squaredChange }) => squaredChange)),
    integrals: each(({ integrals }) => integrals, sum),
    unphysical: each(({ unphysical }) => unphysical, most),
    probes: parts[0].probes.map((_, i) => each(({ probes }) => probes[i], sum)),
    history: parts[0].history.map((_, i) =>
      (i >= VOLUMES && isExtremum(columns[i - VOLUMES]) ? most : sum)(parts.map(({ history }) => history[i])),
    ),
    outflow: each(({ outflow }) => outflow, sum),
  };
}

export interface Measured {
  /** The state before the last step. */
  readonly previous: Field;
  readonly outflow?: Outflow;
  /** The results of the history, which must be found before each row. */
  readonly history?: Field;
  readonly inBatch: boolean;
}

export class DiagnosticsBuffer implements StepGuard {
  /** Ends a step. */
  readonly tick: readonly Action[];
  /** The kernels of it that judge the step and, where steps are retried, restore the state. They can run at once. */
  readonly verdict: readonly Schedule[];
  /** Those that it launches itself. */
  readonly kernels: readonly Schedule[];
  private readonly measure: readonly Schedule[];
  private readonly reset: readonly Schedule[];
  private readonly capacity: number;
  /** Tells all members the number of the next row. */
  private readonly cursor = realBuffer('diagnostics row', 1);
  /** How many numbers each part of a row has. */
  private readonly widths: readonly number[];
  private readonly buffer: Buffer;
  private rows = 0;

  constructor(
    private readonly space: Workspace,
    { previous, outflow, history, inBatch }: Measured,
    controller?: TimeStepController,
    /** Where steps are reviewed: the greatest rate at the end of a step. */
    reviewed?: Field,
  ) {
    this.capacity = inBatch ? ROWS_IN_BATCH : ROWS_ALONE;
    const reductions = [measureState(space, previous), measureProbes(space), ...(outflow?.drain() ?? [])];
    const sources = [controller?.entries ?? [], history ?? [], ...reductions.map(({ results }) => results)];
    this.widths = [1, ...sources.map((source) => ('components' in source ? source.components : 0))];
    const width = sum(this.widths);
    this.buffer = realBuffer('diagnostics', FIRST_ROW + this.capacity * width);

    const point = space.grid.axes.map(() => 1);
    const entry = new KernelBuilder(space, 'diagnostics entry', boxOf(point.with(0, this.capacity)));
    const row = uniformField(this.buffer, FIRST_ROW, width, point.length);
    const when = entry.apply(
      'equal',
      entry.index(),
      entry.read(uniformField(this.cursor, 0, 1, point.length))[0],
    );
    const values = [this.entry(entry, STEPS), ...sources.flatMap((source) => entry.read(source))];
    entry.write({ ...row, strides: row.strides.with(0, width) }, values, { when });
    this.measure = [...reductions.flatMap(({ kernels }) => kernels), ...entry.finish()];

    const review = controller && reviewed ? controller.review(reviewed, this) : [];
    const { comm } = space.setup.split;
    const agreeing = space.retries ? allreduceMax(comm, this.slot(FAILED), this.slot(FAILED_ANYWHERE)) : [];
    this.verdict = this.ending(controller, previous, agreeing.length > 0 ? FAILED_ANYWHERE : FAILED);
    const commit = space.retries ? (outflow?.commit(this.slot(REJECTED)) ?? []) : [];
    this.tick = [...review, ...agreeing, ...this.verdict, ...commit];

    const reset = KernelBuilder.once(space, 'diagnostics reset');
    reset.write(this.slot(STEPS), reset.zeros(1));
    this.forgive(reset);
    this.reset = reset.finish();
    this.kernels = [...this.measure, ...this.reset];
  }

  /**
   * Holds in a step of some length, until one has failed. From then on the state is left as the stage that failed made it.
   * A stage's number counts from 1.
   */
  running(kernel: KernelBuilder, stage?: number): Scalar {
    const holds = (position: number, value: number): Scalar =>
      kernel.apply('equal', this.entry(kernel, position), value);
    return kernel.all([
      holds(HALTED, 0),
      kernel.apply('less', 0, kernel.step()),
      ...(stage ? [kernel.apply('or', holds(FAILED, 0), holds(FAILED, stage))] : []),
    ]);
  }

  /** Holds after the tick of a step that was accepted. */
  accepted(kernel: KernelBuilder): Scalar {
    return kernel.all([this.running(kernel), kernel.apply('not', this.rejected(kernel))]);
  }

  /** Fails the step wherever the result of a stage is not finite, or under `positivity`, not positive. */
  watch(kernel: KernelBuilder, stage: number, result: State, when: Scalar): void {
    const isGood = kernel.all([
      kernel.areFinite(result),
      ...(this.space.setup.positivity ? arePositive(kernel, result) : []),
    ]);
    kernel.write(this.slot(FAILED), [kernel.graph.constant(stage)], {
      when: kernel.all([when, kernel.apply('not', isGood)]),
    });
  }

  fail(kernel: KernelBuilder, when: Scalar): void {
    kernel.write(this.slot(FAILED), [kernel.graph.constant(1)], {
      when: kernel.all([this.running(kernel), when]),
    });
  }

  rejected(kernel: KernelBuilder): Scalar {
    return kernel.isSet(this.slot(REJECTED));
  }

  forgive(kernel: KernelBuilder): void {
    if (this.space.retries) kernel.write(this.slot(FAILED), kernel.zeros(1), { when: this.rejected(kernel) });
  }

  get full(): boolean {
    return this.rows >= this.capacity;
  }

  addRow(backend: Backend): void {
    backend.write(this.cursor, 0, [this.rows++]);
    backend.launch(this.measure);
  }

  /** Waits for the device, and empties the buffer of each member. */
  async collect(engines: readonly Backend[]): Promise<Reading[]> {
    const width = sum(this.widths);
    const readings: Reading[] = [];
    for (const engine of engines) {
      const entries = numbersIn(await engine.read(this.buffer, 0, FIRST_ROW + this.rows * width));
      const rows = chunks(entries.slice(FIRST_ROW), width).map((row) => this.measurementOf(row));
      const own = { steps: entries[STEPS], failed: entries[FAILED] !== 0 && entries[REJECTED] === 0, rows };
      const all = this.space.setup.split.comm.allgather(own);
      const steps = Math.min(...all.map((part) => part.steps));
      readings.push({
        steps,
        failed: all.some(({ failed }) => failed),
        failedHere: own.failed && own.steps === steps,
        rows:
          all.length > 1
            ? rows.map((_, i) =>
                merged(
                  all.map((part) => part.rows[i]),
                  this.space.setup.history,
                ),
              )
            : rows,
      });
    }
    engines[0].launch(this.reset);
    this.rows = 0;
    return readings;
  }

  /** Decides on a step, by the flag at a position. One that is rejected counts as a step, in which no time passes. */
  private ending(controller: TimeStepController | undefined, previous: Field, flag: number): Schedule[] {
    const { space } = this;
    const rejects = (kernel: KernelBuilder): Scalar =>
      controller && space.retries
        ? kernel.all([this.running(kernel), kernel.isSet(this.slot(flag)), controller.mayRetry(kernel)])
        : kernel.graph.constant(0);
    const kernel = KernelBuilder.once(space, 'tick');
    const [failed, rejected] = [kernel.isSet(this.slot(flag)), rejects(kernel)];
    const accepted = kernel.all([this.running(kernel), kernel.apply('not', failed)]);
    kernel.write(this.slot(HALTED), [kernel.flag(kernel.all([failed, kernel.apply('not', rejected)]))]);
    kernel.write(this.slot(STEPS), [kernel.apply('add', this.entry(kernel, STEPS), 1)], {
      when: kernel.apply('or', accepted, rejected),
    });
    controller?.tick(kernel, accepted, rejected);
    if (!space.retries) return kernel.finish();
    kernel.write(this.slot(REJECTED), [kernel.flag(rejected)]);
    // Of what `rejects` reads, the tick changes only HALTED, and only where the step is not rejected anyway.
    const restore = new KernelBuilder(space, 'rejection');
    restore.write(space.state, restore.read(previous), { when: rejects(restore) });
    return [...kernel.finish(), ...restore.finish()];
  }

  private measurementOf(row: number[]): Measurement {
    const { nvars } = this.space.setup;
    const [
      [steps],
      controller,
      history,
      [crossingRate, stepRate, waves, diffusion, source, travel, turning, squaredChange, ...rest],
      probes,
      ...byAxis
    ] = this.widths.map((width) => row.splice(0, width));
    return {
      steps,
      controller,
      crossingRate,
      stepRate,
      limitRates: [waves, diffusion, source, travel, turning],
      squaredChange,
      integrals: rest.slice(0, nvars),
      unphysical: rest.slice(nvars).map((place) => Math.round(place) - 1),
      history,
      probes: chunks(probes, nvars),
      outflow: times(nvars, (i) => sum(byAxis.map((totals) => totals[i]))),
    };
  }

  private slot(position: number): Field {
    return uniformField(this.buffer, position, 1, this.space.grid.ndims);
  }

  private entry(kernel: KernelBuilder, position: number): Scalar {
    return kernel.read(this.slot(position))[0];
  }
}
