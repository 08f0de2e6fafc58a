/** Checks that a problem has only known entries, and that each has the right shape. */

import { CaseError, quote, suggest } from '../../errors.js';
import { demand, isAbsent, isList, isRecord } from '../../input/entries.js';
import { MODELS } from '../../physics/index.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import { SECTIONS } from '../case/case-shape.js';
import { MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from '../case/keywords.js';
import type { Problem } from './problem.js';

export const ENTRIES: readonly string[] = [
  'model',
  'variables',
  'wgsl',
  'domain',
  'cells',
  'grid',
  'symmetry',
  'scalars',
  'species',
  'initial',
  'exact',
  'boundaries',
  'fields',
  'body',
  'end',
  'cfl',
  'dt',
  'outputs',
  'scheme',
  'riemann',
  'positivity',
  'probes',
  'history',
  'averages',
  'averageFrom',
  'derived',
  'implicit',
  'superSteps',
  'tolerance',
  'steady',
  ...SECTIONS,
];

/** The remedy for an unknown entry, which may be a keyword that belongs one level down. */
function remedyFor(name: string, { model = 'custom' }: Problem): string {
  const { options = {}, fields = {} } = Object.hasOwn(MODELS, model) ? MODELS[model] : {};
  const tables = {
    physics: options,
    fields,
    solver: SOLVER_OPTIONS,
    weno: WENO_OPTIONS,
    muscl: MUSCL_OPTIONS,
  };
  const [home] = Object.entries(tables).find(([, table]) => Object.hasOwn(table, name)) ?? [];
  return home ? `Write it as ${home}: { ${name}: ... }.` : suggest(name, ENTRIES);
}

function checkProbes({ probes, domain }: Problem): void {
  if (isAbsent(probes)) return;
  demand(Array.isArray(probes), 'probes', 'a list of points', probes);
  const odd = probes.find((point) => isList(point) && point.length !== domain?.length);
  if (!odd || !isList(domain)) return;
  const problem = `the point [${odd.join(', ')}] needs a coordinate for each of ${domain.length} axes.`;
  throw new CaseError('probes', problem);
}

function checkAxes({ grid, domain }: Problem): void {
  if (isAbsent(grid)) return;
  demand(
    isRecord(grid),
    'grid',
    'an object that names axes, as in { y: clustered({ at: 0, ratio: 20 }) }',
    grid,
  );
  const known = SIDES.slice(0, domain?.length).map(([axis]) => axis);
  const stray = Object.keys(grid).find((name) => !known.some((axis) => axis === name));
  if (stray !== undefined)
    throw new CaseError('grid', `there is no axis ${quote(stray)}. Choose from: ${known.join(', ')}.`);
}

/** An entry that may be left out may also be null. The numbers in entries are checked where they are used. */
export function checkProblem(problem: Problem): void {
  for (const name of Object.keys(problem)) {
    if (!ENTRIES.includes(name))
      throw new CaseError(name, `unknown entry ${quote(name)}. ${remedyFor(name, problem)}`);
  }
  const { variables, wgsl, exact, fields } = problem;
  for (const name of SECTIONS)
    demand(!problem[name] || isRecord(problem[name]), name, 'an object of keywords', problem[name]);
  demand(!fields || isRecord(fields), 'fields', 'an object with a function for each field', fields);
  demand(!exact || typeof exact === 'function', 'exact', 'a function, as in (t) => (x) => x - t', exact);
  const isNames = Array.isArray(variables) && variables.every((name) => typeof name === 'string');
  demand(!variables || isNames, 'variables', "a list of names, as in ['u']", variables);
  for (const name of ['history', 'averages', 'species'] as const) {
    const isWords = [problem[name] ?? []].flat().every((word) => typeof word === 'string');
    demand(isWords, name, "a list of names, as in ['density']", problem[name]);
  }
  for (const text of [wgsl ?? []].flat())
    demand(typeof text?.text === 'string', 'wgsl', 'a template with the tag wgsl, as in wgsl`fn ...`', text);
  demand(!isAbsent(problem.cells), 'cells', 'a number, or one for each axis', problem.cells);
  if (isAbsent(problem.end)) throw new CaseError('end', 'the end time is missing. Give it, as in end: 1.');
  checkAxes(problem);
  checkProbes(problem);
}
