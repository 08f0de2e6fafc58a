/**
 * The multilevel Monte Carlo (MLMC) estimator: each statistic is its value on the coarsest level, plus its change from
 * each level to the next (Mishra, Schwab and Sukys, 2012; for central moments, Krumscheid, Nobile and Pisaroni, 2020).
 *
 * The sum telescopes only if the statistics go from grid to grid by a linear prolongation. So each coarse cell has one
 * rule for all samples: a polynomial if all were smooth around it, or else a copy. Probabilities are always copied.
 */
import { cached, mapValues, product, times } from '../../arrays.js';
import type { Chance, FailedSample, Level, Moments, Statistics } from './api.js';
import type { Convergence } from './counts.js';
import type { Hierarchy } from './hierarchy.js';
import type { Observation, Trial } from './sampler.js';
import { PairSums } from './sums.js';

const MOST_FAILURES = 1000;

/** Plain data, from which a study can go on. */
export interface Tally {
  readonly levels: { samples: number; failed: number; work: number }[];
  readonly failures: FailedSample[];
  times: number[];
}

/** A sample is paired with a copy of its coarse values, and under `interpolated` with their limited prolongation. */
type Key = readonly [
  'moments' | 'interpolated' | 'covariance' | 'exceedance' | 'bin',
  ...(string | number)[],
];
type Values = Observation['values'];
type Names = readonly string[];
type Term = (sums: PairSums, i: number) => number;
/** A statistic on one level. Side 0 is the fine runs, and side 1 the copies of the coarse. */
type Estimate = (level: number, side: number) => Float64Array;

const termsOf = (sums: PairSums, term: Term): Float64Array =>
  new Float64Array(sums.length).map((_, i) => term(sums, i));
const changeVariance: Term = (sums, i) => sums.changeVariance(i);
const meanNoise: Term = (sums, i) => sums.changeVariance(i) / sums.count;
const covariance: Term = (sums, i) => sums.unbiased(i, 1, 1);

export class Estimator {
  tally: Tally = { levels: [], failures: [], times: [] };
  /** By level, output and statistic: the sums, and the cells in which any sample was rough. */
  readonly data = new Map<string, Float64Array>();

  constructor(private readonly hierarchy: Hierarchy) {}

  /** The samples of a level must come in order. */
  add({ level, index, runs: [fine, coarse], work, failure }: Trial): void {
    const { levels, failures } = this.tally;
    levels[level] ??= { samples: 0, failed: 0, work: 0 };
    if (failure !== undefined) {
      levels[level].failed++;
      if (failures.length < MOST_FAILURES) failures.push({ level, index, message: failure });
      return;
    }
    levels[level].samples++;
    levels[level].work += work;
    this.tally.times = fine.map(({ time }) => time);
    fine.forEach(({ values }, output) => {
      const below = [...values].map(([name, own]): [string, Float64Array] => {
        const other = coarse?.[output].values.get(name);
        if (own.length > 1) this.addField(level, output, name, own, other);
        return [name, other ? this.copied(other, level) : new Float64Array(own.length)];
      });
      this.addPair(level, output, values, new Map(below));
    });
  }

  /** With what each shows of the target at the end. */
  levels(): Level[] {
    const [output, { target }] = [this.tally.times.length - 1, this.hierarchy.plan];
    const squaredChange: Term = (sums, i) => sums.meanChange(i) ** 2;
    return this.tally.levels.map(({ samples, failed, work }, level) => ({
      cells: this.hierarchy.cellsAt(level),
      samples,
      failed,
      change: Math.sqrt(this.average(level, termsOf(this.changesAt(level), squaredChange))),
      variance: this.average(level, this.noiseAt(level, output, target, changeVariance)),
      work: work / samples,
    }));
  }

  /** How the target's mean at the end approaches its limit. */
  convergence(): Convergence {
    const { plan, central } = this.hierarchy;
    const levels = this.levels();
    const changes = levels.map(({ change }, level) => {
      const sums = this.changesAt(level);
      const variance = this.average(level, termsOf(sums, changeVariance));
      return Math.sqrt(Math.max(0, change ** 2 - variance / sums.count));
    });
    const [finest, output] = [levels.length - 1, this.tally.times.length - 1];
    const isKnown = this.interpolates(finest, plan.target);
    return {
      changes: changes.slice(1),
      order: central.interpolation.order,
      isSmooth: isKnown ? !this.roughAt(finest, output, plan.target).includes(1) : undefined,
    };
  }

  statistics(output: number): Statistics {
    const { variables, functionals, covariances, exceedances, histograms } = this.hierarchy.plan;
    const chance = (...key: Key): Chance => ({
      probability: this.copiedTotal(output, key, (sums, i) => sums.meanChange(i)),
      error: this.copiedTotal(output, key, meanNoise).map(Math.sqrt),
    });
    return {
      time: this.tally.times[output],
      moments: Object.fromEntries(
        [...variables, ...Object.keys(functionals)].map((name) => [name, this.momentsOf(output, name)]),
      ),
      covariances: covariances.map((names, pair) =>
        this.total(output, names, (level, side) =>
          termsOf(this.sumsAt(level, output, ['covariance', pair, side]), covariance),
        ),
      ),
      exceedances: mapValues(exceedances, (thresholds, name) =>
        thresholds.map((_, k) => chance('exceedance', name, k)),
      ),
      histograms: mapValues(histograms, (edges, name) =>
        times(edges.length - 1, (k) => chance('bin', name, k)),
      ),
    };
  }

  /** Over the fluid. A functional has only one value. */
  private average(level: number, values: Float64Array): number {
    const fluid = values.length > 1 && this.hierarchy.fluidAt(level);
    const counted = fluid ? values.filter((_, i) => fluid[i]) : values;
    return counted.reduce((a, b) => a + b) / counted.length;
  }

  private addField(
    level: number,
    output: number,
    name: string,
    fine: Float64Array,
    coarse?: Float64Array,
  ): void {
    const { hierarchy } = this;
    const noteRough = (grid: number, values: Float64Array): Float64Array => {
      const own = hierarchy.prolongationFrom(grid).roughCells(values);
      const all = this.roughAt(grid, output, name);
      for (let i = 0; i < all.length; i++) all[i] ||= own[i];
      return own;
    };
    noteRough(level, fine);
    if (!coarse || !this.interpolates(level, name)) return;
    const interpolated = hierarchy.prolongationFrom(level - 1).limited(coarse, noteRough(level - 1, coarse));
    this.sumsAt(level, output, ['interpolated', name], fine.length).add(fine, interpolated);
  }

  private addPair(level: number, output: number, fine: Values, coarse: Values): void {
    const { covariances, exceedances, histograms } = this.hierarchy.plan;
    const sides = (name: string): Float64Array[] =>
      [fine, coarse].map((values) => values.get(name) as Float64Array);
    const add = (key: Key, [xs, ys]: readonly Float64Array[]): void =>
      this.sumsAt(level, output, key, xs.length).add(xs, ys);
    const addEvent = (key: Key, name: string, holds: (value: number) => boolean): void => {
      const indicators = sides(name).map((xs, side) => xs.map((x) => Number(side <= level && holds(x))));
      add(key, indicators);
    };

    for (const name of fine.keys()) add(['moments', name], sides(name));
    for (const [pair, names] of covariances.entries()) {
      const length = Math.max(...names.map((name) => sides(name)[0].length));
      const spread = (values: Float64Array): Float64Array =>
        values.length === length ? values : new Float64Array(length).fill(values[0]);
      const pairOn = (side: number): Float64Array[] => names.map((name) => spread(sides(name)[side]));
      for (const side of [0, 1]) add(['covariance', pair, side], pairOn(side));
    }
    for (const [name, thresholds] of Object.entries(exceedances)) {
      for (const [k, threshold] of thresholds.entries())
        addEvent(['exceedance', name, k], name, (value) => value > threshold);
    }
    for (const [name, edges] of Object.entries(histograms)) {
      for (let k = 0; k + 1 < edges.length; k++)
        addEvent(['bin', name, k], name, (value) => edges[k] <= value && value < edges[k + 1]);
    }
  }

  private momentsOf(output: number, name: string): Moments {
    const moment = (of: (sums: PairSums, i: number, side: number) => number): Float64Array =>
      this.total(output, [name], (level, side) =>
        termsOf(this.sumsAt(level, output, ['moments', name]), (sums, i) => of(sums, i, side)),
      );
    const [second, third, fourth] = [2, 3, 4].map((power) =>
      moment((sums, i, side) => sums.unbiased(i, side ? 0 : power, side ? power : 0)),
    );
    const variance = second.map((value) => Math.max(0, value));
    const standard = (moments: Float64Array, power: number): Float64Array =>
      moments.map((value, i) => (variance[i] > 0 ? value / variance[i] ** (power / 2) : Number.NaN));
    return {
      mean: moment((sums, i, side) => sums.mean(i, side)),
      meanError: this.errorOf(output, name, meanNoise),
      variance,
      varianceError: this.errorOf(output, name, (sums, i) => sums.varianceNoise(i)),
      skewness: standard(third, 3),
      kurtosis: standard(fourth, 4),
    };
  }

  /**
   * A statistic of some quantities on the finest grid. Each level's own estimate is corrected by what its coarse runs
   * miss of the levels below, whose expectation is zero.
   */
  private total(output: number, names: Names, of: Estimate): Float64Array {
    return this.tally.levels
      .map((_, level) => of(level, 0))
      .reduce((below, own, level) => {
        const copies = of(level, 1);
        const coarse = own.length > 1 ? this.hierarchy.prolongationFrom(level - 1).uncopied(copies) : copies;
        const missed = below.map((value, i) => value - coarse[i]);
        return this.prolonged(missed, level, output, names).map((value, i) => value + own[i]);
      });
  }

  /** The standard deviation of an estimate, from each level's variance of it. */
  private errorOf(output: number, name: string, noise: Term): Float64Array {
    return this.tally.levels
      .map((_, level) => this.noiseAt(level, output, name, noise))
      .reduce((below, own, level) =>
        this.prolonged(below, level, output, [name]).map((value, i) => Math.max(0, value) + own[i]),
      )
      .map(Math.sqrt);
  }

  /** The sum of a term over the levels, copied to the finest grid. */
  private copiedTotal(output: number, key: Key, term: Term): Float64Array {
    return this.tally.levels
      .map((_, level) => termsOf(this.sumsAt(level, output, key), term))
      .reduce((below, own, level) => this.copied(below, level).map((value, i) => value + own[i]));
  }

  /** A term of the pairs that fit the prolongation in each cell. */
  private noiseAt(level: number, output: number, name: string, term: Term): Float64Array {
    const copies = this.sumsAt(level, output, ['moments', name]);
    if (!this.interpolates(level, name)) return termsOf(copies, term);
    const isRough = this.copied(this.roughAt(level - 1, output, name), level);
    return termsOf(this.sumsAt(level, output, ['interpolated', name]), (sums, i) =>
      term(isRough[i] ? copies : sums, i),
    );
  }

  /** The pairs that best show how the grid changes the target at the end. */
  private changesAt(level: number): PairSums {
    const { target } = this.hierarchy.plan;
    const kind = this.interpolates(level, target) ? 'interpolated' : 'moments';
    return this.sumsAt(level, this.tally.times.length - 1, [kind, target]);
  }

  private interpolates(level: number, name: string): boolean {
    return level > 0 && this.hierarchy.plan.variables.includes(name);
  }

  private sumsAt(level: number, output: number, key: Key, length: number = 1): PairSums {
    const degree = key[0] === 'moments' || key[0] === 'interpolated' ? 4 : 2;
    const name = JSON.stringify([level, output, ...key]);
    const data = cached(this.data, name, () => PairSums.zeros(degree, length));
    return new PairSums(degree, data);
  }

  private roughAt(grid: number, output: number, name: string): Float64Array {
    const key = JSON.stringify([grid, output, 'rough', name]);
    return cached(this.data, key, () => new Float64Array(product(this.hierarchy.cellsAt(grid))));
  }

  /** A statistic of some quantities, from the grid below a level to that level's. */
  private prolonged(values: Float64Array, level: number, output: number, names: Names): Float64Array {
    const fields = names.filter((name) => this.interpolates(level, name));
    if (fields.length === 0) return this.copied(values, level);
    const rough = fields
      .map((name) => this.roughAt(level - 1, output, name))
      .reduce((one, other) => one.map((flag, i) => flag || other[i]));
    return this.hierarchy.prolongationFrom(level - 1).linear(values, rough);
  }

  /** A functional has no grid. */
  private copied(values: Float64Array, level: number): Float64Array {
    return values.length > 1 ? this.hierarchy.prolongationFrom(level - 1).copied(values) : values;
  }
}
