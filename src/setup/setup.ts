/** Checks a case, and works out all that follows from it. */

import { isSame, largestOf } from '../arrays.js';
import { CaseError } from '../errors.js';
import { LevelSet } from '../geometry/level-set.js';
import { placedSurface } from '../geometry/placement.js';
import type { Surface } from '../geometry/surface.js';
import { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from '../importers/case/keywords.js';
import { refuse } from '../importers/case/origin.js';
import { blame, type OptionTable, type Resolved, resolveOptions, type Warn } from '../input/options.js';
import { Grid } from '../mesh/grid.js';
import { type GridArray, type LazyCase, shapeOf } from '../mesh/grid-array.js';
import type { Symmetry } from '../mesh/symmetry.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { chooseSplit, Split } from '../parallel/split.js';
import { type SCALAR_OPTIONS, scalarsOf, withScalars } from '../physics/fluids/scalars.js';
import { dryDepthOf } from '../physics/fluids/shallow-water.js';
import { MODELS } from '../physics/index.js';
import type { Model, Physics, SpaceValue, TimeValue } from '../physics/model.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { isPeriodic, rankLimits, resolveZones } from '../spec/boundaries/zones.js';
import type { Wgsl } from '../spec/data.js';
import { Quirks } from '../spec/quirks.js';
import { PARABOLIC_SCHEMES, type ParabolicScheme } from '../spec/schemes.js';
import { declares } from '../spec/wgsl/wgsl.js';
import {
  checkedValues,
  checkFields,
  checkOwnBoundaries,
  checkSolver,
  ghostsOf,
  probesOf,
  unitOf,
} from './checks.js';
import { differenceUnitOf, type Epsilons, epsilonsOf } from './epsilon.js';
import { checkBody, checkScalars, checkZones } from './fluid-checks.js';
import { checkMethod, type Method, methodOf } from './method.js';
import { rangeOf, sizesOf } from './range.js';
import { type Recording, recordingOf } from './recording.js';
import { type Safeguards, safeguardsOf } from './safeguards.js';
import { checkStepping, type Stepping, steppingOf } from './stepping.js';
import { checkSymmetry } from './symmetry.js';
import { withThreading } from './threaded-walls.js';

export interface Setup extends Method, Recording, Safeguards, Stepping {
  readonly grid: Grid;
  readonly nvars: number;
  readonly split: Split;
  /** Both cover only this rank's own points. */
  readonly initial: Float64Array;
  readonly exact?: Float64Array;
  readonly zones: readonly Zone[];
  readonly weno: Resolved<typeof WENO_OPTIONS>;
  readonly muscl: Resolved<typeof MUSCL_OPTIONS>;
  readonly glm_gee: Resolved<typeof GLM_GEE_OPTIONS>;
  /** Whether those of HyPar's quirks are kept that cost only accuracy. */
  readonly matchHyPar: boolean;
  /** Whether those are kept too that give a wrong solution. */
  readonly keepsFaults: boolean;
  /** Powers of two, in which the state and its differences are counted before they are squared, so that f32 holds them. */
  readonly unit: number;
  readonly differenceUnit: number;
  readonly epsilons: Epsilons;
  /** Shallower water is at rest. */
  readonly dryDepth: number;
  readonly periodic: readonly boolean[];
  readonly symmetry?: Symmetry;
  /** A body is given by its facets on three axes, or else by a level set. */
  readonly body?: Surface;
  readonly levelSet?: LevelSet;
  readonly physics: Physics;
  readonly parabolic: ParabolicScheme;
  readonly wgsl: readonly Wgsl[];
  /** The points at which the variables are reported. */
  readonly probes: readonly (readonly number[])[];
}

type FromInitial = Pick<Setup, 'zones' | 'unit' | 'differenceUnit' | 'epsilons' | 'dryDepth'>;

/** All of a setup that follows from its initial state, of which `own` is this rank's part. */
function fromInitial(
  setup: Method & Pick<Setup, 'grid' | 'nvars' | 'split' | 'zones' | 'solver' | 'physics' | 'weno' | 'muscl'>,
  { matchHyPar, keepsQuirk }: Quirks,
  own: Float64Array,
  whole: GridArray,
): FromInitial {
  const { grid, zones, solver } = setup;
  const { family }: Model = MODELS[solver.model];
  const range = rangeOf(setup, own);
  return {
    zones: family === 'mhd' ? zones.map((zone) => withThreading(zone, grid, whole)) : zones,
    unit: unitOf(largestOf(sizesOf(range))),
    differenceUnit: differenceUnitOf(range),
    epsilons: epsilonsOf({ ...setup, matchHyPar, keepsQuirk }, range),
    dryDepth: family === 'shallow-water' ? dryDepthOf(range.highs[0], zones, grid) : 0,
  };
}

/** The setup of a case on one rank with another initial state, unless that needs all checks anew. It may be the same one. */
export function setupFor(setup: Setup, initial: Float64Array): Setup | undefined {
  if (initial.length !== setup.initial.length || !Number.isFinite(largestOf(initial))) return undefined;
  if (setup.physics.followsInitial) return undefined;
  const { zones, unit, differenceUnit, dryDepth } = setup;
  const { epsilons, ...other } = fromInitial(setup, new Quirks(setup.solver), initial, initial);
  if (!isSame(other, { zones, unit, differenceUnit, dryDepth })) return undefined;
  return isSame(epsilons, setup.epsilons) ? setup : { ...setup, initial, epsilons };
}

/** An outline reads only the first point of each array. It tells what a run needs, but cannot be run. */
export function resolveCase(
  given: LazyCase,
  warn: Warn,
  comm: Communicator = ALONE,
  isOutline: boolean = false,
): Setup {
  const shape = shapeOf(given);
  const { nvars } = shape;
  const section = <Table extends OptionTable>(
    table: Table,
    name: 'solver' | 'physics' | 'weno' | 'muscl' | 'glm_gee',
  ): Resolved<Table> => resolveOptions(table, name, given[name], shape, refuse);

  const written = section(SOLVER_OPTIONS, 'solver');
  const model: Model = MODELS[written.model];
  const keywords = section(model.options, 'physics');
  const scalars = scalarsOf(keywords as Resolved<typeof SCALAR_OPTIONS>, model.family);
  checkSolver(written, model, shape, scalars.length);
  const method = methodOf(written, model, nvars);
  const quirks = new Quirks(written);
  const { matchHyPar, keepsFaults, keepsQuirk } = quirks;
  const stepping = steppingOf(given, written, quirks, warn);
  const { solver, timing } = stepping;
  const [weno, muscl] = [section(WENO_OPTIONS, 'weno'), section(MUSCL_OPTIONS, 'muscl')];

  const { fields = {}, wgsl = [] } = given;
  const [body, shapes] =
    given.body && shape.ndims < 3 ? [undefined, [given.body]] : [given.body, given.shapes];
  const hasBody = Boolean(body || shapes?.length);
  const symmetry = keywords.symmetry as Symmetry | undefined;
  const isViscous = model.isViscous?.(keywords) || declares(wgsl, 'viscous_flux');
  const hasRoom = given.grid.every((x) => x.length > 2);
  const grid = new Grid(
    given.grid,
    ghostsOf(solver, isViscous && hasRoom && !matchHyPar, scalars.length > 0),
  );
  const parabolic: ParabolicScheme = PARABOLIC_SCHEMES[solver.par_space_scheme];
  const zones = resolveZones(given.boundaries, shape, model.family, {
    grid,
    isRadial: Boolean(symmetry),
    keepsFaults,
    keepsQuirk,
    warn,
  });
  checkOwnBoundaries(given);
  const periodic = grid.axes.map((axis) => isPeriodic(zones, axis));
  const limits = rankLimits(zones, grid, Math.max(grid.ghost, parabolic.order), wgsl);
  const iproc = chooseSplit(comm.size, grid.size, limits, solver.iproc, model.summedAxis);
  const split = new Split(comm, grid, iproc);
  const read = isOutline ? { ...split.own, size: grid.size.map(() => 1) } : split.own;
  const initial = checkedValues('initial', given.initial, grid, read, nvars);
  const exact = given.exact && checkedValues('exact', given.exact, grid, read, nvars);
  checkFields(given, model, grid, read, shape);

  const flow = model.build(keywords, {
    grid,
    nvars,
    initial: given.initial,
    zones,
    solver,
    periodic,
    mirrors: grid.axes.map((axis) =>
      ['low', 'high'].map((side) =>
        zones.some((zone) => zone.type === 'symmetry' && zone.axis === axis && zone.side === side),
      ),
    ),
    fields,
    wgsl,
    endTime: timing.end,
    hasBody,
    upwinds: method.volumes.length === 0,
    matchHyPar,
    keepsQuirk,
  });
  const physics = withScalars(flow, scalars);
  checkStepping(stepping, method, physics);
  if (hasBody && !physics.immersed) {
    const remedy = physics.dries ? 'Raise the bed above the water there.' : 'Use a gas on two or three axes.';
    const problem = `model ${solver.model} cannot hold an immersed body. ${remedy}`;
    throw new CaseError('solver.immersed_body', problem);
  }

  const setup: Setup = {
    grid,
    nvars,
    initial,
    exact,
    periodic,
    symmetry,
    weno,
    physics,
    matchHyPar,
    keepsFaults,
    wgsl,
    split,
    parabolic,
    ...method,
    ...stepping,
    ...safeguardsOf(stepping, physics, method, { ndims: grid.ndims, matchHyPar, keepsQuirk }),
    probes: probesOf(solver.probes, grid),
    ...fromInitial(
      { grid, nvars, split, zones, solver, physics, weno, muscl, ...method },
      quirks,
      initial,
      given.initial,
    ),
    muscl,
    glm_gee: section(GLM_GEE_OPTIONS, 'glm_gee'),
    body: body && blame('body', () => placedSurface(body, grid, matchHyPar, warn)),
    levelSet: shapes?.length ? new LevelSet(shapes, grid, periodic, warn) : undefined,
    ...recordingOf({ solver, timing, physics, wgsl, hasBody, symmetry, ndims: grid.ndims }),
  };
  checkMethod(setup, (name) => keywords[name] !== model.options[name]?.accept(undefined, shape, name));
  checkBody(setup);
  checkScalars(setup);
  checkZones(setup);
  checkSymmetry(setup, model);
  quirks.report(warn);
  return setup;
}

/** A member's value at some place or time, which shows its type. */
export function sampleOf(member: SpaceValue | TimeValue, setup: Setup): number | readonly number[] {
  return 'at' in member ? member.at(setup.split.own.start) : member.when(0);
}
