/** How the limiting schemes tell smooth data from a jump: by a fixed epsilon, or by the data alone. */

import { largestOf } from '../arrays.js';
import type { Physics } from '../physics/model.js';
import type { FaultLog } from '../spec/quirks.js';
import { USUAL_EPSILONS } from '../spec/space.js';
import { unitOf } from './checks.js';
import { type StateRange, sizesOf } from './range.js';
import type { Setup } from './setup.js';

type Known = Pick<Setup, 'spec' | 'quirks' | 'grid' | 'physics' | 'interpolation' | 'characteristic'>;

/** Under HyPar's epsilon, a smaller jump than this overshoots by more than 1%. */
const LEAST_JUMP = 0.01;
/** A variable that varies by less than this part of its size is uniform. */
const ROUNDING = 1e-10;
/** Five points see more for themselves, so they need only this part of a range, and limit fainter jumps with it. */
const WIDE_SHARE = 0.03;
/** A variable counts as at least this part of the largest. */
const WIDEST_RATIO = 1e-20;

export const isFluid = ({ positives, soundShaders }: Physics): boolean => Boolean(positives || soundShaders);

/** Midway between the first variable, whose unit characteristic variables have, and the others, such as the energy. */
export function differenceUnitOf(range: StateRange): number {
  const [first, ...others] = sizesOf(range);
  const [largest, last] = [largestOf([first, ...others]), others.at(-1) ?? 0];
  const least = Math.max(Math.min(first || largest, last || largest), WIDEST_RATIO * largest);
  return unitOf(Math.sqrt(largest) * Math.sqrt(least));
}

/** 0 for a variable that is uniform but for rounding. */
const widthsOf = (range: StateRange): number[] =>
  sizesOf(range).map((size, v) => {
    const width = range.highs[v] - range.lows[v];
    return width > ROUNDING * size ? width : 0;
  });

/** Whether the state and its flux vary by about 1, as HyPar's epsilons assume. No wave outruns a cell in a step. */
function hasUnitSize({ grid, spec: { timing } }: Known, range: StateRange): boolean {
  const dt = 'dt' in timing ? timing.dt : (timing.typicalStep ?? Infinity);
  const sizes = sizesOf(range);
  const speed = Math.max(...grid.axes.map((axis) => grid.spacing(axis, 0))) / dt;
  const scale = Math.min(1, sizes[0]) * Math.min(1, speed);
  const variations = widthsOf(range).flatMap((width, v) =>
    width > 0 ? (scale * width) / Math.max(sizes[v], Math.min(1, sizes[0])) : [],
  );
  return variations.length > 0 && Math.min(...variations) >= LEAST_JUMP;
}

/** An epsilon is fixed if the case has changed it. So are HyPar's own, in a folder whose data they suit. */
export function epsilonsOf(known: Known, range: StateRange, faults: FaultLog): Setup['epsilons'] {
  const { spec, quirks, physics, interpolation, characteristic } = known;
  const { limiting, parabolic } = spec.space;
  const limits = limiting.kind === 'weno' || limiting.kind === 'muscl3';
  const keepsDefaults =
    quirks.fixedEpsilon &&
    limits &&
    !interpolation.notInHyPar &&
    (hasUnitSize(known, range) || faults.meets('epsilonInAnyUnits', spec.paths.scheme));
  const fixed = (name: keyof typeof USUAL_EPSILONS, given: number | undefined): number =>
    given ?? (keepsDefaults ? USUAL_EPSILONS[name] : 0);
  const weno = limiting.kind === 'weno' ? limiting : undefined;
  const epsilon = fixed('weno', weno?.epsilon);
  // The range of an atmosphere or a lake is that of its layers or its bed, and says nothing of the waves on it.
  const isLayered = physics.layers || physics.outputs?.topography;
  // On five points, a fluid's waves lend one another their variation instead.
  const isWide = interpolation.ghost > 2 && !weno?.hybrid;
  const hasRanges = limits && !keepsDefaults && !isLayered && !(isWide && isFluid(physics));
  const middles = range.lows.map((low, v) => (low + range.highs[v]) / 2);
  return {
    weno: epsilon,
    ...(hasRanges && { ranges: widthsOf(range).map((width) => (isWide ? WIDE_SHARE : 1) * width) }),
    ...(hasRanges && interpolation.sharesIndicators && !characteristic && epsilon === 0 && { middles }),
    weno6: parabolic.epsilon ?? 0,
    muscl3: fixed('muscl3', limiting.kind === 'muscl3' ? limiting.epsilon : undefined),
    hybrid: fixed('noise', weno?.hybrid?.noise) ** 2,
  };
}
