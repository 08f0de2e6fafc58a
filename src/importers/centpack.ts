/** CentPack's `input` file, as settings of a module. */

import type { Locate } from '../errors.js';
import { blame, CaseError, Fault, locating, ShocklineError } from '../errors.js';
import type { InputFile } from '../formats/input-file.js';
import { Words } from '../formats/words.js';
import { accept, acceptNumber, type NumberRange, POSITIVE } from '../input/options.js';
import { INTERPOLATIONS, type Interpolation } from '../spec/schemes.js';
import { type LazyCase, shapeOf } from './case/case.js';
import { MUSCL_OPTIONS } from './case/keywords.js';
import { MODELS } from './case/models/index.js';
import type { Recipe, Settings } from './module/define.js';

const SIZE: NumberRange = { whole: true, least: 1 };
const RANGES: Record<string, NumberRange> = {
  J: SIZE,
  K: SIZE,
  L: SIZE,
  t_final: POSITIVE,
  dt_out: POSITIVE,
  cfl: POSITIVE,
};
const COMMON = ['L', 'gamma', 't_final', 'dt_out', 'cfl', 'alpha'];
/** The entries in order, for one axis and for two. */
const ENTRIES = [
  ['x_init', 'x_final', 'J', ...COMMON, 'B1'],
  ['x_init', 'x_final', 'y_init', 'y_final', 'J', 'K', ...COMMON],
];

/** The value of each entry, and its file and line. */
export function parseCentPackInput(
  file: InputFile,
  ndims: number,
): { values: Record<string, number>; locate: Locate } {
  const words = new Words(file);
  const names = ENTRIES[ndims - 1];
  if (!names)
    throw new ShocklineError(`${file.name}: CentPack has one or two axes, but this case has ${ndims}.`);
  const layout = `For ${ndims === 1 ? 'one axis' : 'two axes'} it lists ${names.join(', ')}.`;
  const [values, lines]: Record<string, number>[] = [{}, {}];
  for (const name of names) {
    const word = words.next();
    if (word === undefined) throw words.error(`ends before ${name}. ${layout}`);
    lines[name] = words.line;
    try {
      values[name] = acceptNumber(word, name, RANGES[name]);
    } catch (error) {
      throw error instanceof Fault ? words.error(`${error.message} ${layout}`) : error;
    }
  }
  if (words.next() !== undefined) throw words.error(`has more than ${names.length} numbers. ${layout}`);
  return { values, locate: (name) => `${file.name}:${lines[name]}` };
}

/** `given` is the module's case under the settings `set`, which hold over the file. */
export function centPackSettings(
  file: InputFile,
  { path, given, recipe }: { path: string; given: LazyCase; recipe: Recipe },
  set: Settings,
): Settings {
  const { ndims, nvars } = shapeOf(given);
  const { model, hyp_space_scheme = '1' } = given.solver;
  const { staggered, section }: Interpolation = INTERPOLATIONS[hyp_space_scheme];
  const { values, locate } = parseCentPackInput(file, ndims);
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
