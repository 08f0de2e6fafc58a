/** What the ghost points of a boundary zone hold. */

import { chunks } from '../../arrays.js';
import { ownName } from '../../compiler/program.js';
import type { Struct } from '../../compiler/values.js';
import { edgeOf, inwardOf } from '../../mesh/block.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { parametersOf, ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import { copied, type KernelBuilder, type State } from '../kernels/builder.js';
import { denseField, type Field, remapped } from '../kernels/field.js';
import { withoutRounding } from '../spatial/positivity.js';
import { dirichletAtFace, reflectsDirichlet } from './dirichlet.js';
import { farFieldArguments, hasFarField } from './far-field.js';
import { withJunction } from './junctions.js';
import { atFaceHeight, atGhostHeight } from './stratification.js';
import { fileData, insideOf, zoneNumbers, zoneOf } from './zone-data.js';

/** The types of side that fix the normal part of a magnetic field. */
const FIXING_FIELD: readonly Zone['type'][] = ['symmetry', 'solid-wall', 'dirichlet', 'reflect'];

/** The state at the other end of the grid. A GPU cannot bind both ends of a large buffer at once, so it is copied. */
function periodicImage(kernel: KernelBuilder, zone: Zone): Field {
  const [{ space, box }, { type, axis }] = [kernel, zone];
  const { state, grid, target } = space;
  const image = remapped(state, axis, inwardOf(zone) * grid.size[axis]);
  if (
    type !== 'periodic' ||
    axis < grid.ndims - 1 ||
    state.buffer.length <= (target.bindingEntries ?? Infinity)
  )
    return image;
  const copy = denseField('periodic image', box, state.components);
  kernel.requires(copied(space, 'periodic boundary', box, image, copy));
  return copy;
}

/** The `data` of a ghost point: from a file, a wall's temperature, or the change that a gradient makes from the mirror point. */
function dataOf(kernel: KernelBuilder, number: number): State {
  const { space } = kernel;
  const { grid, zones } = space.setup;
  const { axis, side, temperature, gradient, temperature_gradient } = zones[number];
  if (temperature !== undefined) return zoneNumbers(kernel, number, 'temperature');
  if (gradient === undefined && temperature_gradient === undefined) return fileData(kernel, number);
  const face = grid.face(axis, side === 'low' ? 0 : grid.size[axis]);
  const [distance] = kernel.read(
    space.table({
      axes: [axis],
      at: (index) => 2 * Math.abs(grid.x(axis, grid.mirrored(axis, index[axis])) - face),
    }),
  );
  const slopes = zoneNumbers(kernel, number, gradient ? 'gradient' : 'temperature_gradient');
  return slopes.map((slope) => kernel.apply('mul', distance, slope));
}

/** The boundaries of a fluid set only its flow. Where the fluid flows in, it has the zone's scalars, and elsewhere the scalars inside. */
function withScalars(kernel: KernelBuilder, number: number, u: State, mirror: State): State {
  const { zones, physics } = kernel.space.setup;
  const { type, axis, side, scalars } = zones[number];
  const parameters = parametersOf(type);
  if (!physics.scalars || !ZONE_TYPES[type].families) return u;
  const inside = kernel.call('concentrations', mirror);
  const listed = scalars ? zoneNumbers(kernel, number, 'scalars') : [];
  const brought = parameters.includes('values')
    ? kernel.call('concentrations', zoneNumbers(kernel, number, 'values'))
    : parameters.includes('scalars')
      ? [...kernel.zeros(u.length - listed.length), ...listed]
      : inside;
  const flowsIn = kernel.apply('less', 0, u[1 + axis].negatedIf(side === 'high'));
  return kernel.call('with_concentrations', u, kernel.select(flowsIn, brought, inside));
}

/** Over a bed, a side that copies water leans towards the initial state there. The copy's scalars stay. */
function heldOpen(kernel: KernelBuilder, number: number, ghost: Struct, copy: State): State {
  const { zones, physics, nvars } = kernel.space.setup;
  const { type, axis, side } = zones[number];
  if (kernel.space.setup.physics.balance !== 'bed' || (type !== 'extrapolate' && type !== 'neumann'))
    return copy;
  const sides = chunks(kernel.cell()[`far_water_${axis}`] as State, 1 + nvars);
  const [unevenness, ...values] = sides[side === 'low' ? 0 : 1];
  const u = kernel.call('held_open', { ...zoneOf(kernel, number), values }, ghost, copy, unevenness);
  return physics.scalars ? kernel.call('with_concentrations', u, kernel.call('concentrations', copy)) : u;
}

/** The state that a zone's condition gives the current ghost point. */
export function conditionAt(kernel: KernelBuilder, zone: Zone): State {
  const { space } = kernel;
  const { type, axis, side } = zone;
  const number = space.setup.zones.indexOf(zone);
  const [inward, edge] = [inwardOf(zone), edgeOf(space.grid, zone)];
  const { x, time } = kernel.cell();
  const data = dataOf(kernel, number);
  const ghost = {
    x,
    time,
    depth: kernel.apply('add', kernel.index(axis), -edge).negatedIf(side === 'low'),
    mirror: atFaceHeight(kernel, zone, 2 * edge - inward, -1),
    periodic: kernel.read(periodicImage(kernel, zone)),
    inside: insideOf(kernel, zone),
    data: kernel.zeros().map((zero, i) => data[i] ?? zero),
  };
  const numbers = zoneOf(kernel, number);
  const farField = hasFarField(space, zone) ? farFieldArguments(kernel, number) : [];
  const u =
    type === 'dirichlet' && reflectsDirichlet(kernel)
      ? dirichletAtFace(kernel, numbers, ghost)
      : kernel.call(zone.name ? ownName(zone.name) : type.replaceAll('-', '_'), numbers, ghost, ...farField);
  const held = heldOpen(kernel, number, ghost, u);
  const given =
    ZONE_TYPES[type].isImage && held === u
      ? u
      : withoutRounding(kernel, withScalars(kernel, number, held, ghost.mirror));
  return withJunction(kernel, zone, atGhostHeight(kernel, zone, given));
}

/**
 * The potential of the cleaning of div B, at the first ghost point. It is even where a side fixes the normal field, and
 * vanishes on any other side, so that the cleaning takes nothing out there.
 */
export function potentialAt(kernel: KernelBuilder, zone: Zone): State {
  if (zone.type === 'periodic') return kernel.read(periodicImage(kernel, zone));
  const [inside] = kernel.read(remapped(kernel.space.state, zone.axis, inwardOf(zone)));
  return [inside.negatedIf(!FIXING_FIELD.includes(zone.type))];
}
