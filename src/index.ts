/** Shockline as a library. */

import * as v from 'valibot';
import type {
  AdapterInfo,
  JobOptions,
  JobResult,
  Outcome,
  Result,
  RunOptions,
  Simulation,
  SimulationOptions,
  SweepOptions,
  WarningOptions,
} from './api.js';
import { runCase, simulate } from './driver/launch.js';
import { warningHandler } from './driver/warnings.js';
import type { Case } from './importers/case/case.js';
import { readFolder } from './importers/hypar/folder.js';
import type { CaseDefinition } from './importers/module/define.js';
import { parse, shaped } from './input/entries.js';
import { checkJobOptions, checkOptionShapes, checkOptions } from './library-options.js';
import { diskFolder } from './node/files.js';
import { ADAPTERS } from './node/gpu/adapters.js';
import { joinRanks } from './node/mpi/ranks.js';
import { NODE } from './node/platform.js';
import type { NetworkPlan, ReducedModel, RomOptions, Snapshots, TrainingOptions } from './studies/rom/api.js';
import { runSweep } from './studies/sweep.js';
import type { Study, UqOptions } from './studies/uq/api.js';

export type { AdapterInfo, JobOptions, JobResult } from './api.js';
export * from './common.js';
export { Interruption } from './errors.js';
export { fromFile } from './from-file/from-file.js';
export { stl } from './node/stl-file.js';
export type { Prediction, ReducedModel, RomOptions, RomPlan, Snapshots } from './studies/rom/api.js';

/** Reads and checks a HyPar folder. */
export async function readCase(folder: string, options: WarningOptions = {}): Promise<Case> {
  parse(shaped('given the path of a folder', v.string()), folder, 'readCase');
  checkOptions('readCase', options);
  return readFolder(diskFolder(folder), warningHandler(options)).case;
}

/** Loads a case on a back end, ready to step. Dispose of it when done. */
export async function createSimulation(given: Case, options: SimulationOptions = {}): Promise<Simulation> {
  checkOptions('createSimulation', options);
  return simulate(given, options, NODE);
}

/** Runs a case to its end. It writes no files. */
export async function run(given: Case, options: RunOptions = {}): Promise<Result> {
  checkOptions('run', options);
  return runCase(given, options, NODE);
}

/**
 * Does what `shockline run` does, for the path of a HyPar folder or of a module, or for a case: writes the results and
 * the checkpoints, and runs the ensemble, the sparse grids or the DMD that a folder asks for.
 */
export async function runJob(source: string | Case, options: JobOptions = {}): Promise<JobResult> {
  checkJobOptions(source, options);
  return (await import('./driver/run-job.js')).runJob(source, options);
}

/** Runs many cases to their end. Those that differ only in numbers advance together. One that blows up spoils no other. */
export async function sweep(cases: readonly Case[], options: SweepOptions = {}): Promise<Outcome[]> {
  checkOptions('sweep', options);
  const ranks = options.mpi ? await joinRanks() : undefined;
  return runSweep(cases, options, ranks?.platform ?? NODE, ranks?.comm);
}

/**
 * Estimates the statistics of a case with random parameters, by Monte Carlo on one or many levels. With `checkpoint`,
 * the path of a file, it saves itself there every minute and at the end, and goes on from what it finds there.
 */
export async function quantify(
  define: CaseDefinition,
  given: UqOptions & { readonly checkpoint?: string } = {},
): Promise<Study> {
  checkOptionShapes('quantify', given);
  const { checkpoint, ...options } = given;
  const ranks = options.mpi ? await joinRanks() : undefined;
  const { MonteCarlo } = await import('./studies/uq/study.js');
  const study = new MonteCarlo(define, options, ranks?.platform ?? NODE, ranks?.comm);
  if (checkpoint === undefined) return study.run();
  const { resumableStudy } = await import('./studies/uq/checkpoint.js');
  return (await import('./studies/resumable.js')).runSaving(resumableStudy(study), checkpoint);
}

/** Trains a reduced model by GPLaSDI, from a case with parameters or from runs that were made elsewhere. */
export function trainRom(define: CaseDefinition, options: RomOptions): Promise<ReducedModel>;
export function trainRom(
  snapshots: Snapshots,
  options?: NetworkPlan & TrainingOptions,
): Promise<ReducedModel>;
export async function trainRom(
  from: CaseDefinition | Snapshots,
  options: NetworkPlan & TrainingOptions = {},
): Promise<ReducedModel> {
  checkOptionShapes('trainRom', options);
  const { trained, trainingOf } = await import('./studies/rom/train.js');
  return trained(trainingOf(from, options), options);
}

/** Writes a model that `trainRom` or `loadRom` gave to a file. */
export async function saveRom(path: string, model: ReducedModel): Promise<void> {
  (await import('./studies/rom/files.js')).writeModel(path, model);
}

/** Reads a model from its file, or from the folder that `shockline rom train` made. */
export async function loadRom(path: string): Promise<ReducedModel> {
  return (await import('./studies/rom/files.js')).readModel(path);
}

/** The adapters of this machine: those of WebGPU, best first, and then those of CUDA. */
export async function listAdapters(): Promise<AdapterInfo[]> {
  return ADAPTERS.list(warningHandler({}));
}
