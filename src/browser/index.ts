/** Shockline in a browser. Its CPU back end needs a page that is isolated from other origins. */
import type { Outcome, Result, RunOptions, Simulation, SimulationOptions, SweepOptions } from '../api.js';
import { runCase, simulate } from '../driver/launch.js';
import type { Case } from '../importers/case/case.js';
import type { CaseDefinition } from '../importers/module/define.js';
import { checkOptionShapes, checkOptions } from '../library-options.js';
import { runSweep } from '../studies/sweep.js';
import type { Study, UqOptions } from '../studies/uq/api.js';
import { MonteCarlo } from '../studies/uq/study.js';
import { BROWSER } from './platform.js';

export * from '../common.js';

/** Loads a case on a back end, ready to step. Dispose of it when done. */
export async function createSimulation(given: Case, options: SimulationOptions = {}): Promise<Simulation> {
  checkOptions('createSimulation', options);
  return simulate(given, options, BROWSER);
}

/** Runs a case to its end. */
export async function run(given: Case, options: RunOptions = {}): Promise<Result> {
  checkOptions('run', options);
  return runCase(given, options, BROWSER);
}

/** Runs many cases to their end. Those that differ only in numbers advance together. */
export async function sweep(
  cases: readonly Case[],
  options: Omit<SweepOptions, 'mpi'> = {},
): Promise<Outcome[]> {
  checkOptions('sweep', options, ['mpi']);
  return runSweep(cases, options, BROWSER);
}

/** Estimates the statistics of a case with random parameters, by Monte Carlo on one or many levels. */
export async function quantify(define: CaseDefinition, options: Omit<UqOptions, 'mpi'> = {}): Promise<Study> {
  checkOptionShapes('quantify', options);
  return new MonteCarlo(define, options, BROWSER).run();
}
