/** librom.inp, which makes a run train a reduced model, or lets one take its place. */

import { CaseError } from '../../errors.js';
import { flag, oneOf, optional, type Resolved, real, word } from '../../input/options.js';
import type { Setup } from '../../setup/setup.js';
import type { DmdChoices } from '../../spec/job-choices.js';
import { hasUnevenSteps } from '../../spec/time/additive-scheme.js';

export const LIBROM_OPTIONS = {
  mode: oneOf(['train', 'predict', 'none', 'initial_guess'], 'train'),
  type: oneOf(['DMD'], 'DMD'),
  rdim: real(-1, { whole: true, least: -1, most: 1000 }),
  sampling_frequency: real(1, { whole: true, least: 1 }),
  component_mode: oneOf(['monolithic', 'component-wise'], 'monolithic'),
  save_to_file: flag(true),
  dmd_num_win_samples: optional(real(undefined, { whole: true, least: 1 })),
  dmd_dirname: word('DMD'),
  dmd_write_snapshot_mat: flag(false),
};

/** How messages name a DMD's choices. */
export const DMD_WORDS = {
  file: 'librom.inp',
  rank: 'rdim',
  window: 'dmd_num_win_samples',
  training: '"mode train"',
  off: '"mode none"',
};

/** The rank where `rdim` is -1. */
const USUAL_RANK = 32;

/** Fills in `rdim`. The mode `none` gives nothing. */
export function dmdChoices(
  given: Resolved<typeof LIBROM_OPTIONS>,
  { timing, additive }: Setup,
): DmdChoices | undefined {
  const { mode, sampling_frequency: every, dmd_num_win_samples: window = Infinity } = given;
  if (mode === 'none') return undefined;
  if (mode === 'initial_guess' && !additive?.implicit.length) {
    const problem = 'initial_guess is for implicit steps, and this case takes none.';
    throw new CaseError('librom.mode', `${problem} Choose train or predict.`);
  }
  if (!('dt' in timing)) {
    const problem = 'DMD needs samples at even times. Give dt in place of cfl, or remove librom.inp.';
    throw new CaseError('solver.cfl', problem);
  }
  if (mode !== 'initial_guess' && hasUnevenSteps(additive)) {
    const problem =
      'DMD needs samples at even times. Choose -ts_adapt_type none and -ts_max_snes_failures 1, or remove librom.inp.';
    throw new CaseError(additive?.adaptivity ? 'petsc.ts_adapt_type' : 'petsc.ts_max_snes_failures', problem);
  }
  // Where the last two steps share what is left, the last begins at an odd time, and gives no sample.
  const isShared = additive?.finalTime && timing.lastStep - timing.end / timing.dt > 1e-9;
  const sampledSteps = timing.lastStep - (isShared ? 1 : 0);
  const samples = Math.ceil(sampledSteps / every) - Math.ceil(timing.firstStep / every);
  const most = Math.min(window, samples - 1);
  const rdim = given.rdim < 0 ? Math.min(USUAL_RANK, most) : given.rdim;
  if (mode === 'train' && (rdim < 1 || rdim > most)) {
    const problem = `rdim is ${given.rdim}, but must be at least 1, and less than the ${most + 1} samples of a window.`;
    const remedy = 'Check n_iter, sampling_frequency and dmd_num_win_samples.';
    throw new CaseError('librom.rdim', `${problem} ${remedy}`);
  }
  return {
    task: mode === 'initial_guess' ? 'guess' : mode,
    directory: given.dmd_dirname,
    rank: rdim,
    isPerVariable: given.component_mode === 'component-wise',
    stepsPerSample: every,
    sampledSteps,
    window,
    mostSamples: most + 1,
    savesModel: given.save_to_file,
    savesSamples: given.dmd_write_snapshot_mat,
  };
}
