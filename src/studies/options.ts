/** What the plans of the studies have in common. */

import type { SimulationOptions } from '../api.js';
import { CaseError } from '../errors.js';
import { unchecked } from '../input/entries.js';
import { optional, type Range, real } from '../input/options.js';
import type { Setup } from '../setup/setup.js';

/** The options that a study hands on to its runs, which check them. */
export const RUN_OPTIONS = {
  settings: unchecked(),
  backend: unchecked(),
  precision: unchecked(),
  threads: unchecked(),
  engine: unchecked(),
  shape: unchecked(),
  adapter: unchecked(),
  onNote: unchecked(),
  onWarning: unchecked(),
  batchSize: optional(real(undefined, { whole: true, least: 1 })),
} satisfies Record<keyof SimulationOptions | 'settings' | 'batchSize', unknown>;

export const upTo = (most: number, least: number = 1): Range => ({ whole: true, least, most });

export function refuseSteady({ spec }: Setup): void {
  if (spec.steady)
    throw new CaseError(
      'steady',
      'a study compares its runs at the same times, so none may end early. Leave steady out.',
    );
}
