/** Checks a specification, and works out all that follows from it. */

import { isSame, largestOf } from '../arrays.js';
import { blame, CaseError, type Warn } from '../errors.js';
import { facetedBody } from '../geometry/faceted.js';
import { LevelSet } from '../geometry/level-set.js';
import type { GridArray } from '../mesh/grid-array.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';
import { chooseSplit, Split } from '../parallel/split.js';
import { dryDepthOf } from '../physics/fluids/shallow-water.js';
import { modelOf } from '../physics/index.js';
import { isPeriodic, rankLimits, zonesOf } from '../spec/boundaries/zones.js';
import { hasViscousFlux } from '../spec/equations.js';
import { FaultLog, quirksAt } from '../spec/quirks.js';
import { PARABOLIC_SCHEMES, type ParabolicScheme } from '../spec/schemes.js';
import type { Specification } from '../spec/specification.js';
import { halfOf } from '../spec/time/additive.js';
import { suppliedHooks, TERM_HOOKS } from '../spec/wgsl/hooks.js';
import { onUnused } from '../spec/wording.js';
import { checkedValues, checkFields, checkShapeOf, ghostsOf, gridOf, probesOf, unitOf } from './checks.js';
import { checkConflicts } from './conflicts.js';
import { differenceUnitOf, epsilonsOf } from './epsilon.js';
import { checkBody, checkZones } from './fluid-checks.js';
import { methodOf } from './method.js';
import { rangeOf, sizesOf } from './range.js';
import { recordingOf } from './recording.js';
import { checkHeeded, safeguardsOf } from './safeguards.js';
import type { Setup } from './setup.js';
import { checkMirrors, checkSymmetry } from './symmetry.js';
import { withThreading } from './threaded-walls.js';

/** All of a setup that follows from its initial state, of which `own` is this rank's part. */
function fromInitial(
  setup: Parameters<typeof epsilonsOf>[0] & Pick<Setup, 'nvars' | 'split' | 'zones'>,
  faults: FaultLog,
  own: Float64Array,
  whole: GridArray,
): Pick<Setup, 'zones' | 'range' | 'unit' | 'differenceUnit' | 'epsilons' | 'dryDepth'> {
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

interface SetupOptions {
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
  const { nvars, equations, wgsl, symmetry, space, body, integrator, timing, paths } = spec;
  const quirks = quirksAt(spec.quirks);
  const model = modelOf(equations);
  const scalars = 'scalars' in equations ? equations.scalars : [];
  checkShapeOf(spec, model, scalars.length);
  const method = methodOf(spec, model);

  const hooks = suppliedHooks(spec);
  const isViscous = hasViscousFlux(equations) || hooks.has('viscous_flux');
  const onFaces = isViscous && spec.grid.every((x) => x.length > 2) && !quirks.centredViscosity;
  const grid = gridOf(spec, ghostsOf(spec, onFaces, scalars.length > 0));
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
  if (body && !physics.immersed) {
    const remedy = physics.dries ? 'Raise the bed above the water there.' : 'Use a gas.';
    throw new CaseError(paths.body, `model ${spec.model} cannot hold an immersed body. ${remedy}`);
  }

  const additive = integrator.kind === 'additive' ? integrator : undefined;
  const known = { spec, quirks, grid, nvars, split, zones, physics, additive, ...method };
  const warnOfBody = (problem: string): void => warn('body', problem);
  const setup: Setup = {
    initial,
    exact,
    periodic,
    symmetry,
    wgsl,
    hooks,
    terms: new Set([...physics.terms, ...TERM_HOOKS.filter((term) => hooks.has(term))]),
    parabolic,
    timing,
    tableau:
      integrator.kind === 'explicit'
        ? integrator.tableau
        : (integrator.method.explicit ?? halfOf(integrator.method)),
    probes: probesOf(spec, grid),
    ...known,
    ...safeguardsOf(known, faults),
    ...fromInitial(known, faults, initial, spec.initial),
    body:
      body && 'facets' in body
        ? blame('body', () => facetedBody(body.facets, grid, quirks.facetWall, warnOfBody))
        : body && new LevelSet(body.shapes, grid, periodic, warn),
    ...recordingOf(spec, physics),
  };
  checkConflicts(setup);
  checkBody(setup);
  checkZones(setup);
  checkSymmetry(setup, model);
  checkMirrors(setup);
  faults.report(warn);
  checkHeeded(setup, onUnused(spec, warn));
  return setup;
}
