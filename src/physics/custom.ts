/** A model whose equations are the case's own WGSL. */

import { CaseError } from '../errors.js';
import { optional, word } from '../input/options.js';
import { misnamedHint } from '../spec/wgsl/misnamed.js';
import { declares } from '../spec/wgsl/wgsl.js';
import { ALL_SYMMETRIES, defineModel, plainVariables } from './model.js';

/** The functions that give a term of an equation. */
export const TERMS = ['flux', 'source', 'laplacian_of', 'diffused', 'viscous_flux', 'rate'];

export const custom = defineModel({
  symmetries: ALL_SYMMETRIES,
  notInHyPar: true,
  /** The names of the variables, with commas between them. */
  options: { variables: optional(word()) },
  build({ variables: names }, { nvars, wgsl }) {
    if (!TERMS.some((name) => declares(wgsl, name))) {
      const problem = `a custom model needs WGSL with at least one of the functions ${TERMS.join(', ')}.`;
      const remedy = misnamedHint(wgsl, TERMS) ?? 'Add one, or name a built-in model.';
      throw new CaseError('solver.model', `${problem} ${remedy}`);
    }
    const variables = names?.split(',') ?? plainVariables(nvars);
    if (new Set(variables).size !== nvars || variables.length !== nvars) {
      const problem = `variables needs ${nvars} different names, one for each value of the initial state.`;
      throw new CaseError('physics.variables', problem);
    }
    return { variables, shaders: declares(wgsl, 'upwind') ? [] : ['upwinding/rusanov'] };
  },
});
