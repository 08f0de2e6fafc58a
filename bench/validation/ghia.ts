/** The lid-driven cavity at a Reynolds number of 100. */
import type { Solution } from '../../dist/index.js';

/** Table I of Ghia, Ghia and Shin (1982): the height, and the velocity there on the vertical centre line. */
const GHIA = [
  [0.0547, -0.03717],
  [0.0625, -0.04192],
  [0.0703, -0.04775],
  [0.1016, -0.06434],
  [0.1719, -0.1015],
  [0.2813, -0.15662],
  [0.4531, -0.2109],
  [0.5, -0.20581],
  [0.6172, -0.13641],
  [0.7344, 0.00332],
  [0.8516, 0.23151],
  [0.9531, 0.68717],
  [0.9609, 0.73722],
  [0.9688, 0.78871],
  [0.9766, 0.84123],
];

/** The largest difference from the table, over the speed of the lid. The grid is a square of an even number of cells. */
export function distanceFromGhia({ grid, values, nvars }: Solution, lid: number): number {
  const cells = grid[0].length;
  const speedAt = (point: number): number => values[nvars * point + 1] / values[nvars * point] / lid;
  const onCentre = (row: number): number =>
    (speedAt((row + 0.5) * cells - 1) + speedAt((row + 0.5) * cells)) / 2;
  const differences = GHIA.map(([y, speed]) => {
    const [row, rest] = [Math.floor(y * cells - 0.5), (y * cells - 0.5) % 1];
    return Math.abs((1 - rest) * onCentre(row) + rest * onCentre(row + 1) - speed);
  });
  return Math.max(...differences);
}
