/** The kernels that set the ghost points of the boundary zones. */
import { chunks } from '../../arrays.js';
import { ownName } from '../../compiler/program.js';
import { choose, type Struct } from '../../compiler/values.js';
import { type Box, overlap, withGhosts } from '../../mesh/grid.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import { wrapsRound } from '../../spec/boundaries/zones.js';
import { type Action, isKernel } from '../kernels/actions.js';
import { copied, KernelBuilder, type State } from '../kernels/builder.js';
import { denseField, type Field, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { withoutRounding } from '../spatial/positivity.js';
import { inOneTurn } from './corners.js';
import { dirichletAtFace, reflectsDirichlet } from './dirichlet.js';
import { atFaceLevel, atGhostLevel } from './levels.js';
import { isOpen, remembers, surroundingsOf } from './outside.js';
import { shared } from './sharing.js';
import { fileData, insideOf, variesInTime, zoneNumbers, zoneOf } from './zone-data.js';

/** The state at the other end of the grid. A GPU cannot bind both ends of a large buffer at once, so it is copied. */
export function periodicImage(kernel: KernelBuilder, box: Box, { type, axis, side }: Zone): Field {
  const { space } = kernel;
  const { state, grid, target } = space;
  const image = remapped(state, axis, (side === 'low' ? 1 : -1) * grid.size[axis]);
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

/** The boundaries of a fluid set only its flow. Its scalars are the zone's where that flows in, and else those inside. */
function carrying(kernel: KernelBuilder, number: number, u: State, mirror: State): State {
  const { zones, physics } = kernel.space.setup;
  const { type, axis, side, scalars } = zones[number];
  const { families, parameters } = ZONE_TYPES[type];
  if (!physics.scalars || !families) return u;
  const inside = kernel.call('concentrations', mirror);
  const listed = scalars ? zoneNumbers(kernel, number, 'scalars') : [];
  const brought = parameters.includes('values')
    ? kernel.call('concentrations', zoneNumbers(kernel, number, 'values'))
    : parameters.includes('density')
      ? [...kernel.zeros(u.length - listed.length), ...listed]
      : inside;
  const flowsIn = kernel.apply('less', 0, u[1 + axis].negatedIf(side === 'high'));
  return kernel.call('with_concentrations', u, choose(kernel.graph, flowsIn, brought, inside));
}

/** Over a bed, a side that copies water leans towards the initial state there. Its scalars stay those of the copy. */
function heldOpen(kernel: KernelBuilder, number: number, ghost: Struct, copy: State): State {
  const { zones, physics, nvars } = kernel.space.setup;
  const { type, axis, side } = zones[number];
  if (!kernel.space.defines('felt_over_bed') || (type !== 'extrapolate' && type !== 'neumann')) return copy;
  const sides = chunks(kernel.cell()[`far_water_${axis}`] as State, 1 + nvars);
  const [unevenness, ...values] = sides[side === 'low' ? 0 : 1];
  const u = kernel.call('held_open', { ...zoneOf(kernel, number), values }, ghost, copy, unevenness);
  return physics.scalars ? kernel.call('with_concentrations', u, kernel.call('concentrations', copy)) : u;
}

function zoneKernel(space: Workspace, zone: Zone, covered: Box): Action[] {
  const { state, grid, setup } = space;
  const { type, axis, side } = zone;
  const number = setup.zones.indexOf(zone);
  space.needs.time ||= (zone.data?.levels.length ?? 0) > 1 || variesInTime(zone);
  const box = overlap(covered, setup.split.territory);
  if (!box) return [];
  const kernel = new KernelBuilder(space, `${type} boundary`, box);
  const [inward, edge] = side === 'low' ? [1, 0] : [-1, grid.size[axis] - 1];
  const { x, time } = kernel.cell();
  const data = dataOf(kernel, number);
  const ghost = {
    x,
    time,
    depth: kernel.apply('add', kernel.index(axis), -edge).negatedIf(side === 'low'),
    mirror: atFaceLevel(kernel, zone, 2 * edge - inward, -1),
    periodic: kernel.read(periodicImage(kernel, box, zone)),
    inside: insideOf(kernel, zone),
    data: kernel.zeros().map((zero, i) => data[i] ?? zero),
  };
  const numbers = zoneOf(kernel, number);
  const around = remembers(space, zone) ? surroundingsOf(kernel, number) : [];
  const u =
    type === 'dirichlet' && reflectsDirichlet(kernel)
      ? dirichletAtFace(kernel, numbers, ghost)
      : kernel.call(zone.name ? ownName(zone.name) : type.replaceAll('-', '_'), numbers, ghost, ...around);
  const held = heldOpen(kernel, number, ghost, u);
  const given =
    ZONE_TYPES[type].isImage && held === u
      ? u
      : withoutRounding(kernel, carrying(kernel, number, held, ghost.mirror));
  kernel.write(state, shared(kernel, zone, atGhostLevel(kernel, zone, given)));
  return kernel.finishAll();
}

/**
 * To set the corners too, axes take turns, and each covers the ghost points of those before it. Open sides come first, since
 * they remember nothing beyond their faces. Periodic axes come last, since the exchange of halos takes the place of those that are split.
 */
export function boundaryKernels(space: Workspace, setsCorners: boolean): Action[] {
  const { grid, zones, split } = space.setup;
  const wraps = grid.axes.map((axis) => wrapsRound(zones, grid, axis));
  const order = [
    ...grid.axes.filter((axis) => isOpen(space, axis)),
    ...grid.axes.filter((axis) => !isOpen(space, axis) && !wraps[axis]),
    ...grid.axes.filter((axis) => wraps[axis] && split.iproc[axis] === 1),
  ];
  const turns = setsCorners ? order.map((axis) => [axis]) : [order];
  const inTurns = turns.map((axes, turn) => {
    const own = axes.flatMap((axis) => zones.filter((zone) => zone.axis === axis && zone.type !== 'sponge'));
    const boxes = own.map(({ box }) => withGhosts(box, grid, order.slice(0, turn)));
    const actions = own.map((zone, i) => zoneKernel(space, zone, boxes[i]));
    // A zone uses only points inside the grid. But where zones overlap, the later one must win, or add its share.
    const areApart = boxes.every((box, i) => boxes.slice(0, i).every((other) => !overlap(box, other)));
    if (areApart) space.concurrent.push(actions.flatMap((list) => list.slice(-1).filter(isKernel)));
    return actions.flat();
  });
  const atOnce = space.target.isWide && turns.length > 1 ? inOneTurn(space, inTurns) : undefined;
  if (atOnce) space.concurrent.push(atOnce);
  return atOnce ?? inTurns.flat();
}
