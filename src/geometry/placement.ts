/** Checks that a body and a grid are in the same place and units. */

import { Fault, type Warn } from '../input/options.js';
import type { Grid } from '../mesh/grid.js';
import type { Body } from '../spec/data.js';
import { solidRuns } from './inside.js';
import { type Solid, solidOf } from './solid.js';
import { type Surface, surfaceOf } from './surface.js';
import { type Bounds, describePoint } from './vectors.js';

const describeBounds = (bounds: Bounds): string =>
  [0, 1].map((end) => describePoint(bounds.map((range) => range[end]))).join(' to ');

/** Stops at the first points that show both solid and fluid. */
function coverageOf(solid: Solid, grid: Grid): 'no' | 'some' | 'every' {
  let covered = 0;
  for (const { row, first, count } of solidRuns(solid, grid)) {
    if (row * grid.size[0] + first > covered) return 'some';
    covered += count;
  }
  if (covered === 0) return 'no';
  return covered < grid.points ? 'some' : 'every';
}

/** A body's surface. One that leaves the grid without a wall is refused, unless HyPar is matched, which runs it. */
export function placedSurface(body: Body, grid: Grid, matchHyPar: boolean, warn: Warn): Surface {
  const surface = surfaceOf(body, { keepsNormals: matchHyPar, warn: (problem) => warn('body', problem) });
  const solid = solidOf(surface);
  const coverage = coverageOf(solid, grid);
  if (coverage !== 'some') {
    const extent: Bounds = grid.coordinates.map((x) => [x[0], x[x.length - 1]]);
    const problem = `the body covers ${coverage} grid point, so the flow has no wall.`;
    const spans = `The body spans ${describeBounds(solid.bounds)}, and the grid ${describeBounds(extent)}.`;
    const message = `${problem} ${spans} Check its units and its place, and that the grid is fine enough.`;
    if (!matchHyPar) throw new Fault(message);
    warn('body', message);
  }
  return surface;
}
