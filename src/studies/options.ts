/** What the plans of the studies have in common. */

import type { SimulationOptions } from '../api.js';
import { CaseError } from '../errors.js';
import { callable, maybe, switchable, unchecked } from '../input/entries.js';
import { type NumberRange, optional, real } from '../input/options.js';
import type { Setup } from '../setup/setup.js';

export const HANDLER = switchable(callable('a function'));

/** The back end checks its own choices. */
export const SIMULATION_OPTIONS = {
  backend: unchecked(),
  precision: unchecked(),
  threads: unchecked(),
  engine: unchecked(),
  shape: unchecked(),
  adapter: unchecked(),
  onNote: HANDLER,
  onWarning: maybe(callable('a function')),
} satisfies Record<keyof SimulationOptions, unknown>;

/** The options that a study hands on to its runs. */
export const RUN_OPTIONS = {
  ...SIMULATION_OPTIONS,
  settings: unchecked(),
  batchSize: optional(real(undefined, { whole: true, least: 1 })),
};

export const upTo = (most: number, least: number = 1): NumberRange => ({ whole: true, least, most });

export function refuseSteady({ spec }: Setup): void {
  if (spec.steady)
    throw new CaseError(
      'steady',
      'a study compares its runs at the same times, so none may end early. Leave steady out.',
    );
}
