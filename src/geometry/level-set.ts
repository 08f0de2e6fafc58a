/** A body that is the union of some shapes, on a grid. */

import { dot, forEachIndex, unravel } from '../arrays.js';
import { blame, Fault, type Warn } from '../errors.js';
import type { Grid } from '../mesh/grid.js';
import type { Shape } from '../spec/data.js';
import {
  fluidTest,
  type ImmersedBody,
  leastSpacing,
  type Mask,
  type MirrorFinder,
  maskOf,
  type WallGeometry,
} from './body.js';
import { repeated } from './periodic.js';
import { depthBehind, distance, pointOn } from './polygons.js';
import { offsetsIn } from './probes.js';
import { type Distance, distanceOf } from './shapes.js';
import { type Facet, minus, moved, type Point, unit } from './vectors.js';

/** As parts of the spacing: a point this near to the wall is on it, and the step of a derivative. */
const [ON_WALL, NUDGE] = [1e-9, 1e-4];
/** At this part of the spacing before the wall, the distance must rise along the normal, to this cosine. */
const [CLEAR, ALIGNED] = [1e-2, 0.9];
const [NEWTON_STEPS, BISECTIONS] = [12, 45];

export class LevelSet implements ImmersedBody, WallGeometry {
  /** The signed distance at each point. */
  readonly distances: Float64Array;
  readonly mask: Mask;
  readonly distanceAt: Distance;
  readonly probes = 'images';
  private readonly isFluid: (index: readonly number[]) => boolean;

  constructor(
    shapes: readonly Shape[],
    private readonly grid: Grid,
    readonly periodic: readonly boolean[],
    warn: Warn,
  ) {
    const pathOf = (i: number): string => (shapes.length > 1 ? `body[${i}]` : 'body');
    const parts = shapes.map((shape, i) => {
      const notify = (problem: string): void => warn(pathOf(i), problem);
      return blame(pathOf(i), () => repeated(shape, distanceOf(shape, grid.ndims, notify), grid, periodic));
    });
    this.distanceAt = (point) => blame('body', () => Math.min(...parts.map((part) => part(point))));
    const distances = new Float64Array(grid.points).fill(Infinity);
    for (const [i, part] of parts.entries()) blame(pathOf(i), () => this.add(part, distances));
    const at = (point: number): number => Number(distances[point] > 0);
    this.distances = distances;
    this.mask = maskOf(grid, at, function* () {
      for (let point = 0; point < distances.length; point++) if (!at(point)) yield point;
    });
    this.isFluid = fluidTest(this, grid);
    blame('body', () => this.check((problem) => warn('body', problem)));
  }

  wall(): WallGeometry {
    return this;
  }

  /** The plane that touches the wall where that is nearest to a point of the body. */
  readonly mirrorOf: MirrorFinder = (index) => {
    const { grid } = this;
    const [point, spacing] = [grid.position(index), leastSpacing(grid, index)];
    let foot: Point = point;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [gap, gradient] = [this.distanceAt(foot), this.gradientAt(foot, spacing)];
      if (Math.abs(gap) > ON_WALL * spacing)
        foot = moved(foot, -gap / dot(gradient, gradient) || 0, gradient);
      if (!foot.every(Number.isFinite)) return this.nearestCrossing(index);
    }
    const normal = unit(
      distance(foot, point) > NUDGE * spacing ? minus(foot, point) : this.gradientAt(foot, spacing),
    );
    // The nearest face of a shape may be buried in another, or lie on a side of the domain.
    const front = moved(foot, NUDGE * spacing, normal);
    const isOnGrid = front.every(
      (x, axis) => this.periodic[axis] || (x > grid.face(axis, 0) && x < grid.face(axis, grid.size[axis])),
    );
    const isWall =
      isOnGrid && this.distanceAt(front) > 0 && Math.abs(this.distanceAt(foot)) < NUDGE * spacing;
    // Where two shapes abut, their corners are none of the body's.
    const faces = dot(normal, unit(this.gradientAt(moved(foot, CLEAR * spacing, normal), spacing))) > ALIGNED;
    return isWall && faces ? { corners: [foot], normal } : this.nearestCrossing(index);
  };

  isFlush(index: readonly number[], axis: number): boolean {
    const { grid } = this;
    const centre = grid.position(index).with(axis, grid.face(axis, index[axis] + 1));
    const spacing = leastSpacing(grid, index);
    const along = grid.axes
      .toSpliced(axis, 1)
      .flatMap((other) => [-1, 1].map((by) => centre.with(other, centre[other] + (by * spacing) / 4)));
    return along.every((point) => Math.abs(this.distanceAt(point)) < NUDGE * spacing);
  }

  private add(part: Distance, distances: Float64Array): void {
    let covers = false;
    forEachIndex(this.grid.size, (index, point) => {
      const gap = part(this.grid.position(index));
      const isOnWall = Math.abs(gap) < ON_WALL * leastSpacing(this.grid, index);
      distances[point] = Math.min(distances[point], isOnWall ? 0 : gap);
      covers ||= gap <= 0;
    });
    if (!covers)
      throw new Fault(
        'covers no grid point, so the flow would not feel it. Check its place and its size, and that the grid is fine enough.',
      );
  }

  private check(warn: (problem: string) => void): void {
    const { grid } = this;
    let [solid, thin] = [0, 0];
    for (const point of this.mask.solidPoints()) {
      const index = unravel(point, grid.size);
      solid++;
      if (index.some((i, axis) => [-1, 1].every((by) => this.isFluid(index.with(axis, i + by))))) thin++;
    }
    if (solid === grid.points)
      throw new Fault('covers every grid point. A distance must be negative only inside.');
    if (2 * thin > solid)
      warn('most of the body is only one point thick, so the flow passes through it. Refine the grid.');
  }

  private gradientAt(point: Point, spacing: number): Point {
    const step = NUDGE * spacing;
    const beside = (axis: number, by: number): number => this.distanceAt(point.with(axis, point[axis] + by));
    return point.map((_, axis) => (beside(axis, step) - beside(axis, -step)) / (2 * step));
  }

  /** The same from the nearest place where the wall crosses a line of the grid. */
  private nearestCrossing(index: readonly number[]): Facet | undefined {
    const { grid } = this;
    const [point, spacing] = [grid.position(index), leastSpacing(grid, index)];
    const isInside = (at: readonly number[]): boolean =>
      at.every((i, axis) => this.periodic[axis] || (i >= 0 && i < grid.size[axis]));
    const [crossing] = offsetsIn(grid.ndims, -grid.ghost, grid.ghost)
      .map((offset) => moved(index, 1, offset))
      .filter((from) => isInside(from) && !this.isFluid(from))
      .flatMap((from) =>
        grid.axes
          .flatMap((axis) => [-1, 1].map((by) => from.with(axis, from[axis] + by)))
          .filter((to) => isInside(to) && this.isFluid(to))
          .map((to) => this.crossingOn([grid.position(from), grid.position(to)], spacing)),
      )
      .sort((a, b) => distance(a.corners[0], point) - distance(b.corners[0], point));
    if (!crossing || depthBehind(crossing, point) >= -ON_WALL * spacing) return crossing;
    return { ...crossing, normal: unit(minus(crossing.corners[0], point)) };
  }

  private crossingOn(segment: [solid: Point, fluid: Point], spacing: number): Facet {
    let [inside, outside] = [0, 1];
    for (let i = 0; i < BISECTIONS; i++) {
      const middle = (inside + outside) / 2;
      if (this.distanceAt(pointOn(segment, middle)) > 0) outside = middle;
      else inside = middle;
    }
    const normal = unit(this.gradientAt(pointOn(segment, outside + 4 * NUDGE), spacing));
    return {
      corners: [pointOn(segment, outside)],
      normal: normal.every(Number.isFinite) ? normal : unit(minus(segment[1], segment[0])),
    };
  }
}
