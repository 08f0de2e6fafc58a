/** The types that programs see of reduced models. */
import type { SweepOptions, WarningOptions } from '../../api.js';
import type { GridData } from '../../mesh/grid-array.js';

export type Ranges = Readonly<Record<string, readonly [number, number]>>;

/** How the network and the latent dynamics are built and trained. */
export interface NetworkPlan {
  /** The number of latent variables. The default is 5. */
  readonly latent?: number;
  /** The widths of the encoder's hidden layers, which the decoder mirrors. The default is a single layer of 64. */
  readonly hidden?: readonly number[];
  /** The network sees snapshots by at most this many of their leading directions. The default is 48. */
  readonly modes?: number;
  /** The degree of the polynomials in the latent equations: 1, the default, or 2. */
  readonly degree?: number;
  /** The steps of the optimiser after the last run has been added. The default is 6,000. */
  readonly iterations?: number;
  /** Adam's highest learning rate. The default is 0.01. */
  readonly rate?: number;
  /** The weights in the loss of the latent equations' misfit, and within that, of their squared coefficients, and of
   * the squared distance of the coefficients from their mean over the runs. */
  readonly dynamicsWeight?: number;
  readonly ridge?: number;
  readonly cohesion?: number;
  readonly seed?: number;
}

/** What to learn of a case. */
export interface RomPlan extends NetworkPlan {
  /** The range of each of up to five settings of the case, such as a parameter or `physics.gamma`. */
  readonly parameters: Ranges;
  /** The full runs in all. The first are at the corners of the ranges. The default is 8 more than the corners. */
  readonly runs?: number;
  /** How many runs are added in one batch, and the steps of the optimiser before each batch. The defaults are 1 and 500. */
  readonly runsPerRound?: number;
  readonly iterationsPerRound?: number;
  /** How many snapshots follow the first of a run. The default is 50. */
  readonly outputs?: number;
  /** The default is the model's variables. Derived ones, such as `pressure`, may be named too. */
  readonly variables?: readonly string[];
  /** In their place: named functions of the variables at a point, and of its coordinates. */
  readonly observables?: Readonly<Record<string, (u: ArrayLike<number>, ...x: number[]) => number>>;
}

export interface TrainingReport {
  /** The steps of the optimiser so far, and in all. */
  readonly iteration: number;
  readonly iterations: number;
  readonly runs: number;
  readonly loss: number;
}

export interface TrainingOptions extends WarningOptions {
  readonly onProgress?: (report: TrainingReport) => void;
  /** The path of a file. Training saves itself there every minute, and goes on from what it finds there. */
  readonly checkpoint?: string;
}

export interface RomOptions extends RomPlan, TrainingOptions, Omit<SweepOptions, 'onOutput' | 'mpi'> {
  /** The settings of the case that are the same in all runs. */
  readonly settings?: Readonly<Record<string, unknown>>;
}

/** Runs that were made elsewhere. */
export interface Snapshots extends Omit<GridData, 'values' | 'nvars'> {
  readonly variables: readonly string[];
  /** The time of the last snapshot. The others lie evenly from 0 to there. */
  readonly end: number;
  /** A snapshot lists the variables point by point. */
  readonly runs: readonly {
    readonly parameters: Readonly<Record<string, number>>;
    readonly snapshots: readonly ArrayLike<number>[];
  }[];
}

export interface Prediction extends GridData {
  readonly time: number;
  readonly variables: readonly string[];
  /** The standard deviation of each value, unless `samples` is 0. */
  readonly spread?: Float64Array;
  readonly latent: readonly number[];
}

export interface PredictOptions extends WarningOptions {
  /** They must increase. The default is the times of the snapshots. */
  readonly times?: readonly number[];
  /** How many draws of the latent equations give the spread. The default is 20. */
  readonly samples?: number;
}

export interface ReducedModel {
  readonly parameters: Ranges;
  readonly times: readonly number[];
  /** The parameters of the runs that it was trained on, in the order in which they were chosen. */
  readonly runs: readonly Readonly<Record<string, number>>[];
  predict(parameters: Readonly<Record<string, number>>, options?: PredictOptions): Prediction[];
}
