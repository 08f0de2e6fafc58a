/** What the plans of the studies have in common. */

import type { SimulationOptions } from '../api.js';
import { mapValues } from '../arrays.js';
import { CaseError } from '../errors.js';
import { type OptionTable, type Range, type Resolved, strictOptions } from '../input/options.js';
import type { Setup } from '../setup/setup.js';

/** The options of a simulation, but for `onWarning`. */
export const BACKEND_OPTIONS = [
  'backend',
  'precision',
  'threads',
  'engine',
  'shape',
  'adapter',
  'onNote',
] satisfies (keyof SimulationOptions)[];

/** The options that a study hands on to its runs. */
export const RUN_OPTIONS = ['settings', ...BACKEND_OPTIONS];

export const upTo = (most: number, least: number = 1): Range => ({ whole: true, least, most });

/** Checks those of the options that are in a table, and fills in their defaults. */
export function picked<Table extends OptionTable>(table: Table, path: string, all: object): Resolved<Table> {
  const given = mapValues(table, (_, name) => all[name as keyof object]);
  return strictOptions(table, path, given);
}

export function refuseSteady({ spec }: Setup): void {
  if (spec.steady)
    throw new CaseError(
      'steady',
      'a study compares its runs at the same times, so none may end early. Leave steady out.',
    );
}
