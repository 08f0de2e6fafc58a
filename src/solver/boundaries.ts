/** The kernels that set ghost points. */
import { times } from '../arrays.js';
import type { Zone } from '../case/zones.js';
import type { Schedule } from '../compiler/schedule.js';
import { type Field, remapped } from './field.js';
import { Pass } from './pass.js';
import type { Workspace } from './workspace.js';

/** The length of `Ghost.inside`. */
const POINTS_INSIDE = 8;

function periodicImage(space: Workspace, { axis, side }: Zone, field: Field): Field {
  return remapped(field, axis, (side === 'low' ? 1 : -1) * space.grid.size[axis]);
}

function zoneKernel(space: Workspace, zone: Zone): Schedule[] {
  const { state, grid } = space;
  const { type, axis, side, box } = zone;
  const pass = new Pass(space, `${type} boundary`, box);
  const { graph } = pass;
  const [inward, edge] = side === 'low' ? [1, 0] : [-1, grid.size[axis] - 1];
  const { x, time } = pass.cell();
  const ghost = {
    x,
    time,
    depth: graph.apply('add', pass.index(axis), graph.constant(-edge)).negatedIf(side === 'low'),
    mirror: pass.read(remapped(state, axis, 2 * edge - inward, -1)),
    periodic: pass.read(periodicImage(space, zone, state)),
    inside: times(POINTS_INSIDE, (k) => pass.read(remapped(state, axis, edge + inward * k, 0))),
    data: pass.zeros(),
  };
  const { values, density, velocity, pressure } = zone;
  const numbers = { axis, inward, values, density, velocity, pressure };
  pass.write(state, pass.call(type.replaceAll('-', '_'), numbers, ghost));
  return pass.finish();
}

export function boundaryKernels(space: Workspace): Schedule[] {
  return space.setup.zones.flatMap((zone) => zoneKernel(space, zone));
}

/** Continues any field across the periodic faces of some axes. */
export function periodicKernels(space: Workspace, field: Field, axes: readonly number[]): Schedule[] {
  const zones = space.setup.zones.filter((zone) => zone.type === 'periodic' && axes.includes(zone.axis));
  return zones.flatMap((zone) => {
    const pass = new Pass(space, `periodic ${field.buffer.name}`, zone.box);
    pass.write(field, pass.read(periodicImage(space, zone, field)));
    return pass.finish();
  });
}
