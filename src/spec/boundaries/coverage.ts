/** Gives each zone its part of a side, and checks that the zones cover each side, and that each of them acts. */

import { denseStrides, dot, forEachIndex, product, unravel } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import type { Warn } from '../../input/options.js';
import type { Box, Grid } from '../../mesh/grid.js';
import type { Boundary } from '../data.js';
import type { FaultLog, Quirks } from '../quirks.js';
import type { Wording } from '../wording.js';
import { sharesOf } from './shares.js';
import { SIDES } from './sides.js';

/** A zone has these only if its type takes them, since stored files hold a digest of all that it has. */
type Rare = 'data' | 'temperature' | 'gradient' | 'temperature_gradient' | 'scalars' | 'varying';

export interface Zone extends Required<Omit<Boundary, Rare>>, Pick<Boundary, Rare> {
  /** The ghost points that it sets, or for a sponge, the points inside that it damps. */
  readonly box: Box;
  /** On a side where an extent ends within a cell: the part of each cell of the side where this zone holds. */
  readonly shares?: Float64Array;
}

export interface CoverageContext {
  readonly grid: Grid;
  readonly isRadial: boolean;
  /** A module has names for its sides. A folder may have zones without effect, as HyPar allows. */
  readonly origin: Wording['source'];
  readonly quirks: Quirks;
  readonly faults: FaultLog;
  readonly warn: Warn;
}

type Side = Pick<Zone, 'axis' | 'side'>;

const isOn = (zone: Zone, { axis, side }: Side): boolean =>
  zone.type !== 'sponge' && zone.axis === axis && zone.side === side;

function nameOf({ axis, side }: Side, { origin }: CoverageContext): string {
  if (origin === 'module') return SIDES[axis][side === 'low' ? 1 : 2];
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

/** Outside a module, the outermost points may lie on the domain's ends. So an extent that has one goes on beyond it. */
function reachOf({ extent, box }: Zone, { grid, origin }: CoverageContext): Zone['extent'] {
  if (origin === 'module') return extent;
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

function refuseIdle(path: string, problem: string, { origin, quirks, warn }: CoverageContext): void {
  if (origin !== 'folder' && !quirks.uncheckedZones) throw new CaseError(path, problem);
  warn(path, problem);
}

function refuseWrong(path: string, problem: string, { quirks, warn }: CoverageContext): void {
  if (!quirks.uncheckedZones) throw new CaseError(path, problem);
  warn(path, problem);
}

function refuseEmpty({ extent }: Zone, number: number, axis: number, context: CoverageContext): void {
  const { grid } = context;
  const ends = [0, grid.size[axis] - 1].map((index) => Number(grid.x(axis, index).toPrecision(6)));
  const problem = `the extent [${extent[axis].join(', ')}] along axis ${axis} covers no point, so this boundary has no effect.`;
  refuseIdle(`boundaries.${number}`, `${problem} The points lie from ${ends.join(' to ')}.`, context);
}

/** A zone without an extent is the rest of its side, and so may have nothing left by zones that have one. */
function checkIdle(zone: Zone, all: readonly Zone[], context: CoverageContext): void {
  const { grid } = context;
  const number = all.indexOf(zone);
  const misses = ([low, high]: readonly number[], axis: number): boolean =>
    axis !== zone.axis &&
    zone.box.size[axis] === 0 &&
    (context.quirks.wholeCellZones ||
      !(low < high && low < grid.face(axis, grid.size[axis]) && high > grid.face(axis, 0)));
  const isWhole = ({ extent }: Zone): boolean => extent.flat().every((end) => Math.abs(end) === Infinity);
  const isHidden = all.slice(number + 1).some((later) => isOn(later, zone) && isWhole(later));
  if (zone.extent.some(misses)) refuseEmpty(zone, number, zone.extent.findIndex(misses), context);
  else if (isHidden || !isWhole(zone)) {
    const problem = `this ${zone.name || zone.type} boundary has no effect, since later ones cover it, or its extent has no width.`;
    refuseIdle(`boundaries.${number}`, `${problem} Put it after them.`, context);
  }
}

function checkCovered(side: Side, shares: readonly Float64Array[], context: CoverageContext): void {
  const { grid, origin } = context;
  const [name, size] = [nameOf(side, context), grid.size.with(side.axis, 1)];
  if (shares.every((share) => !share.some(Boolean))) {
    if (origin !== 'module')
      throw new CaseError('boundaries', `no zone covers ${name}. Add a zone for it, or widen one's extent.`);
    const problem =
      'no condition covers this side. Give it one, or give "all" for the sides that are not named.';
    throw new CaseError(`boundaries.${name}`, problem);
  }
  const bare = shares[0].findIndex((_, cell) => shares.every((share) => share[cell] === 0));
  if (bare < 0) return;
  const place = grid.describe(
    unravel(bare, size).with(side.axis, side.side === 'low' ? 0 : grid.size[side.axis] - 1),
  );
  if (origin === 'module') {
    const problem = `no condition's extent covers this side at ${place}. Begin its list with a condition that has no extent.`;
    refuseWrong(`boundaries.${name}`, problem, context);
  } else
    refuseWrong(
      'boundaries',
      `no zone covers ${name} at ${place}, where HyPar has ghost points of zero. Widen a zone's extent.`,
      context,
    );
}

/** The zones of a side, each as it is to act. */
function placedOn(side: Side, all: readonly Zone[], context: CoverageContext): Map<Zone, Zone> {
  const { grid, isRadial, quirks } = context;
  const zones = all.filter((zone) => isOn(zone, side));
  const whole = (grid.points / grid.size[side.axis]) * grid.ghost;
  if (zones.length === 1 && product(zones[0].box.size) === whole) return new Map();
  const byPoints = sharesByPoints(zones, grid, side.axis);
  const exact = sharesOf(
    zones.map((zone) => reachOf(zone, context)),
    grid,
    side.axis,
    isRadial,
  );
  const differs = exact.some((share, i) => share.some((part, cell) => part !== byPoints[i][cell]));
  const shares = quirks.wholeCellZones ? byPoints : exact;
  for (const [i, zone] of zones.entries()) if (!shares[i].some(Boolean)) checkIdle(zone, all, context);
  checkCovered(side, shares, context);
  if (!differs || context.faults.meets('wholeCellZones', 'boundaries')) return new Map();
  return new Map(zones.map((zone, i) => [zone, withShares(zone, shares[i], grid)]));
}

/** A user's function may do the work of a periodic zone. */
function checkPeriodic(side: Side, all: readonly Zone[], context: CoverageContext): void {
  const opposite: Side = { ...side, side: side.side === 'low' ? 'high' : 'low' };
  const number = all.findIndex((zone) => isOn(zone, side) && zone.type === 'periodic');
  if (number < 0 || all.some((zone) => isOn(zone, opposite) && /^(periodic|custom)$/.test(zone.type))) return;
  const subject = context.origin === 'module' ? nameOf(side, context) : 'this zone';
  const problem = `${subject} is periodic, but ${nameOf(opposite, context)} is not. Make both periodic, or neither.`;
  refuseWrong(`boundaries.${number}`, problem, context);
}

/** The zones that act on any points, in order. */
export function placeZones(zones: readonly Zone[], context: CoverageContext): Zone[] {
  for (const [number, zone] of zones.entries())
    if (zone.type === 'sponge' && zone.box.size.includes(0))
      refuseEmpty(zone, number, zone.box.size.indexOf(0), context);
  const sides = context.grid.axes.flatMap((axis) =>
    (['low', 'high'] as const).map((side) => ({ axis, side })),
  );
  const placed = new Map(sides.flatMap((side) => [...placedOn(side, zones, context)]));
  for (const side of sides) checkPeriodic(side, zones, context);
  return zones.map((zone) => placed.get(zone) ?? zone).filter(({ box }) => product(box.size) > 0);
}
