/** A case as a person writes it: by functions and names, with defaults for the rest. */

import type { Symmetry } from '../../mesh/symmetry.js';
import type { Primitives, WithScalars } from '../../physics/fluids/primitives.js';
import type { Side } from '../../spec/boundaries/sides.js';
import type { BoundaryType } from '../../spec/boundaries/zone-types.js';
import type { Boundary, Shape, Wgsl } from '../../spec/data.js';
import type { Case } from '../case/case.js';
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
  BoundaryType | (string & {}) | ConditionNumbers | (ConditionNumbers & Readonly<Record<string, unknown>>);

/** With `auto`, the wall slips if the gas is inviscid. */
type Solid = Shape & { readonly wall?: 'slip' | 'noslip' | 'auto' };

type Solver = Case['solver'];
type ImplicitTerm = NonNullable<Solver['implicit']>[number];

export interface Problem extends Pick<Case, 'physics' | 'weno' | 'muscl' | 'glm_gee'> {
  /** The default, `custom`, takes its equations from `wgsl`. */
  readonly model?: Solver['model'];
  /** The names of a custom model's variables. */
  readonly variables?: readonly string[];
  readonly wgsl?: Wgsl | readonly Wgsl[];
  /** The range along each axis. */
  readonly domain: readonly (readonly [number, number])[];
  /** Points lie at the centres of equal cells. One number counts those along the first axis, and makes cells square. */
  readonly cells: number | readonly number[];
  /** Stretches some axes, each by a function such as `clustered` gives, or by the list of its faces. */
  readonly grid?: Partial<Record<'x' | 'y' | 'z' | 'w', Stretching>>;
  /** Makes the first axis a radius. With `cylindrical`, a second axis is z. */
  readonly symmetry?: Symmetry;
  /** Passive scalars of a gas or of water: their names, if they lie between 0 and 1, or the bounds of each. */
  readonly scalars?: readonly string[] | Readonly<Record<string, readonly number[]>>;
  /** More of them, which add up to 1. */
  readonly species?: readonly string[];
  readonly initial: ValuesAt;
  /** The exact solution at a time. */
  readonly exact?: (time: number) => ValuesAt;
  /** The default is `periodic`. A list splits a side by extents. */
  readonly boundaries?: Condition | Partial<Record<Side, Condition | readonly Condition[]>>;
  readonly fields?: Readonly<Record<string, (...x: number[]) => number | readonly number[]>>;
  /** A shape, or a list of shapes that form one body. */
  readonly body?: Solid | readonly Solid[];
  readonly end: number;
  /** The default is 0.7, or 0.4 if `positivity` is given as true. */
  readonly cfl?: number | 'auto';
  /** A fixed time step, in place of `cfl`. It is shortened to land on the outputs. */
  readonly dt?: number;
  /** How many outputs follow the first. The default is 10. */
  readonly outputs?: number;
  /** The default is `weno5`. */
  readonly scheme?: Solver['hyp_space_scheme'];
  /** A Riemann solver, which makes the scheme one of finite volumes. */
  readonly riemann?: Solver['riemann_solver'];
  /** The default is on, for a gas, a plasma or water. */
  readonly positivity?: boolean;
  readonly probes?: readonly (readonly number[])[];
  /** The columns of history.csv, such as `kinetic_energy`, `max_pressure`, `force`, or the name of a WGSL function. */
  readonly history?: readonly string[];
  /** What to average over time, and from when on. */
  readonly averages?: readonly string[];
  readonly averageFrom?: number;
  /** Fields to write with each solution, such as `vorticity` or `pressure`. */
  readonly derived?: readonly string[];
  /** The terms to take implicitly, so that they no longer limit the step. */
  readonly implicit?: ImplicitTerm | readonly ImplicitTerm[];
  /** Lets the diffusion take super-time-steps, which are explicit, and limit the step no longer either. */
  readonly superSteps?: boolean;
  /** With either: the error that a step may make, as a part of each variable's range. The default is 1e-4. */
  readonly tolerance?: number;
  /** Ends the run once going on at its present rate from the start to `end` would change no variable by more than this part of its range. */
  readonly steady?: number;
  /** Any other keywords of solver.inp. */
  readonly solver?: Partial<Solver>;
}
