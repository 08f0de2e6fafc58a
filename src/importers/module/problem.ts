/** A case as a person writes it: by functions and names, with defaults for the rest. */

import * as v from 'valibot';
import { CaseError, quote, suggest } from '../../errors.js';
import {
  callable,
  type Entries,
  entries,
  INTERVAL,
  isAbsent,
  isList,
  isRecord,
  maybe,
  oneOrMore,
  parse,
  recordOf,
  type Schema,
  shaped,
  switchable,
  unchecked,
  unknownKey,
  unless,
} from '../../input/entries.js';
import { numberIn, POSITIVE } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import type { Symmetry } from '../../mesh/symmetry.js';
import type { Primitives, WithScalars } from '../../physics/fluids/primitives.js';
import { modelOf } from '../../physics/index.js';
import { SIDES, type SideName } from '../../spec/boundaries/sides.js';
import type { Shape } from '../../spec/data.js';
import type { Boundary, TypeName } from '../case/boundaries.js';
import { type Case, keywords, OPTIONAL_SECTIONS, WGSL_TEXT } from '../case/case.js';
import { MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from '../case/keywords.js';
import { MODELS } from '../case/models/index.js';
import type { Stretching } from './stretching.js';

/** The one variable, the list of conserved variables, or for a gas, a plasma or water, its primitive variables. */
export type Values = number | readonly number[] | Primitives | WithScalars;

export type ValuesAt = (...x: number[]) => Values;

/** Where and when a boundary's number is wanted. */
export type Place = Readonly<Record<'x' | 'y' | 'z' | 'w' | 'r' | 't', number>>;

type MayVary<T> = T | ((place: Place) => T);

/** A state may stand in the condition itself, in place of its `values`. Its scalars are given by their names. */
interface ConditionNumbers extends Pick<Boundary, 'type' | 'extent' | 'degree' | 'name' | 'data'> {
  readonly values?: MayVary<Values>;
  readonly density?: MayVary<number>;
  readonly depth?: MayVary<number>;
  readonly velocity?: MayVary<number | readonly number[]>;
  readonly pressure?: MayVary<number>;
  readonly temperature?: MayVary<number>;
  readonly gradient?: MayVary<number | readonly number[]>;
  readonly temperature_gradient?: MayVary<number>;
}

/** A type of boundary, the name of a function in the case's WGSL, or a type with its numbers. */
export type Condition =
  TypeName | (string & {}) | ConditionNumbers | (ConditionNumbers & Readonly<Record<string, unknown>>);

/** With `auto`, the wall slips if the gas is inviscid. */
type Solid = Shape & { readonly wall?: 'slip' | 'noslip' | 'auto' };

type Solver = Case['solver'];
type ImplicitTerm = NonNullable<Solver['implicit']>[number];

type Point = readonly number[];
type Coefficient = (...x: number[]) => number | readonly number[];

const ofCoordinates = <T>(): Schema<T> => callable('a function of the coordinates');
const NAMES = switchable(
  shaped<readonly string[]>("a list of names, as in ['density']", oneOrMore(shaped('a name', v.string()))),
);
/** An entry that becomes a keyword of the case, and is checked as that. */
const keyword = <T>(): Schema<T | undefined> => maybe(unchecked<T>());

const DOMAIN = v.pipe(
  v.array(INTERVAL),
  v.nonEmpty(),
  v.maxLength(MAX_DIMENSIONS),
  v.everyItem(([from, to]) => Number.isFinite(to - from)),
);

const STRETCHING = switchable(
  shaped<Stretching>(
    'a function such as clustered(...), or a list of faces',
    (given) => typeof given === 'function' || isList(given),
  ),
);

export const ENTRIES = {
  /** The default, `custom`, takes its equations from `wgsl`. */
  model: keyword<Solver['model']>(),
  /** The names of a custom model's variables. */
  variables: switchable(shaped<readonly string[]>("a list of names, as in ['u']", v.array(v.string()))),
  wgsl: switchable(oneOrMore(WGSL_TEXT)),
  /** The range along each axis. */
  domain: v.custom<readonly (readonly [number, number])[]>(
    (given) => v.is(DOMAIN, given),
    `must give an increasing range for each of 1 to ${MAX_DIMENSIONS} axes, as in [[0, 1]].`,
  ),
  /** Points lie at the centres of equal cells. One number counts those along the first axis, and makes cells square. */
  cells: shaped<number | readonly number[]>('a number, or one for each axis', (given) => !isAbsent(given)),
  /** Stretches some axes, each by a function such as `clustered` gives, or by the list of its faces. */
  grid: switchable<Partial<Record<'x' | 'y' | 'z' | 'w', Stretching>>>(
    recordOf('an object that names axes, as in { y: clustered({ at: 0, ratio: 20 }) }', STRETCHING),
  ),
  /** Makes the first axis a radius. With `cylindrical`, a second axis is z. */
  symmetry: switchable(unchecked<Symmetry>()),
  /** Passive scalars of a gas or of water: their names, if they lie between 0 and 1, or the bounds of each. */
  scalars: switchable(unchecked<readonly string[] | Readonly<Record<string, readonly number[]>>>()),
  /** More passive scalars, which add up to 1. */
  species: NAMES,
  initial: ofCoordinates<ValuesAt>(),
  /** The exact solution at a time. */
  exact: switchable(callable<(time: number) => ValuesAt>('a function, as in (t) => (x) => x - t')),
  /** The default is `periodic`. A list splits a side by extents. */
  boundaries: v.optional(
    shaped<Condition | Partial<Record<SideName, Condition | readonly Condition[]>>>(
      "one condition, or one for each side, as in { left: 'reflect' }",
      (given) => typeof given === 'string' || isRecord(given),
    ),
  ),
  fields: switchable(recordOf('an object with a function for each field', ofCoordinates<Coefficient>())),
  /** A shape, or a list of shapes that form one body. */
  body: v.pipe(
    unless(
      (given) => typeof given === 'string',
      ({ input }) => `is a name. To read that file, write body: stl('${input}').`,
    ),
    switchable(unchecked<Solid | readonly Solid[]>()),
  ),
  end: v.pipe(
    unless(isAbsent, 'the end time is missing. Give it, as in end: 1.'),
    numberIn(POSITIVE, 'the end time'),
  ),
  /** The default is 0.7, or 0.4 if `positivity` is given as true. */
  cfl: keyword<number | 'auto'>(),
  /** A fixed time step, in place of `cfl`. It is shortened to land on the outputs. */
  dt: maybe(numberIn(POSITIVE, 'the time step')),
  /** How many outputs follow the first. The default is 10. */
  outputs: maybe(numberIn({ whole: true, least: 1 }, 'the number of outputs')),
  /** The default is `weno5`. */
  scheme: keyword<Solver['hyp_space_scheme']>(),
  /** A Riemann solver, which makes the scheme one of finite volumes. */
  riemann: maybe(SOLVER_OPTIONS.riemann_solver),
  /** The default is on, for a gas, a plasma or water. */
  positivity: keyword<boolean>(),
  probes: switchable(shaped<readonly Point[]>('a list of points', Array.isArray)),
  /** The columns of history.csv, such as `kinetic_energy`, `max_pressure`, `force`, or the name of a WGSL function. */
  history: NAMES,
  /** What to average over time, and from when on. */
  averages: NAMES,
  averageFrom: maybe(SOLVER_OPTIONS.average_from),
  /** Fields to write with each solution, such as `vorticity` or `pressure`. */
  derived: NAMES,
  /** The terms to take implicitly, so that they no longer limit the step. */
  implicit: switchable(unchecked<ImplicitTerm | readonly ImplicitTerm[]>()),
  /** Lets the diffusion take super-time-steps, which are explicit, and limit the step no longer either. */
  superSteps: switchable(SOLVER_OPTIONS.super_steps),
  /** With either: the error that a step may make, as a part of each variable's range. The default is 1e-4. */
  tolerance: keyword<number>(),
  /** Ends the run once going on at its present rate from the start to `end` would change no variable by more than this part of its range. */
  steady: keyword<number>(),
  /** Any other keywords of solver.inp. */
  solver: switchable(keywords<Partial<Solver>>()),
  ...OPTIONAL_SECTIONS,
};

export interface Problem extends Entries<typeof ENTRIES> {
  // Without a member of its own, the compiler's messages would spell out the whole table in place of this name.
  readonly initial: ValuesAt;
}

const PROBLEM = entries(ENTRIES);

/** The remedy for an unknown entry, which may be a keyword that belongs one level down. */
function remedyFor(name: string, { model = 'custom' }: Problem): string {
  const named = Object.hasOwn(MODELS, model) ? MODELS[model] : MODELS.custom;
  const tables = {
    physics: named.options,
    fields: modelOf(named).fields ?? {},
    solver: SOLVER_OPTIONS,
    weno: WENO_OPTIONS,
    muscl: MUSCL_OPTIONS,
  };
  const [home] = Object.entries(tables).find(([, table]) => Object.hasOwn(table, name)) ?? [];
  return home ? `Write it as ${home}: { ${name}: ... }.` : suggest(name, Object.keys(ENTRIES));
}

/** The problem, without the entries that are null. */
export function checked(given: Problem): Problem {
  const stray = Object.keys(given).find((name) => !Object.hasOwn(ENTRIES, name));
  if (stray !== undefined) throw new CaseError(stray, unknownKey('entry', stray, remedyFor(stray, given)));
  const problem: Problem = parse(PROBLEM, given, 'problem', '');
  const { domain, grid = {}, probes } = problem;
  const axes = SIDES.slice(0, domain.length).map(([axis]): string => axis);
  const absent = Object.keys(grid).find((name) => !axes.includes(name));
  if (absent)
    throw new CaseError('grid', `there is no axis ${quote(absent)}. Choose from: ${axes.join(', ')}.`);
  const odd = probes?.find((point) => isList(point) && point.length !== axes.length);
  if (odd)
    throw new CaseError(
      'probes',
      `the point [${odd.join(', ')}] needs a coordinate for each of ${axes.length} axes.`,
    );
  return problem;
}
