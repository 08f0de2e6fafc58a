/** What `shockline run` is asked for: one case, an ensemble or sparse grids, and this rank's share of it. */
import { product } from '../arrays.js';
import type { LazyCase } from '../case/grid-array.js';
import { resolveCase, slipKeeper } from '../case/setup.js';
import { groupFileOf, type SparseGridSettings } from '../formats/group-files.js';
import { type CaseFolder, memberSizes, readMember } from '../formats/hypar-folder.js';
import { importCase, MODULE_EXTENSION } from '../node/case-module.js';
import { diskFolder } from '../node/files.js';
import { ALONE, type World } from '../parallel/world.js';
import type { Solver } from '../solver/solver.js';
import { shareOf } from '../studies/batches.js';
import { SparseGrids } from '../studies/sparse-grids.js';
import type { DmdTrainer } from './dmd-train.js';
import { type CaseFlags, checkedModuleCase, type LoadedCase, locating } from './load.js';
import type { ResultWriter } from './results.js';
import { warn } from './terminal.js';

export interface Member extends LoadedCase<LazyCase> {
  readonly number: number;
}

export interface Running extends Member {
  readonly solver: Solver;
  readonly writer: ResultWriter;
  trainer?: DmdTrainer;
}

export interface Job {
  readonly world: World;
  /** How many members there are on all ranks, and those that this one works on. */
  readonly count: number;
  readonly members: readonly Member[];
  readonly sparse?: SparseGridSettings & { readonly full: CaseFolder; readonly grids: SparseGrids };
}

/** The members that this rank works on. Where ranks outnumber them, several ranks share each, and split its grid. */
function allot(sizes: readonly (readonly number[])[], world: World): { numbers: number[]; team: World } {
  const teams = Math.min(world.size, sizes.length);
  const own = Math.floor((world.rank * teams) / world.size);
  return {
    numbers: shareOf(sizes.map(product), own, teams),
    team: teams === world.size ? ALONE : world.group(own),
  };
}

async function sparseJob(
  full: CaseFolder,
  settings: NonNullable<CaseFolder['sparse']>,
  world: World,
): Promise<Job> {
  const warnAt = (path: string, problem: string): void => warn(`${full.locate(path)}: ${problem}`);
  return locating(full, () => {
    const grids = new SparseGrids(
      full.setup,
      { lowest: settings.log2_imin, order: Number(settings.interp_order) },
      slipKeeper(full.setup, warnAt),
    );
    const count = grids.components.length;
    const { numbers, team } = allot(
      grids.components.map(({ size }) => size),
      world,
    );
    const members = numbers.map((number) => {
      const given = grids.caseOf(
        { ...full.case, boundaries: settings.boundariesOf({ number, count }) },
        number,
      );
      return { ...full, number, case: given, setup: resolveCase(given, warnAt, team) };
    });
    return { world, count, members, sparse: { ...settings, full, grids } };
  });
}

export async function loadJob(path: string, { set = {} }: CaseFlags, world: World): Promise<Job> {
  if (MODULE_EXTENSION.test(path)) {
    const { define, defineLazily } = await importCase(path);
    const loaded = await checkedModuleCase(path, (world.size > 1 ? defineLazily : define)(set), world);
    return { world, count: 1, members: [{ ...loaded, number: 0 }] };
  }
  const source = [diskFolder(path), warn, set] as const;
  const group = groupFileOf(source[0]);
  if (group === 'sparse_grids') {
    const full = readMember(0, ALONE, ...source);
    return sparseJob(full, full.sparse as NonNullable<CaseFolder['sparse']>, world);
  }
  const sizes = group ? memberSizes(...source) : [[]];
  const { numbers, team } = allot(sizes, world);
  return {
    world,
    count: sizes.length,
    members: numbers.map((number) => ({ ...readMember(number, team, ...source), number })),
  };
}
