/** Takes a case to a back end. */
import type { Result, RunOptions, SimulationOptions, WarningOptions } from '../api.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import type { Case } from '../case/case.js';
import { checkCase, inAuthorsWords } from '../setup/check-case.js';
import type { Setup } from '../setup/setup.js';
import { wgslWarnings } from '../solver/diagnostics/wgsl-warnings.js';
import { Batch } from './batch.js';
import { runToEnd } from './drive.js';
import type { Solver } from './solver.js';

export function warningHandler({ onWarning }: WarningOptions): (message: string) => void {
  return onWarning ?? ((message) => console.warn(`warning: ${message}`));
}

export function setUp(given: Case, options: WarningOptions): Setup {
  return checkCase(given, (path, problem) => warningHandler(options)(`${path}: ${problem}`));
}

/** Loads cases of one structure. Further samples show what differs among those that the batch will take later. */
export async function launchBatch(
  setups: readonly Setup[],
  options: SimulationOptions,
  platform: Platform,
  samples: readonly Setup[] = [],
): Promise<Batch> {
  const warn = warningHandler(options);
  const device = await chooseDevice(options, setups[0].solver, platform, warn);
  const batch = await Batch.create(
    [...new Set([...samples, ...setups])],
    setups.length,
    device,
    platform.readShader,
  ).catch((error) => Promise.reject(inAuthorsWords(setups[0], error)));
  try {
    for (const warning of wgslWarnings(batch.plan.space)) warn(warning);
    await batch.load(setups, warn);
    return batch;
  } catch (error) {
    batch.dispose();
    throw error;
  }
}

export async function launch(setup: Setup, options: SimulationOptions, platform: Platform): Promise<Solver> {
  const [solver] = (await launchBatch([setup], options, platform)).members;
  if (!solver.failure) return solver;
  solver.dispose();
  throw solver.failure;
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
