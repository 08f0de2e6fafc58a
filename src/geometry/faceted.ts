/** A body that is made of facets, on a grid. */
import { cached } from '../arrays.js';
import { Fault, type Notify } from '../errors.js';
import type { Grid } from '../mesh/grid.js';
import type { Body } from '../spec/data.js';
import { type ImmersedBody, type Mask, maskOf, type WallGeometry } from './body.js';
import { BoxTree } from './box-tree.js';
import { facetFinder, nearestPointFinder } from './nearest.js';
import { clipped, distance, nearestPointOf, polygonOf, sideFacetsOf } from './polygons.js';
import { Solid } from './solid.js';
import { surfaceOf } from './surface.js';
import { type Bounds, boundsOf, describePoint } from './vectors.js';
import { wallOf } from './wall.js';

/** A facet lies in a face if it is within this part of a cell, and its normal this near to the axis. STL has only single precision. */
const [IN_FACE, ALIGNED] = [1e-3, 1e-6];

/** The places between points where a row may pass into or out of the body, in order. */
function breaksOf(solid: Solid, grid: Grid, y: number, z: number): number[] {
  const breaks = new Set<number>();
  for (const i of solid.tree.near([solid.bounds[0], [y, y], [z, z]])) {
    const polygon = solid.polygons[i];
    const [low, high] = boundsOf(polygon.corners)[0];
    const back = { corners: polygon.corners, normal: polygon.normal.map((part) => -part) };
    const [from, to] = [low - solid.slack, high + solid.slack].map((x) => [x, y, z]);
    const touching = clipped([from, to], [...sideFacetsOf(polygon), polygon, back], -solid.slack);
    if (!touching) continue;
    const [first, count] = grid.between(0, touching[0][0], touching[1][0]);
    for (let point = first; point <= first + count; point++) breaks.add(point);
  }
  return [...breaks].sort((a, b) => a - b);
}

/** The mask of each row along the first axis that meets the body. One point decides for all that no facet parts it from. */
function solidRows(solid: Solid, grid: Grid): Map<number, Uint8Array> {
  const rows = new Map<number, Uint8Array>();
  const [, [j0, across], [k0, up]] = solid.bounds.map(([low, high], axis) => grid.between(axis, low, high));
  for (let k = k0; k < k0 + up; k++) {
    for (let j = j0; j < j0 + across; j++) {
      const breaks = breaksOf(solid, grid, grid.x(1, j), grid.x(2, k));
      const row = (): Uint8Array =>
        cached(rows, j + grid.size[1] * k, () => new Uint8Array(grid.size[0]).fill(1));
      for (const [i, first] of breaks.slice(0, -1).entries())
        if (solid.covers(grid.position([first, j, k]))) row().fill(0, first, breaks[i + 1]);
    }
  }
  return rows;
}

export function fluidMask(solid: Solid, grid: Grid): Mask {
  const [[length], rows] = [grid.size, solidRows(solid, grid)];
  const at = (point: number): number => rows.get(Math.floor(point / length))?.[point % length] ?? 1;
  return maskOf(grid, at, function* () {
    for (const [row, flags] of rows)
      for (let i = 0; i < length; i++) if (flags[i] === 0) yield row * length + i;
  });
}

const describeBounds = (bounds: Bounds): string =>
  [0, 1].map((end) => describePoint(bounds.map((range) => range[end]))).join(' to ');

/** What is wrong with a body that leaves the grid without a wall. */
function misplacement({ bounds }: Solid, mask: Mask, grid: Grid): string | undefined {
  let covered = 0;
  for (const point of mask.solidPoints()) if (point > covered++) return undefined;
  if (covered > 0 && covered < grid.points) return undefined;
  const problem = `the body covers ${covered ? 'every' : 'no'} grid point, so the flow has no wall.`;
  const extent: Bounds = grid.coordinates.map((x) => [x[0], x[x.length - 1]]);
  const spans = `The body spans ${describeBounds(bounds)}, and the grid ${describeBounds(extent)}.`;
  return `${problem} ${spans} Check its units and its place, and that the grid is fine enough.`;
}

/** HyPar's wall keeps the stored normals, has its own choice of mirrors and probes, and may miss the grid. */
export function facetedBody(given: Body, grid: Grid, asHyPar: boolean, warn: Notify): ImmersedBody {
  const surface = surfaceOf(given, { keepsNormals: asHyPar, warn });
  const solid = new Solid(surface);
  const mask = fluidMask(solid, grid);
  const problem = misplacement(solid, mask, grid);
  if (problem && !asHyPar) throw new Fault(problem);
  if (problem) warn(problem);

  function wall(): WallGeometry {
    const wetted = wallOf(solid);
    const tree = new BoxTree(wetted, 0);
    return {
      mask,
      periodic: [],
      wetted,
      mirrorOf: (asHyPar ? facetFinder : nearestPointFinder)(wetted, tree, grid),
      probes: asHyPar ? 'hypar' : 'nearest',
      isFlush(index, axis) {
        const centre = grid.position(index).with(axis, grid.face(axis, index[axis] + 1));
        const slack = IN_FACE * grid.spacing(axis, index[axis]);
        return tree
          .near(centre.map((x) => [x - slack, x + slack]))
          .filter((i) => Math.abs(wetted[i].normal[axis]) > 1 - ALIGNED)
          .some((i) => distance(nearestPointOf(polygonOf(wetted[i]), centre), centre) < slack);
      },
    };
  }
  return { mask, periodic: [], surface, wall };
}
