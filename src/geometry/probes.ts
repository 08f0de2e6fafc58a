/** Image points: the places in the fluid that the wall of a body, and its surface data, take their values from. */

import { sum, times, unravel } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import type { Grid } from '../mesh/grid.js';
import { endsAlong, fluidTest, lapOf, type WallGeometry } from './body.js';
import { depthBehind, distance } from './polygons.js';
import { boundsOf, centreOf, type Facet, moved, type Point, TOLERANCE } from './vectors.js';

/** A point, as the lowest corner of its grid cell and its place in that cell. */
export interface Probe {
  readonly corner: readonly number[];
  readonly fraction: readonly number[];
}

export interface WallPoint {
  readonly index: readonly number[];
  readonly probe: Probe;
  /** Its distance from the wall over the probe's. */
  readonly ratio: number;
  readonly normal: Point;
}

export interface FacetProbes {
  readonly facet: Facet;
  readonly wall: Probe;
  readonly near: Probe;
  /** A gradient is this vector times the change from `wall` to `near`. */
  readonly slope: Point;
}

/** The offsets from `first` to `last` along each axis. */
export const offsetsIn = (ndims: number, first: number, last: number): number[][] =>
  times((last - first + 1) ** ndims, (k) =>
    unravel(k, Array(ndims).fill(last - first + 1)).map((i) => first + i),
  );

export const cellCorners = (ndims: number): number[][] => offsetsIn(ndims, 0, 1);

const MOST_STEPS = 500;
/** A mirror image that has solid next to it moves on by this part of the spacing. An image this near to a grid line is on it. */
const [SHORT_STRIDE, ON_LINE] = [0.125, 1e-6];

/** An image moves on by at most this many cells. Among equally near points, the point most in front of the wall wins, by this part of a cell. */
const [FARTHEST, TIE] = [3, 0.1];

function probeAt(grid: Grid, point: Point, corner: readonly number[]): Probe {
  const fraction = corner.map(
    (i, axis) => (point[axis] - grid.x(axis, i)) / (grid.x(axis, i + 1) - grid.x(axis, i)),
  );
  return { corner, fraction };
}

/** The cell that holds a coordinate. A coordinate on a grid line gets the cell on the side of the point `from`. */
function cellFrom(grid: Grid, axis: number, from: number, x: number): number {
  let cell = from - 1;
  while (grid.x(axis, cell + 1) < x && cell < grid.size[axis] + grid.ghost - 2) cell++;
  while (grid.x(axis, cell) > x && cell > -grid.ghost) cell--;
  return cell;
}

interface PointInCell {
  readonly point: Point;
  readonly corner: readonly number[];
}

/** The places nearest to a given place, in its cell and in each cell around it, within a distance. The nearest is first. */
function placesAround(grid: Grid, { point, corner }: PointInCell, reach: number): PointInCell[] {
  return offsetsIn(grid.ndims, -1, 1)
    .map((offset) => moved(corner, 1, offset))
    .filter((cell) => cell.every((i, axis) => i >= -grid.ghost && i <= grid.size[axis] + grid.ghost - 2))
    .map((cell) => ({
      corner: cell,
      point: cell.map((i, axis) => Math.max(grid.x(axis, i), Math.min(point[axis], grid.x(axis, i + 1)))),
    }))
    .filter((place) => distance(place.point, point) <= reach)
    .sort((a, b) => distance(a.point, point) - distance(b.point, point));
}

/**
 * The points in the body that the fluid's stencils reach. Each probe is the first along the normal with fluid all round.
 * At an inner edge, the normal runs along the other wall. HyPar follows it to that wall's end. Otherwise a probe that
 * is a cell clear of its own wall may step aside.
 */
export function wallPoints(wall: WallGeometry, grid: Grid): WallPoint[] {
  const [{ mask, mirrorOf, probes, periodic }, isFluid] = [wall, fluidTest(wall, grid)];
  const takesImages = probes === 'images';
  const reached = offsetsIn(grid.ndims, -grid.ghost, grid.ghost).filter(
    (offset) => offset.filter(Boolean).length <= (takesImages ? 2 : 1),
  );
  const corners = cellCorners(grid.ndims);
  const isClear = ({ corner }: PointInCell): boolean =>
    corners.every((offset) => isFluid(moved(corner, 1, offset)));

  /** In a crevice, the normal finds no room for a probe. The nearest point of the fluid then serves as the probe. */
  function besideFluid(index: readonly number[], { normal }: Facet): WallPoint {
    const [corner] = reached
      .map((offset) => moved(index, 1, offset))
      .filter(isFluid)
      .sort((a, b) => distance(a, moved(index, TIE, normal)) - distance(b, moved(index, TIE, normal)));
    const probe = { corner: grid.imageOf(corner, periodic), fraction: index.map(() => 0) };
    return { index, probe, ratio: 1, normal };
  }

  function wallPoint(index: readonly number[]): WallPoint {
    const facet = mirrorOf(index);
    const point = grid.position(index);
    const spacings = index.map((i, axis) => grid.spacing(axis, i));
    const [spacing, diagonal] = [Math.min(...spacings), Math.hypot(...spacings)];
    const [stride, slack] = takesImages ? [SHORT_STRIDE * spacing, ON_LINE] : [spacing, TOLERANCE];
    let tip = facet && moved(point, (takesImages ? 2 : 1) * depthBehind(facet, point), facet.normal);
    for (let step = 0; facet && tip && step < MOST_STEPS; step++, tip = moved(tip, stride, facet.normal)) {
      const height = Math.abs(depthBehind(facet, tip));
      if (takesImages ? height < slack * spacing : step === 0 || height < TOLERANCE) continue;
      const laps = tip.map((x, axis) => (periodic[axis] ? lapOf(x, endsAlong(grid, axis)) : 0));
      const at = tip.map((x, axis) => x - laps[axis]);
      const isLost =
        at.some(
          (x, axis) => x < grid.x(axis, -grid.ghost) || x > grid.x(axis, grid.size[axis] + grid.ghost - 1),
        ) || height > Math.abs(depthBehind(facet, point)) + FARTHEST * diagonal;
      if (takesImages && isLost) return besideFluid(index, facet);
      const own: PointInCell = {
        point: at,
        corner: at.map((x, axis) => cellFrom(grid, axis, index[axis], x)),
      };
      const aside = height > diagonal ? height / 2 : slack * spacing;
      let place = isClear(own) ? own : undefined;
      if (probes !== 'hypar') place ??= placesAround(grid, own, aside).find(isClear);
      if (!place) continue;
      const ratio = Math.abs(depthBehind(facet, point) / depthBehind(facet, moved(place.point, 1, laps)));
      return { index, probe: probeAt(grid, place.point, place.corner), ratio, normal: facet.normal };
    }
    const problem = `the immersed body has no fluid in front of its wall at ${grid.describe(index)}.`;
    throw new ShocklineError(`${problem} Refine the grid, or keep the body away from its faces.`);
  }

  const found: WallPoint[] = [];
  for (const point of mask.solidPoints()) {
    const index = unravel(point, grid.size);
    if (reached.some((offset) => isFluid(moved(index, 1, offset)))) found.push(wallPoint(index));
  }
  return found;
}

/**
 * The probes of each facet whose centre is on the grid. Along an axis where the body goes right through the grid,
 * the flow counts as two-dimensional. HyPar's second probe lies along a diagonal, not along the normal.
 */
export function facetProbes(surface: readonly Facet[], grid: Grid, alongDiagonal: boolean): FacetProbes[] {
  const last = grid.size.map((count) => count - 1);
  const flat = boundsOf(surface.flatMap(({ corners }) => corners)).findIndex(
    ([low, high], axis) => low < grid.x(axis, 0) && high > grid.x(axis, last[axis]),
  );
  const edges = grid.axes.map((axis) => endsAlong(grid, axis));

  function probe(given: Point): Probe {
    const point = given.map((x, axis) => (axis === flat ? sum(edges[axis]) / 2 : x));
    const cellOf = (x: number, axis: number): number =>
      Math.max(0, Math.min(cellFrom(grid, axis, 0, x), last[axis] - 1));
    return probeAt(grid, point, point.map(cellOf));
  }

  return surface.flatMap((facet) => {
    const centre = centreOf(facet.corners);
    if (centre.some((x, axis) => axis !== flat && (x < edges[axis][0] || x > edges[axis][1]))) return [];
    const wall = probe(centre);
    const widths = wall.corner.map((i, axis) => grid.x(axis, i + 1) - grid.x(axis, i));
    const step = Math.min(...widths.filter((_, axis) => axis !== flat));
    const direction = alongDiagonal ? facet.normal.map((part) => (part < 0 ? -1 : 1)) : facet.normal;
    const near = probe(moved(centre, step, direction));
    return { facet, wall, near, slope: direction.map((part) => part / step) };
  });
}
