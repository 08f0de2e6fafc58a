/** Turns a problem, as a person writes it, into a case. */

import { mapValues, product } from '../../arrays.js';
import { blame, CaseError, Fault } from '../../errors.js';
import { isList, isRecord, shown } from '../../input/entries.js';
import { acceptName, acceptNumber, keywordIn, namesOf } from '../../input/options.js';
import { type LazyArray, MAX_NUMBERS } from '../../mesh/grid-array.js';
import type { Medium } from '../../physics/fluids/fluid.js';
import { SIDES } from '../../spec/boundaries/sides.js';
import { isPeriodic } from '../../spec/boundaries/zones.js';
import { UNBOUNDED } from '../../spec/equations.js';
import { INTERPOLATIONS, type Interpolation } from '../../spec/schemes.js';
import { type Case, type LazyCase, OPTIONAL_SECTIONS } from '../case/case.js';
import { blamingAuthor } from '../case/entries.js';
import { MODELS, mediumOf } from '../case/models/index.js';
import { writtenIn } from '../case/section.js';
import { immersedOf } from './bodies.js';
import type { StatesOfProblem } from './conditions.js';
import { checked, type Problem, type ValuesAt } from './problem.js';
import { sampled } from './sampling.js';
import { boundariesOf } from './sides.js';
import { type StateReader, stateReader } from './states.js';
import { type Stretching, stretchedPoints, warnOfJumps } from './stretching.js';

/** Many ranks can hold more than one array can. */
const MOST_CELLS = 2 ** 40;

const stretchingOf = ({ grid }: Problem, axis: number): Stretching | undefined =>
  grid?.[SIDES[axis][0] as keyof typeof grid] || undefined;

export function cellCountsOf(problem: Problem): number[] {
  const { domain, cells } = problem;
  const lengths = domain.map(([from, to]) => to - from);
  const countAlong = (axis: number): number => {
    const faces = stretchingOf(problem, axis);
    return isList(faces) ? faces.length - 1 : Math.round((Number(cells) * lengths[axis]) / lengths[0]);
  };
  const counts = Array.isArray(cells) ? cells : lengths.map((_, axis) => (axis ? countAlong(axis) : cells));
  return blame('cells', () => {
    if (counts.length !== domain.length)
      throw new Fault(`needs one number, or one for each of ${domain.length} axes.`);
    const range = { whole: true, least: 1, most: MAX_NUMBERS };
    const size = counts.map((count) => acceptNumber(count, 'the number of cells', range));
    acceptNumber(product(size), 'the number of cells in all', { most: MOST_CELLS });
    return size;
  });
}

export function coordinatesOf(problem: Problem): Float64Array[] {
  return cellCountsOf(problem).map((count, axis) => {
    const [[from, to], stretching] = [problem.domain[axis], stretchingOf(problem, axis)];
    if (stretching !== undefined)
      return blame(`grid.${SIDES[axis][0]}`, () => stretchedPoints(stretching, [from, to], count));
    return new Float64Array(count).map((_, i) => from + ((i + 0.5) * (to - from)) / count);
  });
}

function steppingOf({ end, cfl, dt, outputs = 10 }: Problem): Partial<Case['solver']> {
  const interval = end / outputs;
  if (dt === undefined) return { cfl: cfl ?? 'auto', end_time: end, output_interval: interval };
  if (cfl !== undefined) throw new CaseError('dt', 'give dt or cfl, not both.');
  const steps = Math.ceil((1 - 1e-12) * (interval / dt));
  return { dt: interval / steps, file_op_iter: steps, n_iter: steps * outputs };
}

type Schemes = Partial<Case['solver']> & { readonly hyp_space_scheme: keyof typeof INTERPOLATIONS };

function schemesOf({ scheme, riemann, solver, implicit, superSteps }: Problem): Schemes {
  const [path, keyword] = solver?.hyp_space_scheme ? ['solver.', 'hyp_space_scheme'] : ['', 'scheme'];
  const name = blame(path + keyword, () =>
    acceptName(solver?.hyp_space_scheme ?? scheme ?? 'weno5', keyword, namesOf(INTERPOLATIONS)),
  );
  const isRungeKutta = String(keywordIn(solver, 'time_scheme') ?? 'rk').toLowerCase() === 'rk';
  const { staggered }: Interpolation = INTERPOLATIONS[name];
  const takesSsp = isRungeKutta && !staggered && !implicit && !superSteps;
  return {
    hyp_space_scheme: name,
    riemann_solver: solver?.riemann_solver ?? riemann,
    ...(takesSsp && { time_scheme: 'rk', time_scheme_type: 'ssprk3' }),
  };
}

/** Finite volumes hold cell averages, and finite differences hold point values. */
function averagingOrder({ hyp_space_scheme, riemann_solver }: Schemes): number {
  const { order, riemann }: Interpolation = INTERPOLATIONS[hyp_space_scheme];
  return riemann_solver || riemann ? order : 1;
}

function exactAtEnd({ exact, end }: Problem): ValuesAt | undefined {
  if (!exact) return undefined;
  const at = exact(end);
  if (typeof at === 'function') return at;
  const wanted = 'a function of the coordinates, as in (t) => (x) => x - t';
  throw new CaseError('exact', `gives ${shown(at)} for a time, but must give ${wanted}.`);
}

/** How the states and the functions of a problem are read, and what was found odd in them. */
export interface ProblemReader extends StatesOfProblem {
  readonly schemes: Schemes;
  readonly model: keyof typeof MODELS;
  readonly warnings: [path: string, problem: string][];
  readonly written: readonly string[];
  onGrid(path: string, at: ValuesAt, of?: Medium): LazyArray;
}

/** The model's keywords, with those that entries stand for. */
export function physicsOf({ physics, symmetry, scalars, species }: Problem): NonNullable<Case['physics']> {
  const finite = (bound: number): number =>
    Math.abs(bound) === Infinity ? Math.sign(bound) * UNBOUNDED : bound;
  const named: Case['physics'] = isRecord(scalars)
    ? { scalars: Object.keys(scalars), scalar_bounds: Object.values(scalars).flat().map(finite) }
    : scalars && { scalars };
  return { ...(symmetry && { symmetry }), ...named, ...(species && { species }), ...physics };
}

export function readerOf(given: Problem): ProblemReader {
  const problem = checked(given);
  const physics = physicsOf(problem);
  const written = (['solver', ...namesOf(OPTIONAL_SECTIONS)] as const).flatMap((name) =>
    writtenIn(name, problem[name]),
  );
  const warnings: [string, string][] = [];
  const schemes = schemesOf(problem);
  const model = blame('model', () =>
    acceptName(problem.solver?.model ?? problem.model ?? 'custom', 'model', namesOf(MODELS)),
  );
  const grid = coordinatesOf(problem);
  const medium = blamingAuthor({ kind: 'module', written }, () => mediumOf(model, physics));
  const statesOf = (path: string, of: Medium = medium): StateReader =>
    stateReader(of, grid.length, (text) => warnings.push([path, text]));
  // A gas's atmosphere is known at points, and only values at points balance it.
  const isLayered = medium.family === 'gas' && [keywordIn(physics, 'gravity')].flat().some(Boolean);
  // Only values at points make a lake level at its shore, or on a bed from a file. A bed is taken at second order anyway.
  const order = isLayered || problem.fields?.topography ? 2 : averagingOrder(schemes);
  const onGrid = (path: string, at: ValuesAt, of?: Medium): LazyArray => {
    if (at.length > grid.length) {
      const unused = `takes ${at.length} coordinates, but gets only the ${grid.length} of the domain.`;
      throw new CaseError(path, `${unused} Leave out the rest.`);
    }
    return sampled(path, at, grid, order, statesOf(path, of));
  };
  return { problem, schemes, model, grid, medium, warnings, written, statesOf, onGrid };
}

export function caseOf(given: Problem): LazyCase {
  const reader = readerOf(given);
  const { problem, schemes, model, grid, medium, warnings, written, onGrid } = reader;
  const { weno, muscl, glm_gee, variables } = problem;
  const stepping = steppingOf(problem);
  const fields = mapValues(problem.fields ?? {}, (at, name) => onGrid(`fields.${name}`, at, {}));
  const [wgsl, exact] = [[problem.wgsl ?? []].flat(), exactAtEnd(problem)];
  const sides = boundariesOf(reader);
  const boundaries = sides.map(([, boundary]) => boundary);
  for (const [axis, x] of grid.entries())
    if (stretchingOf(problem, axis))
      warnOfJumps(x, isPeriodic(boundaries, axis), (text) => warnings.push([`grid.${SIDES[axis][0]}`, text]));
  if (variables && model !== 'custom')
    throw new CaseError(
      'variables',
      `has no effect with model ${model}, which has names of its own. Leave it out.`,
    );
  const { body, shapes, slips } = immersedOf(problem);
  const isViscous = medium.family === 'gas' || medium.family === 'numa';
  return {
    grid,
    weno,
    muscl,
    glm_gee,
    wgsl,
    body,
    shapes,
    initial: onGrid('initial', problem.initial),
    exact: exact && onGrid('exact', exact),
    boundaries,
    origin: { kind: 'module', written, zoneEntries: sides.map(([path]) => path), warnings },
    fields,
    physics: {
      ...(slips && 'ib_slip' in MODELS[model].options && { ib_slip: true }),
      ...physicsOf(problem),
      ...(variables && { variables: variables.join() }),
    },
    solver: {
      model,
      positivity: problem.positivity,
      ...schemes,
      par_space_type: isViscous ? 'nonconservative-2stage' : 'nonconservative-1.5stage',
      par_space_scheme: '4',
      match_hypar: false,
      dirichlet_at: 'face',
      op_file_format: 'binary',
      screen_op_iter: 100,
      probes: problem.probes?.flat(),
      history: problem.history,
      averages: problem.averages,
      average_from: problem.averageFrom,
      op_derived: problem.derived,
      implicit: problem.implicit && [problem.implicit].flat(),
      super_steps: problem.superSteps,
      tolerance: problem.tolerance,
      steady: problem.steady,
      ...stepping,
      ...problem.solver,
    },
  };
}
