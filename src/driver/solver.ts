/** A case that is loaded on a back end, alone or as a member of a batch. */
import type { BackendInfo, Report, Simulation, Solution } from '../api.js';
import { largestOf } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import { CaseError, NonFiniteError, ShocklineError } from '../errors.js';
import { greatest } from '../parallel/communicator.js';
import type { Part } from '../parallel/gather.js';
import type { Setup } from '../setup/setup.js';
import {
  type Checkpoint,
  restoreArrays,
  type StoredArray,
  saveArrays,
  shapeOf,
} from '../solver/checkpoint.js';
import type { Measurement } from '../solver/diagnostics/buffer.js';
import {
  checkStart,
  positivityAdvice,
  resolutionCheck,
  short,
  unphysicalPlace,
} from '../solver/diagnostics/diagnosis.js';
import { blowUp, collapse, hasCollapsed } from '../solver/failures.js';
import { upload } from '../solver/kernels/transfer.js';
import type { Plan } from '../solver/plan.js';
import { snapshot } from '../solver/snapshot.js';
import type { Position, Round } from '../solver/stepper.js';
import type { RateSurvey } from '../solver/time/step-rate.js';
import type { Batch } from './batch.js';

export class Solver implements Simulation {
  readonly backend: BackendInfo;
  readonly plan: Plan;
  position: Position;
  /** What was measured before the first step, and the last report since. */
  start!: Measurement;
  latest?: Report;
  /** Why it takes no more steps. */
  failure?: ShocklineError;
  /** Its share of the wall-clock time that steps have taken. */
  seconds = 0;
  /** The largest value of the initial state. */
  readonly initialSize: number;
  private integrals: readonly number[] = [];
  private outflow: number[];
  private longestStep = 0;
  private wasUnphysical = false;
  private readonly checkResolution?: (norm: number) => void;

  constructor(
    readonly setup: Setup,
    readonly batch: Batch,
    readonly engine: Backend,
    private readonly warn: (message: string) => void,
  ) {
    const { timing, solver, nvars, split, initial } = setup;
    this.backend = engine.info;
    this.plan = batch.plan;
    this.position = { step: solver.restart_iter, time: timing.start, dt: 0, stop: timing.start };
    this.initialSize = greatest(split.comm, largestOf(initial));
    this.outflow = Array(nvars).fill(0);
    this.checkResolution = engine.info.precision === 'f32' ? resolutionCheck(setup, warn) : undefined;
    this.plan.space.tables.fill(engine, setup, this.plan.separate);
    upload(engine, this.plan.space.state, split.own, initial);
  }

  /** Whether the run has reached the end of its case. */
  get finished(): boolean {
    const { timing, solver } = this.setup;
    return 'dt' in timing ? this.position.step >= solver.n_iter : this.position.time >= timing.end;
  }

  async step(count: number = 1): Promise<Report> {
    if (!Number.isSafeInteger(count) || count < 1) {
      throw new ShocklineError(`step() takes a whole number of steps, at least 1, not ${count}.`);
    }
    const last = this.position.step + count;
    while (this.position.step < last) await this.advance(last);
    await this.batch.inspect();
    if (this.failure) throw this.failure;
    return this.latest as Report;
  }

  /** For a case that is alone: takes one round of steps, at most up to `last` or the next stop. */
  async advance(last: number): Promise<void> {
    if (!this.failure) await this.batch.advance(last - this.position.step, (step) => step === last);
    if (this.failure) throw this.failure;
  }

  /** `into` takes the values, in place of a new array. */
  state(into?: Float64Array): Promise<Solution> {
    const { step, time } = this.position;
    return this.batch.exclusively(async () => {
      await this.batch.prepareOutput();
      return { step, time, ...(await snapshot(this.plan, this.engine, this.setup, into)) };
    });
  }

  /** Under a CFL number: the rate that limits the next step, and then the greatest of each of `STEP_LIMITS`. */
  async stepRates(): Promise<Float64Array> {
    const { buffer, components } = (this.plan.survey as RateSurvey).greatest;
    await this.batch.stepper.survey();
    const rates = await this.engine.read(buffer, 0, components);
    return this.setup.split.comm.allreduce(
      rates.map((rate) => (Number.isNaN(rate) ? Infinity : rate)),
      'max',
    );
  }

  save(): Promise<Checkpoint<Part>> {
    const { position, integrals, outflow, failure } = this;
    return this.batch.exclusively(async () => {
      const arrays = await saveArrays(this.plan.space, this.engine);
      return {
        shape: shapeOf(this.setup),
        position,
        integrals,
        outflow: [...outflow],
        failure: failure?.message,
        arrays,
      };
    });
  }

  restore(checkpoint: Checkpoint<StoredArray>): void {
    const { position, integrals, outflow, failure } = checkpoint;
    restoreArrays(this.plan.space, this.engine, checkpoint);
    [this.position, this.integrals, this.outflow] = [position, integrals, [...outflow]];
    if (failure !== undefined) this.failure = new ShocklineError(failure);
  }

  dispose(): void {
    this.batch.dispose();
  }

  /** Takes in what its batch measured before the first step. */
  begin(start: Measurement): void {
    [this.start, this.integrals] = [start, start.integrals];
    try {
      checkStart(this.setup, start, this.warn);
    } catch (error) {
      if (!(error instanceof CaseError)) throw error;
      this.failure = error;
    }
  }

  /** Takes in what its batch measured at an output. A folder of HyPar's goes on, as it does in HyPar. */
  inspect(measured: Measurement): void {
    const place = unphysicalPlace(this.setup, measured);
    if (!place || this.failure || this.wasUnphysical) return;
    this.wasUnphysical = true;
    const { step, time } = this.position;
    const message = `in step ${step} (t = ${short(time)}), ${place.problem}, so the solution is wrong. ${positivityAdvice(this.setup)}`;
    if (this.setup.solver.on_unphysical === 'warn') this.warn(message);
    else this.failure = new NonFiniteError(step, place.index, message);
  }

  /** Takes in a round of its batch, and gives the new reports. */
  async take(
    { position, rows, failed, failedHere, secondsPerStep }: Round,
    seconds: number,
  ): Promise<Report[]> {
    const before = this.position;
    const reports = rows.map((row) => ({ ...this.interpret(row), seconds: secondsPerStep }));
    const typical = reports.find(({ step }) => !this.plan.controller?.isStarting(step));
    if (typical) this.checkResolution?.(typical.norm);
    this.latest = reports.at(-1) ?? this.latest;
    this.position = position;
    this.seconds += seconds;

    this.longestStep = Math.max(this.longestStep, position.dt);
    if (failed) this.failure = await blowUp(this, failedHere);
    else if (hasCollapsed(this.setup.timing, before, position, this.longestStep))
      this.failure = await collapse(this);
    return reports.filter((_, i) => !rows[i].repeats);
  }

  private interpret(row: Measurement & Position): Omit<Report, 'seconds'> {
    const { solver, grid, unit } = this.setup;
    const { step, time, dt, integrals, probes } = row;
    const conservationErrors = this.integrals.map((initial, i) => {
      this.outflow[i] += row.outflow[i];
      return Math.abs(integrals[i] + this.outflow[i] - initial) / Math.max(Math.abs(initial), 1);
    });
    const report = {
      step,
      time,
      dt,
      integrals,
      probes,
      cfl: row.crossingRate * dt,
      norm: Math.sqrt(row.squaredChange / grid.points) * unit,
    };
    return solver.conservation_check ? { ...report, conservationErrors } : report;
  }
}
