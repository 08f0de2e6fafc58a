/** Chooses the next runs where the model is least sure. */
import { GaussianProcess } from './gaussian-process.js';
import type { Model } from './model.js';
import { isSamePoint, lattice, type Point } from './parameters.js';

/** The candidates along each axis, by the number of parameters. */
const CANDIDATES = [501, 21, 9, 5, 4];

/** Each choice lowers the variance near it, by as much as a run there would, before the next is made. */
export function leastKnown(model: Model, count: number): Point[] {
  const { process, data } = model;
  const points = [...data.points];
  const candidates = lattice(
    data.parameters,
    CANDIDATES[points[0].length - 1] + Math.floor(points.length / 400),
  ).map((point) => ({
    point,
    sensitivity: model.varianceAt(point) / process.ignoranceAt(point) || 0,
  }));
  for (let choice = 0; choice < count; choice++) {
    const after = new GaussianProcess(
      points,
      points.map(() => []),
      process.kernel,
    );
    const scored = candidates
      .filter(({ point }) => !points.some((other) => isSamePoint(point, other)))
      .map(({ point, sensitivity }) => ({ point, variance: sensitivity * after.ignoranceAt(point) }));
    points.push(scored.reduce((best, other) => (other.variance > best.variance ? other : best)).point);
  }
  return points.slice(data.points.length);
}
