/** What `shockline run` is asked for: one case, an ensemble or sparse grids, and this rank's share of it. */
import { product } from '../arrays.js';
import type { LazyCase } from '../case/grid-array.js';
import { warn } from '../cli/terminal/print.js';
import { type CaseFolder, memberSizes, readMember } from '../formats/hypar/folder.js';
import { groupFileOf, type SparseGridSettings } from '../formats/hypar/group-files.js';
import { importCase, MODULE_EXTENSION } from '../node/case-module.js';
import { diskFolder } from '../node/files.js';
import { type CaseFlags, checkedModuleCase, type LoadedCase, locating } from '../node/load-case.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { quirkPolicy, resolveCase } from '../setup/setup.js';
import { SparseGrids } from '../setup/sparse-grids.js';
import { shareOf } from './batching.js';
import type { DmdTrainer } from './dmd/trainer.js';
import type { ResultWriter } from './result-writer.js';
import type { Solver } from './solver.js';

export interface Member extends LoadedCase<LazyCase> {
  readonly number: number;
}

export interface Running extends Member {
  readonly solver: Solver;
  readonly writer: ResultWriter;
  trainer?: DmdTrainer;
}

export interface Job {
  readonly comm: Communicator;
  /** How many members there are on all ranks, and those that this one works on. */
  readonly count: number;
  readonly members: readonly Member[];
  readonly sparse?: SparseGridSettings & { readonly full: CaseFolder; readonly grids: SparseGrids };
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

async function sparseJob(
  full: CaseFolder,
  settings: NonNullable<CaseFolder['sparse']>,
  comm: Communicator,
): Promise<Job> {
  const warnAt = (path: string, problem: string): void => warn(`${full.locate(path)}: ${problem}`);
  return locating(full, () => {
    const grids = new SparseGrids(
      full.setup,
      { lowest: settings.log2_imin, order: Number(settings.interp_order) },
      quirkPolicy(full.setup, warnAt),
    );
    const count = grids.components.length;
    const { numbers, team } = allot(
      grids.components.map(({ size }) => size),
      comm,
    );
    const members = numbers.map((number) => {
      const given = grids.caseOf(
        { ...full.case, boundaries: settings.boundariesOf({ number, count }) },
        number,
      );
      return { ...full, number, case: given, setup: resolveCase(given, warnAt, team) };
    });
    return { comm, count, members, sparse: { ...settings, full, grids } };
  });
}

export async function loadJob(path: string, { set = {} }: CaseFlags, comm: Communicator): Promise<Job> {
  if (MODULE_EXTENSION.test(path)) {
    const { define, defineLazily } = await importCase(path);
    const loaded = await checkedModuleCase(path, (comm.size > 1 ? defineLazily : define)(set), comm);
    return { comm, count: 1, members: [{ ...loaded, number: 0 }] };
  }
  const source = [diskFolder(path), warn, set] as const;
  const group = groupFileOf(source[0]);
  if (group === 'sparse_grids') {
    const full = readMember(0, ALONE, ...source);
    return sparseJob(full, full.sparse as NonNullable<CaseFolder['sparse']>, comm);
  }
  const sizes = group ? memberSizes(...source) : [[]];
  const { numbers, team } = allot(sizes, comm);
  return {
    comm,
    count: sizes.length,
    members: numbers.map((number) => ({ ...readMember(number, team, ...source), number })),
  };
}
