/** Bodies that reach a periodic side. */

import { forEachIndex } from '../arrays.js';
import { Fault } from '../errors.js';
import type { Grid } from '../mesh/grid.js';
import type { Shape } from '../spec/data.js';
import { endsAlong, lapOf, leastSpacing } from './body.js';
import type { Distance } from './shapes.js';
import type { Surface } from './surface.js';
import { boundsOf, describePoint, type Point } from './vectors.js';

/** A wall may be this many cells out of line across a periodic side. It is looked at this part of that within the sides. */
const [MISMATCH, INSIDE] = [0.5, 1e-3];

/** Whether a shape has ends along an axis, as far as is known. */
function isBounded(shape: Shape, axis: number): boolean {
  if ('box' in shape) return shape.box[axis].every(Number.isFinite);
  return 'sphere' in shape || (!('distance' in shape) && axis < 2);
}

/** Where a shape is well inside on one side, and well outside on the other. */
function mismatchOf(distance: Distance, grid: Grid, axis: number): readonly number[] | undefined {
  let found: readonly number[] | undefined;
  forEachIndex(grid.size.with(axis, 1), (index) => {
    const slack = MISMATCH * leastSpacing(grid, index);
    const ends = endsAlong(grid, axis).map((x, high) =>
      grid.position(index).with(axis, x + (high ? -1 : 1) * INSIDE * slack),
    );
    const [inner, outer] = ends.map(distance).sort((a, b) => a - b);
    if (inner < 0 && outer > slack) found ??= ends[0];
  });
  return found;
}

/** What leaves by one periodic side comes in by the other. A shape that fits on both sides already stays as it is. */
export function repeated(shape: Shape, own: Distance, grid: Grid, periodic: readonly boolean[]): Distance {
  return grid.axes.reduce((distance, axis) => {
    if (!periodic[axis]) return distance;
    const ends = endsAlong(grid, axis);
    const shifted = (point: Point, by: number): number => distance(point.with(axis, point[axis] + by));
    const mismatch = mismatchOf(distance, grid, axis);
    if (!mismatch) return (point) => shifted(point, -lapOf(point[axis], ends));
    if (isBounded(shape, axis))
      return (point) => Math.min(...[-1, 0, 1].map((lap) => shifted(point, lap * (ends[1] - ends[0]))));
    throw new Fault(
      `is not the same on the two periodic sides of axis ${'xyz'[axis]}, near ${describePoint(mismatch)}. Make it periodic, or move it away from them.`,
    );
  }, own);
}

/** A periodic axis on which facets cover points of one end of the grid, and are clear of the other. */
export function oneSidedAxis(surface: Surface, grid: Grid, periodic: readonly boolean[]): number | undefined {
  const bounds = boundsOf(surface.flatMap(({ corners }) => corners));
  const isOnGrid = bounds.every(([low, high], axis) => grid.between(axis, low, high)[1] > 0);
  return grid.axes.find(
    (axis) =>
      periodic[axis] &&
      isOnGrid &&
      bounds[axis][0] < grid.x(axis, 0) !== bounds[axis][1] > grid.x(axis, grid.size[axis] - 1),
  );
}
