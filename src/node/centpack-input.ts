/** `--centpack FILE`: turns the numbers of CentPack's `input` into settings of a module. */

import { CaseError, locating, ShocklineError } from '../errors.js';
import { parseCentPackInput } from '../formats/centpack.js';
import { shapeOf } from '../importers/case/case-shape.js';
import { MUSCL_OPTIONS } from '../importers/case/keywords.js';
import { recipeOf, type Settings } from '../importers/module/define.js';
import { caseOf } from '../importers/module/from-problem.js';
import { accept, blame } from '../input/options.js';
import { MODELS } from '../physics/index.js';
import { INTERPOLATIONS, type Interpolation } from '../spec/schemes.js';
import { importCase, MODULE_EXTENSION } from './case-module.js';
import { requiredAt } from './files.js';

/** What `--set` gives holds over the file. */
export async function withCentPackInput(path: string, input: string, set: Settings = {}): Promise<Settings> {
  if (!MODULE_EXTENSION.test(path))
    throw new ShocklineError(`${path}: --centpack changes the grid, so it needs a module, such as case.ts.`);
  const module = await importCase(path);
  const recipe = await module.blaming(() => recipeOf(module.exports.default));
  const given = await module.blaming(() => caseOf(recipe.problem(set)));
  const { ndims, nvars } = shapeOf(given);
  const { model, hyp_space_scheme = '1' } = given.solver;
  const { staggered, section }: Interpolation = INTERPOLATIONS[hyp_space_scheme];
  const { values, locate } = parseCentPackInput(requiredAt(input, '--centpack names it.'), ndims);
  const { x_init, x_final, y_init, y_final, J, K, L, gamma, t_final, dt_out, cfl, alpha, B1 } = values;
  const hasGamma = 'gamma' in MODELS[model].options;
  locating(locate, () => {
    // In one dimension CentPack leaves the constant B1 out of the state.
    if (L !== nvars && !(model === 'mhd' && ndims === 1 && L === nvars - 1))
      throw new CaseError(
        'L',
        `L is ${L}, but ${path} has ${nvars} variables. Is this the input of another case?`,
      );
    if (section === 'muscl') blame('alpha', () => accept(MUSCL_OPTIONS.theta, alpha, 'alpha'));
    if (hasGamma) blame('gamma', () => accept(MODELS[model].options.gamma, gamma, 'gamma'));
    for (const [axis, length] of Object.entries({ x: x_final - x_init, y: y_final - y_init }))
      if (length <= 0)
        throw new CaseError(`${axis}_final`, `${axis}_final must be greater than ${axis}_init.`);
  });
  const parameters = Object.entries({ gamma, B1 }).filter(
    ([name, value]) => name in recipe.defaults && value !== undefined,
  );
  return {
    domain: [
      [x_init, x_final],
      [y_init, y_final],
    ].slice(0, ndims),
    cells: [J, K].slice(0, ndims),
    end: t_final,
    // A step of fd2 is two of CentPack's.
    cfl: staggered ? 2 * cfl : cfl,
    ...(!('outputs' in set || 'dt' in set) && { 'solver.output_interval': dt_out }),
    ...(section === 'muscl' && { 'muscl.theta': alpha }),
    ...(hasGamma && !('gamma' in recipe.defaults) && { 'physics.gamma': gamma }),
    ...Object.fromEntries(parameters),
    ...set,
  };
}
