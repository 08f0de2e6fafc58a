/**
 * The multilevel estimator: each statistic is that of the coarsest level, plus its change from each level to the next
 * (Mishra, Schwab and Sukys, 2012; for central moments, Krumscheid, Nobile and Pisaroni, 2020).
 */
import { cached, denseStrides, dot, forEachIndex, mapValues, product, times } from '../../arrays.js';
import type { Chance, FailedSample, Level, Moments, Statistics } from './api.js';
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

type Key = readonly ['moments' | 'covariance' | 'exceedance' | 'bin', ...(string | number)[]];
type Values = Observation['values'];

export class Estimator {
  tally: Tally = { levels: [], failures: [], times: [] };
  /** By level, output and statistic. */
  readonly data = new Map<string, Float64Array>();
  private readonly parents = new Map<number, Int32Array>();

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
      const below = [...values].map(([name, own]): [string, Float64Array] => [
        name,
        coarse
          ? this.refined(coarse[output].values.get(name) as Float64Array, level)
          : new Float64Array(own.length),
      ]);
      this.addPair(level, output, values, new Map(below));
    });
  }

  /** With what each shows of the target at the end. */
  levels(): Level[] {
    return this.tally.levels.map(({ samples, failed, work }, level) => {
      const sums = this.sumsAt(level, this.tally.times.length - 1, ['moments', this.hierarchy.plan.target]);
      const average = (of: (i: number) => number): number =>
        times(sums.length, of).reduce((a, b) => a + b) / sums.length;
      return {
        ...{ cells: this.hierarchy.cellsAt(level), samples, failed },
        change: Math.sqrt(average((i) => sums.meanChange(i) ** 2)),
        variance: average((i) => sums.changeVariance(i)),
        work: work / samples,
      };
    });
  }

  statistics(output: number): Statistics {
    const { variables, functionals, covariances, exceedances, histograms } = this.hierarchy.plan;
    const chance = (...key: Key): Chance => {
      const [probability, error] = this.meanOf(output, key);
      return { probability, error };
    };
    const covariance = (pair: number): Float64Array => {
      const [fine, coarse] = [0, 1].map((side) =>
        this.total(output, ['covariance', pair, side], (sums, i) => sums.unbiased(i, 1, 1)),
      );
      return fine.map((value, i) => value - coarse[i]);
    };
    return {
      time: this.tally.times[output],
      moments: Object.fromEntries(
        [...variables, ...Object.keys(functionals)].map((name) => [name, this.momentsOf(output, name)]),
      ),
      covariances: covariances.map((_, pair) => covariance(pair)),
      exceedances: mapValues(exceedances, (thresholds, name) =>
        thresholds.map((_, k) => chance('exceedance', name, k)),
      ),
      histograms: mapValues(histograms, (edges, name) =>
        times(edges.length - 1, (k) => chance('bin', name, k)),
      ),
    };
  }

  private addPair(level: number, output: number, fine: Values, coarse: Values): void {
    const { covariances, exceedances, histograms } = this.hierarchy.plan;
    const sides = (name: string): Float64Array[] =>
      [fine, coarse].map((values) => values.get(name) as Float64Array);
    const add = (key: Key, [xs, ys]: readonly Float64Array[]): void =>
      this.sumsAt(level, output, key, xs.length).add(xs, ys);
    const addEvent = (key: Key, name: string, holds: (value: number) => boolean): void =>
      add(
        key,
        sides(name).map((values, side) => values.map((value) => Number(side <= level && holds(value)))),
      );

    for (const name of fine.keys()) add(['moments', name], sides(name));
    for (const [pair, names] of covariances.entries()) {
      const length = Math.max(...names.map((name) => sides(name)[0].length));
      const spread = (values: Float64Array): Float64Array =>
        values.length === length ? values : new Float64Array(length).fill(values[0]);
      for (const side of [0, 1])
        add(
          ['covariance', pair, side],
          names.map((name) => spread(sides(name)[side])),
        );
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

  private meanOf(output: number, key: Key): Float64Array[] {
    return [
      this.total(output, key, (sums, i) => sums.meanChange(i)),
      this.total(output, key, (sums, i) => sums.changeVariance(i) / sums.count).map(Math.sqrt),
    ];
  }

  private momentsOf(output: number, name: string): Moments {
    const key: Key = ['moments', name];
    const [mean, meanError] = this.meanOf(output, key);
    const [second, third, fourth] = [2, 3, 4].map((power) =>
      this.total(output, key, (sums, i) => sums.unbiased(i, power, 0) - sums.unbiased(i, 0, power)),
    );
    const variance = second.map((value) => Math.max(0, value));
    const standard = (moments: Float64Array, power: number): Float64Array =>
      moments.map((value, i) => (variance[i] > 0 ? value / variance[i] ** (power / 2) : Number.NaN));
    return {
      ...{ mean, meanError, variance },
      varianceError: this.total(output, key, (sums, i) => sums.varianceNoise(i)).map(Math.sqrt),
      skewness: standard(third, 3),
      kurtosis: standard(fourth, 4),
    };
  }

  /** The sum of a term over the levels, on the finest grid. */
  private total(output: number, key: Key, term: (sums: PairSums, i: number) => number): Float64Array {
    return this.tally.levels
      .map((_, level) => {
        const sums = this.sumsAt(level, output, key);
        return new Float64Array(sums.length).map((_, i) => term(sums, i)) as Float64Array;
      })
      .reduce((below, own, level) => this.refined(below, level).map((value, i) => value + own[i]));
  }

  private sumsAt(level: number, output: number, key: Key, length?: number): PairSums {
    const degree = key[0] === 'moments' ? 4 : 2;
    return new PairSums(
      degree,
      cached(this.data, JSON.stringify([level, output, ...key]), () => PairSums.room(degree, length ?? 1)),
    );
  }

  /** Values of the grid below a level on that level's, where each cell has that of the cell that it lies in. A functional has no grid. */
  private refined(values: Float64Array, level: number): Float64Array {
    if (values.length === 1) return values;
    const parents = cached(this.parents, level, () => {
      const size = this.hierarchy.cellsAt(level);
      const [found, strides] = [
        new Int32Array(product(size)),
        denseStrides(this.hierarchy.cellsAt(level - 1)),
      ];
      forEachIndex(size, (index, point) => {
        found[point] = dot(
          strides,
          index.map((i) => i >> 1),
        );
      });
      return found;
    });
    const finer = new Float64Array(parents.length);
    for (let i = 0; i < finer.length; i++) finer[i] = values[parents[i]];
    return finer;
  }
}
