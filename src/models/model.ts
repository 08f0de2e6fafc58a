/** What a model tells the solver. Its formulas are WGSL functions, which the solver finds by their names. */
import type { Grid } from '../case/grid.js';
import type { OptionTable, Resolved, Warn } from '../case/options.js';

export type Constant = number | boolean | readonly number[];

/** A member of `Cell` that varies in space. The host computes it once, in f64. */
export interface SpaceValue {
  readonly axes: readonly number[];
  /** The index may be that of a ghost point. It is 0 along other axes. */
  at(index: readonly number[]): number | readonly number[];
}

/** A member of `Cell` that varies in time. The host computes it for each stage, in f64. */
export interface TimeValue {
  when(time: number): number | readonly number[];
}

export interface Physics {
  readonly variables: readonly string[];
  /** Files of shaders/, without `.wgsl`. */
  readonly shaders: readonly string[];
  readonly constants?: Readonly<Record<string, Constant>>;
  readonly members?: Readonly<Record<string, SpaceValue | TimeValue>>;
}

export interface ModelContext {
  readonly grid: Grid;
  readonly nvars: number;
  readonly periodic: readonly boolean[];
  readonly solver: {
    readonly hyp_flux_split: boolean;
    readonly par_space_type: string;
    readonly par_periodic_cross: string | undefined;
  };
  readonly warn: Warn;
}

export interface Model<Table extends OptionTable = OptionTable> {
  readonly ndims?: number;
  readonly nvars?: number;
  /** Decides which boundaries it can have. */
  readonly family?: string;
  /** Whether its shaders define `Waves`, which characteristic interpolation needs. */
  readonly hasWaves?: boolean;
  /** The keywords of physics.inp. */
  readonly options: Table;
  build(physics: Resolved<Table>, context: ModelContext): Physics;
}

/** Gives `build` the types of the options. */
export function defineModel<Table extends OptionTable>(model: Model<Table>): Model {
  return model;
}

export function everywhere(value: number | readonly number[]): SpaceValue {
  return { axes: [], at: () => value };
}

/** `u` alone, or `u0`, `u1` and so on. */
export function plainVariables(nvars: number): string[] {
  return Array.from({ length: nvars }, (_, i) => (nvars > 1 ? `u${i}` : 'u'));
}

export function alongAxes(name: string, ndims: number): string[] {
  return [...'xyz'].slice(0, ndims).map((axis) => `${name}_${axis}`);
}
