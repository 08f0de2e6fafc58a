/**
 * What is to be solved, and how. Every kind of input is imported into this form, and nothing below the importers sees
 * another. A choice holds only the numbers that it uses, so an entry without effect cannot be written.
 */

import type { GridArray } from '../mesh/grid-array.js';
import type { Symmetry } from '../mesh/symmetry.js';
import type { BoundaryCondition } from './boundaries/zone-types.js';
import type { Body, Shape, Wgsl } from './data.js';
import type { Equations } from './equations.js';
import type { QuirkLevel } from './quirks.js';
import type { Space } from './space.js';
import type { AdditiveScheme } from './time/additive-scheme.js';
import type { ExplicitScheme } from './time/tableau.js';
import type { Timing } from './time/timing.js';
import type { Wording } from './wording.js';

/** One that is unset is on wherever it can act, unless HyPar is matched. */
export interface SafeguardChoices {
  /** Limits fluxes so that the density and the pressure, or the depth, stay positive. */
  readonly positivity?: boolean;
  /** Harten and Hyman's entropy fix of Roe's flux. */
  readonly entropyFix?: boolean;
  /** Blends the flux towards HLL along shocks. */
  readonly carbuncleFix?: boolean;
  /** Whether a negative density, pressure or depth at an output ends the run. */
  readonly stopsIfUnphysical: boolean;
}

/** What is measured as the run goes. Each `every` counts steps. */
export interface Measurements {
  readonly reportEvery: number;
  readonly conservation: boolean;
  readonly probes?: { readonly points: readonly (readonly number[])[]; readonly every: number };
  readonly history?: { readonly names: readonly string[]; readonly every: number };
  readonly averages?: { readonly names: readonly string[]; readonly from: number };
}

export const FORMAT_NAMES = [
  'text',
  'tecplot2d',
  'tecplot3d',
  'binary',
  'bin',
  'vtk',
  'npy',
  'netcdf',
  'centpack',
  'none',
] as const;

export interface OutputChoices {
  readonly format: (typeof FORMAT_NAMES)[number];
  /** The derived fields, such as vorticity, that are written with each solution. */
  readonly derived: readonly string[];
  /** Whether each solution replaces the one before it. */
  readonly overwrites: boolean;
  /** Whether a method that estimates its global error writes its companion solution, in place of the estimate. */
  readonly writesCompanion: boolean;
}

export interface Hardware {
  /** The blocks along each axis into which the ranks should split the grid. */
  readonly blocks: readonly number[];
  readonly wantsGpu?: boolean;
  /** The number of the adapter that such a GPU is. */
  readonly adapter?: number;
}

export interface Specification extends Wording {
  /** The increasing coordinates along each axis. */
  readonly grid: readonly ArrayLike<number>[];
  readonly symmetry?: Symmetry;
  readonly equations: Equations;
  /** Functions that give the equations, or add a source or a boundary to them. */
  readonly wgsl: readonly Wgsl[];
  readonly nvars: number;
  readonly initial: GridArray;
  /** The exact solution at the end. */
  readonly exact?: GridArray;
  /** Coefficients on the grid, such as a bed. */
  readonly fields: Readonly<Record<string, GridArray>>;
  readonly boundaries: readonly BoundaryCondition[];
  readonly dirichletAt: 'face' | 'ghost';
  /** A surface of facets on three axes, or shapes whose union is the body. */
  readonly body?: { readonly facets: Body } | { readonly shapes: readonly Shape[] };
  readonly space: Space;
  readonly safeguards: SafeguardChoices;
  readonly integrator: ExplicitScheme | AdditiveScheme;
  readonly timing: Timing;
  /** Ends the run once the rest of it would change no variable by more than this part of its range. */
  readonly steady?: number;
  readonly quirks: QuirkLevel;
  readonly measurements: Measurements;
  readonly output: OutputChoices;
  readonly hardware: Hardware;
}
