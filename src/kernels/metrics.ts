/** What kernels know of the sizes of cells. */
import { shellAt } from '../mesh/symmetry.js';
import type { SpaceValue } from '../physics/model.js';
import type { Setup } from '../setup/setup.js';

/** An axis whose spacing varies by less than this part is even, but for rounding. */
const EVEN = 1e-7;

/** Nothing leaks through a wall or a periodic face only if the ghost points are spaced like their images. HyPar's are not. */
export function metricsOf({ grid, periodic, quirks }: Setup, axis: number): SpaceValue {
  const isImaged = !quirks.extendedMetrics && grid.isStretched(axis, EVEN);
  return {
    axes: [axis],
    at({ [axis]: i }) {
      const [spacing, gap] = isImaged
        ? grid.imagedMetrics(axis, i, periodic[axis])
        : [grid.spacing(axis, i), grid.x(axis, i + 1) - grid.x(axis, i)];
      return [grid.x(axis, i), spacing, 1 / spacing, 1 / gap];
    },
  };
}

export function radialMetricsOf({ grid, symmetry }: Setup): SpaceValue | undefined {
  if (!symmetry) return undefined;
  return {
    axes: [0],
    at([i]) {
      const { weights, volume } = shellAt(grid, symmetry, i);
      return [...weights, (weights[0] + weights[1]) / 2, volume];
    },
  };
}
