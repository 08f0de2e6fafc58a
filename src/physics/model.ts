/** What a model tells the solver. Its formulas are WGSL functions, which the solver finds by their names. */

import { isSame, times } from '../arrays.js';
import type { OptionTable, Resolved, Shape } from '../input/options.js';
import type { Grid } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { Symmetry } from '../mesh/symmetry.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import type { Wgsl } from '../spec/data.js';
import type { Space } from '../spec/space.js';

export type Constant = number | boolean | readonly number[];

/** A member of `Cell` that varies in space. The host computes it once, in f64. */
export interface SpaceValue {
  readonly axes: readonly number[];
  /** The index may be that of a ghost point. It is 0 along other axes. */
  at(index: readonly number[]): number | readonly number[];
  /** Whether it follows from the rest of the case, so that the fingerprints in stored files leave it out. */
  readonly isDerived?: boolean;
}

/** A member of `Cell` that varies in time. The host computes it for each stage, in f64. */
export interface TimeValue {
  when(time: number): number | readonly number[];
}

/** A part of a model's formulas, with the numbers that they need. */
export interface Part {
  /** Files of shaders/, without `.wgsl`. */
  readonly shaders: readonly string[];
  readonly constants?: Readonly<Record<string, Constant>>;
  readonly members?: Readonly<Record<string, SpaceValue | TimeValue>>;
  /** Where it has changed since a release: what the fingerprints in stored files know it by. */
  readonly stored?: Partial<Part>;
}

export interface Scalar {
  readonly name: string;
  /** Its least and its greatest concentration. */
  readonly bounds: readonly number[];
  /** Whether it is one of those that add up to 1. */
  readonly isSpecies: boolean;
}

/** The atmosphere that a gas under gravity starts with. */
export interface Layers {
  /** The axes along which gravity pulls, and those along which `levelAt` varies. */
  readonly axes: readonly number[];
  readonly varying: readonly number[];
  /** Whether the initial state is hydrostatic at all. */
  exist(): boolean;
  /** The density and the pressure at a point, over those at another index of its line along one of the `axes`. */
  levelAt(axis: number, index: readonly number[], reference: number): readonly number[];
  /** The index, along one of the `axes`, at which the numbers of a zone hold. */
  heightOf(zone: Zone): number;
  /** The density and the pressure at a point, or zeros where there is no atmosphere. */
  stateAt(index: readonly number[]): readonly number[];
}

export interface Physics extends Part {
  readonly variables: readonly string[];
  /** The names of what the WGSL function `positive_values` gives. */
  readonly positives?: readonly string[];
  /** The shaders that `positivity` adds. */
  readonly positivityShaders?: readonly string[];
  /** The shaders that split the sound waves off its flux, if it can do that. */
  readonly soundShaders?: readonly string[];
  /** Whether it upwinds the sound and the rest apart even where both are explicit. */
  readonly splitsFlux?: boolean;
  /** Whether the first of its `positives` is a depth, which may be zero under `positivity`. */
  readonly dries?: boolean;
  readonly layers?: Layers;
  /** Whether its members or constants depend on the initial state. */
  readonly followsInitial?: boolean;
  /** Arrays on the grid that are written beside each solution, by the names of their files. */
  readonly outputs?: Readonly<Record<string, GridArray>>;
  /** The member of `Cell` that is an electric field along axis 0: its values below, at and above the point. */
  readonly electric?: { readonly member: string; readonly selfConsistent: boolean };
  /** For a model that can hold an immersed body. */
  readonly immersed?: Readonly<Record<'surfaceData' | 'isRamped' | 'slips', boolean>> & {
    ramp(time: number): number;
  };
  /** The passive scalars, whose amounts per volume are the last variables. */
  readonly scalars?: readonly Scalar[];
  /** Whether the variable is a probability density, whose integral is worth printing. */
  readonly isProbability?: boolean;
}

export interface ModelContext {
  readonly grid: Grid;
  readonly nvars: number;
  /** That of the whole grid. */
  readonly initial: GridArray;
  readonly zones: readonly Zone[];
  readonly periodic: readonly boolean[];
  /** For the low and the high side of each axis: whether it is a plane or an axis of symmetry. */
  readonly mirrors: readonly (readonly boolean[])[];
  readonly fields: Readonly<Record<string, GridArray | undefined>>;
  readonly hasBody: boolean;
  /** Whether the model's own `upwind` makes the flux at a face. */
  readonly upwinds: boolean;
  readonly wgsl: readonly Wgsl[];
  readonly endTime: number;
  readonly space: Space;
  readonly matchHyPar: boolean;
  /** Whether to do something wrong as HyPar does. It warns of the quirk, unless the case has made its choice. */
  keepsQuirk(path: string, quirk: string): boolean;
}

/** An array on the grid that a model can take. */
export interface FieldInput<Physics> {
  components(shape: Shape): number;
  readonly positive?: boolean;
  /** The name of its file without `.inp`, if there may be one. */
  file(physics: Physics): string | undefined;
}

export interface Model<Table extends OptionTable = OptionTable> {
  readonly ndims?: number;
  readonly mostAxes?: number;
  readonly nvars?: number;
  /** Decides which boundaries it can have. */
  readonly family?: string;
  /** Whether its shaders define `Eigensystem`, which characteristic interpolation needs. */
  readonly hasEigensystem?: boolean;
  /** An axis that it sums along. Splitting that among ranks changes the rounding. */
  readonly summedAxis?: number;
  /** A model that HyPar lacks has none of its quirks. */
  readonly notInHyPar?: boolean;
  /** The symmetries that it has a form for, each with the most axes that it takes. */
  readonly symmetries?: Partial<Record<Symmetry, number>>;
  /** The keywords of physics.inp. */
  readonly options: Table;
  readonly fields?: Readonly<Record<string, FieldInput<Resolved<Table>>>>;
  /** Whether it has a `viscous_flux` with these keywords. */
  isViscous?(physics: Resolved<Table>): boolean;
  build(physics: Resolved<Table>, context: ModelContext): Physics;
}

/** For a model whose flux and diffusion are divergences in space. */
export const ALL_SYMMETRIES: Model['symmetries'] = { cylindrical: 2, spherical: 1 };

/** Gives `build` the types of the options. */
export function defineModel<Table extends OptionTable>(model: Model<Table>): Model {
  return model;
}

export const asStored = ({ stored, ...part }: Part): Part => ({ ...part, ...stored });

export function joined(...parts: readonly Part[]): Part {
  return {
    shaders: parts.flatMap((part) => part.shaders),
    constants: Object.assign({}, ...parts.map((part) => part.constants)),
    members: Object.assign({}, ...parts.map((part) => part.members)),
    ...(parts.some((part) => part.stored) && { stored: joined(...parts.map(asStored)) }),
  };
}

export function everywhere(value: number | readonly number[]): SpaceValue {
  return { axes: [], at: () => value };
}

/** The numbers that an array on the grid has at a point. Ghost points mirror the inside, or on some axes wrap round. */
export function gridded(
  grid: Grid,
  array: GridArray,
  wraps: readonly boolean[],
): (index: readonly number[]) => number[] {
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
