/** The types that programs see of uncertainty quantification. */
import type { Solution, SweepOptions } from '../../api.js';

/** What to estimate, and from how many samples. A quantity is a variable on the grid, or a functional. */
export interface UqPlan {
  /** How many grids lie below the case's own, each half as fine. The default, 0, is plain Monte Carlo. */
  readonly L?: number;
  /** The samples on the finest level, from which ALSVID-UQ's rule gives the others. The default is 32. */
  readonly ML?: number;
  /** For that rule: whether to take its optimal form, and whether the solution is smooth. */
  readonly optimal?: boolean;
  readonly smooth?: boolean;
  /** In place of `ML`: the samples on each level, from the coarsest. */
  readonly samples?: readonly number[];
  /** In place of `ML`: the root mean square error to reach in the mean of `target`. */
  readonly tolerance?: number;
  /** The quantity whose error is reported for each level. The default is the first variable. */
  readonly target?: string;
  /** With `tolerance`: how many levels may be added above the case's grid. The default is 2. */
  readonly refinements?: number;
  readonly seed?: number;
  /** At how many even times to take statistics. The default is 1, the end. */
  readonly outputs?: number;
  /** The default is the model's variables. Derived ones, such as `pressure`, may be named too. */
  readonly variables?: readonly string[];
  readonly functionals?: Readonly<Record<string, (solution: Solution) => number>>;
  /** Pairs of quantities. Two variables are paired point by point. */
  readonly covariances?: readonly (readonly [string, string])[];
  /** For quantities, the thresholds that they may exceed. */
  readonly exceedances?: Readonly<Record<string, readonly number[]>>;
  readonly histograms?: Readonly<
    Record<string, { readonly from: number; readonly to: number; readonly bins: number }>
  >;
}

export interface UqOptions extends UqPlan, Omit<SweepOptions, 'onOutput'> {
  /** The settings of the case. They may be random too. */
  readonly settings?: Readonly<Record<string, unknown>>;
}

/** Each array has a number for each point of the finest grid, or one for a functional. Errors are standard deviations. */
export interface Moments {
  readonly mean: Float64Array;
  readonly meanError: Float64Array;
  readonly variance: Float64Array;
  readonly varianceError: Float64Array;
  /** 0 and 3 for a normal distribution, and NaN where there is no variance. */
  readonly skewness: Float64Array;
  readonly kurtosis: Float64Array;
}

export interface Chance {
  readonly probability: Float64Array;
  readonly error: Float64Array;
}

export interface Statistics {
  readonly time: number;
  /** By quantity. */
  readonly moments: Readonly<Record<string, Moments>>;
  /** These are in the order of the plan. */
  readonly covariances: readonly Float64Array[];
  readonly exceedances: Readonly<Record<string, readonly Chance[]>>;
  readonly histograms: Readonly<Record<string, readonly Chance[]>>;
}

export interface Level {
  readonly cells: readonly number[];
  /** How many samples were used, and how many failed. */
  readonly samples: number;
  readonly failed: number;
  /** Of the target's change from the prolongation of the level below: the root mean square of its mean, and the mean of its variance. */
  readonly change: number;
  readonly variance: number;
  /** Cells times steps, for one sample on both its grids. */
  readonly work: number;
}

export interface FailedSample {
  readonly level: number;
  readonly index: number;
  readonly message: string;
}

/** The statistics at the end, and how they came about. */
export interface Study extends Statistics {
  readonly grid: readonly Float64Array[];
  /** The quantities that are on the grid. */
  readonly variables: readonly string[];
  readonly earlier: readonly Statistics[];
  readonly levels: readonly Level[];
  /** The first thousand. */
  readonly failures: readonly FailedSample[];
  /** Root mean square errors of the target's mean. The grid's is known only from two levels on. */
  readonly samplingError: number;
  readonly gridError?: number;
}
