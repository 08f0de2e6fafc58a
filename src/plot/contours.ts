/** Contours of a plane, and the outline of its body, in the coordinates of any rectilinear grid. */

import { bisectLeft, bisectRight, pairs, range } from 'd3-array';
import { contours } from 'd3-contour';
import { sum, times } from '../arrays.js';
import type { Point } from '../geometry/vectors.js';
import { extentOf } from './axes.js';
import { stretchesOf } from './marks.js';
import type { Interval } from './scale.js';
import type { Section } from './section.js';

export type Plane = Pick<Section, 'axes' | 'values' | 'wall'>;

const NEIGHBOURS = times(9, (k) => [(k % 3) - 1, Math.floor(k / 3) - 1]);

/** The plane on some of its points along each axis. */
function picked({ axes, values, wall }: Plane, indices: readonly number[][]): Plane {
  const [columns, rows] = indices;
  const pick = (all: Float64Array): Float64Array =>
    new Float64Array(columns.length * rows.length).map(
      (_, i) => all[columns[i % columns.length] + axes[0].x.length * rows[Math.floor(i / columns.length)]],
    );
  return {
    axes: axes.map(({ name, x }, a) => ({ name, x: Float64Array.from(indices[a], (i) => x[i]) })),
    values: pick(values),
    wall: wall && pick(wall),
  };
}

/** The points within a window, and two more on each side. */
export function cropped(plane: Plane, window: readonly Interval[]): Plane {
  const indices = plane.axes.map(({ x }, a) =>
    range(Math.max(0, bisectLeft(x, window[a][0]) - 2), Math.min(bisectRight(x, window[a][1]) + 2, x.length)),
  );
  return picked(plane, indices);
}

/** Gives a body's outermost points the mean of the fluid beside them. The wall cuts their cells, so a part of each is seen. */
export function extended(plane: Plane): Plane {
  const { axes, values, wall } = plane;
  if (!wall) return plane;
  const [width, height] = axes.map(({ x }) => x.length);
  const isSolid = (point: number): boolean => Number.isNaN(values[point]) && wall[point] <= 0;
  const filled = values.map((value, point) => {
    if (!isSolid(point)) return value;
    const near = NEIGHBOURS.map(([i, j]) => [(point % width) + i, Math.floor(point / width) + j])
      .filter(([i, j]) => i >= 0 && i < width && j >= 0 && j < height && !isSolid(i + j * width))
      .map(([i, j]) => values[i + j * width]);
    return sum(near) / near.length;
  });
  return { axes, wall, values: filled };
}

/** The closed rings about the values that reach a level, in indices of the grid. Along its edges they pass outside it. */
function ringsOf({ axes, values }: Plane, level: number): Point[][] {
  const tracer = contours().size([axes[0].x.length, axes[1].x.length]);
  const { coordinates } = tracer.contour(values as unknown as number[], level);
  return coordinates.flat().map((ring) => ring.map(([i, j]) => [i - 0.5, j - 0.5]));
}

/** A contour's points lie on grid lines, so this is exact however the grid is stretched. */
function coordinatesOf({ axes }: Plane, point: Point): Point {
  return axes.map(({ x }, a) => {
    const low = Math.max(0, Math.min(Math.floor(point[a]), x.length - 2));
    return x[low] + (point[a] - low) * (x[low + 1] - x[low]);
  });
}

/** The lines on which a plane has a value. They end at the last points of the grid, and at cells without four values. */
export function contourLines(plane: Plane, level: number): Point[][] {
  const [width, height] = plane.axes.map(({ x }) => x.length);
  function isKnown(from: Point, to: Point): boolean {
    const isInside = [from, to].every(([i, j]) => i >= 0 && i <= width - 1 && j >= 0 && j <= height - 1);
    const [i, j] = [width, height].map((count, a) => Math.min(Math.floor((from[a] + to[a]) / 2), count - 2));
    return (
      isInside && [0, 1, width, width + 1].every((k) => Number.isFinite(plane.values[i + j * width + k]))
    );
  }
  return ringsOf(plane, level).flatMap((ring) =>
    stretchesOf(pairs(ring), ([from, to]) => isKnown(from, to)).map((edges) =>
      [edges[0][0], ...edges.map(([, to]) => to)].map((point) => coordinatesOf(plane, point)),
    ),
  );
}

/** The rings about the body. One that meets the edge of the domain goes on beyond it. */
export function bodyRings({ axes, wall }: Plane): Point[][] {
  if (!wall?.some((distance) => distance <= 0)) return [];
  const indices = axes.map(({ x }) => [0, ...x.keys(), x.length - 1]);
  const padded = {
    axes: axes.map(({ name, x }) => ({ name, x: Float64Array.from([extentOf(x)[0], ...x, extentOf(x)[1]]) })),
    values: picked({ axes, values: wall }, indices).values.map((distance) => -distance),
  };
  return ringsOf(padded, 0).map((ring) => ring.map((point) => coordinatesOf(padded, point)));
}
