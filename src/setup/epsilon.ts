/** How the limiting schemes tell smooth data from a jump: by a fixed epsilon, or by the data alone. */
import { largestOf } from '../arrays.js';
import { MUSCL_OPTIONS, type SolverSettings, WENO_OPTIONS } from '../importers/case/keywords.js';
import type { Resolved } from '../input/options.js';
import type { Grid } from '../mesh/grid.js';
import type { ModelContext, Physics } from '../physics/model.js';
import { unitOf } from './checks.js';
import type { Method } from './method.js';
import { type Range, sizesOf } from './range.js';

/** Each is in the square of the unit of what is interpolated. Where one is 0, it follows the variation of the data. */
export interface Epsilons {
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

interface Context extends Method, Pick<ModelContext, 'matchHyPar' | 'keepsQuirk'> {
  readonly grid: Grid;
  readonly physics: Physics;
  readonly solver: SolverSettings;
  readonly weno: Resolved<typeof WENO_OPTIONS>;
  readonly muscl: Resolved<typeof MUSCL_OPTIONS>;
}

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
export function differenceUnitOf(range: Range): number {
  const [first, ...others] = sizesOf(range);
  const [largest, last] = [largestOf([first, ...others]), others.at(-1) ?? 0];
  const least = Math.max(Math.min(first || largest, last || largest), WIDEST_RATIO * largest);
  return unitOf(Math.sqrt(largest) * Math.sqrt(least));
}

/** 0 for a variable that is uniform but for rounding. */
const widthsOf = (range: Range): number[] =>
  sizesOf(range).map((size, v) => {
    const width = range.highs[v] - range.lows[v];
    return width > ROUNDING * size ? width : 0;
  });

/** Whether the state and its flux vary by about 1, as HyPar's epsilons assume. No wave outruns a cell in a step. */
function hasUnitSize({ grid, solver: { dt = Infinity } }: Context, range: Range): boolean {
  const sizes = sizesOf(range);
  const speed = Math.max(...grid.axes.map((axis) => grid.spacing(axis, 0))) / dt;
  const scale = Math.min(1, sizes[0]) * Math.min(1, speed);
  const variations = widthsOf(range).flatMap((width, v) =>
    width > 0 ? (scale * width) / Math.max(sizes[v], Math.min(1, sizes[0])) : [],
  );
  return variations.length > 0 && Math.min(...variations) >= LEAST_JUMP;
}

/** An epsilon is fixed if the case has changed it. So are HyPar's own, in a folder whose data they suit. */
export function epsilonsOf(context: Context, range: Range): Epsilons {
  const { weno, muscl, solver, physics, interpolation, characteristic, matchHyPar, keepsQuirk } = context;
  const limits = interpolation.section === 'weno' || solver.hyp_space_scheme === 'muscl3';
  const quirk = "the scheme's epsilon takes small jumps for smooth";
  const keepsDefaults =
    matchHyPar &&
    limits &&
    !interpolation.notInHyPar &&
    (hasUnitSize(context, range) || keepsQuirk('solver.hyp_space_scheme', quirk));
  const fixed = (value: number, usual: number): number => (keepsDefaults || value !== usual ? value : 0);
  const usual = (option: (typeof WENO_OPTIONS)['epsilon']): number =>
    option.accept(undefined, { ndims: 1, nvars: 1 }, 'epsilon');
  const epsilon = fixed(weno.epsilon, usual(WENO_OPTIONS.epsilon));
  // The range of an atmosphere or a lake is that of its layers or its bed, and says nothing of the waves on it.
  const isLayered = physics.layers || physics.outputs?.topography;
  // On five points, a fluid's waves lend one another their variation instead.
  const isWide = interpolation.ghost > 2 && solver.hyp_space_scheme !== 'hcweno5';
  const hasRanges = limits && !keepsDefaults && !isLayered && !(isWide && isFluid(physics));
  const middles = range.lows.map((low, v) => (low + range.highs[v]) / 2);
  return {
    weno: epsilon,
    ...(hasRanges && { ranges: widthsOf(range).map((width) => (isWide ? WIDE_SHARE : 1) * width) }),
    ...(hasRanges && interpolation.sharesIndicators && !characteristic && epsilon === 0 && { middles }),
    weno6: weno.par_epsilon === usual(WENO_OPTIONS.par_epsilon) ? 0 : weno.par_epsilon,
    muscl3: fixed(muscl.epsilon, usual(MUSCL_OPTIONS.epsilon)),
    hybrid: fixed(weno.xi, usual(WENO_OPTIONS.xi)) ** 2,
  };
}
