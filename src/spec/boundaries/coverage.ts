/** Gives each zone its part of a side, and checks that the zones cover each side, and that each of them acts. */

import { denseStrides, dot, forEachIndex, isSame, product, unravel } from '../../arrays.js';
import { CaseError, refuse, type Warn } from '../../errors.js';
import { type Side, sidesOf } from '../../mesh/block.js';
import type { Box, Grid } from '../../mesh/grid.js';
import type { FaceData } from '../data.js';
import type { FaultLog, Quirks } from '../quirks.js';
import type { Specification } from '../specification.js';
import { onUnused } from '../wording.js';
import { sharesOf } from './shares.js';
import { SIDES } from './sides.js';
import type { BoundaryCondition } from './zone-types.js';

/** A plasma's wall gets the magnetic field that threads it as its data. */
type ThreadedWall = Omit<Extract<BoundaryCondition, { type: 'solid-wall' }>, 'data'> & {
  readonly data: FaceData;
};

export type Zone = (BoundaryCondition | ThreadedWall) & {
  /** The entry that gives it, for messages. */
  readonly path: string;
  /** The ghost points that it sets, or for a sponge, the points inside that it damps. */
  readonly box: Box;
  /** On a side where an extent ends within a cell: the part of each cell of the side where this zone holds. */
  readonly shares?: Float64Array;
};

export interface CoverageContext {
  readonly spec: Specification;
  readonly grid: Grid;
  readonly quirks: Quirks;
  readonly faults: FaultLog;
  readonly warn: Warn;
}

export const isOn = (zone: Zone, { axis, side }: Side): boolean =>
  zone.type !== 'sponge' && zone.axis === axis && zone.side === side;

/** A module has names for its sides. */
function nameOf({ axis, side }: Side, { source }: Specification): string {
  if (source === 'module') return SIDES[axis][side === 'low' ? 1 : 2];
  return `the ${side} face of axis ${axis} (face ${side === 'low' ? 1 : -1})`;
}

/** A zone's share of the cell at an index. Beyond the side's ends, it is that of the mirror image. */
export function shareAt({ shares, axis }: Zone, grid: Grid, index: readonly number[]): number {
  const within = index.map((i, other) => (other === axis ? 0 : grid.mirrored(other, i)));
  return shares?.[dot(denseStrides(grid.size.with(axis, 1)), within)] ?? 0;
}

/** HyPar's way: a cell belongs wholly to the last zone that covers its point. */
function sharesByPoints(zones: readonly Zone[], grid: Grid, normal: number): Float64Array[] {
  const size = grid.size.with(normal, 1);
  const shares = zones.map(() => new Float64Array(product(size)));
  forEachIndex(size, (index, cell) => {
    const holds = ({ start, size }: Box): boolean =>
      index.every((i, axis) => axis === normal || (i >= start[axis] && i < start[axis] + size[axis]));
    const holder = zones.findLastIndex(({ box }) => holds(box));
    if (holder >= 0) shares[holder][cell] = 1;
  });
  return shares;
}

function reachOf({ extent, box, isOpenEnded }: Zone, grid: Grid): Zone['extent'] {
  if (!isOpenEnded) return extent;
  return extent.map(([low, high], axis) => {
    const [first, count] = [box.start[axis], box.size[axis]];
    if (count === 0) return [low, high];
    return [first === 0 ? -Infinity : low, first + count === grid.size[axis] ? Infinity : high];
  });
}

/** The zone, with a box that has all cells of which it has a share. */
function withShares(zone: Zone, shares: Float64Array, grid: Grid): Zone {
  const [low, high] = [grid.size.slice(), grid.size.map(() => -1)];
  forEachIndex(grid.size.with(zone.axis, 1), (index, cell) => {
    if (shares[cell] === 0) return;
    for (const [axis, i] of index.entries())
      [low[axis], high[axis]] = [Math.min(low[axis], i), Math.max(high[axis], i)];
  });
  const size = low.map((first, axis) => Math.max(0, high[axis] + 1 - first));
  const { start, size: ghosts } = zone.box;
  const box = { start: low.with(zone.axis, start[zone.axis]), size: size.with(zone.axis, ghosts[zone.axis]) };
  return { ...zone, box, shares };
}

/** HyPar runs all that it is given, and so does a case that matches it. */
const onWrong = ({ quirks, warn }: CoverageContext): Warn => (quirks.uncheckedZones ? warn : refuse);

/** Tells why a zone has no effect. One without an extent is the rest of its side, of which others may leave nothing. */
function checkIdle(zone: Zone, all: readonly Zone[], context: CoverageContext): void {
  const { grid, spec, quirks } = context;
  const complain = quirks.uncheckedZones ? context.warn : onUnused(spec, context.warn);
  const missed = zone.extent.findIndex(([low, high], axis) => {
    const cutsCell = low < high && low < grid.face(axis, grid.size[axis]) && high > grid.face(axis, 0);
    return zone.box.size[axis] === 0 && (zone.type === 'sponge' || quirks.wholeCellZones || !cutsCell);
  });
  const isWhole = ({ extent }: Zone): boolean => extent.flat().every((end) => Math.abs(end) === Infinity);
  const isHidden = all.slice(all.indexOf(zone) + 1).some((later) => isOn(later, zone) && isWhole(later));
  if (missed >= 0) {
    const ends = [0, grid.size[missed] - 1].map((index) => Number(grid.x(missed, index).toPrecision(6)));
    const extent = `the extent [${zone.extent[missed].join(', ')}] along axis ${spec.axisNames[missed]}`;
    complain(
      zone.path,
      `${extent} covers no point, so this boundary has no effect. The points lie from ${ends.join(' to ')}.`,
    );
  } else if (isHidden || !isWhole(zone)) {
    const problem = `this ${zone.name ?? zone.type} boundary has no effect, since later ones cover it, or its extent has no width.`;
    complain(zone.path, `${problem} Put it after them.`);
  }
}

function checkCovered(face: Side, shares: readonly Float64Array[], context: CoverageContext): void {
  const { grid, spec } = context;
  const [name, size, isModule] = [nameOf(face, spec), grid.size.with(face.axis, 1), spec.source === 'module'];
  const path = isModule ? `boundaries.${name}` : 'boundaries';
  if (shares.every((share) => !share.some(Boolean)))
    throw new CaseError(
      path,
      isModule
        ? 'no condition covers this side. Give it one, or give "all" for the sides that are not named.'
        : `no zone covers ${name}. Add a zone for it, or widen one's extent.`,
    );
  const bare = shares[0].findIndex((_, cell) => shares.every((share) => share[cell] === 0));
  if (bare < 0) return;
  const place = grid.describe(
    unravel(bare, size).with(face.axis, face.side === 'low' ? 0 : grid.size[face.axis] - 1),
  );
  onWrong(context)(
    path,
    isModule
      ? `no condition's extent covers this side at ${place}. Begin its list with a condition that has no extent.`
      : `no zone covers ${name} at ${place}, where HyPar has ghost points of zero. Widen a zone's extent.`,
  );
}

/** The zones of a face that share cells, each with the zone that takes its place. */
function sharingOn(face: Side, all: readonly Zone[], context: CoverageContext): [Zone, Zone][] {
  const { grid, spec, quirks, faults } = context;
  const zones = all.filter((zone) => isOn(zone, face));
  const whole = (grid.points / grid.size[face.axis]) * grid.ghost;
  if (zones.length === 1 && product(zones[0].box.size) === whole) return [];
  const byPoints = sharesByPoints(zones, grid, face.axis);
  const extents = zones.map((zone) => reachOf(zone, grid));
  const exact = sharesOf(extents, grid, face.axis, Boolean(spec.symmetry));
  const shares = quirks.wholeCellZones ? byPoints : exact;
  for (const [i, zone] of zones.entries()) if (!shares[i].some(Boolean)) checkIdle(zone, all, context);
  checkCovered(face, shares, context);
  if (isSame(exact, byPoints) || faults.meets('wholeCellZones', 'boundaries')) return [];
  return zones.map((zone, i) => [zone, withShares(zone, shares[i], grid)]);
}

/** A user's function may do the work of a periodic zone. */
function checkPeriodic(face: Side, all: readonly Zone[], context: CoverageContext): void {
  const { spec } = context;
  const opposite: Side = { ...face, side: face.side === 'low' ? 'high' : 'low' };
  const periodic = all.find((zone) => isOn(zone, face) && zone.type === 'periodic');
  if (!periodic || all.some((zone) => isOn(zone, opposite) && ['periodic', 'custom'].includes(zone.type)))
    return;
  const subject = spec.source === 'module' ? nameOf(face, spec) : 'this zone';
  const problem = `${subject} is periodic, but ${nameOf(opposite, spec)} is not. Make both periodic, or neither.`;
  onWrong(context)(periodic.path, problem);
}

/** The zones that act on any points, in order. */
export function placeZones(zones: readonly Zone[], context: CoverageContext): Zone[] {
  for (const zone of zones)
    if (zone.type === 'sponge' && zone.box.size.includes(0)) checkIdle(zone, zones, context);
  const faces = context.grid.axes.flatMap(sidesOf);
  const sharing = new Map(faces.flatMap((face) => sharingOn(face, zones, context)));
  for (const face of faces) checkPeriodic(face, zones, context);
  return zones.map((zone) => sharing.get(zone) ?? zone).filter(({ box }) => product(box.size) > 0);
}
