/** The atmosphere that a gas has at the start along one grid line: how much each gap weighs, and how the gas thins out. */
import { sum, times } from '../../arrays.js';
import { meansBetween } from '../../numerics/quadrature.js';

/** The values at the points of a line. `gravity` is the derivative of the potential. */
export type Sounding = Readonly<Record<'x' | 'gravity' | 'density' | 'pressure', readonly number[]>>;

/** The density and the pressure of an atmosphere, each up to a factor. */
export type Stratum = readonly [density: number, pressure: number];

/** A gap counts as hydrostatic while the pressure bears its weight within this part. */
const TOLERANCE = 0.5;
/** A line has an atmosphere if this fraction of its gaps is hydrostatic. */
const LEAST_FRACTION = 0.25;
/** A density that changes this many times faster than the pressure marks a layer, which the flow may carry off. */
const STEEPEST = 4;
/** From a point to its face, the pressure and the density change by at most this part. */
export const MOST_DROP = 0.9;
/** Beyond the grid, the temperature falls at most to this part of that at its end. */
const COLDEST = 0.1;
/** A formula for the initial pressure may round by this part. */
const ROUNDING = 1e-13;

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(value, most));

interface Gap {
  /** The weight of the gas between two points, for a unit of area. It is negative where gravity pulls along the axis. */
  readonly weight: number;
  /** The part of the weight that the pressure does not bear. */
  readonly imbalance: number;
}

/** Where the fall of the pressure could be the weight, for all that the samples of the density tell, it is. */
function gapsOf({ x, gravity, density, pressure }: Sounding, isAllOrNothing: boolean): Gap[] {
  const loads = density.map((value, i) => value * gravity[i]);
  const options = meansBetween(x, loads).map(({ estimate, least, most }, i) => {
    const [length, fall, rounding] = [x[i + 1] - x[i], pressure[i] - pressure[i + 1], ROUNDING * pressure[i]];
    const fits = fall >= least * length - rounding && fall <= most * length + rounding;
    return { fall, fits, weight: estimate * length };
  });
  const mayFit = !isAllOrNothing || options.every(({ fits }) => fits);
  return options.map(({ fall, fits, weight }) =>
    fits && mayFit ? { weight: fall, imbalance: 0 } : { weight, imbalance: Math.abs(fall / weight - 1) },
  );
}

/** Logarithms of a `Stratum` at each point. If the density has layers, the typical polytrope's density takes its place. */
function profileOf(
  { density, pressure }: Sounding,
  gaps: readonly Gap[],
  followsDensity: boolean,
): { profile: Stratum[]; isGentle: boolean } {
  const falls = gaps.map(
    ({ weight }, i) => 2 * Math.atanh(clamp(weight / (pressure[i] + pressure[i + 1]), -MOST_DROP, MOST_DROP)),
  );
  const densityFalls = gaps.map((_, i) => Math.log(density[i] / density[i + 1]));
  const isGentle = densityFalls.every(
    (fall, i) => Math.abs(fall) <= STEEPEST * Math.abs(falls[i]) + ROUNDING,
  );
  const exponents = falls.flatMap((fall, i) => (fall ? densityFalls[i] / fall : [])).sort((a, b) => a - b);
  const typical = clamp(exponents[exponents.length >> 1] ?? 0, 0, 1);
  const profile: Stratum[] = [[0, 0]];
  for (const [i, { imbalance }] of gaps.entries()) {
    const fall = imbalance <= TOLERANCE ? falls[i] : 0;
    const densityFall = isGentle && followsDensity ? densityFalls[i] : typical * fall;
    profile.push([profile[i][0] - densityFall, profile[i][1] - fall]);
  }
  return { profile, isGentle };
}

/** Indices count the points of the line, and go on beyond its ends. */
export class AirColumn {
  /** The sum of the gaps' imbalances. It is infinite if the line has no atmosphere. */
  readonly imbalance: number = Infinity;
  /** Whether its density has no layers. */
  readonly isGentle: boolean = false;
  private readonly gaps: readonly Gap[] = [];
  private readonly profile: readonly Stratum[];
  private readonly weights: readonly number[];
  private readonly last: number;

  /** A line that `standsAlone` serves no other, so a bubble that it crosses must leave no trace in it. */
  constructor(
    private readonly line: Sounding,
    standsAlone: boolean,
  ) {
    const isGas = [...line.density, ...line.pressure].every((value) => value > 0 && value < Infinity);
    const gaps = isGas ? gapsOf(line, standsAlone) : [];
    this.last = line.x.length - 1;
    if (gaps.filter(({ imbalance }) => imbalance <= TOLERANCE).length < LEAST_FRACTION * this.last) {
      const { x, gravity } = line;
      this.profile = times(x.length, () => [0, 0]);
      this.weights = meansBetween(x, gravity).map(({ estimate }, i) => estimate * (x[i + 1] - x[i]));
      return;
    }
    this.gaps = gaps;
    this.weights = gaps.map(({ weight }) => weight);
    this.imbalance = sum(gaps.map(({ imbalance }) => Math.min(imbalance, 1)));
    ({ profile: this.profile, isGentle: this.isGentle } = profileOf(
      line,
      gaps,
      !standsAlone || this.imbalance === 0,
    ));
  }

  /** Whether the atmosphere reaches the end that an index is at or beyond. */
  reaches(index: number): boolean {
    return (this.gaps.at(index > 0 ? -1 : 0)?.imbalance ?? Infinity) <= TOLERANCE;
  }

  /** The level over the level at `reference`. Beyond an end, an index may be a fraction. */
  levelAt(index: number, reference: number): Stratum {
    const [here, there] = [this.logarithmsAt(index), this.logarithmsAt(reference)];
    return [Math.exp(here[0] - there[0]), Math.exp(here[1] - there[1])];
  }

  /** The density and the pressure themselves, or zeros without an atmosphere. */
  stateAt(index: number): number[] {
    if (this.gaps.length === 0) return [0, 0];
    const end = clamp(index, 0, this.last);
    const [density, pressure] = this.levelAt(index, end);
    return [this.line.density[end] * density, this.line.pressure[end] * pressure];
  }

  /** Without an atmosphere, it is 1. */
  densityAt(index: number): number {
    return this.stateAt(index)[0] || 1;
  }

  /** The weight of the gap above a point, with the densities of `densityAt`. Beyond an end it needs the atmosphere. */
  weightAt(index: number): number | undefined {
    if (index >= 0 && index < this.last) return this.weights[index];
    if (!this.reaches(index)) return undefined;
    return this.stateAt(index)[1] - this.stateAt(index + 1)[1];
  }

  /** Beyond an end, the temperature keeps its gradient, so the density is a power of the pressure. */
  private logarithmsAt(index: number): Stratum {
    const { x, gravity, density, pressure } = this.line;
    const end = clamp(index, 0, this.last);
    const own = this.profile[end];
    if (index === end || !this.reaches(index)) return own;
    const next = end > 0 ? end - 1 : 1;
    const power = (own[0] - this.profile[next][0]) / (own[1] - this.profile[next][1]) || 0;
    const distance = (index - end) * Math.abs(x[end] - x[next]);
    const isothermal = (-density[end] * gravity[end] * distance) / pressure[end];
    const warming = Math.max((1 - power) * isothermal, COLDEST - 1);
    const change = warming ? (isothermal * Math.log1p(warming)) / warming : isothermal;
    return [own[0] + power * change, own[1] + change];
  }
}
