/** Checks a specification, and works out all that follows from it. */

import { isSame, largestOf } from '../arrays.js';
import type { Warn } from '../errors.js';
import { blame, CaseError } from '../errors.js';
import type { ImmersedBody } from '../geometry/body.js';
import { facetedBody } from '../geometry/faceted.js';
import { LevelSet } from '../geometry/level-set.js';
import type { Grid } from '../mesh/grid.js';
import type { GridArray } from '../mesh/grid-array.js';
import type { Symmetry } from '../mesh/symmetry.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { chooseSplit, Split } from '../parallel/split.js';
import { dryDepthOf } from '../physics/fluids/shallow-water.js';
import { modelOf } from '../physics/index.js';
import type { Physics, SpaceValue, TimeValue } from '../physics/model.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { isPeriodic, rankLimits, zonesOf } from '../spec/boundaries/zones.js';
import type { Wgsl } from '../spec/data.js';
import { hasViscousFlux } from '../spec/equations.js';
import { FaultLog, type Quirks, quirksAt } from '../spec/quirks.js';
import { PARABOLIC_SCHEMES, type ParabolicScheme } from '../spec/schemes.js';
import type { Specification } from '../spec/specification.js';
import { type EquationTerm, type Hook, suppliedHooks, TERM_HOOKS } from '../spec/wgsl/hooks.js';
import { onUnused } from '../spec/wording.js';
import { checkedValues, checkFields, checkShapeOf, ghostsOf, gridOf, probesOf, unitOf } from './checks.js';
import { checkConflicts } from './conflicts.js';
import { differenceUnitOf, type Epsilons, epsilonsOf } from './epsilon.js';
import { checkBody, checkZones } from './fluid-checks.js';
import { type Method, methodOf } from './method.js';
import { type Range, rangeOf, sizesOf } from './range.js';
import { type Recording, recordingOf } from './recording.js';
import { checkHeeded, type Safeguards, safeguardsOf } from './safeguards.js';
import { type Stepping, steppingOf } from './stepping.js';
import { checkSymmetry } from './symmetry.js';
import { withThreading } from './threaded-walls.js';

export interface Setup extends Method, Recording, Safeguards, Stepping {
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
  readonly range: Range;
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
  readonly parabolic: ParabolicScheme;
  readonly wgsl: readonly Wgsl[];
  /** The hooks that the user's WGSL supplies. */
  readonly hooks: ReadonlySet<Hook>;
  /** The terms of the right-hand side: the model's and the user's. */
  readonly terms: ReadonlySet<EquationTerm>;
  /** The points at which the variables are reported. */
  readonly probes: readonly (readonly number[])[];
}

type FromInitial = Pick<Setup, 'zones' | 'range' | 'unit' | 'differenceUnit' | 'epsilons' | 'dryDepth'>;

/** All of a setup that follows from its initial state, of which `own` is this rank's part. */
function fromInitial(
  setup: Method & Pick<Setup, 'spec' | 'quirks' | 'grid' | 'nvars' | 'split' | 'zones' | 'physics'>,
  faults: FaultLog,
  own: Float64Array,
  whole: GridArray,
): FromInitial {
  const { grid, zones, spec } = setup;
  const { kind } = spec.equations;
  const range = rangeOf(setup, own);
  return {
    zones: kind === 'mhd' ? zones.map((zone) => withThreading(zone, grid, whole)) : zones,
    range,
    unit: unitOf(largestOf(sizesOf(range))),
    differenceUnit: differenceUnitOf(range),
    epsilons: epsilonsOf(setup, range, faults),
    dryDepth: kind === 'shallow-water' ? dryDepthOf(range.highs[0], zones, grid) : 0,
  };
}

/** The setup of a case on one rank with another initial state, unless that needs all checks anew. It may be the same one. */
export function setupFor(setup: Setup, initial: Float64Array): Setup | undefined {
  if (initial.length !== setup.initial.length || !Number.isFinite(largestOf(initial))) return undefined;
  if (setup.physics.followsInitial) return undefined;
  const { zones, unit, differenceUnit, dryDepth } = setup;
  const { epsilons, range, ...other } = fromInitial(setup, new FaultLog(setup.spec.quirks), initial, initial);
  if (!isSame(other, { zones, unit, differenceUnit, dryDepth })) return undefined;
  return isSame(epsilons, setup.epsilons) ? setup : { ...setup, initial, range, epsilons };
}

export interface SetupOptions {
  /** Those that the importer has met. */
  readonly faults?: FaultLog;
  /** An outline reads only the first point of each array. It tells what a run needs, but cannot be run. */
  readonly isOutline?: boolean;
}

export function setupOf(
  spec: Specification,
  warn: Warn,
  comm: Communicator = ALONE,
  { faults = new FaultLog(spec.quirks), isOutline }: SetupOptions = {},
): Setup {
  const { nvars, equations, wgsl, symmetry, space, paths } = spec;
  const quirks = quirksAt(spec.quirks);
  const model = modelOf(equations);
  const scalars = 'scalars' in equations ? equations.scalars : [];
  checkShapeOf(spec, model, scalars.length);
  const method = methodOf(spec, model);
  const stepping = steppingOf(spec);

  const hooks = suppliedHooks(spec);
  const isViscous = hasViscousFlux(equations) || hooks.has('viscous_flux');
  const hasRoom = spec.grid.every((x) => x.length > 2);
  const grid = gridOf(
    spec,
    ghostsOf(spec, isViscous && hasRoom && !quirks.centredViscosity, scalars.length > 0),
  );
  const parabolic: ParabolicScheme = PARABOLIC_SCHEMES[space.parabolic.scheme];
  const zones = zonesOf({ spec, grid, quirks, faults, warn });
  const periodic = grid.axes.map((axis) => isPeriodic(zones, axis));
  const limits = rankLimits(zones, grid, Math.max(grid.ghost, parabolic.order), wgsl);
  const ranksAlong = blame(paths.size, () =>
    chooseSplit(comm.size, grid.size, limits, spec.hardware.blocks, model.summedAxis),
  );
  const split = new Split(comm, grid, ranksAlong);
  const read = isOutline ? { ...split.own, size: grid.size.map(() => 1) } : split.own;
  const initial = checkedValues('initial', spec.initial, grid, read, nvars);
  const exact = spec.exact && checkedValues('exact', spec.exact, grid, read, nvars);
  checkFields(spec, model, grid, read);

  const physics = model.build(equations, { spec, grid, zones, periodic, quirks, faults, hooks });
  if (spec.body && !physics.immersed) {
    const remedy = physics.dries ? 'Raise the bed above the water there.' : 'Use a gas.';
    throw new CaseError(paths.body, `model ${spec.model} cannot hold an immersed body. ${remedy}`);
  }

  const known = { spec, quirks, grid, nvars, split, zones, physics, ...method, ...stepping };
  const { body } = spec;
  const setup: Setup = {
    ...known,
    initial,
    exact,
    periodic,
    symmetry,
    wgsl,
    hooks,
    terms: new Set([...physics.terms, ...TERM_HOOKS.filter((term) => hooks.has(term))]),
    parabolic,
    ...safeguardsOf(known, faults),
    probes: probesOf(spec, grid),
    ...fromInitial(known, faults, initial, spec.initial),
    body:
      body && 'facets' in body
        ? blame('body', () =>
            facetedBody(body.facets, grid, quirks.facetWall, (problem) => warn('body', problem)),
          )
        : body && new LevelSet(body.shapes, grid, periodic, warn),
    ...recordingOf(spec, physics),
  };
  checkConflicts(setup);
  checkBody(setup);
  checkZones(setup);
  checkSymmetry(setup, model);
  faults.report(warn);
  checkHeeded(setup, onUnused(spec, warn));
  return setup;
}

/** A member's value at some place or time, which shows its type. */
export function sampleOf(member: SpaceValue | TimeValue, setup: Setup): number | readonly number[] {
  return 'at' in member ? member.at(setup.split.own.start) : member.when(0);
}
