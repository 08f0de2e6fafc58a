/** Checks that a case has only known entries, and that each has the right shape. */
import { product } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { demand, isList, isRecord } from '../../input/entries.js';
import type { Keys } from '../../input/keys.js';
import { checkKeys } from '../../input/keys.js';
import { blame } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { MAX_VARIABLES } from '../../mesh/grid-array.js';
import type { LazyCase } from './case.js';

/** The entries that hold keywords. */
export const SECTIONS = ['solver', 'physics', 'weno', 'muscl', 'glm_gee'] as const;

const CASE_KEYS: Keys = {
  what: 'entry',
  known: [
    'grid',
    'initial',
    'exact',
    'boundaries',
    'fields',
    'wgsl',
    'body',
    'shapes',
    'petsc',
    'timeMethods',
    'origin',
    ...SECTIONS,
  ],
};
const BODY_KEYS: Keys = { what: 'key', known: ['vertices', 'normals'] };

function checkIsCase(given: unknown): void {
  if (typeof given === 'function')
    throw new CaseError('case', 'is a function. Call what defineCase gives, as in run(definition()).');
  if (given instanceof Promise) throw new CaseError('case', 'is a promise. Await it first.');
  demand(isRecord(given), 'case', 'what readCase or a definition gives', given);
  if (isRecord(given) && 'domain' in given && !('grid' in given))
    throw new CaseError('case', 'has a domain, but no grid. Pass it through defineCase.');
}

function checkArray(path: string, array: unknown): void {
  demand(typeof array === 'object' && array !== null && 'length' in array, path, 'a list of numbers', array);
}

function checkBody(body: unknown): void {
  demand(isRecord(body), 'body', '{ vertices }, with nine numbers for each facet', body);
  blame('body', () => checkKeys(body as object, BODY_KEYS));
  const { vertices } = body as Record<string, unknown>;
  checkArray('body.vertices', vertices);
  if (isList(vertices) && isList(vertices[0])) {
    const problem = 'must be one flat list, with nine numbers for each facet. Flatten it.';
    throw new CaseError('body.vertices', problem);
  }
}

/** The numbers in entries are checked where they are used. */
export function checkShape(given: LazyCase): void {
  checkIsCase(given);
  blame('case', () => checkKeys(given, CASE_KEYS));
  const { grid, initial, exact, solver, fields = {}, wgsl = [], body, shapes } = given;
  demand(Array.isArray(grid), 'grid', 'a list of the coordinates along each axis', grid);
  for (const [axis, coordinates] of grid.entries()) checkArray(`grid.${axis}`, coordinates);
  checkArray('initial', initial);
  if (exact) checkArray('exact', exact);
  demand(isRecord(solver), 'solver', 'an object of keywords', solver);
  for (const name of [...SECTIONS, 'petsc'] as const)
    demand(!given[name] || isRecord(given[name]), name, 'an object of keywords', given[name]);
  demand(isRecord(fields), 'fields', 'an object with a list for each field', fields);
  for (const [name, values] of Object.entries(fields)) checkArray(`fields.${name}`, values);
  demand(Array.isArray(wgsl), 'wgsl', 'a list of texts', wgsl);
  const wanted = '{ name, text }, or a template with the tag wgsl';
  for (const [i, file] of wgsl.entries()) demand(typeof file?.text === 'string', `wgsl.${i}`, wanted, file);
  if (body) checkBody(body);
  demand(!shapes || (Array.isArray(shapes) && !body), 'shapes', 'a list, in place of a body', shapes);
}

export function shapeOf({ grid, initial }: LazyCase): { ndims: number; nvars: number } {
  if (!Array.isArray(grid) || grid.length < 1 || grid.length > MAX_DIMENSIONS)
    throw new CaseError('grid', `must list the coordinates along 1 to ${MAX_DIMENSIONS} axes.`);
  const points = product(grid.map((x) => x?.length));
  const nvars = initial?.length / points;
  if (!Number.isInteger(nvars) || nvars < 1 || nvars > MAX_VARIABLES) {
    const problem = `holds ${initial?.length} numbers, but needs 1 to ${MAX_VARIABLES} for each of ${points} points.`;
    throw new CaseError('initial', problem);
  }
  return { ndims: grid.length, nvars };
}
