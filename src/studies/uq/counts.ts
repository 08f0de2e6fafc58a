/** How many samples each level takes. */
import { sum, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import type { Setup } from '../../setup/setup.js';
import type { Level } from './api.js';
import { MOST_SAMPLES, type StudyPlan } from './plan.js';

/** What a level takes before anything is known of its variance. */
const PILOT = 16;
/** A level grows at most so many times before its variance is looked at again. */
const GROWTH = 16;
/** The order of the error at a shock, in the mean square. */
const LEAST_ORDER = 0.5;
/** The most that is believed of samples with shocks, whatever the scheme. */
const ROUGH_ORDER = 1;
/** The most that is assumed where two levels show no rate. Sources and boundaries often have no more. */
const SAFE_ORDER = 2;

function checked(counts: readonly number[], path: string, remedy: string): readonly number[] {
  if (Math.max(...counts) <= MOST_SAMPLES) return counts;
  throw new CaseError(path, `a level would need ${Math.max(...counts).toExponential(1)} samples. ${remedy}`);
}

/** Given, or by the rules of Mishra, Schwab and Sukys (2012) and of Sukys (2014), or a start for `nextCounts`. */
export function firstCounts(
  { L, ML, samples, tolerance, optimal, smooth }: StudyPlan,
  { interpolation, grid }: Setup,
): readonly number[] {
  if (samples || tolerance) return samples ?? Array(L + 1).fill(PILOT);
  const rate = smooth ? interpolation.order : Math.min(interpolation.order / 2, 1);
  const power = optimal ? (2 / 3) * (rate + grid.ndims + 1) : 2 * rate;
  const counts = times(L + 1, (level) => Math.ceil(ML * 2 ** (power * (L - level)) - 1e-9));
  return checked(counts, 'uq.ML', 'Lower L or ML.');
}

export const samplingError = (levels: readonly Level[]): number =>
  Math.sqrt(sum(levels.map(({ variance, samples }) => variance / samples)));

export interface Convergence {
  /** From each level to the next, the root mean square change of the target's mean, less its noise. */
  readonly changes: readonly number[];
  /** The order of the scheme. */
  readonly order: number;
  /** Whether the target was smooth in every sample on the finest grid. A functional does not show it. */
  readonly isSmooth?: boolean;
}

/** What the levels that are left out would add, from the last change and the rate at which the changes shrink. */
export function gridError({ changes, order, isSmooth }: Convergence): number | undefined {
  const [last, before] = changes.toReversed();
  if (last === undefined) return undefined;
  if (before === undefined) {
    const guess = isSmooth ? Math.min(order / 2, SAFE_ORDER) : LEAST_ORDER;
    return last / (2 ** guess - 1);
  }
  const fastest = 2 ** (isSmooth === false ? ROUGH_ORDER : order);
  const shrinking = Math.max(2 ** LEAST_ORDER, Math.min(before / last || 0, fastest));
  return Math.max(last, before / fastest) / (shrinking - 1);
}

/**
 * Giles's algorithm (2008): the counts that reach a tolerance with the least work, and then one more level if the grid
 * is too coarse. Sampling and grid each get half of the squared error. It gives nothing when it is done.
 */
export function nextCounts(
  levels: readonly Level[],
  { tolerance, L, refinements }: StudyPlan,
  convergence: Convergence,
): readonly number[] | undefined {
  if (!tolerance) return undefined;
  const allowed = L > 0 ? tolerance / Math.SQRT2 : tolerance;
  const taken = levels.map(({ samples, failed }) => samples + failed);
  if (samplingError(levels) > allowed) {
    const scale = sum(levels.map(({ variance, work }) => Math.sqrt(variance * work))) / allowed ** 2;
    const wanted = levels.map(
      ({ variance, work, failed }) => failed + Math.ceil(1.02 * scale * Math.sqrt(variance / work)),
    );
    return checked(wanted, 'uq.tolerance', 'Raise the tolerance.').map((count, level) =>
      Math.max(taken[level], Math.min(count, GROWTH * taken[level])),
    );
  }
  const isCoarse = (gridError(convergence) ?? 0) > allowed;
  return isCoarse && levels.length <= L + refinements ? [...taken, PILOT] : undefined;
}
