/** The bed of shallow water, and how it goes on beyond the sides of the grid. */

import { cached, largestOf, product, sum, times } from '../../arrays.js';
import { coordinateOf, edgeOf, inwardOf, type Side, sidesOf } from '../../mesh/block.js';
import type { Index } from '../../mesh/grid.js';
import { type Grid, withRange } from '../../mesh/grid.js';
import { type GridArray, valuesIn } from '../../mesh/grid-array.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { isOn } from '../../spec/boundaries/coverage.js';
import type { ModelContext, SpaceValue } from '../model.js';

/** The slope at a side is measured over so many cells. */
const BASELINE = 4;
/** A depth is uniform if it changes there by less than this part of itself, and of the bed. */
const UNIFORM = 0.01;

/** A line of points that meets a side, from the side inwards. */
interface Transect {
  /** The zone that sets its ghost points. */
  readonly zone?: Zone;
  /** How far a point lies from the side. Ghost points count from -1 on, and have a negative distance. */
  distance(k: number): number;
  bed(k: number): number;
  /** At the start. */
  state(k: number): Float64Array;
  /** The last point of the baseline. */
  readonly last: number;
}

/** By how much the bed at a ghost point lies above the bed at its mirror point. */
type Continuation = (line: Transect, k: number) => number;

const tilted: Continuation = ({ distance, bed, last }, k) =>
  ((bed(last) - bed(0)) / (distance(last) - distance(0))) * (distance(k) - distance(-1 - k));

/**
 * An open side mirrors the depth. That keeps a lake level if the bed is mirrored too, and lets a river leave if the bed
 * keeps its slope. A river starts with a uniform depth, or on dry land that falls towards the side.
 */
const open: Continuation = (line, k) => {
  const [edge, fall] = [line.state(0)[0], line.bed(line.last) - line.bed(0)];
  const changes = times(line.last, (i) => Math.abs(line.state(i + 1)[0] - edge));
  const isRiver = edge > 0 ? Math.max(...changes) <= UNIFORM * Math.min(edge, Math.abs(fall)) : fall > 0;
  return isRiver ? tilted(line, k) : 0;
};

/** The polynomial through the first points, by Lagrange's formula. */
function extrapolated({ bed }: Transect, k: number, degree: number): number {
  const points = times(degree + 1, (i) => i);
  const weightOf = (i: number): number => product(points.map((j) => (j === i ? 1 : (k - j) / (i - j))));
  return sum(points.map((i) => weightOf(i) * bed(i)));
}

/** Each does to the bed what its type does to the depth. Any other type mirrors the bed. */
const CONTINUATIONS: Partial<Record<Zone['type'], Continuation>> = {
  extrapolate: open,
  'non-reflecting': open,
  neumann: (line, k) => (line.zone?.gradient?.[0] ? tilted : open)(line, k),
  dirichlet: (line, k) => 2 * (extrapolated(line, -0.5, 1) - line.bed(-1 - k)),
  'extrapolate-polynomial': (line, k) => extrapolated(line, k, line.zone?.degree ?? 0) - line.bed(-1 - k),
};

const liftOf: Continuation = (line, k) => (line.zone && CONTINUATIONS[line.zone.type]?.(line, k)) ?? 0;

/** How far the steps of the bed near the side are from the slope that goes on beyond it. */
function unevennessOf(line: Transect): number {
  const { distance, bed, last } = line;
  const slope = liftOf(line, -1) / (distance(-1) - distance(0));
  return Math.max(
    ...times(last, (k) => Math.abs(bed(k + 1) - bed(k) - slope * (distance(k + 1) - distance(k)))),
  );
}

/** The line that meets a side at some point along it. */
type Transects = (side: Side, place: number) => Transect;

function linesOf(
  { grid, spec: { initial, nvars } }: ModelContext,
  topography: GridArray,
  zones: readonly Zone[],
): Transects {
  function layersOf(array: GridArray): (axis: number, i: number) => Float64Array {
    const layers = new Map<string, Float64Array>();
    return (axis, i) =>
      cached(layers, `${axis} ${i}`, () => valuesIn(array, grid.size, withRange(grid.interior, axis, i, 1)));
  }
  const [bedAt, stateAt] = [topography, initial].map(layersOf);
  return (side, place) => {
    const { axis } = side;
    const [edge, inward, face] = [edgeOf(grid, side), inwardOf(side), coordinateOf(grid, side)];
    const covers = ({ box: { start, size } }: Zone): boolean =>
      grid.ndims === 1 || (place >= start[1 - axis] && place < start[1 - axis] + size[1 - axis]);
    return {
      zone: zones.findLast((zone) => isOn(zone, side) && covers(zone)),
      distance: (k) => inward * (grid.x(axis, edge + inward * k) - face),
      bed: (k) => bedAt(axis, edge + inward * k)[place],
      state: (k) => stateAt(axis, edge + inward * k).subarray(place * nvars, (place + 1) * nvars),
      last: Math.min(BASELINE, grid.size[axis] - 1),
    };
  };
}

const imageOf = (grid: Grid, wraps: readonly boolean[], axis: number, i: number): number =>
  axis >= grid.ndims ? 0 : wraps[axis] ? grid.wrapped(axis, i) : grid.mirrored(axis, i);

/** The height of the bed along a row, its ghost points included. It keeps the last few rows. */
function rowsOf(
  grid: Grid,
  topography: GridArray,
  wraps: readonly boolean[],
  lineAt: Transects,
): (row: number) => Float64Array {
  /** How far point `i` of the line at a place lies above its image. */
  function lift(axis: number, place: number, i: number): number {
    const count = grid.size[axis] ?? 1;
    if (wraps[axis] || (i >= 0 && i < count)) return 0;
    return liftOf(lineAt({ axis, side: i < 0 ? 'low' : 'high' }, place), Math.min(i, count - 1 - i));
  }
  function rowOf(j: number): Float64Array {
    const row = imageOf(grid, wraps, 1, j);
    const box = grid.ndims > 1 ? withRange(grid.interior, 1, row, 1) : grid.interior;
    const inside = valuesIn(topography, grid.size, box);
    return Float64Array.from({ length: grid.size[0] + 2 * grid.ghost }, (_, k) => {
      const column = imageOf(grid, wraps, 0, k - grid.ghost);
      return inside[column] + lift(0, row, k - grid.ghost) + lift(1, column, j);
    });
  }
  const rows = new Map<number, Float64Array>();
  return (j) => {
    if (rows.size > 2 && !rows.has(j)) rows.delete(rows.keys().next().value as number);
    return cached(rows, j, () => rowOf(j));
  };
}

/**
 * The members of `Cell`. `bed` is the height of the bed, and `bed_rise` its rise to the next point along each axis. For
 * the two sides of each axis, `far_water_0` and so on have the unevenness of the bed there, and then the initial state.
 * Only `zones` continue the bed.
 */
export function bedMembers(
  context: ModelContext,
  topography: GridArray,
  wraps: readonly boolean[],
  zones: readonly Zone[],
): Record<string, SpaceValue> {
  const { grid } = context;
  const { axes, size, ghost } = grid;
  const lineAt = linesOf(context, topography, zones);
  const rowAt = rowsOf(grid, topography, wraps, lineAt);
  const at = ([i, j = 0]: Index): number => rowAt(j)[ghost + i];
  const risesAt = (index: Index): number[] =>
    axes.map((axis) => at(index.with(axis, Math.min(index[axis] + 1, size[axis] + ghost - 1))) - at(index));
  function farWater(axis: number): SpaceValue {
    // A periodic axis has no sides.
    if (wraps[axis]) return { axes: [], at: () => Array(2 * (1 + context.spec.nvars)).fill(0) };
    // Were some lines held and others not, the water would run from the one to the other.
    const unevenness = sidesOf(axis).map((side) =>
      largestOf(times(size[1 - axis] ?? 1, (place) => unevennessOf(lineAt(side, place)))),
    );
    const at = (index: Index): number[] => {
      const place = imageOf(grid, wraps, 1 - axis, index[1 - axis]);
      return sidesOf(axis).flatMap((side, i) => [unevenness[i], ...lineAt(side, place).state(0)]);
    };
    return { axes: axes.toSpliced(axis, 1), at };
  }
  return {
    bed: { axes, at },
    bed_rise: { axes, at: risesAt },
    ...Object.fromEntries(axes.map((axis) => [`far_water_${axis}`, farWater(axis)])),
  };
}
