/** All that follows from a specification. The solver reads this. */

import type { ImmersedBody } from '../geometry/body.js';
import type { Grid } from '../mesh/grid.js';
import type { Symmetry } from '../mesh/symmetry.js';
import type { Split } from '../parallel/split.js';
import type { Physics, SpaceValue, TimeValue } from '../physics/model.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import type { Wgsl } from '../spec/data.js';
import type { Quirks } from '../spec/quirks.js';
import type { Interpolation, ParabolicScheme } from '../spec/schemes.js';
import type { FluxChoice } from '../spec/space.js';
import type { Specification } from '../spec/specification.js';
import type { AdditiveScheme } from '../spec/time/additive-scheme.js';
import type { Tableau } from '../spec/time/tableau.js';
import type { Timing } from '../spec/time/timing.js';
import type { EquationTerm, Hook } from '../spec/wgsl/hooks.js';
import type { StateRange } from './range.js';
import type { Recording } from './recording.js';

/** Each is in the square of the unit of what is interpolated. Where one is 0, it follows the variation of the data. */
interface Epsilons {
  readonly weno: number;
  readonly weno6: number;
  readonly muscl3: number;
  /** The square of the noise level of hcweno5. */
  readonly hybrid: number;
  /** Where the scheme goes by it: how widely each variable ranges in the initial state. */
  readonly ranges?: readonly number[];
  /** Where the variables share their smoothness indicators: the middle of each range. */
  readonly middles?: readonly number[];
}

export interface Setup extends Recording {
  readonly spec: Specification;
  readonly quirks: Quirks;
  readonly grid: Grid;
  readonly nvars: number;
  readonly split: Split;
  /** Both cover only this rank's own points. */
  readonly initial: Float64Array;
  readonly exact?: Float64Array;
  readonly zones: readonly Zone[];
  /** How far each variable ranges in the initial state, on all ranks. */
  readonly range: StateRange;
  /** Powers of two, in which the state and its differences are counted before they are squared, so that f32 holds them. */
  readonly unit: number;
  readonly differenceUnit: number;
  readonly epsilons: Epsilons;
  /** Shallower water is at rest. */
  readonly dryDepth: number;
  readonly periodic: readonly boolean[];
  readonly symmetry?: Symmetry;
  /** A body is given by its facets on three axes, or else by a level set. */
  readonly body?: ImmersedBody;
  readonly physics: Physics;
  readonly interpolation: Interpolation;
  /** How the flux at a face is found. An energy-stable flux is one of finite volumes, but needs no states on the face. */
  readonly fluxKind: FluxChoice['kind'] | 'energy-stable';
  /** Files of shaders/volumes. Finite differences have none. */
  readonly volumes: readonly string[];
  /** Whether values are interpolated in characteristic variables. */
  readonly characteristic: boolean;
  readonly parabolic: ParabolicScheme;
  readonly positivity: boolean;
  readonly entropyFix: boolean;
  readonly carbuncleFix: boolean;
  readonly timing: Timing;
  /** Of an additive scheme, its explicit half if it has one. */
  readonly tableau: Tableau;
  readonly additive?: AdditiveScheme;
  readonly wgsl: readonly Wgsl[];
  /** The hooks that the user's WGSL supplies. */
  readonly hooks: ReadonlySet<Hook>;
  /** The terms of the right-hand side: the model's and the user's. */
  readonly terms: ReadonlySet<EquationTerm>;
  /** The points at which the variables are reported. */
  readonly probes: readonly (readonly number[])[];
}

/** A member's value at some place or time, which shows its type. */
export function sampleOf(member: SpaceValue | TimeValue, setup: Setup): number | readonly number[] {
  return 'at' in member ? member.at(setup.split.own.start) : member.when(0);
}

/** Whether the time-step controller runs on the device. */
export const deviceChoosesSteps = ({ timing, additive }: Setup): boolean => 'cfl' in timing && !additive;
