/** Von Neumann's analysis of a case's scheme and integrator: how much a step amplifies a wave, and how long it may be. */
import { cached, sum, times } from '../../arrays.js';
import { Graph, type Scalar } from '../../compiler/graph.js';
import { Tracer } from '../../compiler/tracer.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { Row } from '../../schemes/tridiagonal.js';
import type { Setup } from '../../setup/setup.js';
import type { Tableau } from '../../spec/time/tableau.js';
import { USUAL_CFL } from '../../spec/time/timing.js';

type Complex = readonly [real: number, imaginary: number];

const plus = (a: Complex, b: Complex, factor: number = 1): Complex => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
];
const product = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const quotient = (a: Complex, [c, d]: Complex): Complex =>
  product(a, [c / (c * c + d * d), -d / (c * c + d * d)]);
const turn = (angle: number): Complex => [Math.cos(angle), Math.sin(angle)];
const combination = (weights: readonly number[], terms: readonly Complex[]): Complex =>
  weights.reduce<Complex>((total, weight, i) => plus(total, terms[i], weight), [0, 0]);

/** The wavenumbers that are tried, times the spacing. */
const ANGLES = times(48, (k) => (Math.PI * (k + 1)) / 48);
/** A wave counts as stable if it grows by less than this for each cell that it crosses. */
const [NEGLIGIBLE_GROWTH, LEAST_CFL] = [1e-3, 1e-4];
/** A wave that grows by this much in each step is beyond what a limiter damps. */
export const FAST_GROWTH = 0.03;
/** A source is followed this many times more closely than stability needs, so that growth and oscillation are accurate. */
export const SOURCE_WEIGHT = 4;
/** By default a source may make this error for each radian or e-folding, and a step spans at most so many radians. */
const [SOURCE_ERROR, SOURCE_CFL] = [1e-3, USUAL_CFL / SOURCE_WEIGHT];
/** At a jump, a limiter picks stencils that stand less than the scheme does in smooth flow: down to 0.7 of it, in crweno5. */
const SHOCK_MARGIN = 0.6;

/** A step of u' = lambda u, where z = lambda dt. It gives the solution and the correction, from what they were before. */
function stepOf(tableau: Tableau, z: Complex, u: number, estimate: number): Complex[] {
  const { stages, weights, correction } = tableau;
  const slopes: Complex[] = [];
  for (const [i, row] of stages.entries())
    slopes.push(product(z, plus([u + (correction?.shares[i] ?? 0) * estimate, 0], combination(row, slopes))));
  return [
    plus([u, 0], combination(weights, slopes)),
    plus([estimate, 0], combination(correction?.weights ?? [], slopes)),
  ];
}

/** How much such a step multiplies the solution. With a correction, the factor is a spectral radius. */
function amplification(tableau: Tableau, z: Complex): number {
  const [a, c] = stepOf(tableau, z, 1, 0);
  if (!tableau.correction) return Math.hypot(...a);
  const [b, d] = stepOf(tableau, z, 0, 1);
  const [x, y] = plus(product(plus(a, d, -1), plus(a, d, -1)), product(b, c), 4);
  const root = product([Math.sqrt(Math.hypot(x, y)), 0], turn(Math.atan2(y, x) / 2));
  return Math.max(...[1, -1].map((sign) => Math.hypot(...plus(plus(a, d), root, sign)) / 2));
}

/** The end of the stretch from 0 on where a condition holds, up to `most`. */
function limitWhere(holds: (value: number) => boolean, most: number): number {
  let [low, high] = [0, 1 / 8];
  while (high < most && holds(high)) [low, high] = [high, high + 1 / 8];
  for (let halving = 0; halving < 14; halving++) {
    const middle = (low + high) / 2;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** Up to this many Euler steps, a step is a mean of Euler steps: the radius of absolute monotonicity (Kraaijevanger, 1991). */
export function sspCoefficient({ stages, weights, correction }: Tableau): number {
  const isMonotonic = (radius: number): boolean => {
    // Each row of P = r K (I + r K)^-1 follows from the rows above it.
    const found: number[][] = [];
    for (const row of [...stages, weights])
      found.push(row.map((own, j) => radius * (own - sum(row.map((one, k) => one * (found[k][j] ?? 0))))));
    return found.every((row) => Math.min(...row, 1 - sum(row)) >= -1e-12);
  };
  return correction ? 0 : Number(limitWhere(isMonotonic, stages.length).toFixed(3));
}

/** For each wavenumber, the scheme's derivative times the spacing, as its own WGSL gives it in smooth flow. */
function symbolOf({ program, setup }: Workspace): Complex[] {
  const graph = new Graph(0);
  const tracer = new Tracer(program, graph);
  const constants = (value: (k: number) => number): Scalar[] =>
    times(5, (k) => graph.constant(setup.differenceUnit * value(k)));
  function rowAt(d: Scalar[]): number[] {
    const ramp = { d: constants(() => 1), variation: graph.constant(0), sensor: graph.constant(1) };
    if (!setup.interpolation.compact)
      return [0, 1, 0, Number(tracer.call<Scalar>('interpolate', d, ramp, true).constant)];
    const { below, own, above, right } = tracer.call<Row>('compact_row', d, ramp, false);
    return [below, own, above, right].map(({ constant }) => Number(constant));
  }
  const [below, own, above] = rowAt(constants(() => 1));
  const nudge = 1e-5;
  const stencil = times(5, (k) => {
    const [more, less] = [nudge, -nudge].map((by) => rowAt(constants((j) => 1 + (j === k ? by : 0)))[3]);
    return (more - less) / (2 * nudge * setup.differenceUnit);
  });
  return ANGLES.map((angle) => {
    const differences = times(5, (k) => plus(turn((k - 1) * angle), turn((k - 2) * angle), -1));
    const right = plus([below + own + above, 0], combination(stencil, differences));
    const face = quotient(right, combination([below, own, above], [turn(-angle), [1, 0], turn(angle)]));
    return product(plus([1, 0], turn(-angle), -1), face);
  });
}

/** The CFL number up to which an Euler step adds no variation (Harten, 1983; Sweby, 1984), or 0 without a limiter. */
function tvdLimit({ interpolation: { order }, spec }: Setup): number {
  const { limiting } = spec.space;
  if (order === 1) return 1;
  if (limiting.kind === 'muscl3') return 1 / 2;
  if (limiting.kind !== 'slope' || limiting.limiter === 'none') return 0;
  const isMinmod = ['minmod', 'eno', 'gmm'].includes(limiting.limiter) && limiting.theta === 1;
  return isMinmod && order === 2 ? 2 / 3 : 1 / 2;
}

/** A time step times each of the rates. */
export interface Courant {
  readonly waves: number;
  /** The part of `waves` that moves a wave. Sound has one direction, so it is less than the sum over the axes. */
  readonly travel: number;
  readonly diffusion: number;
  readonly source: number;
  /** The frequency at which a source oscillates. */
  readonly turning: number;
}

const STILL: Courant = { waves: 0, travel: 0, diffusion: 0, source: 0, turning: 0 };

export class Stability {
  private readonly symbol: readonly Complex[];
  private readonly ssp: number;
  /** Up to this CFL number, no step can amplify anything. */
  private readonly monotonic: number;
  /** The decay of the shortest wave, over the rate of the diffusion. */
  private readonly shortestDecay: number;

  constructor(private readonly space: Workspace) {
    const { setup } = space;
    // The terms of a `rate` can be of any kind, and the staggered scheme has the limit of upwind differences.
    const hasScheme = space.has('flux') && !setup.interpolation.staggered;
    this.symbol = hasScheme ? symbolOf(space) : ANGLES.map((angle) => plus([1, 0], turn(-angle), -1));
    this.ssp = sspCoefficient(setup.tableau);
    this.monotonic = this.ssp * (hasScheme ? tvdLimit(setup) : 1);
    this.shortestDecay = setup.parabolic.order === 2 ? 2 : 16 / 3 / 3.5;
  }

  /**
   * The logarithm of the most that a step amplifies any wave. Rusanov's flux damps each wave along all axes. A flux that is
   * `sparing`, as Roe's is, does so only to the shortest, which does not travel.
   */
  growth({ waves, travel, diffusion, source, turning }: Courant, isSparing: boolean = false): number {
    if (waves + diffusion + source <= this.monotonic && turning === 0) return 0;
    // In a system, a source may leave some variables undamped.
    const decays = [Math.max(0, source - turning), ...(source > 0 && this.space.setup.nvars > 1 ? [0] : [])];
    const exponents = decays.flatMap((decay) =>
      ANGLES.map((angle, k): Complex => {
        const [damping, speed] = this.symbol[k];
        const smoothing = this.shortestDecay * Math.sin(angle / 2) ** 2 * diffusion;
        const damped = isSparing && k < ANGLES.length - 1 ? travel : waves;
        return [-damping * damped - smoothing - decay, speed * travel];
      }),
    );
    const all: Complex[] = [...exponents, [0, turning]];
    const most = Math.max(...all.map((z) => amplification(this.space.setup.tableau, z)));
    return Number.isNaN(most) ? Infinity : Math.max(0, Math.log(most));
  }

  /** The greatest CFL number that is stable, where it divides among the rates as these do. */
  limit(parts: Courant, allowed = (cfl: number): number => NEGLIGIBLE_GROWTH * cfl): number {
    const whole = Math.max(parts.waves + parts.diffusion + parts.source, parts.turning);
    const isStable = (cfl: number): boolean => {
      const scaled = Object.entries(parts).map(([name, part]) => [name, (part * cfl) / whole]);
      return this.growth(Object.fromEntries(scaled)) <= allowed(cfl);
    };
    return Math.max(LEAST_CFL, limitWhere(isStable, 4 * this.space.setup.tableau.stages.length));
  }

  /** For `cfl auto`: the usual CFL number over the CFL numbers that the waves, the decay and the accuracy of a source allow. */
  get weights(): number[] {
    const { tableau, additive } = this.space.setup;
    const wave = { ...STILL, waves: 1, travel: 1 };
    const waves = Math.min(this.limit(wave), SHOCK_MARGIN * this.limit(wave, () => FAST_GROWTH));
    const decay = (USUAL_CFL * this.limit({ ...STILL, source: 1 })) / 2;
    const isAccurate = (angle: number): boolean =>
      Math.hypot(...plus(stepOf(tableau, [0, angle], 1, 0)[0], turn(angle), -1)) <= SOURCE_ERROR * angle;
    const source = additive ? SOURCE_CFL : Math.min(SOURCE_CFL, limitWhere(isAccurate, 1));
    const most = USUAL_CFL * Math.max(1, this.ssp);
    // The digits of a search mean nothing, and may differ between machines.
    const rounded = (cfl: number): number =>
      Number((cfl - 0.5 * 10 ** Math.floor(Math.log10(cfl) - 1)).toPrecision(2));
    return [Math.max(rounded(waves), this.monotonic), rounded(decay)]
      .map((cfl) => USUAL_CFL / Math.min(most, cfl))
      .concat(source < SOURCE_CFL ? USUAL_CFL / rounded(source) : SOURCE_WEIGHT);
  }
}

const known = new WeakMap<Setup, Stability>();

export const stabilityOf = (space: Workspace): Stability =>
  cached(known, space.setup, () => new Stability(space));
