/** Takes a case to a back end. */
import type { Result, RunOptions, SimulationOptions, WarningOptions } from '../api.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import type { Case } from '../case/case.js';
import { resolveCase, type Setup } from '../case/setup.js';
import { runToEnd } from './run.js';
import { Solver } from './solver.js';

export function warningHandler({ onWarning }: WarningOptions): (message: string) => void {
  return onWarning ?? ((message) => console.warn(`warning: ${message}`));
}

export function setUp(given: Case, options: WarningOptions): Setup {
  return resolveCase(given, (path, problem) => warningHandler(options)(`${path}: ${problem}`));
}

export async function launch(setup: Setup, options: SimulationOptions, platform: Platform): Promise<Solver> {
  const device = await chooseDevice(options, setup.solver, platform, warningHandler(options));
  return Solver.create(setup, device, platform.readShader, warningHandler(options));
}

/** Launches a case, and disposes of it when `use` is done. */
export async function withSolver<T>(
  setup: Setup,
  options: SimulationOptions,
  platform: Platform,
  use: (solver: Solver) => Promise<T>,
): Promise<T> {
  const solver = await launch(setup, options, platform);
  try {
    return await use(solver);
  } finally {
    solver.dispose();
  }
}

export function runCase(given: Case, options: RunOptions, platform: Platform): Promise<Result> {
  return withSolver(setUp(given, options), options, platform, (solver) => runToEnd(solver, options));
}
