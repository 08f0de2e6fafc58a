/** Which of HyPar's forms of the parabolic term a model can have, and what HyPar gets wrong in them. */

import { CaseError } from '../errors.js';
import type { ParabolicForm } from '../spec/schemes.js';
import type { ModelContext } from './model.js';

const PATH = 'solver.par_space_type';

export const ONE_STAGE: readonly ParabolicForm[] = ['nonconservative-1stage', 'conservative-1stage'];
export const WITH_MIXED: readonly ParabolicForm[] = ['nonconservative-1.5stage', 'nonconservative-2stage'];

/** Viscous terms need the two-stage form. */
export function checkTwoStage({ space }: ModelContext): void {
  if (space.parabolic.form === 'nonconservative-2stage') return;
  const problem = `viscous terms cannot be ${space.parabolic.form}. Set par_space_type to nonconservative-2stage.`;
  throw new CaseError(PATH, problem);
}

/** Whether a part of the diffusion is there. HyPar drops it, without a word, outside some forms. */
export function hasForm(context: ModelContext, forms: readonly ParabolicForm[], part: string): boolean {
  const form = context.space.parabolic.form;
  return forms.includes(form) || !context.keepsQuirk(PATH, `with ${form} this model has no ${part}.`);
}

/** Names the faults of HyPar's that the diffusion of a model meets. */
export function warnOfDiffusion({ grid, space, keepsQuirk }: ModelContext, hasMixed: boolean): void {
  const form = space.parabolic.form;
  const takesMixed = form === 'nonconservative-2stage' || (hasMixed && WITH_MIXED.includes(form));
  const stale = 'mixed derivatives take stale values at ghost points';
  if (grid.ndims > 1 && takesMixed) keepsQuirk(PATH, stale);
  if (grid.axes.some((axis) => grid.isStretched(axis)))
    keepsQuirk(PATH, 'diffusion leaves out the stretching of the grid.');
}
