/** `--centpack FILE`: turns the numbers of CentPack's `input` into settings of a module. */

import { centPackSettings } from '../importers/centpack.js';
import { recipeOf, type Settings } from '../importers/module/define.js';
import { caseOf } from '../importers/module/from-problem.js';
import { importCase } from './case-module.js';
import { requiredAt } from './files.js';

export async function withCentPackInput(path: string, input: string, set: Settings = {}): Promise<Settings> {
  const module = await importCase(path, '--centpack changes the grid, so it needs a module');
  const recipe = module.blaming(() => recipeOf(module.exports.default));
  const given = module.blaming(() => caseOf(recipe.problem(set)));
  return centPackSettings(requiredAt(input, '--centpack names it.'), { path, given, recipe }, set);
}
