/**
 * A wall that lies on the faces of the grid can be an exact mirror, through which nothing leaks. A point behind one of
 * its corners then needs another image for the sweep along each axis.
 */
import { denseStrides, dot, isSame, times } from '../arrays.js';
import type { Grid } from '../mesh/grid.js';
import { BoxTree } from './box-tree.js';
import type { Mask } from './inside.js';
import { distance, nearestPointOf, polygonOf } from './polygons.js';
import type { WallPoint } from './probes.js';
import type { Facet } from './vectors.js';

export interface WalledBody {
  /** The axes along which it repeats. */
  readonly periodic: readonly boolean[];
  isFluid(index: readonly number[]): boolean;
  /** Whether the face from a point to the next along an axis lies in the wall. */
  isFlush(index: readonly number[], axis: number): boolean;
}

/** Probes that are nearer than this part of a cell coincide. */
const SAME_PLACE = 1e-6;
/** A facet that is this near lies in a face. An STL file has only single precision. */
const IN_FACE = 1e-3;

export function facetedBody(wall: readonly Facet[], grid: Grid, mask: Mask): WalledBody {
  const [tree, strides] = [new BoxTree(wall, 0), denseStrides(grid.size)];
  return {
    periodic: [],
    isFluid: (index) => mask.at(dot(strides, grid.imageOf(index, []))) === 1,
    isFlush(index, axis) {
      const centre = grid.position(index).with(axis, grid.face(axis, index[axis] + 1));
      const slack = IN_FACE * grid.spacing(axis, index[axis]);
      return tree
        .near(centre.map((x) => [x - slack, x + slack]))
        .some(
          (i) =>
            Math.abs(wall[i].normal[axis]) > 1 - SAME_PLACE &&
            distance(nearestPointOf(polygonOf(wall[i]), centre), centre) < slack,
        );
    },
  };
}

/** A point of the body as the mirror image in the nearest such wall along an axis, if a stencil reaches it from there. */
function imageAlong(
  body: WalledBody,
  grid: Grid,
  index: readonly number[],
  axis: number,
): WallPoint | undefined {
  const isFluid = (i: number): boolean =>
    (body.periodic[axis] || (i >= 0 && i < grid.size[axis])) && body.isFluid(index.with(axis, i));
  const offset = times(grid.ghost, (k) => [-k - 1, k + 1])
    .flat()
    .find((by) => isFluid(index[axis] + by));
  if (offset === undefined) return undefined;
  const [side, first] = [Math.sign(offset), index[axis] + offset];
  const image = grid.imageOf(index.with(axis, first + offset - side), body.periodic)[axis];
  if (!isFluid(first + offset - side) || !body.isFlush(index.with(axis, Math.min(first, first - side)), axis))
    return undefined;
  const zeros = index.map(() => 0);
  return {
    index,
    probe: { corner: index.with(axis, image), fraction: zeros },
    ratio: 1,
    normal: zeros.with(axis, side),
  };
}

const placeOf = ({ probe }: WallPoint): number[] =>
  probe.corner.map((i, axis) => Math.round((i + probe.fraction[axis]) / SAME_PLACE));

/** For each axis, how to set the points whose image depends on the axis. */
export function cornerPoints(body: WalledBody, grid: Grid, points: readonly WallPoint[]): WallPoint[][] {
  const images = points
    .map((point) => [point, ...grid.axes.map((axis) => imageAlong(body, grid, point.index, axis) ?? point)])
    .filter(([point, ...others]) => others.some((other) => !isSame(placeOf(other), placeOf(point))));
  /** A sweep also reads a point's copy beyond a periodic side. */
  const withCopies = (point: WallPoint, axis: number): WallPoint[] =>
    (body.periodic[axis] ? [-1, 0, 1] : [0])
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
