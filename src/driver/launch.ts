/** Takes one case to a back end, to be stepped or run to its end. */

import type {
  BackendInfo,
  Callback,
  Report,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  Solution,
  WarningOptions,
} from '../api.js';
import { type Platform, suitedTo } from '../backends/choose.js';
import { ShocklineError } from '../errors.js';
import type { Case } from '../importers/case/case.js';
import { checkCase } from '../importers/case/check-case.js';
import type { Setup } from '../setup/setup.js';
import { Lock } from '../solver/lock.js';
import { Batch } from './batch.js';
import { drive } from './drive.js';
import type { Solver } from './solver.js';
import { warningHandler } from './warnings.js';

export function setUp(given: Case, options: WarningOptions): Setup {
  return checkCase(given, (path, problem) => warningHandler(options)(`${path}: ${problem}`));
}

export class SingleRun implements Simulation {
  readonly solver: Solver;
  private readonly lock = new Lock();

  constructor(private readonly batch: Batch) {
    [this.solver] = batch.members;
  }

  get backend(): BackendInfo {
    return this.batch.backend;
  }

  async step(count: number = 1): Promise<Report> {
    if (!Number.isSafeInteger(count) || count < 1)
      throw new ShocklineError(`step() takes a whole number of steps, at least 1, not ${count}.`);
    await this.lock.hold(() => drive([this.batch], [], { lastStep: this.solver.step + count }));
    if (this.solver.failure) throw this.solver.failure;
    return this.solver.latest as Report;
  }

  async run(callbacks: readonly Callback<Solver>[] = []): Promise<Result> {
    await drive([this.batch], callbacks);
    if (this.solver.failure) throw this.solver.failure;
    return this.solver.result as Result;
  }

  state(): Promise<Solution> {
    return this.lock.hold(() => this.solver.state());
  }

  dispose(): void {
    this.batch.dispose();
  }
}

export async function launch(
  setup: Setup,
  options: SimulationOptions,
  platform: Platform,
): Promise<SingleRun> {
  const single = new SingleRun(await Batch.launch([{ number: 0, setup }], options, platform));
  if (!single.solver.failure) return single;
  single.dispose();
  throw single.solver.failure;
}

/** Checks a case, and launches it where it is best off. */
export function simulate(given: Case, options: SimulationOptions, platform: Platform): Promise<SingleRun> {
  const setup = setUp(given, options);
  return launch(setup, suitedTo(setup.grid.points, options, setup.spec, platform), platform);
}

/** Launches a case, and disposes of it when `use` is done. */
export async function withRun<T>(
  setup: Setup,
  options: SimulationOptions,
  platform: Platform,
  use: (single: SingleRun) => Promise<T>,
): Promise<T> {
  const single = await launch(setup, options, platform);
  return use(single).finally(() => single.dispose());
}

export async function runCase(given: Case, options: RunOptions, platform: Platform): Promise<Result> {
  const { onReport, onOutput, callbacks } = options;
  const observer: Callback = {
    onReport: onReport ? (report) => void onReport(report) : undefined,
    onOutput: onOutput ? (solution) => onOutput(solution) : undefined,
  };
  const single = await simulate(given, options, platform);
  return single.run([observer, ...(callbacks ?? [])]).finally(() => single.dispose());
}
