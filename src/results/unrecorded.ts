/** Infers the record of a folder that has none, such as one that HyPar wrote, from its input files and the names of its results. */

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { times } from '../arrays.js';
import type { Notify } from '../errors.js';
import { ShocklineError } from '../errors.js';
import { readMember } from '../importers/hypar/folder.js';
import { diskFolder } from '../node/files.js';
import { ALONE } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import { hasUnevenSteps } from '../spec/time/additive-scheme.js';
import { caseRecord } from './case-record.js';
import { arraysAmong, hasBlocks, namesArrays, numberOf, type ResultName, solutionName } from './names.js';
import { endingOf, type WrittenCase } from './output-files.js';
import type { CaseRecord, Output } from './record.js';
import { SolutionFiles } from './solution-file.js';

export interface StoredRun {
  readonly record?: CaseRecord;
  readonly outputs: readonly Output[];
}

/** The names that the solutions of one run have in common. */
type Series = Pick<ResultName, 'kind' | 'suffix' | 'ending'>;

/** Where the input files do not tell the format, HyPar's formats come first. */
const ENDINGS = ['.bin', '.dat', '.bin.0000', '_mpi.bin', '.nc', '.vtr', '.npy'];

/** The solutions of a series among the files of a folder, with their arrays. */
export function outputsAmong(listing: readonly string[], { kind, suffix, ending }: Series): Output[] {
  const arraysOf = arraysAmong(listing, suffix);
  const isOwn = (name?: ResultName): boolean =>
    name?.kind === kind && name.suffix === suffix && name.ending === ending;
  return listing
    .filter((file) => isOwn(solutionName(file)))
    .sort()
    .map((file) => ({ file, companions: arraysOf(file) }));
}

function caseIn(directory: string, suffix: string, warn: Notify): WrittenCase | undefined {
  if (!existsSync(join(directory, 'solver.inp'))) return undefined;
  const member = existsSync(join(directory, 'simulation.inp')) ? Number(suffix.slice(1)) : 0;
  try {
    return readMember(member, ALONE, diskFolder(directory), () => {});
  } catch (error) {
    if (!(error instanceof ShocklineError)) throw error;
    warn(`the variables have no names, since the case cannot be read: ${error.message}`);
    return undefined;
  }
}

/** The time of the output with some number, if the case tells it. */
function timeOf({ timing, additive }: Setup, number: number): number | undefined {
  const interval = 'cfl' in timing ? timing.interval : timing.dt * timing.stepsPerOutput;
  const isKnown = number >= 0 && timing.firstStep === 0 && !(additive?.finalTime && hasUnevenSteps(additive));
  return isKnown ? Math.min(number * interval, timing.end) : undefined;
}

/** The run that wrote a series. Without one, it is the run of a single case, or of the full grid of sparse grids. */
export function inferredRun(directory: string, series: Series | undefined, warn: Notify): StoredRun {
  const [listing, loaded] = [readdirSync(directory), caseIn(directory, series?.suffix ?? '', warn)];
  const candidates = [...(loaded ? [endingOf(loaded)] : []), ...ENDINGS].flatMap((ending) =>
    (['', '_fg'] as const).map((kind) => ({ kind, suffix: '', ending })),
  );
  const found = (series ? [series] : candidates).map((one) => outputsAmong(listing, one));
  const outputs = found.find(({ length }) => length > 0) ?? [];
  if (!loaded) return { outputs };
  const record = caseRecord(loaded);
  const timed = (output: Output): Output => {
    const { file } = output;
    if (!hasBlocks(file))
      return namesArrays(file) ? output : { ...output, time: timeOf(loaded.setup, numberOf(file)) };
    const count = new SolutionFiles(directory, record).count(file);
    return count > 1 ? { ...output, times: times(count, (i) => timeOf(loaded.setup, i) ?? null) } : output;
  };
  return { record, outputs: outputs.map(timed) };
}
