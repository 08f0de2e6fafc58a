/** What a folder or a module asks for: one case, an ensemble or sparse grids, and this rank's share of it. */

import type { JobOptions } from '../api.js';
import { product } from '../arrays.js';
import type { Platform } from '../backends/choose.js';
import { locating } from '../errors.js';
import type { Case, LazyCase } from '../importers/case/case.js';
import { wholeCase } from '../importers/case/case.js';
import { formatSetting, inFormat } from '../importers/case/outputs.js';
import { type CaseFolder, memberSizes, readMember, sketchOfMember } from '../importers/hypar/folder.js';
import { groupFileOf } from '../importers/hypar/group-files.js';
import type { Settings } from '../importers/module/define.js';
import { forgetModules, importCase, inModule, MODULE_EXTENSION } from '../node/case-module.js';
import { diskFolder } from '../node/files.js';
import { checkedCase, type LoadedCase } from '../node/load-case.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { setupOf } from '../setup/setup-of.js';
import { SparseGrids } from '../setup/sparse-grids.js';
import type { SparseGridChoices } from '../spec/job-choices.js';
import { FaultLog } from '../spec/quirks.js';
import { shareOf } from './batching.js';
import { checkRoom } from './room.js';
import type { Warnings } from './warnings.js';

export interface JobMember extends LoadedCase<LazyCase> {
  readonly number: number;
  /** A module's path, and the settings that it was given. */
  readonly module?: string;
  readonly given?: Settings;
}

export interface Job {
  readonly comm: Communicator;
  /** How many members there are on all ranks, and the members that this rank works on. */
  readonly count: number;
  readonly members: readonly JobMember[];
  readonly sparse?: SparseGridChoices & { readonly full: CaseFolder; readonly grids: SparseGrids };
}

/** What the parts of a running job share. */
export interface JobContext {
  readonly job: Job;
  readonly options: JobOptions;
  /** Where a trained DMD may lie: among the results, or else in the case's folder. */
  readonly folders: readonly string[];
  readonly warnings: Warnings;
  readonly say: NonNullable<JobOptions['onLine']>;
  /** When the job was asked for. */
  readonly began: number;
}

/** The members that this rank works on. Where ranks outnumber them, several ranks share each, and split its grid. */
function allot(
  sizes: readonly (readonly number[])[],
  comm: Communicator,
): { numbers: number[]; team: Communicator } {
  const teams = Math.min(comm.size, sizes.length);
  const own = Math.floor((comm.rank * teams) / comm.size);
  return {
    numbers: shareOf(sizes.map(product), own, teams),
    team: teams === comm.size ? ALONE : comm.group(own),
  };
}

function sparseJob(
  full: CaseFolder,
  settings: NonNullable<CaseFolder['sparse']>,
  comm: Communicator,
  warn: (message: string) => void,
): Job {
  const warnAt = (path: string, problem: string): void => warn(`${full.locate(path)}: ${problem}`);
  return locating(full.locate, () => {
    const faults = new FaultLog(full.setup.spec.quirks);
    const grids = new SparseGrids(full.setup, settings, faults);
    faults.report(warnAt);
    const count = grids.components.length;
    const { numbers, team } = allot(
      grids.components.map(({ size }) => size),
      comm,
    );
    const members = numbers.map((number) => {
      const spec = grids.componentOf(
        { ...full.setup.spec, ...settings.boundariesOf({ number, count }) },
        number,
      );
      return { ...full, number, setup: setupOf(spec, warnAt, team) };
    });
    return { comm, count, members, sparse: { ...settings, full, grids } };
  });
}

export async function loadJob(
  source: string | Case,
  options: JobOptions,
  { comm, platform }: { comm: Communicator; platform: Platform },
  warn: (message: string) => void,
): Promise<Job> {
  const { settings, format, centpack } = options;
  const alone = (loaded: Omit<JobMember, 'number'>): Job => ({
    comm,
    count: 1,
    members: [{ ...loaded, number: 0 }],
  });
  if (typeof source !== 'string')
    return alone(checkedCase((entry) => entry, inFormat(source, format), warn, comm));
  forgetModules();
  const given = centpack
    ? await (await import('../node/centpack-input.js')).withCentPackInput(source, centpack, settings)
    : settings;
  const set = { ...given, ...formatSetting(format) };
  if (MODULE_EXTENSION.test(source)) {
    const module = await importCase(source);
    const sketch = module.sketch(set);
    await checkRoom(sketch, options, platform, comm);
    const described = sketch ? sketch.on(sketch.size) : module.define(set);
    const read = sketch && comm.size === 1 ? wholeCase(described) : described;
    return alone({
      ...checkedCase(inModule(source), read, warn, comm),
      parameters: module.parameters(given),
      module: source,
      given: set,
    });
  }
  const folder = [diskFolder(source), warn, set] as const;
  const group = groupFileOf(folder[0]);
  if (group === 'sparse_grids') {
    const full = { ...readMember(0, ALONE, ...folder), parameters: given };
    return sparseJob(full, full.sparse as NonNullable<CaseFolder['sparse']>, comm, warn);
  }
  const sizes = group ? memberSizes(...folder) : [[]];
  const { numbers, team } = allot(sizes, comm);
  const [largest] = numbers.toSorted((a, b) => product(sizes[b]) - product(sizes[a]));
  await checkRoom(sketchOfMember(largest, folder[0], set), options, platform, team);
  const members = numbers.map((number) => ({
    ...readMember(number, team, ...folder),
    number,
    parameters: given,
  }));
  return { comm, count: sizes.length, members };
}
