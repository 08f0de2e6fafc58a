/** Compares a model with full runs on an even grid of its parameters. */
import { chunks } from '../../arrays.js';
import { difference, normOf, type Vectors } from '../../numerics/basis.js';
import type { Prediction } from './api.js';
import type { TrainedModel } from './model.js';
import { isSamePoint, lattice, type ParameterPoint, valuesAt } from './parameters.js';
import type { SnapshotSource } from './sources.js';

/** So many numbers of snapshots are held at once. */
const NUMBERS_HELD = 1 << 24;

export interface Comparison {
  readonly point: ParameterPoint;
  readonly isTrained: boolean;
  /** The largest, over time, of the error's norm over the solution's, and the same for the predicted spread. */
  readonly error: number;
  readonly spread: number;
}

export interface Assessment {
  readonly trials: readonly Comparison[];
  /** For one run in a batch, and without the spread, for a prediction of all its snapshots and of the last alone. */
  readonly seconds: { readonly solver: number; readonly model: number; readonly last: number };
}

/** Snapshots that are zero have no relative error, and are left out. So is the solid. */
function largestRelativeNorm(
  { fluid }: SnapshotSource,
  snapshots: Vectors,
  of: (n: number) => Float64Array,
): number {
  const sizeOf = (values: Float64Array): number =>
    normOf(fluid ? values.filter((_, i) => fluid[Math.floor((i * fluid.length) / values.length)]) : values);
  const ratios = snapshots.map(sizeOf).map((norm, n) => (norm > 0 ? sizeOf(of(n)) / norm : 0));
  return Math.max(0, ...ratios);
}

export async function assess(
  model: TrainedModel,
  source: SnapshotSource,
  count: number,
  onProgress?: (done: number, all: number) => void,
): Promise<Assessment> {
  const { parameters, compression, outputs } = model.data;
  const points = lattice(parameters, count);
  const [trials, seconds] = [[] as Comparison[], { solver: 0, model: 0, last: 0 }];
  async function timed<T>(what: keyof typeof seconds, work: () => T | Promise<T>): Promise<T> {
    const began = performance.now();
    const result = await work();
    seconds[what] += (performance.now() - began) / 1000 / points.length;
    return result;
  }
  for (const batch of chunks(points, Math.ceil(NUMBERS_HELD / compression.mean.length / outputs))) {
    const runs = await timed('solver', () => source.snapshotsAt(batch));
    for (const [run, point] of batch.entries()) {
      const predict = (samples?: number, times?: readonly number[]): Prediction[] =>
        model.predict(valuesAt(parameters, point), { samples, times, onWarning() {} });
      const [plain, full] = [await timed('model', () => predict(0)), predict()];
      await timed('last', () => predict(0, model.times.slice(-1)));
      trials.push({
        point,
        isTrained: model.data.points.some((other) => isSamePoint(point, other)),
        error: largestRelativeNorm(source, runs[run], (n) => difference(plain[n].values, runs[run][n])),
        spread: largestRelativeNorm(source, runs[run], (n) => full[n].spread as Float64Array),
      });
      onProgress?.(trials.length, points.length);
    }
  }
  return { trials, seconds };
}
