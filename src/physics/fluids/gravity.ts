/** Gravity in a gas, which balances the atmosphere of its initial state. */

import { cached, chunks, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { coordinateOf, edgeOf, inwardOf } from '../../mesh/block.js';
import type { Index } from '../../mesh/grid.js';
import { withRange } from '../../mesh/grid.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { QUADRATURE_POINTS } from '../../numerics/quadrature.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import { wrapsRound } from '../../spec/boundaries/zones.js';
import type { Gas } from '../../spec/equations.js';
import type { Feature, Layers, ModelContext, SpaceValue } from '../model.js';
import { AirColumn, MOST_DROP, type Sounding, type Stratum } from './column.js';
import { type Derived, ofState } from './measures.js';

/** The gravity of a gas, in the form that both methods of balancing it take. */
export interface Pull {
  readonly gamma: number;
  /** The axes along which it pulls, and its greatest acceleration. */
  readonly axes: readonly number[];
  readonly strength: number;
  /** The derivative of the potential along one of the `axes`. */
  at(axis: number, x: number): number;
  /** Whether the potential repeats itself, so that a periodic axis can have an atmosphere. */
  readonly isPeriodic?: boolean;
}

export function pullOf({ gravity, equationOfState: { gamma } }: Gas): Pull {
  if (gravity?.kind === 'sine') {
    const at = (_: number, x: number): number => -Math.cos(2 * Math.PI * x);
    return { gamma, axes: gravity.pulls ? [0] : [], strength: 1, at, isPeriodic: true };
  }
  const vector = gravity?.vector ?? [];
  const axes = vector.flatMap((part, axis) => (part === 0 ? [] : axis));
  return { gamma, axes, strength: Math.hypot(...vector), at: (axis) => vector[axis] };
}

const pressureIn = ({ gamma }: Pull, ndims: number): Derived =>
  ofState({ name: 'pressure' }, { family: 'gas', gamma }, ndims);

/** The initial states on the line through a point. */
export function statesThrough(index: Index, axis: number, { grid, spec }: ModelContext): number[][] {
  const box = withRange({ start: index, size: index.map(() => 1) }, axis, 0, grid.size[axis]);
  return chunks([...valuesIn(spec.initial, grid.size, box)], spec.nvars);
}

export function lineThrough(index: Index, axis: number, pull: Pull, context: ModelContext): Sounding {
  const [states, x] = [statesThrough(index, axis, context), [...context.grid.coordinates[axis]]];
  return {
    x,
    gravity: x.map((place) => pull.at(axis, place)),
    density: states.map(([density]) => density),
    pressure: states.map(pressureIn(pull, index.length)),
  };
}

/** Points on a diagonal of the grid. The line through at least one is likely to miss a bubble. */
export const samplePoints = ({ grid }: ModelContext): number[][] =>
  [1, 0, 0.5, 0.25].map((part) => grid.size.map((count) => Math.round(part * (count - 1))));

/** A periodic line, with some points of its images on both sides. */
function repeated(line: Sounding, period: number, margin: number): Sounding {
  const count = line.x.length;
  const around = (values: readonly number[], step: number = 0): number[] =>
    times(count + 2 * margin, (i) => {
      const turns = Math.floor((i - margin) / count);
      return values[i - margin - turns * count] + turns * step;
    });
  const [gravity, density, pressure] = [line.gravity, line.density, line.pressure].map((one) => around(one));
  return { x: around(line.x, period), gravity, density, pressure };
}

/** Whether a zone's ghost points are a mirror image of the gas, as far as its type tells. */
export const isMirror = ({ type }: Zone): boolean =>
  ZONE_TYPES[type].isWall || type === 'reflect' || type === 'no-flux';

/** The columns along one axis. Where gravity is tilted each line has its own, and otherwise one column serves all lines. */
class Columns implements Layers {
  /** The axes along which the atmosphere varies. */
  readonly varying: readonly number[];
  private readonly known = new Map<string, AirColumn>();
  private readonly wraps: boolean;
  /** The index in a column of the grid's first point. */
  private readonly margin: number;
  /** Behind a wall gravity is mirrored too, so that nothing leaks. */
  private readonly mirrors: readonly boolean[];
  /** Gravity is also mirrored below a floor that only extrapolates. Were the atmosphere continued there, it would sink ever faster. */
  private readonly floors: readonly boolean[];

  constructor(
    private readonly axis: number,
    private readonly gravity: Pull,
    private readonly context: ModelContext,
  ) {
    const { grid, zones, periodic, spec } = context;
    this.wraps = periodic[axis];
    this.varying = gravity.axes.length > 1 ? grid.axes : gravity.axes;
    if (this.wraps && !wrapsRound(zones, grid, axis)) {
      const problem = `gravity pulls along axis ${spec.axisNames[axis]}, of which only a part is periodic.`;
      throw new CaseError(spec.paths.gravity, `${problem} Make all of it periodic, or none.`);
    }
    this.margin = this.wraps ? QUADRATURE_POINTS : 0;
    const mayBeMirror = (zone: Zone): boolean =>
      zone.type === 'custom' ? spec.wgsl.some(({ text }) => text.includes('.mirror')) : isMirror(zone);
    const onAxis = zones.filter((zone) => zone.axis === axis);
    const isAtFloor = (zone: Zone): boolean =>
      inwardOf(zone) * gravity.at(axis, coordinateOf(grid, zone)) > 0;
    const sidesWith = (isOfKind: (zone: Zone) => boolean): boolean[] =>
      ['low', 'high'].map((side) => onAxis.some((zone) => zone.side === side && isOfKind(zone)));
    this.mirrors = sidesWith(mayBeMirror);
    this.floors = sidesWith(
      (zone) => ['extrapolate', 'supersonic-outflow'].includes(zone.type) && isAtFloor(zone),
    );
    const unfit = onAxis.find((zone) => zone.type === 'extrapolate-polynomial' && isAtFloor(zone));
    if (unfit && this.isLayered) {
      const problem = 'an atmosphere would sink through a floor of type extrapolate-polynomial.';
      throw new CaseError(unfit.path, `${problem} Choose a wall, non-reflecting or extrapolate.`);
    }
  }

  /** The numbers of hydrostatic.wgsl's `Column`. */
  entriesAt(index: Index): number[] {
    const [column, own] = [this.through(index), this.imageOf(index)];
    const faces = [0, 1].map((side) => this.towards(column, own, side));
    const isMirrored = !this.wraps && own !== index[this.axis];
    if (isMirrored) faces.reverse();
    const [rises, growths] = [0, 1].map((k) => faces.map((face) => face[k]));
    return [...rises, ...growths, isMirrored ? -1 : 1, column.densityAt(own + this.margin)];
  }

  levelAt(index: Index, reference: number): Stratum {
    return this.through(index).levelAt(this.imageOf(index) + this.margin, reference + this.margin);
  }

  levelsAbove(zone: Zone): SpaceValue {
    const height = this.heightOf(zone);
    return { axes: this.varying, at: (index) => this.levelAt(index, height) };
  }

  get states(): SpaceValue {
    const at: SpaceValue['at'] = (index) => this.through(index).stateAt(this.imageOf(index) + this.margin);
    return { axes: this.varying, at };
  }

  /** The face, unless the zone's values are nearer to the last points. A non-reflecting side takes those by default. */
  private heightOf(zone: Zone): number {
    const [{ grid }, { type, values }] = [this.context, zone];
    const last = edgeOf(grid, zone);
    const face = last - inwardOf(zone) / 2;
    if (type !== 'non-reflecting') return face;
    const [column, given] = [this.through(grid.interior.start), pressureIn(this.gravity, grid.ndims)(values)];
    const [fromLast, fromFace] = [last, face].map((i) => Math.abs(column.stateAt(i)[1] - given));
    return fromLast < fromFace ? last : face;
  }

  get isLayered(): boolean {
    return samplePoints(this.context).some((point) => this.through(point).imbalance < Infinity);
  }

  /** The point of its line whose numbers a point has. */
  private imageOf(index: Index): number {
    const [{ grid }, i] = [this.context, index[this.axis]];
    if (this.wraps) return grid.wrapped(this.axis, i);
    const side = Number(i >= 0);
    const isMirrored = this.mirrors[side] || (this.floors[side] && this.through(index).reaches(i));
    return isMirrored ? grid.mirrored(this.axis, i) : i;
  }

  private gapAbove(i: number): number {
    const { grid } = this.context;
    return this.wraps
      ? grid.imagedMetrics(this.axis, i, true)[1]
      : grid.x(this.axis, i + 1) - grid.x(this.axis, i);
  }

  /** From a point to one of its faces: the rise of the potential, and the part by which the density grows. */
  private towards(column: AirColumn, point: number, side: number): number[] {
    const { axis, gravity, context, margin } = this;
    const [below, sign] = [point - 1 + side, 2 * side - 1];
    const pair = [below, below + 1];
    const rises = pair.map((i) => (gravity.at(axis, context.grid.x(axis, i)) * this.gapAbove(below)) / 2);
    const densities = pair.map((i) => column.densityAt(i + margin));
    const trapezoid = densities[0] * rises[0] + densities[1] * rises[1];
    const missed = (column.weightAt(below + margin) ?? trapezoid) - trapezoid;
    const [ratio] = column.levelAt(below + margin + 1, below + margin);
    const growth = Math.max(-MOST_DROP, Math.min((ratio - 1) / (ratio + 1), MOST_DROP));
    return [sign * (rises[1 - side] + missed / (densities[0] + densities[1])), sign * growth];
  }

  private through(index: Index): AirColumn {
    const { axis, gravity, context } = this;
    if (gravity.axes.length > 1) {
      const point = context.grid.imageOf(index.with(axis, 0), context.periodic);
      return cached(this.known, point.join(), () => this.read(point));
    }
    return cached(this.known, 'all', () =>
      samplePoints(context)
        .map((point) => this.read(point))
        .reduce((best, other) => (other.imbalance < best.imbalance ? other : best)),
    );
  }

  private read(point: Index): AirColumn {
    const { axis, gravity, context } = this;
    const line = lineThrough(point, axis, gravity, context);
    if (!this.wraps) return new AirColumn(line, gravity.axes.length > 1);
    const period = (line.x.at(-1) as number) - line.x[0] + this.gapAbove(-1);
    // No pressure bears a weight round a ring.
    const pressure = gravity.isPeriodic ? line.pressure : line.pressure.map(() => 0);
    return new AirColumn(repeated({ ...line, pressure }, period, this.margin), false);
  }
}

export const columnName = (axis: number): string => `column_${axis}`;

export function hydrostaticGravity(gravity: Pull, context: ModelContext): Feature {
  const layers = new Map(gravity.axes.map((axis) => [axis, new Columns(axis, gravity, context)]));
  const members = [...layers].map(([axis, columns]): [string, SpaceValue] => [
    columnName(axis),
    { axes: columns.varying, at: (index) => columns.entriesAt(index) },
  ]);
  return {
    shaders: ['models/gas/hydrostatic'],
    balance: 'hydrostatic',
    followsInitial: true,
    constants: { STRONGEST_GRAVITY: gravity.strength, MOST_DROP },
    members: Object.fromEntries(members),
    layers,
  };
}
