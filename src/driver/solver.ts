/** A case that is loaded on a back end, alone or as a member of a batch. */

import type {
  Evaluations,
  Member,
  Norms,
  Outcome,
  Precision,
  Report,
  Result,
  Solution,
  Solves,
} from '../api.js';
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
  shapeOf,
} from '../solver/checkpoint.js';
import {
  type MonitorLine,
  NO_EVALUATIONS,
  NO_SOLVES,
  type Position,
  type Stepped,
} from '../solver/control.js';
import type { Measurement } from '../solver/diagnostics/buffer.js';
import { short } from '../solver/diagnostics/diagnosis.js';
import { relativeNorms } from '../solver/diagnostics/norms.js';
import type { Resolution } from '../solver/diagnostics/resolution.js';
import type { Failing } from '../solver/failures.js';
import type { MeasuredStep, Round, Stepper } from '../solver/stepper.js';
import { Supervisor } from '../solver/supervisor.js';

export class Solver implements Member, Failing {
  position: Position;
  /** What was measured before the first step, and the last report since. */
  start!: Measurement;
  latest?: Report;
  failure?: ShocklineError;
  result?: Result;
  /** Its share of the wall-clock time that steps have taken. */
  seconds = 0;
  /** Whether a later case has taken its place on the back end. */
  isReplaced = false;
  /** Whether it has come to rest, which ends it. */
  isSteady = false;
  /** What gives the first guess of an implicit stage, in place of the stage before. */
  guess?: Stepped['guess'];
  /** The lines of the monitors that nobody has taken yet. Only a job takes them, and sets this. */
  lines?: MonitorLine[];
  /** In any precision but f64: what rounding may have cost. */
  resolution?: Resolution;
  readonly counts = { ...NO_EVALUATIONS, ...NO_SOLVES };
  readonly supervisor: Supervisor;
  private integrals: readonly number[] = [];
  private outflow: number[];

  constructor(
    readonly number: number,
    readonly setup: Setup,
    public stepper: Stepper,
    public engine: Backend,
    readonly warn: (message: string) => void,
    /** Moves its batch up to a precision, unless the user has named another. */
    private readonly resumeIn: (precision: Precision) => Promise<void>,
  ) {
    const { timing, nvars, split, initial } = setup;
    this.position = { step: timing.firstStep, time: timing.start, dt: 0, stop: timing.start };
    this.supervisor = new Supervisor(this, warn);
    this.outflow = Array(nvars).fill(0);
    this.attach(stepper, engine);
    upload(engine, this.stepper.plan.space.state, split.own, initial);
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

  private get evaluations(): Evaluations {
    const { hyperbolic, parabolic, source } = this.counts;
    return { hyperbolic, parabolic, source };
  }

  private get solves(): Solves | undefined {
    const { hyperbolic, parabolic, source, ...solves } = this.counts;
    return this.setup.additive && solves;
  }

  /** Takes its place on a back end. Its state must follow. */
  attach(stepper: Stepper, engine: Backend): void {
    [this.stepper, this.engine] = [stepper, engine];
    stepper.plan.space.tables.fill(engine, this.setup, stepper.plan.separate);
  }

  /** `into` takes the values, in place of a new array. */
  state(into?: Float64Array): Promise<Solution> {
    const { step, time } = this.position;
    return this.stepper.lock.hold(async () => {
      if (this.isReplaced)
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
    const { setup, stepper, position, integrals, evaluations, solves, isSteady } = this;
    const arrays = await stepper.lock.hold(() => saveArrays(stepper.plan.space, this.engine));
    const [outflow, failure] = [[...this.outflow], this.failure?.message];
    return {
      shape: shapeOf(setup),
      position,
      integrals,
      outflow,
      evaluations,
      solves,
      isSteady,
      precision: this.resolution || this.engine.info.kind === 'gpu' ? this.engine.info.precision : undefined,
      rounding: this.resolution?.save(),
      failure,
      arrays,
    };
  }

  async restore(checkpoint: Checkpoint<StoredArray>): Promise<void> {
    if (checkpoint.precision) await this.resumeIn(checkpoint.precision);
    this.resolution?.restore(checkpoint.position.step, checkpoint.rounding);
    const { position, integrals, outflow, failure, evaluations, solves } = checkpoint;
    restoreArrays(this.stepper.plan.space, this.engine, checkpoint);
    this.isSteady = checkpoint.isSteady === true && this.setup.spec.steady !== undefined;
    [this.position, this.integrals, this.outflow] = [position, integrals, [...outflow]];
    Object.assign(this.counts, evaluations, solves);
    if (failure !== undefined) this.failure = new ShocklineError(failure);
  }

  /** Takes in what its batch measured before the first step. */
  begin(start: Measurement): void {
    [this.start, this.integrals] = [start, start.integrals];
    this.failure = this.supervisor.atStart(start);
  }

  /** Takes in a round of its batch, and gives the new reports. */
  async take(round: Round, seconds: number): Promise<Report[]> {
    const { position, rows, secondsPerStep } = round;
    const before = this.position;
    const reports = rows.map((row) => this.interpret(row, secondsPerStep));
    this.latest = reports.at(-1) ?? this.latest;
    this.position = position;
    this.seconds += seconds;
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
        evaluations: this.evaluations,
        seconds: this.seconds,
      },
      this.solves && { solves: this.solves },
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
    const { spec, grid, unit } = this.setup;
    const [{ step, time, dt }, { integrals, probes }] = [position, measured];
    const conservationErrors = this.integrals.map((initial, i) => {
      this.outflow[i] += measured.outflow[i];
      return Math.abs(integrals[i] + this.outflow[i] - initial) / Math.max(Math.abs(initial), 1);
    });
    const norm = Math.sqrt(measured.squaredChange / grid.points) * unit;
    const history = this.setup.history.length > 0 && {
      history: historyRow(this.setup.history, measured.history),
    };
    const report = {
      step,
      time,
      dt,
      integrals,
      probes,
      cfl: measured.crossingRate * dt,
      norm,
      seconds,
      ...history,
    };
    return spec.measurements.conservation ? { ...report, conservationErrors } : report;
  }
}

export const outcomeOf = ({ failure, result }: Member): Outcome =>
  failure ? { error: failure } : { result: result as Result };
