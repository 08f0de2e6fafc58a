/** A case that is loaded on a back end. */
import type { BackendInfo, Report, Simulation, Solution } from '../api.js';
import type { Backend, Device } from '../backends/backend.js';
import type { Setup } from '../case/setup.js';
import { type NonFiniteError, ShocklineError } from '../errors.js';
import { type Checkpoint, restoreArrays, saveArrays, shapeOf } from './checkpoint.js';
import type { ReadShader } from './compose.js';
import { blowUp, checkStart, resolutionCheck } from './diagnosis.js';
import type { Measurement } from './journal.js';
import { type Plan, planStep } from './plan.js';
import { snapshot } from './snapshot.js';
import { type Position, Stepper } from './stepper.js';
import { upload } from './transfer.js';

/** A step that is shorter than this share of the whole run has collapsed. */
const SHORTEST_STEP = 1e-14;
/** For tuning, a run with a CFL number is taken to last this many steps for each point across the grid. */
const STEPS_PER_POINT = 2;

export class Solver implements Simulation {
  readonly backend: BackendInfo;
  /** What was measured before the first step. */
  start!: Measurement;
  private readonly stepper: Stepper;
  private integrals: readonly number[] = [];
  private outflow: number[];
  private readonly checkResolution?: (norm: number) => void;
  private status: 'idle' | 'busy' | 'disposed' = 'idle';
  private failure?: NonFiniteError;

  private constructor(
    readonly setup: Setup,
    readonly plan: Plan,
    readonly engine: Backend,
    warn: (message: string) => void,
  ) {
    this.backend = engine.info;
    this.stepper = new Stepper(plan, engine);
    this.outflow = Array(setup.nvars).fill(0);
    this.checkResolution = engine.info.precision === 'f32' ? resolutionCheck(setup, warn) : undefined;
  }

  static async create(
    setup: Setup,
    device: Device,
    readShader: ReadShader,
    warn: (message: string) => void,
  ): Promise<Solver> {
    const { timing, solver: settings, grid } = setup;
    const plan = planStep(setup, device.precision, readShader);
    const steps =
      'dt' in timing ? settings.n_iter - settings.restart_iter : STEPS_PER_POINT * Math.max(...grid.size);
    const engine = await device.load(plan.kernels, steps * plan.stages.length);
    try {
      const solver = new Solver(setup, plan, engine, warn);
      upload(engine, plan.space.state, grid.size, setup.initial);
      solver.start = await solver.stepper.measure();
      solver.integrals = solver.start.integrals;
      checkStart(setup, solver.start, warn);
      return solver;
    } catch (error) {
      engine.dispose();
      throw error;
    }
  }

  get position(): Position {
    return this.stepper.position;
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
    let report: Report | undefined;
    while (this.position.step < last) report = await this.advance(last, () => false);
    return report as Report;
  }

  /**
   * Takes one batch of steps, at most up to `last` or the next stop. It hands on a report for each step that is due,
   * and returns the latest that it has.
   */
  advance(
    last: number,
    isDue: (step: number) => boolean,
    onReport: (report: Report) => void = () => {},
  ): Promise<Report | undefined> {
    return this.exclusively(async () => {
      if (this.failure) throw this.failure;
      const before = this.position;
      const { rows, failed, secondsPerStep } = await this.stepper.batch(last, isDue);
      const reports = rows.map((row) => ({ ...this.interpret(row), seconds: secondsPerStep }));
      if (reports.length > 0) this.checkResolution?.(reports[0].norm);
      for (const [i, report] of reports.entries())
        if (!rows[i].repeats && isDue(report.step)) onReport(report);

      const { step, time, dt } = this.position;
      if (failed)
        await this.fail('the solution stopped being finite', {
          step: step + 1,
          time: this.plan.clock ? time : time + dt,
        });
      const stalls =
        step === before.step || !(time > before.time && dt > SHORTEST_STEP * this.setup.timing.end);
      if (this.plan.clock && stalls) await this.fail('the time step collapsed', { step, time });
      return reports.at(-1);
    });
  }

  /** `into` takes the values, in place of a new array. */
  state(into?: Float64Array): Promise<Solution> {
    const { step, time } = this.position;
    return this.exclusively(async () => ({ step, time, ...(await snapshot(this.plan, this.engine, into)) }));
  }

  save(): Promise<Checkpoint> {
    const { position, integrals, outflow } = this;
    return this.exclusively(async () => {
      const arrays = await saveArrays(this.plan.space, this.engine);
      return { shape: shapeOf(this.setup), position, integrals, outflow: [...outflow], arrays };
    });
  }

  restore(checkpoint: Checkpoint): void {
    restoreArrays(this.plan.space, this.engine, checkpoint);
    this.stepper.position = checkpoint.position;
    [this.integrals, this.outflow] = [checkpoint.integrals, [...checkpoint.outflow]];
  }

  dispose(): void {
    if (this.status !== 'disposed') this.engine.dispose();
    this.status = 'disposed';
  }

  private async exclusively<T>(action: () => Promise<T>): Promise<T> {
    if (this.status === 'disposed') throw new ShocklineError('this simulation has been disposed.');
    if (this.status === 'busy')
      throw new ShocklineError('this simulation is busy. Await each call before the next.');
    this.status = 'busy';
    try {
      return await action();
    } finally {
      if (this.status === 'busy') this.status = 'idle';
    }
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

  private async fail(event: string, when: { step: number; time: number }): Promise<never> {
    this.failure = blowUp(this.setup, { ...when, ...(await snapshot(this.plan, this.engine)) }, event);
    throw this.failure;
  }
}
