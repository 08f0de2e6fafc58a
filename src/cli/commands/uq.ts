/** `shockline uq`. */

import { join } from 'node:path';
import { sum } from '../../arrays.js';
import { checkRoomAt } from '../../driver/room.js';
import { Warnings } from '../../driver/warnings.js';
import { ShocklineError } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { importCase, MODULE_EXTENSION } from '../../node/case-module.js';
import { fileAt } from '../../node/files.js';
import { joinRanks } from '../../node/mpi/ranks.js';
import { NODE } from '../../node/platform.js';
import { ALONE, together } from '../../parallel/communicator.js';
import { scientific } from '../../printf.js';
import { holdingFolder } from '../../results/lock.js';
import { dropFinishedRuns, replaceResults } from '../../results/previous.js';
import type { Study, UqOptions, UqPlan } from '../../studies/uq/api.js';
import { resumableStudy } from '../../studies/uq/checkpoint.js';
import type { StudyPlan } from '../../studies/uq/plan.js';
import { filesOfStudy, STUDY_RECORD, studyFiles } from '../../studies/uq/result-files.js';
import { isTooCoarse, MonteCarlo } from '../../studies/uq/study.js';
import type { ResumableFlags } from '../flags.js';
import { print, printTable, warn } from '../terminal/print.js';
import { onAllRanks } from '../terminal/ranks.js';
import { runInFolder } from '../terminal/resumable.js';

export interface UqFlags extends UqOptions, ResumableFlags {}

/** A flag that chooses the samples replaces the module's choice. */
function planWith(exported: UqPlan | undefined, flags: UqPlan): UqPlan {
  const { ML, samples, tolerance, optimal, smooth, ...others } = exported ?? {};
  const { L = samples && samples.length - 1, ...rest } = others;
  if (flags.samples) return { ...rest, ...flags };
  if (flags.tolerance) return { ...rest, L, ...flags };
  return flags.ML ? { ...rest, L, optimal, smooth, ...flags } : { ...exported, ...flags };
}

function printSummary(study: Study, { target, functionals }: StudyPlan): void {
  const { levels, samplingError, gridError, moments } = study;
  const number = (value: number): string => scientific(value, 3);
  printTable([
    ['level', ...levels.map((_, level) => `${level}`)],
    ['cells', ...levels.map(({ cells }) => cells.join('x'))],
    ...(['samples', 'failed'] as const).map((key) => [key, ...levels.map((level) => `${level[key]}`)]),
    ...(['change', 'variance', 'work'] as const).map((key) => [
      key,
      ...levels.map((level) => number(level[key])),
    ]),
  ]);
  const ofGrid = gridError === undefined ? '' : `, and about ${number(gridError)} from the grid`;
  print(`The error of the mean of ${target}: ${number(samplingError)} from sampling${ofGrid}.`);
  for (const name of Object.keys(functionals)) {
    const { mean, meanError, variance, varianceError } = moments[name];
    print(
      `${name}: mean ${scientific(mean[0], 6)} +- ${number(meanError[0])}, variance ${number(variance[0])} +- ${number(varianceError[0])}`,
    );
  }
}

/** Why a study has not given what it was asked for, if it has not. */
function shortfallOf(directory: string, study: Study, plan: StudyPlan): string | undefined {
  const failed = sum(study.levels.map((level) => level.failed));
  if (failed > 0) return `${failed} samples failed. ${join(directory, STUDY_RECORD)} says why.`;
  return isTooCoarse(study, plan)
    ? 'the study has not reached its tolerance. Raise cells or refinements.'
    : undefined;
}

function writeStudy(directory: string, study: Study, plan: StudyPlan): void {
  const earlier = filesOfStudy(fileAt(join(directory, STUDY_RECORD)));
  const kept = replaceResults(directory, studyFiles(study, plan), earlier);
  if (!shortfallOf(directory, study, plan)) dropFinishedRuns(directory);
  else if (kept) warn(`the earlier results are kept in ${kept}.`);
}

async function runStudy(path: string, flags: UqFlags): Promise<void> {
  const module = await importCase(path, 'a folder has one grid and no random parameters');
  const { set, out, resume, checkpointEvery, quiet, ...chosen } = flags;
  const { comm = ALONE, platform = NODE } = (await joinRanks()) ?? {};
  const warnings = new Warnings({ onWarning: warn }, comm);
  await checkRoomAt(path, set, chosen, platform);
  const wanted = planWith(module.exports.uq as UqPlan, chosen);
  const options = { ...wanted, settings: set, onWarning: warnings.warn };
  const study = module.blaming(() => new MonteCarlo(module.exports.default, options, platform, comm));
  const directory = out ?? path.replace(MODULE_EXTENSION, '.uq');
  const { plan } = study.hierarchy;
  let hasBegun = false;
  function onPause(): void {
    // The back end is known once the first samples have run.
    const backend = !hasBegun && comm.allgather(study.backend).find(Boolean);
    if (backend) print(backendLine(backend));
    if (!hasBegun && comm.size > 1) print(`Ranks: ${comm.size}`);
    hasBegun = true;
    warnings.relay();
  }
  const result = await holdingFolder(directory, comm, async () => {
    const found = await module.blaming(() => runInFolder(resumableStudy(study), directory, flags, onPause));
    await together(comm, async () => comm.rank === 0 && writeStudy(directory, found, plan));
    return found;
  });
  if (!quiet) {
    printSummary(result, plan);
    print(`The results are in ${directory}. "shockline plot ${directory}" draws the mean and its spread.`);
  }
  const shortfall = shortfallOf(directory, result, plan);
  if (shortfall) throw new ShocklineError(shortfall);
}

export function uqCommand(path: string, flags: UqFlags): Promise<void> {
  return onAllRanks(() => runStudy(path, flags));
}
