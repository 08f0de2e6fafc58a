/** What the tolerances of a scheme mean for its steps and its solves, in the precision that it runs in. */

import { MACHINE_EPSILONS } from '../../kernels/compose.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { AdditiveScheme, Tolerances } from '../../spec/time/additive-scheme.js';
import { outrunsWaves } from '../../spec/time/additive-scheme.js';
import { type SeenRange, scalesOf } from '../diagnostics/scales.js';

/** In roundings: the least error that a step can be held to, and the least part of a residual that a solve can reach. */
const [LEAST_ERROR, LEAST_REDUCTION] = [8, 32];
/** Where steps are chosen, and where they are fixed, so that it only guides the solves. */
export const [USUAL_TOLERANCE, FIXED_STEP_TOLERANCE] = [1e-4, 1e-7];
/**
 * A method is of higher order than its estimate, and so has a margin. Splitting the diffusion from a stiff source makes an
 * error as large as the estimates of the two, and has none. So there the usual tolerance is only this part.
 */
const SPLIT_PART = 0.1;
/**
 * A solve may leave this part of the tolerance. It must also cut its residual to this many tolerances, or else a term
 * that does little in each step would do nothing in all of them.
 */
const [SOLVE_PART, SOLVE_REDUCTION] = [0.1, 10];
/** With implicit waves, a residual below this part of a tight tolerance, as a part of the stage, is only rounding. */
const REST_PART = 1e-5;
/** A linear solve cuts the residual by at most this factor before Newton's method looks again. */
const FORCING = 1e-4;
/** A variable that is smaller than this many roundings of the largest may be nothing but rounding. */
const NOISE = 100;
/** Mixed precision rounds the differences between neighbours, which are taken to be a thousandth of the state. */
const MIXED_STATE_EPSILON = 1e-3 * MACHINE_EPSILONS.mixed;

/** Residuals are Euclidean norms over the grid, of values over their scales. */
interface Limits {
  /** The weights of an error at a point. */
  readonly atol: number;
  readonly rtol: number;
  /** A Newton step that is shorter than this part of the stage ends the iteration. */
  readonly stol: number;
  /** Where a source is solved point by point: the same, for each value over its scale. */
  readonly pointTolerance: number;
  /** These take the values that the variables have had. */
  errorUnits(range: SeenRange): readonly number[];
  solverScales(range: SeenRange): readonly number[];
  /** From the norms of the first residual and of the stage. */
  newtonTarget(first: number, gammaDt: number, size: number): number;
  linearTarget(residual: number, newtonTarget: number, gammaDt: number): number;
}

export interface Accuracy extends Limits {
  readonly epsilon: number;
  /** Of the tolerances that the precision has raised. */
  readonly warnings: readonly string[];
}

/** A tolerance, or its default, but no less than so many roundings. */
type Raise = (name: string, given: number | undefined, usual: number, roundings: number) => number;
type Kind<Name> = Extract<Tolerances, { kind: Name }>;

/** PETSc's residual is ours, in the state's own units, over gamma dt. */
function petscLimits({ setup }: Workspace, given: Kind<'petsc'>, epsilon: number, raise: Raise): Limits {
  const { unit, additive } = setup;
  const { words } = setup.spec;
  const { adaptivity, implicit, newton } = additive as AdditiveScheme;
  const solves = implicit.length > 0;
  const leastError = given.step.absolute > LEAST_ERROR * epsilon * unit ? 0 : LEAST_ERROR;
  const rtol = adaptivity ? raise(words.stepTolerance, given.step.relative, 1e-4, leastError) : 0;
  const iterates = solves && !newton.isOneStep;
  const newtonRtol = iterates
    ? raise(words.newtonTolerance, given.newton.relative, 1e-8, LEAST_REDUCTION)
    : 0;
  const linearRtol = solves ? raise(words.linearTolerance, given.linear.relative, 1e-5, LEAST_REDUCTION) : 0;
  return {
    atol: given.step.absolute,
    rtol,
    stol: Math.max(given.newton.shortestStep, epsilon),
    pointTolerance: 0,
    errorUnits: ({ lows }) => lows.map(() => 1),
    solverScales: ({ lows }) => lows.map(() => unit),
    newtonTarget: (first, gammaDt) => Math.max(newtonRtol * first, (given.newton.absolute * gammaDt) / unit),
    linearTarget: (residual, _, gammaDt) =>
      Math.max(linearRtol * residual, (given.linear.absolute * gammaDt) / unit),
  };
}

function ownLimits({ setup, target }: Workspace, given: Kind<'own'>, epsilon: number, raise: Raise): Limits {
  const { unit, additive, grid, nvars } = setup;
  const part = additive?.superSteps && additive.implicit.includes('cell') ? SPLIT_PART : 1;
  const usual = additive?.adaptivity ? part * USUAL_TOLERANCE : FIXED_STEP_TOLERANCE;
  const tolerance = raise('the tolerance', given.tolerance, usual, LEAST_ERROR);
  const stateEpsilon = target.precision === 'mixed' ? MIXED_STATE_EPSILON : epsilon;
  const noise = { size: NOISE * epsilon, variation: (LEAST_ERROR * stateEpsilon) / tolerance };

  /** Sound turns an error of the pressure into an error of the velocity that is larger by one over the Mach number. */
  const solverScales = (range: SeenRange): readonly number[] =>
    scalesOf(setup, range, noise)[outrunsWaves(additive) ? 'acoustic' : 'scales'];
  const restResidual = Math.max(stateEpsilon, REST_PART * Math.min(tolerance, FIXED_STEP_TOLERANCE));
  const entries = Math.sqrt(grid.points * nvars);
  return {
    atol: unit,
    rtol: 0,
    stol: epsilon,
    pointTolerance: Math.max(SOLVE_PART * tolerance, LEAST_ERROR * epsilon),
    errorUnits: (range) => scalesOf(setup, range, noise).scales.map((scale) => (tolerance * scale) / unit),
    solverScales,
    // Waves turn the rounding of the state into a residual, which is all that a fluid at rest has.
    newtonTarget: (first, _, size) =>
      Math.max(
        tolerance * Math.min(SOLVE_PART * entries, SOLVE_REDUCTION * first),
        outrunsWaves(additive) ? restResidual * size : 0,
      ),
    linearTarget: (residual, target) => Math.max(0.5 * target, FORCING * residual),
  };
}

export function accuracyOf(space: Workspace, { tolerances }: AdditiveScheme): Accuracy {
  const warnings: string[] = [];
  const { precision } = space.target;
  const epsilon = MACHINE_EPSILONS[precision];
  const raise: Raise = (name, given, usual, roundings) => {
    const least = roundings * epsilon;
    const remedy = precision === 'f64' ? '' : ' f64 can do better.';
    if (given !== undefined && given < least)
      warnings.push(
        `${name} is raised from ${given} to ${least.toPrecision(2)}, which is as close as ${precision} can come.${remedy}`,
      );
    return Math.max(given ?? usual, least);
  };
  const limits =
    tolerances.kind === 'own'
      ? ownLimits(space, tolerances, epsilon, raise)
      : petscLimits(space, tolerances, epsilon, raise);
  return { ...limits, epsilon, warnings };
}
