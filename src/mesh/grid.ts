/** A Cartesian grid with its ghost points. Indices count from the first point inside. */
import { countWhile, product, unravel } from '../arrays.js';

export const MAX_DIMENSIONS = 4;

/** A grid point, by its number along each axis. */
export type Index = readonly number[];

/** A box of grid points. */
export interface Box {
  readonly start: readonly number[];
  readonly size: readonly number[];
}

export class Grid {
  readonly coordinates: readonly Float64Array[];
  readonly size: readonly number[];
  readonly ndims: number;
  readonly points: number;
  readonly axes: readonly number[];
  readonly interior: Box;
  /** For each axis, the distance within which a coordinate counts as a point's. */
  private readonly slack: readonly number[];

  constructor(
    coordinates: readonly ArrayLike<number>[],
    readonly ghost: number,
  ) {
    this.coordinates = coordinates.map((x) => Float64Array.from(x));
    this.size = coordinates.map((x) => x.length);
    this.ndims = coordinates.length;
    this.points = product(this.size);
    this.axes = coordinates.map((_, axis) => axis);
    this.interior = boxOf(this.size);
    this.slack = this.coordinates.map(
      (x) => 1e-10 * x.reduce((least, value, i) => (i ? Math.min(least, value - x[i - 1]) : least), Infinity),
    );
  }

  /** Ghost points continue the spacing at the edge. */
  x(axis: number, index: number): number {
    const x = this.coordinates[axis];
    const last = x.length - 1;
    if (index < 0) return x[0] + index * (x[1] - x[0]);
    return index > last ? x[last] + (index - last) * (x[last] - x[last - 1]) : x[index];
  }

  /** The coordinate of the face below a point. */
  face(axis: number, index: number): number {
    return (this.x(axis, index - 1) + this.x(axis, index)) / 2;
  }

  spacing(axis: number, index: number): number {
    const inside = Math.max(0, Math.min(index, this.size[axis] - 1));
    return 0.5 * (this.x(axis, inside + 1) - this.x(axis, inside - 1));
  }

  /** Whether the spacing varies by more than some part. The default is what a file's few digits explain. */
  isStretched(axis: number, part: number = 0.01): boolean {
    return this.coordinates[axis].some(
      (_, i) => Math.abs(this.spacing(axis, i) / this.spacing(axis, 0) - 1) > part,
    );
  }

  /** The spacing at a point and the distance to the next, where ghost points are images of points inside. */
  imagedMetrics(axis: number, index: number, wraps: boolean): [spacing: number, gap: number] {
    const [own, next] = [index, index + 1].map((i) =>
      wraps ? this.wrapped(axis, i) : this.mirrored(axis, i),
    );
    const gap =
      Math.abs(next - own) === 1
        ? Math.abs(this.x(axis, next) - this.x(axis, own))
        : (this.spacing(axis, own) + this.spacing(axis, next)) / 2;
    return [this.spacing(axis, own), gap];
  }

  /** The point inside that a ghost point is the mirror image of. */
  mirrored(axis: number, index: number): number {
    return index < 0 ? -1 - index : Math.min(index, 2 * this.size[axis] - 1 - index);
  }

  /** The point inside that a ghost point is the periodic image of. */
  wrapped(axis: number, index: number): number {
    return (index + this.size[axis]) % this.size[axis];
  }

  /** The periodic image along the axes that wrap round, and the mirror image along the others. */
  imageOf(index: Index, wraps: readonly boolean[]): number[] {
    return index.map((i, axis) => (wraps[axis] ? this.wrapped(axis, i) : this.mirrored(axis, i)));
  }

  /** The first point between two coordinates, and how many there are. */
  between(axis: number, low: number, high: number): [number, number] {
    const x = this.coordinates[axis];
    const first = countWhile(x, (value) => value < low - this.slack[axis]);
    return [first, Math.max(0, countWhile(x, (value) => value <= high + this.slack[axis]) - first)];
  }

  position(index: Index): number[] {
    return index.map((i, axis) => this.x(axis, i));
  }

  /** Names a point in a message. */
  describe(index: Index): string {
    const position = this.position(index).map((x) => Number(x.toPrecision(6)));
    return `point (${index.join(', ')}), x = (${position.join(', ')})`;
  }
}

/** The same box, with another range along one axis. */
export function withRange({ start, size }: Box, axis: number, first: number, count: number): Box {
  return { start: start.with(axis, first), size: size.with(axis, count) };
}

/** A box that reaches into the ghost points along some axes, at each end where it touches them. */
export function withGhosts(box: Box, grid: Grid, axes: readonly number[]): Box {
  return axes.reduce((wider, axis) => {
    const below = box.start[axis] === 0 ? grid.ghost : 0;
    const above = box.start[axis] + box.size[axis] === grid.size[axis] ? grid.ghost : 0;
    return withRange(wider, axis, box.start[axis] - below, box.size[axis] + below + above);
  }, box);
}

export const boxOf = (size: readonly number[]): Box => ({ start: size.map(() => 0), size });

/** The points that two boxes share, if there are any. */
export function overlap(a: Box, b: Box): Box | undefined {
  const start = a.start.map((first, axis) => Math.max(first, b.start[axis]));
  const size = start.map(
    (first, axis) => Math.min(a.start[axis] + a.size[axis], b.start[axis] + b.size[axis]) - first,
  );
  return size.every((count) => count > 0) ? { start, size } : undefined;
}

export const areApart = (boxes: readonly Box[]): boolean =>
  boxes.every((box, i) => boxes.slice(0, i).every((other) => !overlap(box, other)));

/** The same points, counted from the start of another box. */
export function relativeTo({ start, size }: Box, other: Box): Box {
  return { start: start.map((first, axis) => first - other.start[axis]), size };
}

/** A box with a margin along each axis, which may be negative. */
export function grown({ start, size }: Box, margin: (axis: number) => number): Box {
  return {
    start: start.map((first, axis) => first - margin(axis)),
    size: size.map((count, axis) => count + 2 * margin(axis)),
  };
}

/** The index of a point of a box, by its number there. */
export function indexIn({ start, size }: Box, point: number): number[] {
  return unravel(point, size).map((i, axis) => start[axis] + i);
}
