/** What training a DMD and predicting with one share. The first rank of a member does both, on the whole grid. */

import { resolve } from 'node:path';
import type { Solution } from '../../api.js';
import { ShocklineError } from '../../errors.js';
import { DmdFiles } from '../../node/dmd-files.js';
import { stateAt, type Window } from '../../numerics/dmd.js';
import { ALONE } from '../../parallel/communicator.js';
import { Split } from '../../parallel/split.js';
import type { Setup } from '../../setup/setup.js';
import type { DmdChoices } from '../../spec/job-choices.js';
import type { JobMember } from '../job.js';

export interface Instant {
  readonly step: number;
  readonly time: number;
}

export const filesOf = (directory: string, dmd: DmdChoices, number: number, count: number): DmdFiles =>
  new DmdFiles(resolve(directory, dmd.directory), count > 1 ? number : undefined);

export const dmdShape = ({ grid, nvars }: Setup): string =>
  `${nvars} variables on ${grid.size.join(' x ')} points`;

/** The setup of a rank that has the whole grid to itself. */
export const wholeSetup = (setup: Setup): Setup => ({
  ...setup,
  split: new Split(ALONE, setup.grid, Array(setup.grid.ndims).fill(1)),
});

export const unsplit = (member: JobMember): JobMember => ({ ...member, setup: wholeSetup(member.setup) });

export function predicted({ grid, nvars, physics }: Setup, window: Window, instant: Instant): Solution {
  const values = stateAt(window, instant.time);
  if (!values.every(Number.isFinite))
    throw new ShocklineError(
      `the DMD's prediction for t = ${instant.time} is not finite. Lower rdim, or keep to the times that it was trained on.`,
    );
  return { ...instant, grid: grid.coordinates, nvars, values, variables: physics.variables, fields: {} };
}
