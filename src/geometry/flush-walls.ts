/**
 * A wall that lies on the faces of the grid can be an exact mirror, through which nothing leaks. A point behind one of
 * its corners then needs another image for the sweep along each axis.
 */
import { isSame, times } from '../arrays.js';
import type { Grid } from '../mesh/grid.js';
import { fluidTest, type WallGeometry } from './body.js';
import type { WallPoint } from './probes.js';

/** Probes that are nearer than this part of a cell coincide. */
const SAME_PLACE = 1e-6;

/** A point of the body as the mirror image in the nearest such wall along an axis, if a stencil reaches it from there. */
function imageAlong(
  wall: WallGeometry,
  grid: Grid,
  index: readonly number[],
  axis: number,
): WallPoint | undefined {
  const inFluid = fluidTest(wall, grid);
  const isFluid = (i: number): boolean =>
    (wall.periodic[axis] || (i >= 0 && i < grid.size[axis])) && inFluid(index.with(axis, i));
  const offset = times(grid.ghost, (k) => [-k - 1, k + 1])
    .flat()
    .find((by) => isFluid(index[axis] + by));
  if (offset === undefined) return undefined;
  const [side, first] = [Math.sign(offset), index[axis] + offset];
  const image = grid.imageOf(index.with(axis, first + offset - side), wall.periodic)[axis];
  if (!isFluid(first + offset - side) || !wall.isFlush(index.with(axis, Math.min(first, first - side)), axis))
    return undefined;
  const zeros = index.map(() => 0);
  const probe = { corner: index.with(axis, image), fraction: zeros };
  return { index, probe, ratio: 1, normal: zeros.with(axis, side) };
}

const placeOf = ({ probe }: WallPoint): number[] =>
  probe.corner.map((i, axis) => Math.round((i + probe.fraction[axis]) / SAME_PLACE));

/** For each axis, how to set the points whose image depends on the axis. */
export function cornerPoints(wall: WallGeometry, grid: Grid, points: readonly WallPoint[]): WallPoint[][] {
  const images = points
    .map((point) => [point, ...grid.axes.map((axis) => imageAlong(wall, grid, point.index, axis) ?? point)])
    .filter(([point, ...others]) => others.some((other) => !isSame(placeOf(other), placeOf(point))));
  /** A sweep also reads a point's copy beyond a periodic side. */
  const withCopies = (point: WallPoint, axis: number): WallPoint[] =>
    (wall.periodic[axis] ? [-1, 0, 1] : [0])
      .map((lap) => point.index[axis] + lap * grid.size[axis])
      .filter((i) => i >= -grid.ghost && i < grid.size[axis] + grid.ghost)
      .map((i) => ({ ...point, index: point.index.with(axis, i) }));
  return grid.axes.map((axis) =>
    grid.axes.reduce(
      (some, other) => some.flatMap((point) => withCopies(point, other)),
      images.map((all) => all[1 + axis]),
    ),
  );
}
