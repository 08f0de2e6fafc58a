/** A problem as a program gives it. Its sections and keywords are those of HyPar's input files. */

import * as v from 'valibot';
import { product } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import {
  type Entries,
  entries,
  isList,
  isRecord,
  listOf,
  parse,
  recordOf,
  type Schema,
  shaped,
  switchable,
  unchecked,
  unless,
} from '../../input/entries.js';
import type { Resolved } from '../../input/options.js';
import { MAX_DIMENSIONS } from '../../mesh/grid.js';
import { type GridArray, MAX_VARIABLES, mapArrays, sizeOf, valuesIn } from '../../mesh/grid-array.js';
import type { Body, Shape, Wgsl } from '../../spec/data.js';
import type { Boundary } from './boundaries.js';
import type { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SolverSettings, WENO_OPTIONS } from './keywords.js';

export interface CaseOrigin {
  readonly kind: 'module' | 'folder';
  /** The paths of the keywords that the author wrote, such as `physics.re`, in lower case. The others were filled in. */
  readonly written: readonly string[];
  /** Of a module: the entry behind each zone, such as `boundaries.bottom[1]`. */
  readonly zoneEntries?: readonly string[];
  /** Of a module: the entry and the problem of each warning so far. Reading a lazy array can add to them. */
  readonly warnings?: readonly (readonly [path: string, problem: string])[];
}

export type PhysicsValue = number | string | boolean | readonly (number | string)[];

/** A Runge-Kutta method, as in time_method.inp. Matrices are listed row by row, and a `t` marks the implicit half. */
export interface TimeMethod
  extends Partial<Record<'A' | 'b' | 'c' | 'bemb' | 'At' | 'bt' | 'ct' | 'bembt', readonly number[]>> {
  readonly name: string;
  readonly class: 'arkimex' | 'rk';
  readonly nstages: number;
  readonly order: number;
}

/** The keywords themselves are checked as a `KeywordSection`. */
export const keywords = <T>(): Schema<T> => shaped('an object of keywords', isRecord);

/** The sections that a module has too. */
export const OPTIONAL_SECTIONS = {
  physics: switchable(keywords<Readonly<Record<string, PhysicsValue>>>()),
  weno: switchable(keywords<Partial<Resolved<typeof WENO_OPTIONS>>>()),
  muscl: switchable(keywords<Partial<Resolved<typeof MUSCL_OPTIONS>>>()),
  glm_gee: switchable(keywords<Partial<Resolved<typeof GLM_GEE_OPTIONS>>>()),
};

const NUMBERS = shaped<ArrayLike<number>>('a list of numbers', v.object({ length: v.number() }));

const FACETS: Schema<Body> = entries(
  {
    vertices: v.pipe(
      unless(
        (list) => isList(list) && isList(list[0]),
        'must be one flat list, with nine numbers for each facet. Flatten it.',
      ),
      NUMBERS,
    ),
    normals: switchable(NUMBERS),
  },
  { wanted: '{ vertices }, with nine numbers for each facet', key: 'key' },
);

export const WGSL_TEXT = shaped<Wgsl>(
  'a template with the tag wgsl, as in wgsl`fn ...`',
  v.object({ text: v.string() }),
);

const ENTRIES = {
  /** The increasing coordinates along each of one to four axes. */
  grid: listOf('a list of the coordinates along each axis', NUMBERS),
  /** The conserved variables, point by point, with the first axis varying fastest. */
  initial: NUMBERS,
  /** The exact solution at the end, laid out like `initial`. */
  exact: switchable(NUMBERS),
  solver: keywords<Partial<SolverSettings> & Pick<SolverSettings, 'model'>>(),
  boundaries: listOf('a list of zones', shaped<Boundary>('{ type, axis, side }', isRecord)),
  /** What some models need on the grid, laid out like `initial`: `topography` or `advection`. */
  fields: switchable(recordOf('an object with a list for each field', NUMBERS)),
  /** Functions that add a source or a boundary, or with the model `custom`, give the equations. */
  wgsl: switchable(listOf('a list of texts', WGSL_TEXT)),
  /** A body immersed in the flow. */
  body: switchable(FACETS),
  /** In place of `body`: the shapes whose union is the body. */
  shapes: switchable(listOf('a list of shapes', unchecked<Shape>())),
  /** PETSc's options without their dashes, as in `.petscrc`. They count if `use-petscts` is true. */
  petsc: switchable(keywords<Readonly<Record<string, PhysicsValue>>>()),
  /** Further methods that PETSc's options can name. */
  timeMethods: switchable(listOf('a list of methods', keywords<TimeMethod>())),
  /** Of a case that was made from a module or a folder: what its author wrote. */
  origin: switchable(unchecked<CaseOrigin>()),
  ...OPTIONAL_SECTIONS,
};

export interface Case extends Entries<typeof ENTRIES> {}

const CASE = v.pipe(
  unless(
    (given) => typeof given === 'function',
    'is a function. Call what defineCase gives, as in run(definition()).',
  ),
  unless((given) => given instanceof Promise, 'is a promise. Await it first.'),
  unless(
    (given) => isRecord(given) && 'domain' in given && !('grid' in given),
    'has a domain, but no grid. Pass it through defineCase.',
  ),
  entries(ENTRIES, { wanted: 'what readCase or a definition gives', key: 'entry' }),
  v.check(({ body, shapes }) => !(body && shapes), 'has both a body and shapes. Give one of them.'),
);

/** The case without the entries that are switched off. The numbers in entries are checked where they are used. */
export const parsedCase = (given: unknown): LazyCase => parse(CASE, given, 'case', '');

export function shapeOf({ grid, initial }: LazyCase): { ndims: number; nvars: number } {
  if (grid.length < 1 || grid.length > MAX_DIMENSIONS)
    throw new CaseError('grid', `must list the coordinates along 1 to ${MAX_DIMENSIONS} axes.`);
  const points = product(grid.map((x) => x.length));
  const nvars = initial.length / points;
  if (!Number.isInteger(nvars) || nvars < 1 || nvars > MAX_VARIABLES) {
    const problem = `holds ${initial.length} numbers, but needs 1 to ${MAX_VARIABLES} for each of ${points} points.`;
    throw new CaseError('initial', problem);
  }
  return { ndims: grid.length, nvars };
}

export interface LazyCase extends Omit<Case, 'initial' | 'exact' | 'fields'> {
  readonly initial: GridArray;
  readonly exact?: GridArray;
  readonly fields?: Readonly<Record<string, GridArray>>;
}

/** A case of which only the size is known so far. */
export interface Sketch {
  readonly size: readonly number[];
  /** The case on its own grid, or on one of another size. */
  on(size: readonly number[]): LazyCase;
}

export const wholeCase = (given: LazyCase): Case =>
  mapArrays(given, (array) => valuesIn(array, sizeOf(given)));
