/** Contours of a plane, and the outline of its body, in the coordinates of any rectilinear grid. */
import { contours } from 'd3-contour';
import { times } from '../arrays.js';
import type { Point } from '../geometry/vectors.js';
import { extentOf } from './axes.js';
import { spanOf } from './ranges.js';
import type { Range } from './scale.js';
import type { Section } from './section.js';

export type Plane = Pick<Section, 'axes' | 'values' | 'wall'>;

const NEIGHBOURS = times(9, (k) => [(k % 3) - 1, Math.floor(k / 3) - 1]);

/** The plane on some of its points along each axis, which are given new coordinates. */
function picked({ axes, values, wall }: Plane, [columns, rows]: number[][], places: Float64Array[]): Plane {
  const pick = (all: Float64Array): Float64Array =>
    new Float64Array(columns.length * rows.length).map(
      (_, i) => all[columns[i % columns.length] + axes[0].x.length * rows[Math.floor(i / columns.length)]],
    );
  return {
    axes: axes.map(({ name }, a) => ({ name, x: places[a] })),
    values: pick(values),
    wall: wall && pick(wall),
  };
}

/** The part that a window needs. */
export function cropped(plane: Plane, window: readonly Range[]): Plane {
  const spans = plane.axes.map(({ x }, a) => spanOf(x, window[a], 2));
  const indices = spans.map(([first, end]) => times(end - first, (i) => first + i));
  return picked(
    plane,
    indices,
    plane.axes.map(({ x }, a) => x.subarray(...spans[a])),
  );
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
    return near.reduce((sum, own) => sum + own, 0) / near.length;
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
  const lines: Point[][] = [];
  for (const ring of ringsOf(plane, level)) {
    let line: Point[] | undefined;
    for (let k = 1; k < ring.length; k++) {
      if (!isKnown(ring[k - 1], ring[k])) line = undefined;
      else if (line) line.push(ring[k]);
      else {
        line = [ring[k - 1], ring[k]];
        lines.push(line);
      }
    }
  }
  return lines.map((line) => line.map((point) => coordinatesOf(plane, point)));
}

/** The rings about the body. One that meets the edge of the domain goes on beyond it. */
export function bodyRings({ axes, wall }: Plane): Point[][] {
  if (!wall?.some((distance) => distance <= 0)) return [];
  const indices = axes.map(({ x }) => [0, ...x.keys(), x.length - 1]);
  const places = axes.map(({ x }) => Float64Array.from([extentOf(x)[0], ...x, extentOf(x)[1]]));
  const padded = picked({ axes, values: wall.map((distance) => -distance) }, indices, places);
  return ringsOf(padded, 0).map((ring) => ring.map((point) => coordinatesOf(padded, point)));
}
