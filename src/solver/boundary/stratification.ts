/**
 * The numbers of a zone hold on its face, but under gravity the points on both sides lie at other heights of the
 * atmosphere. So the zone sees the gas inside as it would be at the face, and what it gives is moved to its ghost points.
 */

import { withRange } from '../../mesh/grid.js';
import { isMirror } from '../../physics/fluids/gravity.js';
import type { Layers, SpaceValue } from '../../physics/model.js';
import type { Setup } from '../../setup/setup.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { POINTS_INSIDE } from '../../spec/boundaries/zones.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { type Field, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';

/** These types give each ghost point what belongs to its own place. */
const PLACED: readonly Zone['type'][] = ['periodic', 'neumann', 'custom'];

/** Near a zone that needs them: the density and the pressure of the atmosphere, over their values on the face. */
function ratiosOf(space: Workspace, zone: Zone): Field | undefined {
  const { grid, physics, zones } = space.setup;
  const { axis, side, type } = zone;
  if (!physics.layers?.axes.includes(axis) || isMirror(zone) || PLACED.includes(type)) return undefined;
  const first = (side === 'low' ? 0 : grid.size[axis]) - POINTS_INSIDE;
  const number = zones.indexOf(zone);
  function ratios(setup: Setup): SpaceValue {
    const layers = setup.physics.layers as Layers;
    const height = layers.heightOf(setup.zones[number]);
    return { axes: layers.varying, at: (index) => layers.levelAt(axis, index, height) };
  }
  return space.shared(`stratification at zone ${number}`, () =>
    space.table(ratios, withRange(space.block.known, axis, first, 2 * POINTS_INSIDE)),
  );
}

/** The state at the index `offset + factor * i` along the zone's axis, as the zone sees it. */
export function atFaceHeight(kernel: KernelBuilder, zone: Zone, offset: number, factor: number): State {
  const read = (field: Field): State => kernel.read(remapped(field, zone.axis, offset, factor));
  const [u, ratios] = [read(kernel.space.state), ratiosOf(kernel.space, zone)];
  if (!ratios) return u;
  const factors = read(ratios).map((ratio) => kernel.apply('div', 1, ratio));
  return kernel.call('at_level', u, factors);
}

/** What a zone gives, at the current ghost point. */
export function atGhostHeight(kernel: KernelBuilder, zone: Zone, u: State): State {
  const ratios = ratiosOf(kernel.space, zone);
  return ratios ? kernel.call('at_level', u, kernel.read(ratios)) : u;
}
