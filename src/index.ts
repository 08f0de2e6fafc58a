/** Shockline as a library. */
import type { Case } from './case/case.js';
import { readFolder } from './formats/hypar-folder.js';
import { diskFolder } from './node/files.js';
import { NODE } from './node/platform.js';
import {
  launch,
  type SimulationOptions,
  setUp,
  type WarningOptions,
  warningHandler,
  withSolver,
} from './solver/launch.js';
import { type Observers, type Result, runToEnd } from './solver/run.js';
import type { Simulation } from './solver/solver.js';

export type { Boundary, Case } from './case/case.js';
export { CaseError, NonFiniteError, ShocklineError } from './errors.js';
export { type AdapterInfo, listAdapters } from './node/adapters.js';
export type { Report, Solution } from './solver/solver.js';
export type { Result, Simulation, SimulationOptions };

export interface RunOptions extends SimulationOptions, Observers {}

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
