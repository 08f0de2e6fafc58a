/** A problem as a program gives it. Its sections and keywords are those of HyPar's input files. */

import type { Resolved } from '../../input/options.js';
import type { GridArray } from '../../mesh/grid-array.js';
import { mapArrays, sizeOf, valuesIn } from '../../mesh/grid-array.js';
import type { Body, Boundary, Shape, Wgsl } from '../../spec/data.js';
import type { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SolverSettings, WENO_OPTIONS } from './keywords.js';

export interface Origin {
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

export interface Case {
  /** The increasing coordinates along each of one to four axes. */
  readonly grid: readonly ArrayLike<number>[];
  /** The conserved variables, point by point, with the first axis varying fastest. */
  readonly initial: ArrayLike<number>;
  /** The exact solution at the end, laid out like `initial`. */
  readonly exact?: ArrayLike<number>;
  readonly boundaries: readonly Boundary[];
  readonly solver: Partial<SolverSettings> & Pick<SolverSettings, 'model'>;
  readonly physics?: Readonly<Record<string, PhysicsValue>>;
  /** What some models need on the grid, laid out like `initial`: `topography` or `advection`. */
  readonly fields?: Readonly<Record<string, ArrayLike<number>>>;
  /** Functions that add a source or a boundary, or with the model `custom`, give the equations. */
  readonly wgsl?: readonly Wgsl[];
  /** A body immersed in the flow. */
  readonly body?: Body;
  /** In place of that: the shapes whose union is the body. */
  readonly shapes?: readonly Shape[];
  /** PETSc's options without their dashes, as in `.petscrc`. They count if `use-petscts` is true. */
  readonly petsc?: Readonly<Record<string, PhysicsValue>>;
  /** Further methods that those options can name. */
  readonly timeMethods?: readonly TimeMethod[];
  readonly glm_gee?: Partial<Resolved<typeof GLM_GEE_OPTIONS>>;
  readonly weno?: Partial<Resolved<typeof WENO_OPTIONS>>;
  readonly muscl?: Partial<Resolved<typeof MUSCL_OPTIONS>>;
  /** Of a case that was made from a module or a folder: what its author wrote. */
  readonly origin?: Origin;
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
