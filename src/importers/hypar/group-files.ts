/** simulation.inp and sparse_grids.inp, which make a folder into a group of cases. */

import { ShocklineError } from '../../errors.js';
import type { Folder } from '../../formats/input-file.js';
import { flag, oneOf, type Resolved, real } from '../../input/options.js';
import type { SparseGridChoices } from '../../spec/job-choices.js';

export const ENSEMBLE_OPTIONS = { nsims: real(undefined, { whole: true, least: 1, most: 4096 }) };

export const SPARSE_GRID_OPTIONS = {
  log2_imin: real(2, { whole: true, least: 1, most: 30 }),
  interp_order: oneOf(['2', '4', '6'], '6'),
  write_sg_solutions: flag(false),
  write_sg_errors: flag(false),
};

export const sparseGridChoices = (given: Resolved<typeof SPARSE_GRID_OPTIONS>): SparseGridChoices => ({
  lowest: given.log2_imin,
  order: Number(given.interp_order),
  writesSolutions: given.write_sg_solutions,
  writesErrors: given.write_sg_errors,
});

export interface MemberPlace {
  readonly number: number;
  readonly count: number;
}

/** The file that a folder has of the two, without `.inp`. */
export function groupFileOf(folder: Folder): 'simulation' | 'sparse_grids' | undefined {
  const groups = ['simulation', 'sparse_grids'] as const;
  const [found, other] = groups.filter((name) => folder.open(`${name}.inp`));
  if (other) throw new ShocklineError('simulation.inp and sparse_grids.inp do not go together. Remove one.');
  return found;
}

/** What a member adds to the names of its files. */
export function suffixOf({ number, count }: MemberPlace): string {
  return count > 1 ? `_${`${number}`.padStart(`${count}`.length, '0')}` : '';
}
