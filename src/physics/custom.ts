/** A model whose equations are the case's own WGSL. */

import { CaseError } from '../errors.js';
import type { Custom } from '../spec/equations.js';
import { TERM_HOOKS } from '../spec/wgsl/hooks.js';
import { misnamedHint } from '../spec/wgsl/misnamed.js';
import { ALL_SYMMETRIES, type Model, plainVariables } from './model.js';

export const custom: Model<Custom> = {
  symmetries: ALL_SYMMETRIES,
  build({ variables }, { spec: { nvars, wgsl, paths }, hooks }) {
    if (!TERM_HOOKS.some((name) => hooks.has(name))) {
      const problem = `a custom model needs WGSL with at least one of the functions ${TERM_HOOKS.join(', ')}.`;
      const remedy = misnamedHint(wgsl, TERM_HOOKS) ?? 'Add one, or name a built-in model.';
      throw new CaseError(paths.model, `${problem} ${remedy}`);
    }
    return { variables: variables ?? plainVariables(nvars), shaders: [], terms: [] };
  },
};
