/** A case that is loaded on a back end, alone or as a member of a batch. */

import type { Member, Norms, Outcome, Precision, Report, Result, Solution } from '../api.js';
import type { Backend } from '../backends/backend.js';
import { ShocklineError } from '../errors.js';
import { upload } from '../kernels/transfer.js';
import type { RankArray } from '../parallel/gather.js';
import { historyRow } from '../setup/recording.js';
import type { Setup } from '../setup/setup.js';
import {
  type Checkpoint,
  restoreArrays,
  type StoredArray,
  saveArrays,
  summaryOf,
} from '../solver/checkpoint.js';
import { NO_EVALUATIONS, type Position, type Stepped } from '../solver/control.js';
import type { Measurement } from '../solver/diagnostics/buffer.js';
import { short } from '../solver/diagnostics/diagnosis.js';
import { relativeNorms } from '../solver/diagnostics/norms.js';
import type { Resolution } from '../solver/diagnostics/resolution.js';
import type { LoadedMember, MeasuredStep, Round, Stepper } from '../solver/stepper.js';
import { Supervisor } from '../solver/supervisor.js';
import type { Loaded } from './loading.js';

/** What a member needs of its `Batch`. */
interface Owner {
  readonly loaded: Loaded;
  readonly members: readonly Solver[];
  readonly control: { resumeIn(precision: Precision): Promise<void> };
}

export class Solver implements Member, LoadedMember {
  position: Position;
  /** What was measured before the first step, and the last report since. */
  start!: Measurement;
  latest?: Report;
  failure?: ShocklineError;
  result?: Result;
  /** Its share of the wall-clock time that steps have taken. */
  seconds = 0;
  /** Whether it has come to rest, which ends it. */
  isSteady = false;
  guess?: Stepped['guess'];
  lines?: Stepped['lines'];
  /** In any precision but f64: what rounding may have cost. */
  resolution?: Resolution;
  readonly evaluations = { ...NO_EVALUATIONS };
  readonly solves = {
    rejectedSteps: 0,
    explicitEvaluations: 0,
    implicitEvaluations: 0,
    newtonIterations: 0,
    linearIterations: 0,
  };
  stepper!: Stepper;
  engine!: Backend;
  readonly supervisor: Supervisor;
  private integrals: readonly number[] = [];
  private outflow: number[];

  constructor(
    private readonly batch: Owner,
    readonly place: number,
    readonly number: number,
    readonly setup: Setup,
    readonly warn: (message: string) => void,
  ) {
    const { timing, nvars, split, initial } = setup;
    this.position = { step: timing.firstStep, time: timing.start, dt: 0, stop: timing.start };
    this.outflow = Array(nvars).fill(0);
    this.attach(batch.loaded);
    this.supervisor = new Supervisor(this, warn);
    upload(this.engine, this.stepper.plan.space.state, split.own, initial);
  }

  get step(): number {
    return this.position.step;
  }

  get time(): number {
    return this.position.time;
  }

  get progress(): number {
    const { start, end } = this.setup.timing;
    return this.finished ? 1 : (this.time - start) / (end - start);
  }

  /** Whether the run has reached the end of its case. */
  get finished(): boolean {
    const { timing, additive } = this.setup;
    const { step, time } = this.position;
    if (this.isSteady || time >= (additive?.finalTime?.time ?? Infinity)) return true;
    return 'dt' in timing ? step >= timing.lastStep : time >= timing.end;
  }

  /** Takes its place on a back end. Its state must follow. */
  attach({ stepper, engines }: Loaded): void {
    [this.stepper, this.engine] = [stepper, engines[this.place]];
    stepper.plan.space.tables.fill(this.engine, this.setup, stepper.plan.separate);
  }

  /** `into` takes the values, in place of a new array. */
  state(into?: Float64Array): Promise<Solution> {
    const { step, time } = this.position;
    return this.stepper.lock.hold(async () => {
      if (this.batch.members[this.place] !== this)
        throw new ShocklineError(`case ${this.number} has ended. Use its result, not state().`);
      await this.stepper.prepareOutput();
      return { step, time, ...(await this.stepper.plan.snapshot.read(this.engine, this.setup, into)) };
    });
  }

  /** Measures its state as it is. */
  measure(): Promise<Measurement> {
    return this.stepper.lock.hold(async () => (await this.stepper.measure([this]))[0]);
  }

  async save(): Promise<Checkpoint<RankArray>> {
    const { setup, stepper, engine, resolution } = this;
    return {
      shape: summaryOf(setup),
      position: this.position,
      integrals: this.integrals,
      outflow: [...this.outflow],
      evaluations: { ...this.evaluations },
      solves: setup.additive && { ...this.solves },
      isSteady: this.isSteady,
      precision: resolution || engine.info.kind === 'gpu' ? engine.info.precision : undefined,
      rounding: resolution?.save(),
      failure: this.failure?.message,
      arrays: await stepper.lock.hold(() => saveArrays(this)),
    };
  }

  async restore(checkpoint: Checkpoint<StoredArray>): Promise<void> {
    if (checkpoint.precision) await this.batch.control.resumeIn(checkpoint.precision);
    this.resolution?.restore(checkpoint.position.step, checkpoint.rounding);
    const { position, integrals, outflow, failure, evaluations, solves } = checkpoint;
    restoreArrays(this, checkpoint);
    this.isSteady = checkpoint.isSteady === true && this.setup.spec.steady !== undefined;
    [this.position, this.integrals, this.outflow] = [position, integrals, [...outflow]];
    Object.assign(this.evaluations, evaluations);
    Object.assign(this.solves, solves);
    if (failure !== undefined) this.failure = new ShocklineError(failure);
  }

  /** Takes in what its batch measured before the first step. */
  begin(start: Measurement): void {
    [this.start, this.integrals] = [start, start.integrals];
    this.failure = this.supervisor.atStart(start);
  }

  /** Takes in a round that so many members have shared, and gives the new reports. */
  async take(round: Round, sharers: number): Promise<Report[]> {
    const [{ position, rows, seconds, queued }, before] = [round, this.position];
    const reports = rows.map((row) => this.interpret(row, seconds / queued));
    this.latest = reports.at(-1) ?? this.latest;
    this.position = position;
    this.seconds += seconds / sharers;
    this.failure = await this.supervisor.afterRound(round, before);
    return reports.filter((_, i) => !rows[i].repeats);
  }

  /** The result of a run that has ended in this solution. */
  resultOf(solution: Solution): Result {
    const { exact } = this.setup;
    const { values, fields } = solution;
    const norms = (errorAt: (i: number) => number, reference: Float64Array): Norms =>
      relativeNorms(this.setup, errorAt, reference);
    const correction = fields.correction?.values;
    // A spread with further members is slow, and a study has thousands of results.
    return Object.assign(
      {},
      solution,
      {
        errors: exact && norms((i) => values[i] - exact[i], exact),
        timeErrors: correction && {
          estimate: norms((i) => correction[i], values),
          rest: exact && norms((i) => values[i] + correction[i] - exact[i], values),
        },
        conservationErrors: this.latest?.conservationErrors,
        evaluations: { ...this.evaluations },
        seconds: this.seconds,
      },
      this.setup.additive && { solves: { ...this.solves } },
      this.setup.spec.steady && { isSteady: this.isSteady },
    );
  }

  /** Under PETSc's options, a run also ends when it has used up its steps. */
  warnIfCutShort(): void {
    const { time = 0 } = this.setup.additive?.finalTime ?? {};
    if (this.failure || this.isSteady || this.time >= time * (1 - 1e-9)) return;
    this.warn(
      `the run has used up its ${this.step} steps at t = ${short(this.time)}, before the final time ${short(time)}. Raise ${this.setup.spec.words.mostSteps}.`,
    );
  }

  private interpret({ measured, position }: MeasuredStep, seconds: number): Report {
    const { spec, grid, unit, history } = this.setup;
    const [{ step, time, dt }, { integrals, probes }] = [position, measured];
    const conservationErrors = this.integrals.map((initial, i) => {
      this.outflow[i] += measured.outflow[i];
      return Math.abs(integrals[i] + this.outflow[i] - initial) / Math.max(Math.abs(initial), 1);
    });
    const norm = Math.sqrt(measured.squaredChange / grid.points) * unit;
    return Object.assign(
      { step, time, dt, integrals, probes, cfl: measured.crossingRate * dt, norm, seconds },
      history.length > 0 && { history: historyRow(history, measured.history) },
      spec.measurements.conservation && { conservationErrors },
    );
  }
}

export const outcomeOf = ({ failure, result }: Member): Outcome =>
  failure ? { error: failure } : { result: result as Result };
