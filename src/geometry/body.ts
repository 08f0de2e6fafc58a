/** A body on a grid, whether it is made of shapes or of facets. */
import { denseStrides, dot } from '../arrays.js';
import type { Grid } from '../mesh/grid.js';
import { fromRuns, type LazyArray } from '../mesh/grid-array.js';
import type { Facet, Point } from './vectors.js';

/** HyPar's `iblank`: 0 in the body and on its surface, and 1 elsewhere. */
export interface Mask extends LazyArray {
  at(point: number): number;
  /** The numbers of the points where it is 0, in order. */
  solidPoints(): Iterable<number>;
}

/** Gives the plane that a grid point is mirrored in. */
export type MirrorFinder = (index: readonly number[]) => Facet | undefined;

export interface ImmersedBody {
  readonly mask: Mask;
  /** The axes along which it repeats. */
  readonly periodic: readonly boolean[];
  /** Only facets have a closed surface. */
  readonly surface?: readonly Facet[];
  /** Only shapes have a signed distance, at the grid's points and anywhere. */
  readonly distances?: Float64Array;
  readonly distanceAt?: (point: Point) => number;
  /** It takes long to find for facets, and only kernels need it. */
  wall(): WallGeometry;
}

/** Where a body meets the fluid. */
export interface WallGeometry extends Pick<ImmersedBody, 'mask' | 'periodic'> {
  /** The parts of the surface that the fluid touches. */
  readonly wetted?: readonly Facet[];
  readonly mirrorOf: MirrorFinder;
  /** With `images`, a probe is the point's mirror image where it can be, and diagonal stencils count too. */
  readonly probes: 'hypar' | 'nearest' | 'images';
  /** Whether the face from a point to the next along an axis lies in the wall. */
  isFlush(index: readonly number[], axis: number): boolean;
}

export const maskOf = (grid: Grid, at: Mask['at'], solidPoints: Mask['solidPoints']): Mask => ({
  ...fromRuns(grid.size, 1, (target, first) => target.set(target.map((_, i) => at(first + i)))),
  at,
  solidPoints,
});

/** Tells whether a point is in the fluid. A ghost point is whatever its image within the grid is. */
export function fluidTest(
  { mask, periodic }: Pick<WallGeometry, 'mask' | 'periodic'>,
  grid: Grid,
): (index: readonly number[]) => boolean {
  const strides = denseStrides(grid.size);
  return (index) => mask.at(dot(strides, grid.imageOf(index, periodic))) === 1;
}

export const leastSpacing = (grid: Grid, index: readonly number[]): number =>
  Math.min(...index.map((i, axis) => grid.spacing(axis, i)));

/** Where the domain begins and ends along an axis. */
export const endsAlong = (grid: Grid, axis: number): number[] =>
  [0, grid.size[axis]].map((i) => grid.face(axis, i));

/** How far a coordinate lies from its periodic image between two ends. */
export const lapOf = (x: number, [low, high]: readonly number[]): number =>
  (high - low) * Math.floor((x - low) / (high - low));
