/** Shockline as a library. */
import type {
  AdapterInfo,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  WarningOptions,
} from './api.js';
import type { Case } from './case/case.js';
import { readFolder } from './formats/hypar-folder.js';
import { allAdapters } from './node/adapters.js';
import { diskFolder } from './node/files.js';
import { NODE } from './node/platform.js';
import { launch, setUp, warningHandler, withSolver } from './solver/launch.js';
import { runToEnd } from './solver/run.js';

export type {
  AdapterInfo,
  Report,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  Solution,
} from './api.js';
export type { Boundary, Case } from './case/case.js';
export { CaseError, NonFiniteError, ShocklineError } from './errors.js';
export { splineOnto } from './numerics/spline.js';

/** Reads and checks a HyPar folder. */
export async function readCase(folder: string, options: WarningOptions = {}): Promise<Case> {
  return readFolder(diskFolder(folder), warningHandler(options)).case;
}

/** Loads a case on a back end, ready to step. Dispose of it when done. */
export async function createSimulation(given: Case, options: SimulationOptions = {}): Promise<Simulation> {
  return launch(setUp(given, options), options, NODE);
}

/** Runs a case up to step `n_iter`. It writes no files. */
export async function run(given: Case, options: RunOptions = {}): Promise<Result> {
  return withSolver(setUp(given, options), options, NODE, (solver) => runToEnd(solver, options));
}

/** The WebGPU adapters of this machine, best first. */
export async function listAdapters(): Promise<AdapterInfo[]> {
  return allAdapters();
}
