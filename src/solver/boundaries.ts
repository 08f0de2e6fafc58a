/** The kernels that set ghost points, and those of sponges. */
import { countWhile, denseStrides, dot, times } from '../arrays.js';
import type { FaceData } from '../case/case.js';
import { type Box, withGhosts } from '../case/grid.js';
import type { Zone } from '../case/zones.js';
import type { Schedule } from '../compiler/schedule.js';
import { denseField, type Field, remapped, tabulated } from './field.js';
import { Pass } from './pass.js';
import type { Workspace } from './workspace.js';

/** The length of `Ghost.inside`. */
const POINTS_INSIDE = 8;
/** A buffer with fewer entries than this fits one binding on any device. */
const LARGE_BUFFER = 1 << 22;
/** The length of the box of frozen turbulence that an inflow carries past its face. */
const TURBULENCE_LENGTH = 2 * Math.PI;

function levelAt({ type, axis, velocity }: Zone, { levels, times = [0] }: FaceData, time: number): number {
  if (type !== 'turbulent-supersonic-inflow')
    return Math.max(0, countWhile(times, (from) => from <= time) - 1);
  const level = Math.trunc(((velocity[axis] * time) / TURBULENCE_LENGTH) * levels.length) % levels.length;
  return (level + levels.length) % levels.length;
}

/** The zone's data at the current time. */
function dataField(space: Workspace, zone: Zone, data: FaceData): Field {
  const { grid, periodic } = space.setup;
  const components = (data.levels[0].length * grid.size[zone.axis]) / grid.points;
  const field = space.field('boundary data', components, grid.axes.toSpliced(zone.axis, 1));
  const strides = denseStrides(grid.size.with(zone.axis, 1));
  const pointOf = (index: readonly number[]): number =>
    dot(
      strides,
      index.map((i, axis) => (periodic[axis] ? grid.wrapped(axis, i) : grid.mirrored(axis, i))),
    );
  space.needsTime = true;
  space.feeds.push({
    buffer: field.buffer,
    levelAt: (time) => levelAt(zone, data, time),
    entriesOf: (level) =>
      tabulated(grid, field, field.buffer.length, (index) =>
        times(components, (v) => data.levels[level][pointOf(index) * components + v]),
      ),
  });
  return field;
}

/** The state at the other end of the grid. A GPU cannot bind both ends of a large buffer at once, so it is copied. */
function periodicImage(pass: Pass, box: Box, { type, axis, side }: Zone): Field {
  const { space } = pass;
  const { state, grid } = space;
  const image = remapped(state, axis, (side === 'low' ? 1 : -1) * grid.size[axis]);
  if (type !== 'periodic' || axis < grid.ndims - 1 || state.buffer.length < LARGE_BUFFER) return image;
  const copy = denseField('periodic image', box, state.components);
  const copying = new Pass(space, 'periodic boundary', box);
  copying.write(copy, copying.read(image));
  pass.requires(copying.finish());
  return copy;
}

function zoneKernel(space: Workspace, zone: Zone): Schedule[] {
  const { state, grid } = space;
  const { type, axis, side } = zone;
  const box = withGhosts(zone.box, grid, grid.axes.slice(0, axis));
  const pass = new Pass(space, `${type} boundary`, box);
  const { graph } = pass;
  const [inward, edge] = side === 'low' ? [1, 0] : [-1, grid.size[axis] - 1];
  const { x, time } = pass.cell();
  const data = zone.data ? pass.read(dataField(space, zone, zone.data)) : [];
  const ghost = {
    x,
    time,
    depth: graph.apply('add', pass.index(axis), graph.constant(-edge)).negatedIf(side === 'low'),
    mirror: pass.read(remapped(state, axis, 2 * edge - inward, -1)),
    periodic: pass.read(periodicImage(pass, box, zone)),
    inside: times(POINTS_INSIDE, (k) => pass.read(remapped(state, axis, edge + inward * k, 0))),
    data: pass.zeros().map((zero, i) => data[i] ?? zero),
  };
  const { values, density, velocity, pressure, degree } = zone;
  const numbers = { axis, inward, values, density, velocity, pressure, degree };
  pass.write(state, pass.call(zone.name || type.replaceAll('-', '_'), numbers, ghost));
  return pass.finish();
}

/** Axes take turns, and each covers the ghost points of those before it, so that the corners are set too. */
export function boundaryKernels(space: Workspace): Schedule[] {
  const faces = space.setup.zones.filter(({ type }) => type !== 'sponge');
  return faces.sort((a, b) => a.axis - b.axis).flatMap((zone) => zoneKernel(space, zone));
}

/** A sponge's strength grows from 0 to 1 across its extent: upwards for the side `low`, and downwards for `high`. */
export function spongeKernels(space: Workspace): Schedule[] {
  const sponges = space.setup.zones.filter(({ type }) => type === 'sponge');
  return sponges.flatMap(({ axis, side, extent, box, values }) => {
    const [from, to] = side === 'low' ? extent[axis] : extent[axis].toReversed();
    const pass = new Pass(space, 'sponge', box);
    const [strength] = pass.read(
      space.table({ axes: [axis], at: (index) => (space.grid.x(axis, index[axis]) - from) / (to - from) }),
    );
    pass.write(
      space.rate,
      pass.total([pass.read(space.rate), pass.call('sponge', pass.read(space.state), values, strength)]),
    );
    return pass.finish();
  });
}
