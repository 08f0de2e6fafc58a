/** What the equations tell the solver. Their formulas are WGSL functions. */

import { isSame, times } from '../arrays.js';
import type { CaseShape } from '../input/options.js';
import type { Grid, Index } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { Symmetry } from '../mesh/symmetry.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import type { Equations, PassiveScalar } from '../spec/equations.js';
import type { FaultLog, Quirks } from '../spec/quirks.js';
import type { Specification } from '../spec/specification.js';
import type { EquationTerm, Hook } from '../spec/wgsl/hooks.js';

export type Constant = number | boolean | readonly number[];

/** A member of `Cell` that varies in space. The host computes it once, in f64. */
export interface SpaceValue {
  readonly axes: readonly number[];
  /** The index may be that of a ghost point. It is 0 along other axes. */
  at(index: Index): number | readonly number[];
}

/** A member of `Cell` that varies in time. The host computes it for each stage, in f64. */
export interface TimeValue {
  when(time: number): number | readonly number[];
}

/** The density and the pressure of the atmosphere that a gas starts with, along one axis. */
export interface Layers {
  /** Whether the initial state is hydrostatic at all. Where it is not, the `states` are zeros. */
  readonly isLayered: boolean;
  readonly states: SpaceValue;
  /** The values at a point, over those at another index of its line, or over those where the numbers of a zone hold. */
  levelAt(index: Index, reference: number): readonly number[];
  levelsAbove(zone: Zone): SpaceValue;
}

export interface Physics {
  readonly variables: readonly string[];
  /** Files of shaders/, without `.wgsl`, and the numbers that they need. */
  readonly shaders: readonly string[];
  readonly constants?: Readonly<Record<string, Constant>>;
  readonly members?: Readonly<Record<string, SpaceValue | TimeValue>>;
  /** The terms that the shaders define. */
  readonly terms: readonly EquationTerm[];
  /** How a source is discretised to cancel the flux at rest: by derivatives of `potentials`, or in a way of its own. */
  readonly balance?: 'potentials' | 'hydrostatic' | 'bed';
  /** The file of shaders/upwinding that gives `upwind`, for a model that has an eigensystem. */
  readonly upwinding?: string;
  /** For a plasma: whether div B is cleaned. */
  readonly magnetic?: 'cleaned' | 'uncleaned';
  /** How many parts of a momentum follow the mass, in a gas, a plasma or water. */
  readonly velocities?: number;
  /** The names of what the WGSL function `positive_values` gives. */
  readonly positives?: readonly string[];
  /** The shaders that `positivity` adds. */
  readonly positivityShaders?: readonly string[];
  /** The shaders that split the sound waves off the flux, if that can be done, and whether they give `slow_upwind`. */
  readonly soundShaders?: readonly string[];
  readonly upwindsSlow?: boolean;
  /** Whether the sound and the rest are upwinded apart even where both are explicit. */
  readonly splitsFlux?: boolean;
  /** Whether the first of the `positives` is a depth, which may be zero under `positivity`. */
  readonly dries?: boolean;
  /** For each axis along which gravity pulls a gas. */
  readonly layers?: ReadonlyMap<number, Layers>;
  /** Whether the members or constants depend on the initial state. */
  readonly followsInitial?: boolean;
  /** Arrays on the grid that are written beside each solution, by the names of their files. */
  readonly outputs?: Readonly<Record<string, GridArray>>;
  /** The member of `Cell` that is an electric field along axis 0: its values below, at and above the point. */
  readonly electric?: { readonly member: string; readonly selfConsistent: boolean };
  /** The wall of an immersed body. */
  readonly immersed?: Readonly<Record<'surfaceData' | 'isRamped' | 'slips', boolean>> & {
    ramp(time: number): number;
  };
  /** The passive scalars, if there are any. */
  readonly scalars?: readonly PassiveScalar[];
  /** Whether the variable is a probability density, whose integral is worth printing. */
  readonly isProbability?: boolean;
}

/** What a feature, such as gravity or viscosity, adds to the physics. */
export type Feature = Partial<Physics>;

export function withFeatures(base: Physics, ...features: readonly (Feature | undefined)[]): Physics {
  const all = [base, ...features];
  return Object.assign({}, ...all, {
    variables: all.flatMap((part) => part?.variables ?? []),
    shaders: all.flatMap((part) => part?.shaders ?? []),
    terms: all.flatMap((part) => part?.terms ?? []),
    constants: Object.assign({}, ...all.map((part) => part?.constants)),
    members: Object.assign({}, ...all.map((part) => part?.members)),
  });
}

export interface ModelContext {
  readonly spec: Specification;
  readonly grid: Grid;
  readonly zones: readonly Zone[];
  readonly periodic: readonly boolean[];
  readonly quirks: Quirks;
  readonly faults: FaultLog;
  /** The hooks that the user's WGSL supplies. */
  readonly hooks: ReadonlySet<Hook>;
}

/** What is known of a kind of equations before there is a grid, and how its physics is built. */
export interface Model<Kind extends Equations = Equations> {
  readonly mostAxes?: number;
  /** The number of variables without the scalars, unless it is free. */
  nvars?(ndims: number): number;
  /** Whether its shaders define `Eigensystem`, which characteristic interpolation needs. */
  readonly hasEigensystem?: boolean;
  /** An axis that it sums along. Splitting that axis among ranks changes the rounding. */
  readonly summedAxis?: number;
  /** The symmetries that it has a form for, each with the most axes that it takes. */
  readonly symmetries?: Partial<Record<Symmetry, number>>;
  /** The arrays on the grid that it can take. */
  readonly fields?: Readonly<
    Record<string, { components(shape: CaseShape): number; readonly positive?: boolean }>
  >;
  build(equations: Kind, context: ModelContext): Physics;
}

/** For a model whose flux and diffusion are divergences in space. */
export const ALL_SYMMETRIES: Model['symmetries'] = { cylindrical: 2, spherical: 1 };

/** Whether the model's own `upwind` makes the flux at a face. */
export const upwinds = ({ spec }: ModelContext): boolean => spec.space.flux.kind === 'differences';

/** Notes the faults of HyPar's that a model's `diffused` meets. */
export function meetDiffusionFaults({ spec, grid, faults }: ModelContext, hasMixed: boolean = false): void {
  const [{ form }, path] = [spec.space.parabolic, spec.paths.parabolicForm];
  const takesMixed = form === 'nonconservative-2stage' || (hasMixed && form === 'nonconservative-1.5stage');
  if (grid.ndims > 1 && takesMixed) faults.meets('staleGhosts', path);
  if (grid.axes.some((axis) => grid.isStretched(axis))) faults.meets('stretchedDiffusion', path);
}

export function everywhere(value: number | readonly number[]): SpaceValue {
  return { axes: [], at: () => value };
}

/** The numbers that an array on the grid has at a point. Ghost points mirror the inside, or on some axes wrap round. */
export function gridded(grid: Grid, array: GridArray, wraps: readonly boolean[]): (index: Index) => number[] {
  const components = array.length / grid.points;
  let row: { start: number[]; values: Float64Array } | undefined;
  return (index) => {
    const inside = grid.imageOf(index, wraps);
    const start = inside.with(0, 0);
    if (!row || !isSame(row.start, start)) {
      const size = grid.size.map((count, axis) => (axis ? 1 : count));
      row = { start, values: valuesIn(array, grid.size, { start, size }) };
    }
    return Array.from(row.values.subarray(inside[0] * components, (inside[0] + 1) * components));
  };
}

/** `u` alone, or `u0`, `u1` and so on. */
export function plainVariables(nvars: number): string[] {
  return times(nvars, (i) => (nvars > 1 ? `u${i}` : 'u'));
}

export function alongAxes(name: string, ndims: number): string[] {
  return [...'xyz'].slice(0, ndims).map((axis) => `${name}_${axis}`);
}
