/** What the ghost points of a boundary zone hold. */

import { chunks } from '../arrays.js';
import { ownName } from '../compiler/program.js';
import type { Struct } from '../compiler/values.js';
import { copied, type State } from '../kernels/builder.js';
import { denseField, type Field, remapped } from '../kernels/field.js';
import { coordinateOf } from '../mesh/block.js';
import type { Index } from '../mesh/grid.js';
import { withoutRounding } from '../schemes/positivity.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { parametersOf, ZONE_TYPES } from '../spec/boundaries/zone-types.js';
import { dirichletAtFace, reflectsDirichlet } from './dirichlet.js';
import { farFieldArguments, hasFarField } from './far-field.js';
import { withJunction } from './junctions.js';
import type { ZoneBuilder } from './zone-builder.js';

/** The types of side that fix the normal part of a magnetic field. */
const FIXING_FIELD: readonly Zone['type'][] = ['symmetry', 'solid-wall', 'dirichlet', 'reflect'];

/** The state at the other end of the grid. A GPU cannot bind both ends of a large buffer at once, so it is copied. */
function periodicImage(kernel: ZoneBuilder): Field {
  const [{ space, box, inward }, { type, axis }] = [kernel, kernel.zone];
  const { state, grid, target } = space;
  const image = remapped(state, axis, inward * grid.size[axis]);
  const fits = state.buffer.length <= (target.bindingEntries ?? Infinity);
  if (fits || type !== 'periodic' || axis < grid.ndims - 1) return image;
  const copy = denseField('periodic image', box, state.components);
  kernel.requires(copied(space, 'periodic boundary', box, image, copy));
  return copy;
}

/** The `data` of a ghost point: from a file, a wall's temperature, or the change that a gradient makes from the mirror point. */
function dataOf(kernel: ZoneBuilder): State {
  const { grid } = kernel.space;
  const { axis, temperature, gradient, temperature_gradient } = kernel.zone;
  if (temperature !== undefined) return kernel.numbers('temperature');
  if (gradient === undefined && temperature_gradient === undefined) return kernel.fileData();
  const face = coordinateOf(grid, kernel.zone);
  const at = ({ [axis]: i }: Index): number => 2 * Math.abs(grid.x(axis, grid.mirrored(axis, i)) - face);
  const [distance] = kernel.read(kernel.space.table({ axes: [axis], at }));
  const slopes = kernel.numbers(gradient ? 'gradient' : 'temperature_gradient');
  return slopes.map((slope) => kernel.apply('mul', distance, slope));
}

/** The boundaries of a fluid set only its flow. Where the fluid flows in, it has the zone's scalars, and elsewhere the scalars inside. */
function withScalars(kernel: ZoneBuilder, u: State, mirror: State): State {
  const { physics } = kernel.setup;
  const { type, axis, side } = kernel.zone;
  const parameters = parametersOf(type);
  if (!physics.scalars || !ZONE_TYPES[type].families) return u;
  const inside = kernel.call('concentrations', mirror);
  const brought = parameters.includes('values')
    ? kernel.call('concentrations', kernel.numbers('values'))
    : parameters.includes('scalars')
      ? [...kernel.zeros(u.length - physics.scalars.length), ...kernel.numbers('scalars')]
      : inside;
  const flowsIn = kernel.apply('less', 0, u[1 + axis].negatedIf(side === 'high'));
  return kernel.call('with_concentrations', u, kernel.select(flowsIn, brought, inside));
}

/** Over a bed, a side that copies water leans towards the initial state there. The copy's scalars stay. */
function heldOpen(kernel: ZoneBuilder, ghost: Struct, copy: State): State {
  const { physics, nvars } = kernel.setup;
  const { type, axis, side } = kernel.zone;
  if (physics.balance !== 'bed' || (type !== 'extrapolate' && type !== 'neumann')) return copy;
  const sides = chunks(kernel.cell()[`far_water_${axis}`] as State, 1 + nvars);
  const [unevenness, ...values] = sides[side === 'low' ? 0 : 1];
  const u = kernel.call('held_open', { ...kernel.zoneStruct(), values }, ghost, copy, unevenness);
  return physics.scalars ? kernel.call('with_concentrations', u, kernel.call('concentrations', copy)) : u;
}

/** The state that a zone's condition gives the current ghost point. */
export function conditionAt(kernel: ZoneBuilder): State {
  const { space, zone, edge } = kernel;
  const { type, axis, side } = zone;
  const { x, time } = kernel.cell();
  const data = dataOf(kernel);
  const ghost = {
    x,
    time,
    depth: kernel.apply('add', kernel.index(axis), -edge).negatedIf(side === 'low'),
    mirror: kernel.atFaceHeight((field) => kernel.mirrored(field)),
    periodic: kernel.read(periodicImage(kernel)),
    inside: kernel.inside(),
    data: kernel.zeros().map((zero, i) => data[i] ?? zero),
  };
  const numbers = kernel.zoneStruct();
  const farField = hasFarField(space, zone) ? farFieldArguments(kernel) : [];
  const u =
    type === 'dirichlet' && reflectsDirichlet(kernel)
      ? dirichletAtFace(kernel, numbers, ghost)
      : kernel.call(zone.name ? ownName(zone.name) : type.replaceAll('-', '_'), numbers, ghost, ...farField);
  const held = heldOpen(kernel, ghost, u);
  const given =
    ZONE_TYPES[type].isImage && held === u
      ? u
      : withoutRounding(kernel, withScalars(kernel, held, ghost.mirror));
  return withJunction(kernel, kernel.atGhostHeight(given));
}

/**
 * The potential of the cleaning of div B, at the first ghost point. It is even where a side fixes the normal field, and
 * vanishes on any other side, so that the cleaning takes nothing out there.
 */
export function potentialAt(kernel: ZoneBuilder): State {
  const { space, zone, inward } = kernel;
  if (zone.type === 'periodic') return kernel.read(periodicImage(kernel));
  const [inside] = kernel.read(remapped(space.state, zone.axis, inward));
  return [inside.negatedIf(!FIXING_FIELD.includes(zone.type))];
}
