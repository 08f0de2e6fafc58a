/** Advances a case on a back end. Steps are queued in batches, and the host waits only once for each batch. */
import type { BackendInfo, Report, Simulation, Solution } from '../api.js';
import { unravel } from '../arrays.js';
import { type Backend, buffersOf, type Device } from '../backends/backend.js';
import type { Setup } from '../case/setup.js';
import { NonFiniteError, ShocklineError } from '../errors.js';
import type { ReadShader } from './compose.js';
import type { Measurement } from './journal.js';
import { normsOf } from './norms.js';
import { type Plan, planStep } from './plan.js';
import { snapshot } from './snapshot.js';
import { upload } from './transfer.js';
import type { Feed, Moment } from './workspace.js';

/** Batches grow until they take this long, which hides the wait and keeps reports timely. */
const BATCH_SECONDS = 0.1;
const LARGEST_BATCH = 4096;
/** A change below this share of the state keeps hardly one digit in f32. */
const LEAST_F32_CHANGE = 1e-6;

export class Solver implements Simulation {
  readonly backend: BackendInfo;
  private clock: { step: number; time: number };
  private batch = 1;
  private initialIntegrals: readonly number[] = [];
  private readonly outflow: number[];
  private readonly hasSignals: boolean;
  private readonly levels = new Map<Feed, number>();
  /** The norm of the initial state, while f32 has still to be checked against it. */
  private initialSize: number;
  private status: 'idle' | 'busy' | 'disposed' = 'idle';
  private failure?: NonFiniteError;

  private constructor(
    readonly setup: Setup,
    readonly plan: Plan,
    readonly engine: Backend,
    private readonly warn: (message: string) => void,
  ) {
    const { restart_iter, dt } = setup.solver;
    this.backend = engine.info;
    this.clock = { step: restart_iter, time: restart_iter * dt };
    const { initial, grid } = setup;
    this.initialSize =
      engine.info.precision === 'f32' ? normsOf(initial.length, grid.points, (i) => initial[i]).l2 : 0;
    this.outflow = Array(setup.nvars).fill(0);
    this.hasSignals = buffersOf(plan.kernels).includes(plan.space.signals);
  }

  static async create(
    setup: Setup,
    device: Device,
    readShader: ReadShader,
    warn: (message: string) => void,
  ): Promise<Solver> {
    const plan = planStep(setup, device.precision, readShader);
    const engine = await device.load(
      plan.kernels,
      (setup.solver.n_iter - setup.solver.restart_iter) * plan.stages.length,
    );
    try {
      const solver = new Solver(setup, plan, engine, warn);
      upload(engine, plan.space.state, setup.grid.size, setup.initial);
      engine.launch(plan.poisson?.kernels ?? []);
      plan.journal.addRow(engine);
      solver.initialIntegrals = (await plan.journal.collect(engine)).rows[0].integrals;
      return solver;
    } catch (error) {
      engine.dispose();
      throw error;
    }
  }

  get currentStep(): number {
    return this.clock.step;
  }

  async step(count: number = 1): Promise<Report> {
    if (!Number.isSafeInteger(count) || count < 1) {
      throw new ShocklineError(`step() takes a whole number of steps, at least 1, not ${count}.`);
    }
    return (await this.advance(this.clock.step + count, Infinity, () => {})) as Report;
  }

  /** Steps up to `target`, reports on each step that is a multiple of `every`, and returns the last step's report. */
  advance(target: number, every: number, onReport: (report: Report) => void): Promise<Report | undefined> {
    return this.exclusively(async () => {
      let last: Report | undefined;
      while (this.clock.step < target && !this.failure) {
        const reports = await this.runBatch(target, every);
        if (reports.length > 0) this.checkResolution(reports[0]);
        for (const report of reports) if (report.step % every === 0) onReport(report);
        last = reports.at(-1);
      }
      if (this.failure) throw this.failure;
      return last;
    });
  }

  /** `into` takes the values, in place of a new array. */
  state(into?: Float64Array): Promise<Solution> {
    return this.exclusively(() => this.solution(into));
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

  private async solution(into?: Float64Array): Promise<Solution> {
    return { ...this.clock, ...(await snapshot(this.plan, this.engine, into)) };
  }

  private signal(moment: Moment): void {
    const { space } = this.plan;
    if (this.hasSignals) this.engine.write(space.signals, 0, space.signalsAt(moment));
    for (const feed of space.feeds) {
      const level = feed.levelAt(moment.time);
      if (this.levels.get(feed) !== level) this.engine.write(feed.buffer, 0, feed.entriesOf(level));
      this.levels.set(feed, level);
    }
  }

  private queueStep(): void {
    const { engine, plan, clock } = this;
    const { dt } = this.setup.solver;
    if (plan.opening.length > 0) this.signal({ time: clock.time, weight: 0 });
    engine.launch(plan.opening);
    for (const { time, weight, update } of plan.stages) {
      this.signal({ time: clock.time + time * dt, weight: weight * dt });
      engine.launch(plan.rates);
      engine.launch(update);
    }
    engine.launch(plan.journal.tick);
    this.clock = { step: clock.step + 1, time: clock.time + dt };
  }

  private async runBatch(target: number, every: number): Promise<Report[]> {
    const { journal } = this.plan;
    const { dt, conservation_check } = this.setup.solver;
    const [began, first] = [performance.now(), this.clock];
    const end = Math.min(target, first.step + this.batch);
    const measured: (typeof first)[] = [];
    while (this.clock.step < end && !journal.full) {
      const { time } = this.clock;
      this.queueStep();
      const { step } = this.clock;
      if (step % every === 0 || step === target || (step === end && conservation_check)) {
        this.signal({ time, weight: 0 });
        journal.addRow(this.engine);
        measured.push(this.clock);
      }
    }
    const { steps, failed, rows } = await journal.collect(this.engine);
    const seconds = (performance.now() - began) / 1000 / (this.clock.step - first.step);
    this.batch = Math.max(1, Math.min(4 * this.batch, LARGEST_BATCH, Math.floor(BATCH_SECONDS / seconds)));
    if (failed) await this.fail({ step: first.step + steps + 1, time: first.time + (steps + 1) * dt });
    return measured.flatMap((clock, i) =>
      clock.step <= first.step + steps ? { ...clock, ...this.interpret(rows[i]), seconds } : [],
    );
  }

  /** Looks once, at the first report. */
  private checkResolution({ norm }: Report): void {
    const { initialSize } = this;
    this.initialSize = 0;
    if (!(norm < LEAST_F32_CHANGE * initialSize)) return;
    this.warn(
      `a step changes the state by only ${(norm / initialSize).toExponential(0)} of its size, and f32 rounds at 6e-8, ` +
        'so rounding may spoil the answer. Use --precision df64, or the CPU.',
    );
  }

  private interpret(row: Measurement): Omit<Report, 'step' | 'time' | 'seconds'> {
    const { solver, grid } = this.setup;
    const { integrals } = row;
    const conservationErrors = this.initialIntegrals.map((initial, i) => {
      this.outflow[i] += row.outflow[i];
      return Math.abs(integrals[i] + this.outflow[i] - initial) / Math.max(Math.abs(initial), 1);
    });
    const report = {
      cfl: row.crossingRate * solver.dt,
      norm: Math.sqrt(row.squaredChange / grid.points) * this.setup.unit,
      integrals,
    };
    return solver.conservation_check ? { ...report, conservationErrors } : report;
  }

  private async fail(clock: { step: number; time: number }): Promise<void> {
    this.clock = clock;
    const { values, nvars, variables } = await this.solution();
    const largest = values.reduce(
      (best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best),
      0,
    );
    const broken = values.findIndex((value) => !Number.isFinite(value));
    const position = broken < 0 ? largest : broken;
    const index = unravel(Math.floor(position / nvars), this.setup.grid.size);
    this.failure = new NonFiniteError(
      clock.step,
      index,
      `the solution stopped being finite in step ${clock.step} (t = ${Number(clock.time.toPrecision(6))}): ` +
        `${variables[position % nvars]} is ${values[position]} at ${this.setup.grid.describe(index)}. ` +
        'Try a smaller dt, or more dissipative upwinding.',
    );
  }
}
