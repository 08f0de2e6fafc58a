/** The grid points that each boundary condition acts on. */
import { product } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { type Grid, withRange } from '../../mesh/grid.js';
import type { Wgsl } from '../data.js';
import { type CoverageContext, placeZones, type Zone } from './coverage.js';
import type { BoundaryCondition } from './zone-types.js';

/** The length of `Ghost.inside`. */
export const POINTS_INSIDE = 8;

/** How many points inside the grid a condition reads, if not just the mirror images of its ghost points. */
const depthOf = ({ type, degree = 0 }: Pick<Zone, 'type' | 'degree'>): number =>
  type === 'non-reflecting' ? 5 : degree + 1;

function zoneOf(condition: BoundaryCondition, path: string, { grid, spec }: CoverageContext): Zone {
  const { type, axis, side, extent, degree } = condition;
  const count = grid.size[axis];
  if (depthOf(condition) > count) {
    const need = degree
      ? `degree ${degree} needs more than the ${count}`
      : `a ${type} boundary needs ${depthOf(condition)}`;
    throw new CaseError(path, `${need} points along axis ${spec.axisNames[axis]}.`);
  }
  const ranges = extent.map(([low, high], other) => grid.between(other, low, high));
  const covered = { start: ranges.map(([first]) => first), size: ranges.map(([, length]) => length) };
  const ghosts = withRange(covered, axis, side === 'low' ? -grid.ghost : count, grid.ghost);
  return { path, box: type === 'sponge' ? covered : ghosts, ...condition };
}

/** The zones that act on any points, in order. */
export function zonesOf(context: CoverageContext): Zone[] {
  const { boundaries, zonePaths } = context.spec;
  const zones = boundaries.map((condition, i) => zoneOf(condition, zonePaths[i], context));
  return placeZones(zones, context);
}

export function isPeriodic(zones: readonly { type: string; axis: number }[], axis: number): boolean {
  return zones.some((zone) => zone.type === 'periodic' && zone.axis === axis);
}

/** Whether an axis is periodic over the whole of both faces. */
export function wrapsRound(zones: readonly Zone[], grid: Grid, axis: number): boolean {
  const whole = (grid.points / grid.size[axis]) * grid.ghost;
  const onFaces = zones.filter((zone) => zone.axis === axis && zone.type !== 'sponge');
  return onFaces.every(({ type, box }) => type === 'periodic' && product(box.size) === whole);
}

/** The most ranks along each axis. A rank needs the points that its neighbours' stencils and its zones reach. */
export function rankLimits(
  zones: readonly Zone[],
  grid: Grid,
  reach: number,
  wgsl: readonly Wgsl[],
): number[] {
  return grid.axes.map((axis) => {
    const own = zones.filter((zone) => zone.axis === axis);
    const reads = (member: string): boolean =>
      own.some(({ type }) => type === 'custom') && wgsl.some(({ text }) => text.includes(`.${member}`));
    if ((isPeriodic(zones, axis) || reads('periodic')) && !wrapsRound(zones, grid, axis)) return 1;
    const needed = Math.max(reach, reads('inside') ? POINTS_INSIDE : 0, ...own.map(depthOf));
    return Math.floor(grid.size[axis] / needed) || 1;
  });
}
