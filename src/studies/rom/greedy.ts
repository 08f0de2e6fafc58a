/** Greedy sampling: chooses the next runs where the variance of the prediction is largest. */
import { GaussianProcess } from './gaussian-process.js';
import type { TrainedModel } from './model.js';
import { isSamePoint, lattice, type ParameterPoint } from './parameters.js';

/** The fewest candidates along each axis, by the number of parameters. */
const CANDIDATES = [101, 21, 9, 5, 4];

/** Each choice lowers the variance near it, by as much as a run there would, before the next is made. */
export function greedyPoints(model: TrainedModel, count: number): ParameterPoint[] {
  const { process, data } = model;
  const points = [...data.points];
  const { length } = points[0];
  const along = Math.max(CANDIDATES[length - 1], Math.ceil((2 * (points.length + count)) ** (1 / length)));
  const candidates = lattice(data.parameters, along).map((point) => ({
    point,
    sensitivity: model.varianceAt(point) / process.posteriorVarianceAt(point) || 0,
  }));
  for (let choice = 0; choice < count; choice++) {
    const noOutputs = points.map(() => []);
    const after = new GaussianProcess(points, noOutputs, process.kernel);
    const scored = candidates
      .filter(({ point }) => !points.some((other) => isSamePoint(point, other)))
      .map(({ point, sensitivity }) => ({ point, variance: sensitivity * after.posteriorVarianceAt(point) }));
    points.push(scored.reduce((best, other) => (other.variance > best.variance ? other : best)).point);
  }
  return points.slice(data.points.length);
}
