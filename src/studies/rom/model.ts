/** A trained GPLaSDI model (Bonneville, Choi, Ghosh and Belof, 2024): latent equations for any parameters, and a decoder. */

import { chunks, sum, times } from '../../arrays.js';
import { warningHandler } from '../../driver/warnings.js';
import type { Notify } from '../../errors.js';
import { blame, Fault, ShocklineError } from '../../errors.js';
import type { Identity } from '../../identity/identity.js';
import { checkEntry } from '../../input/entries.js';
import { acceptNumber, COUNT } from '../../input/options.js';
import { streamOf } from '../../numerics/streams.js';
import type { Prediction, PredictOptions, Ranges, ReducedModel } from './api.js';
import { type Compression, expanded, expandedChange } from './compression.js';
import { GaussianProcess, type Hyperparameters } from './gaussian-process.js';
import { applied, type DenseLayer } from './network.js';
import { type ParameterPoint, type ParameterValues, pointOf, valuesAt } from './parameters.js';
import { integrate, type Monomials, monomialsOf, type Path } from './sindy.js';

const USUAL_SAMPLES = 20;
/** In units of the trained time. */
const FURTHEST_TIME = 100;

/** What the snapshots show. */
export interface Subject {
  readonly parameters: Ranges;
  readonly grid: readonly Float64Array[];
  readonly variables: readonly string[];
  readonly end: number;
  readonly outputs: number;
  /** The identity of the case or the data. */
  readonly origin: Identity;
}

export interface ModelData extends Subject {
  readonly degree: number;
  readonly compression: Compression;
  readonly decoder: readonly DenseLayer[];
  /** For each run: its point, its encoded snapshots, and the coefficients of its equations. */
  readonly points: readonly ParameterPoint[];
  readonly paths: readonly Path[];
  readonly coefficients: readonly (readonly number[])[];
  readonly kernel?: Hyperparameters;
  /** The root mean square by which each value misses the runs. */
  readonly misfit?: Float64Array;
}

export class TrainedModel implements ReducedModel {
  readonly parameters: Ranges;
  readonly times: readonly number[];
  readonly runs: readonly Record<string, number>[];
  /** Of the first latent state and the coefficients, so that a prediction needs no case. */
  readonly process: GaussianProcess;
  private readonly monomials: Monomials;

  constructor(readonly data: ModelData) {
    const { parameters, points, paths, coefficients, kernel, end, outputs, degree } = data;
    this.parameters = parameters;
    this.times = times(outputs + 1, (n) => (n * end) / outputs);
    this.runs = points.map((point) => valuesAt(parameters, point));
    const values = paths.map(([start], run) => [...start, ...coefficients[run]]);
    this.process = kernel
      ? new GaussianProcess(points, values, kernel)
      : GaussianProcess.fitted(points, values);
    this.monomials = monomialsOf(paths[0][0].length, degree);
  }

  predict(values: ParameterValues, options: PredictOptions = {}): Prediction[] {
    const { grid, variables, compression, misfit } = this.data;
    const { times: at = this.times, samples = USUAL_SAMPLES } = options;
    const warn = warningHandler(options);
    const point = this.checked(values, at, warn);
    blame('samples', () => acceptNumber(samples, 'it', { ...COUNT, most: 10_000 }));
    const path = this.pathAt(point, at);
    const central = applied(this.data.decoder, path);
    if (!central.flat().every(Number.isFinite))
      throw new ShocklineError(
        'the latent equations blow up for these parameters. Keep to the trained ranges and times, or train with degree 1.',
      );
    const departures = this.departures(point, at, samples, central);
    if (!departures.flat(2).every(Number.isFinite))
      warn(
        'some draws of the latent equations blow up, so the spread is not finite. Train on more runs, or with degree 1.',
      );
    return at.map((time, n) => {
      const squares = misfit?.map((value) => value * value) ?? new Float64Array(compression.mean.length);
      for (const departure of departures) {
        const change = expandedChange(compression, departure[n]);
        for (let i = 0; i < change.length; i++) squares[i] += change[i] ** 2 / samples;
      }
      return {
        time,
        grid,
        variables,
        nvars: variables.length,
        latent: path[n],
        values: expanded(compression, central[n]),
        spread: samples > 0 ? squares.map(Math.sqrt) : undefined,
      };
    });
  }

  /** The largest variance of a prediction at a few times, in the network's coordinates. */
  varianceAt(point: ParameterPoint): number {
    const at = times(5, (k) => (k * this.data.end) / 4);
    const central = applied(this.data.decoder, this.pathAt(point, at));
    const departures = this.departures(point, at, USUAL_SAMPLES, central);
    const largest = Math.max(
      ...at.map((_, n) => sum(departures.flatMap((path) => path[n].map((value) => value * value)))),
    );
    return Number.isNaN(largest) ? Infinity : largest / USUAL_SAMPLES;
  }

  /** The solution of the mean equations, or of the equations that some normal numbers draw. */
  pathAt(point: ParameterPoint, at: readonly number[], normals?: readonly number[]): Path {
    const { end, outputs, paths } = this.data;
    const latent = paths[0][0].length;
    const drawn = normals ? this.process.drawAt(point, normals) : this.process.meanAt(point);
    const [start, coefficients] = [drawn.slice(0, latent), drawn.slice(latent)];
    const scaledTimes = at.map((time) => time / end);
    return integrate(this.monomials, coefficients, start, scaledTimes, 1 / outputs);
  }

  /** How the coordinates of each draw differ from the central coordinates. The draws are the same for any point. */
  private departures(point: ParameterPoint, at: readonly number[], samples: number, central: Path): Path[] {
    if (samples === 0) return [];
    const stream = streamOf('latent equations');
    const normals = (): number[] => this.runs.map(() => stream.normal());
    const paths = times(samples, () => this.pathAt(point, at, normals()));
    const decoded = applied(this.data.decoder, paths.flat());
    return chunks(decoded, at.length).map((path) =>
      path.map((row, n) => row.map((value, k) => value - central[n][k])),
    );
  }

  private checked(values: ParameterValues, at: readonly number[], warn: Notify): ParameterPoint {
    const { parameters, end } = this.data;
    for (const name of Object.keys(values)) checkEntry(name, Object.keys(parameters), 'parameter');
    for (const [name, [low, high]] of Object.entries(parameters)) {
      const value = blame(name, () => {
        if (values[name] === undefined)
          throw new Fault(`is missing. Give it a value from ${low} to ${high}.`);
        return acceptNumber(values[name], 'it');
      });
      if (value < low || value > high)
        warn(
          `${name} = ${value} is outside the trained range, ${low} to ${high}. The prediction is an extrapolation.`,
        );
    }
    blame('times', () => {
      acceptNumber(at.length, 'their number', { least: 1 });
      for (const [n, time] of at.entries())
        acceptNumber(time, 'a time', { least: at[n - 1] ?? 0, most: FURTHEST_TIME * end });
    });
    if (at[at.length - 1] > end * (1 + 1e-9))
      warn(`t = ${at[at.length - 1]} is past the trained end, ${end}. The prediction is an extrapolation.`);
    return pointOf(parameters, values);
  }
}
