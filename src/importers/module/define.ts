/** A case as a function of its parameters. */

import { mapValues } from '../../arrays.js';
import { CaseError, quote } from '../../errors.js';
import {
  callable,
  checkEntry,
  isAbsent,
  isRecord,
  parse,
  shaped,
  shown,
  switchable,
} from '../../input/entries.js';
import { type Drawn, Random } from '../../numerics/random.js';
import { type Case, type LazyCase, type Sketch, wholeCase } from '../case/case.js';
import { caseOf, cellCountsOf } from './from-problem.js';
import { checked, ENTRIES, type Problem } from './problem.js';
import { isCondition } from './sides.js';

export type Settings = Readonly<Record<string, unknown>>;

/** Gives the case. Settings replace its parameters, or entries of its problem, such as `cells` or `physics.gamma`. */
export type CaseDefinition<Parameters = unknown> = (settings?: Partial<Parameters> & Settings) => Case;

/** Gives a random parameter its value. */
export type Draw = (random: Random<unknown>, name: string) => unknown;

/** What lies behind a definition. */
export interface Recipe {
  readonly defaults: Settings;
  /** Without `draw`, random parameters take their central values. */
  problem(settings?: Settings, draw?: Draw): Problem;
}

const SETTINGS = switchable(shaped('an object', isRecord));

const recipes = new WeakMap<CaseDefinition, Recipe>();

export function recipeOf(define: CaseDefinition): Recipe {
  const recipe = recipes.get(define);
  if (recipe) return recipe;
  const problem = 'must be what defineCase gives, so that its parameters and its grid can be changed.';
  throw new CaseError('case', problem);
}

/** Gives nothing for a function that is not from `defineCase`, since that makes its arrays at once. */
export function sketchOf(define: CaseDefinition, settings?: Settings): Sketch | undefined {
  const problem = recipes.get(define)?.problem(settings);
  if (!problem) return undefined;
  const size = cellCountsOf(checked(problem));
  let own: LazyCase | undefined;
  function on(cells: readonly number[]): LazyCase {
    if (cells.join() !== size.join()) return caseOf({ ...(problem as Problem), cells: [...cells] });
    own ??= caseOf(problem as Problem);
    return own;
  }
  return { size, on };
}

/** `cfl` and `dt` replace one another. The word `null` takes an entry away. */
function withSetting(problem: Problem, path: string, value: unknown, parameters: readonly string[]): Problem {
  const [entry, keyword] = path.split(/\.(.*)/s);
  if (entry === 'petsc' && !parameters.includes(entry))
    throw new CaseError(path, "PETSc's options are for HyPar's folders. In a module, set implicit.");
  checkEntry(entry, [...parameters, ...Object.keys(ENTRIES)], 'setting');
  const whole = problem[entry as keyof Problem];
  const old =
    entry === 'boundaries' && isCondition(whole ?? 'periodic') ? { all: whole ?? 'periodic' } : whole;
  if (keyword !== undefined && !isAbsent(old) && !isRecord(old))
    throw new CaseError(path, `${entry} has no parts to set. Set all of it.`);
  const cleared = entry === 'cfl' || entry === 'dt' ? { cfl: undefined, dt: undefined } : {};
  const changed =
    keyword === undefined ? (value === 'null' ? null : value) : { ...(old as object), [keyword]: value };
  return { ...problem, ...cleared, [entry]: changed };
}

const central: Draw = (random) => random.central;

function drawn(values: Settings, draw: Draw): Settings {
  const one = (value: unknown, name: string): unknown =>
    value instanceof Random ? draw(value, name) : value;
  return mapValues(values, (value, name) =>
    Array.isArray(value) && value.some((item) => item instanceof Random)
      ? value.map((item, i) => one(item, `${name} ${i}`))
      : one(value, name),
  );
}

/** Defines a case, either as it stands, or as a function of some parameters with their default values. */
export function defineCase(problem: Problem): CaseDefinition;
export function defineCase<Parameters extends object>(
  defaults: Parameters,
  describe: (parameters: Drawn<Parameters>) => Problem,
): CaseDefinition<Drawn<Parameters>>;
export function defineCase(first: object, describe?: (parameters: object) => Problem): CaseDefinition {
  parse(shaped('given a problem, or default parameters and then a function', isRecord), first, 'defineCase');
  parse(switchable(callable('given a function after the parameters')), describe, 'defineCase');
  const defaults = (describe ? first : {}) as Settings;
  const [names, usual] = [Object.keys(defaults), drawn(defaults, central)];
  function problem(settings: Settings = {}, draw: Draw = central): Problem {
    parse(SETTINGS, settings, 'settings');
    const values = drawn({ ...defaults, ...settings }, draw);
    const own = mapValues(usual, (value, name) => {
      if (typeof values[name] === typeof value) return values[name];
      const kind = typeof value === 'object' ? 'list' : typeof value;
      throw new CaseError(name, `must be a ${kind}, not ${quote(values[name])}.`);
    });
    const described = describe ? describe(own) : (first as Problem);
    if (!isRecord(described)) {
      const remedy = 'Return it, as in (parameters) => ({ ... }).';
      throw new CaseError('defineCase', `its function gives ${shown(described)}, not a problem. ${remedy}`);
    }
    return Object.entries(values)
      .filter(([name]) => !names.includes(name))
      .reduce<Problem>((changed, [path, value]) => withSetting(changed, path, value, names), described);
  }
  const define: CaseDefinition = (settings) => wholeCase(caseOf(problem(settings)));
  recipes.set(define, { defaults, problem });
  return define;
}
