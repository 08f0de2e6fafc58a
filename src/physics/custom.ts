/** A model whose equations are the case's own WGSL. */

import { CaseError } from '../errors.js';
import type { Custom } from '../spec/equations.js';
import { misnamedHint } from '../spec/wgsl/misnamed.js';
import { declares } from '../spec/wgsl/wgsl.js';
import { ALL_SYMMETRIES, type Model, plainVariables } from './model.js';

/** The functions that give a term of an equation. */
export const TERMS = ['flux', 'source', 'laplacian_of', 'diffused', 'viscous_flux', 'rate'];

export const custom: Model<Custom> = {
  symmetries: ALL_SYMMETRIES,
  build({ variables }, { spec: { nvars, wgsl, paths } }) {
    if (!TERMS.some((name) => declares(wgsl, name))) {
      const problem = `a custom model needs WGSL with at least one of the functions ${TERMS.join(', ')}.`;
      const remedy = misnamedHint(wgsl, TERMS) ?? 'Add one, or name a built-in model.';
      throw new CaseError(paths.model, `${problem} ${remedy}`);
    }
    return {
      variables: variables ?? plainVariables(nvars),
      shaders: declares(wgsl, 'upwind') ? [] : ['upwinding/rusanov'],
      terms: [],
    };
  },
};
