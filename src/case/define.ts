/** Turns a problem, as a person writes it, into a case. */
import { forEachIndex, product } from '../arrays.js';
import { CaseError, quote, suggest } from '../errors.js';
import { MODELS } from '../models/index.js';
import { conservedOf, type Medium, type Primitives } from '../models/primitives.js';
import type { Boundary, Case } from './case.js';
import { MAX_NUMBERS } from './checks.js';
import { type Box, MAX_DIMENSIONS } from './grid.js';
import { type LazyArray, type LazyCase, sizeOf, wholeCase } from './grid-array.js';
import { acceptName, acceptNumber, blame, Fault, namesOf, POSITIVE } from './options.js';
import type { Condition, Problem, Side, Values, ValuesAt } from './problem.js';
import { ZONE_TYPES } from './zone-types.js';

/** Gives the case. Settings replace its parameters, or entries of its problem, such as `cells` or `physics.gamma`. */
export type CaseDefinition<Parameters = unknown> = (
  settings?: Partial<Parameters> & Readonly<Record<string, unknown>>,
) => Case;

/** Many ranks can hold more than one array can. */
const MOST_CELLS = 2 ** 40;

type LazyDefinition = (settings?: Readonly<Record<string, unknown>>) => LazyCase;

const lazyDefinitions = new WeakMap<CaseDefinition, LazyDefinition>();

/** The same definition, with arrays that are computed only where they are read. */
export const lazily = (define: CaseDefinition): LazyDefinition => lazyDefinitions.get(define) ?? define;

const ENTRIES = [
  ...[
    'model',
    'variables',
    'wgsl',
    'domain',
    'cells',
    'initial',
    'exact',
    'boundaries',
    'fields',
    'body',
    'end',
    'cfl',
    'dt',
  ],
  ...['outputs', 'scheme', 'positivity', 'probes', 'solver', 'physics', 'weno', 'muscl', 'glm_gee'],
];

/** For each axis: its name, and those of its low and its high face. */
const SIDES: readonly (readonly Side[])[] = [
  ['x', 'left', 'right'],
  ['y', 'bottom', 'top'],
  ['z', 'back', 'front'],
  ['w', 'w', 'w'],
];

function checkEntry(name: string, known: readonly string[], what: string): void {
  if (!known.includes(name))
    throw new CaseError(name, `unknown ${what} ${quote(name)}. ${suggest(name, known)}`);
}

function gridOf({ domain, cells }: Problem): Float64Array[] {
  const isRange = (range: unknown): boolean =>
    Array.isArray(range) && range.length === 2 && range[1] - range[0] > 0;
  if (
    !Array.isArray(domain) ||
    domain.length < 1 ||
    domain.length > MAX_DIMENSIONS ||
    !domain.every(isRange)
  ) {
    throw new CaseError(
      'domain',
      `must give an increasing range for each of 1 to ${MAX_DIMENSIONS} axes, as in [[0, 1]].`,
    );
  }
  const lengths = domain.map(([from, to]) => to - from);
  const counts = Array.isArray(cells)
    ? cells
    : lengths.map((length, axis) => (axis ? Math.round((Number(cells) * length) / lengths[0]) : cells));
  return blame('cells', () => {
    if (counts.length !== domain.length)
      throw new Fault(`needs one number, or one for each of ${domain.length} axes.`);
    for (const count of counts)
      acceptNumber(count, 'the number of cells', { whole: true, least: 1, most: MAX_NUMBERS });
    acceptNumber(product(counts), 'the number of cells in all', { most: MOST_CELLS });
    return domain.map(([from], axis) =>
      new Float64Array(counts[axis]).map((_, i) => from + ((i + 0.5) * lengths[axis]) / counts[axis]),
    );
  });
}

function sampled(
  path: string,
  grid: readonly Float64Array[],
  at: ValuesAt,
  listed: (values: Values) => readonly number[],
): LazyArray {
  const valuesAt = (start: readonly number[], offset: readonly number[]): readonly number[] =>
    listed(at(...offset.map((i, axis) => grid[axis][start[axis] + i])));
  const origin = grid.map(() => 0);
  const count = blame(path, () => {
    if (typeof at !== 'function') throw new Fault('must be a function of the coordinates.');
    return valuesAt(origin, origin).length;
  });
  function read({ start, size }: Box): Float64Array {
    const all = new Float64Array(
      acceptNumber(count * product(size), 'the number of values on the grid', { most: MAX_NUMBERS }),
    );
    forEachIndex(size, (offset, point) => {
      const values = valuesAt(start, offset);
      if (values.length !== count)
        throw new Fault(`gives ${count} values at one point, and ${values.length} at another.`);
      all.set(values, point * count);
    });
    return all;
  }
  return { length: count * product(sizeOf({ grid })), read: (box) => blame(path, () => read(box)) };
}

function boundariesOf(
  { boundaries = 'periodic', domain }: Problem,
  listed: (values: Values) => readonly number[],
): Boundary[] {
  const bySide: Exclude<Problem['boundaries'], Condition | undefined> =
    typeof boundaries === 'string' || 'type' in boundaries ? { all: boundaries } : boundaries;
  const names = SIDES.slice(0, domain.length);
  for (const side of Object.keys(bySide)) checkEntry(side, [...new Set([...names.flat(), 'all'])], 'side');
  return names.flatMap(([both, ...faces], axis) =>
    faces.flatMap((face, high) =>
      [bySide[face] ?? bySide[both] ?? bySide.all ?? []].flat().map((condition): Boundary => {
        const place = { axis, side: high ? 'high' : 'low' } as const;
        if (typeof condition !== 'string') {
          const { values } = condition;
          return {
            ...condition,
            ...place,
            values: values === undefined ? undefined : blame(face, () => listed(values)),
          };
        }
        return Object.hasOwn(ZONE_TYPES, condition)
          ? { ...place, type: condition as Boundary['type'] }
          : { ...place, type: 'custom', name: condition };
      }),
    ),
  );
}

function steppingOf({ end, cfl, dt, outputs = 10, positivity }: Problem): Partial<Case['solver']> {
  blame('end', () => acceptNumber(end, 'the end time', POSITIVE));
  const interval =
    end / blame('outputs', () => acceptNumber(outputs, 'the number of outputs', { whole: true, least: 1 }));
  if (dt === undefined)
    return { cfl: cfl ?? (positivity ? 0.4 : 0.7), end_time: end, output_interval: interval };
  if (cfl !== undefined) throw new CaseError('dt', 'give dt or cfl, not both.');
  const steps = Math.ceil(
    (1 - 1e-12) * (interval / blame('dt', () => acceptNumber(dt, 'the time step', POSITIVE))),
  );
  return { dt: interval / steps, file_op_iter: steps, n_iter: steps * outputs };
}

export function mediumOf(model: Case['solver']['model'], physics: Case['physics']): Medium {
  const { family, options } = MODELS[model];
  const gamma = blame('physics.gamma', () =>
    options.gamma?.accept(physics?.gamma, { ndims: 1, nvars: 1 }, 'gamma'),
  );
  return { family, gamma: gamma as number | undefined };
}

function caseOf(problem: Problem): LazyCase {
  for (const name of Object.keys(problem)) checkEntry(name, ENTRIES, 'entry');
  const { physics, weno, muscl, glm_gee, body, exact, variables, positivity, scheme = 'weno5' } = problem;
  const model = blame('model', () => acceptName(problem.model ?? 'custom', 'model', namesOf(MODELS)));
  const grid = gridOf(problem);
  const medium = mediumOf(model, physics);
  const listed = (values: Values): readonly number[] => {
    if (typeof values === 'number') return [values];
    if (typeof values !== 'object' || values === null)
      throw new Fault(`gives ${values}, but must give a number, a list or an object.`);
    return 'length' in values ? values : conservedOf(medium, values as Primitives, grid.length);
  };
  const fields = Object.entries(problem.fields ?? {}).map(([name, at]) => [
    name,
    sampled(`fields.${name}`, grid, at, listed),
  ]);
  const isViscous = medium.family === 'gas' || medium.family === 'numa';
  return {
    ...{ grid, weno, muscl, glm_gee, body },
    initial: sampled('initial', grid, problem.initial, listed),
    exact: exact && sampled('exact', grid, exact(problem.end), listed),
    boundaries: boundariesOf(problem, listed),
    fields: Object.fromEntries(fields),
    wgsl: [problem.wgsl ?? []].flat(),
    physics: { ...physics, ...(variables && { variables: variables.join() }) },
    solver: {
      ...{ model, positivity, hyp_space_scheme: scheme, time_scheme: 'rk', time_scheme_type: 'ssprk3' },
      ...{
        par_space_type: isViscous ? 'nonconservative-2stage' : 'nonconservative-1.5stage',
        par_space_scheme: '4',
      },
      ...{
        match_hypar: false,
        op_file_format: 'binary',
        screen_op_iter: 100,
        probes: problem.probes?.flat(),
      },
      ...steppingOf(problem),
      ...problem.solver,
    },
  };
}

/** `cfl` and `dt` replace one another. */
function withSetting(
  problem: Problem,
  [path, value]: [string, unknown],
  parameters: readonly string[],
): Problem {
  const [entry, keyword] = path.split(/\.(.*)/s);
  checkEntry(entry, [...parameters, ...ENTRIES], 'setting');
  const old = problem[entry as keyof Problem] as object;
  const cleared = entry === 'cfl' || entry === 'dt' ? { cfl: undefined, dt: undefined } : {};
  return { ...problem, ...cleared, [entry]: keyword === undefined ? value : { ...old, [keyword]: value } };
}

/** Defines a case, either as it stands, or as a function of some parameters with their default values. */
export function defineCase(problem: Problem): CaseDefinition;
export function defineCase<Parameters extends object>(
  defaults: Parameters,
  describe: (parameters: Parameters) => Problem,
): CaseDefinition<Parameters>;
export function defineCase(first: object, describe?: (parameters: object) => Problem): CaseDefinition {
  const names = describe ? Object.keys(first) : [];
  const lazy: LazyDefinition = (settings = {}) => {
    const [own, others] = [true, false].map((isOwn) =>
      Object.entries(settings).filter(([name]) => names.includes(name) === isOwn),
    );
    for (const [name, value] of own) {
      const usual = typeof first[name as keyof object];
      if (typeof value !== usual)
        throw new CaseError(name, `must be a ${usual === 'object' ? 'list' : usual}, not ${quote(value)}.`);
    }
    const problem = describe ? describe({ ...first, ...Object.fromEntries(own) }) : (first as Problem);
    return caseOf(others.reduce((changed, setting) => withSetting(changed, setting, names), problem));
  };
  const define: CaseDefinition = (settings) => wholeCase(lazy(settings));
  lazyDefinitions.set(define, lazy);
  return define;
}
