/** The numbers that a zone gives to its kernel: constants, or values that vary over its face and in time. */

import { countWhile, denseStrides, dot, sum, times } from '../../arrays.js';
import type { Struct } from '../../compiler/values.js';
import { edgeOf, inwardOf } from '../../mesh/block.js';
import { tabulated } from '../../mesh/layout.js';
import { checkVaryingInflow } from '../../setup/fluid-checks.js';
import type { Setup } from '../../setup/setup.js';
import type { Zone } from '../../spec/boundaries/coverage.js';
import type { VaryingName } from '../../spec/boundaries/zone-types.js';
import { POINTS_INSIDE } from '../../spec/boundaries/zones.js';
import type { FaceData } from '../../spec/data.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import type { Source } from '../kernels/tables.js';
import type { Workspace } from '../kernels/workspace.js';
import { atFaceHeight } from './stratification.js';

/** The length of the box of frozen turbulence that an inflow carries past its face. */
const TURBULENCE_LENGTH = 2 * Math.PI;

function levelAt({ type, axis, velocity, data }: Zone, time: number): number {
  const { levels, times = [0] } = data as FaceData;
  if (type !== 'turbulent-supersonic-inflow')
    return Math.max(0, countWhile(times, (from) => from <= time) - 1);
  const level = Math.trunc(((velocity[axis] * time) / TURBULENCE_LENGTH) * levels.length) % levels.length;
  return (level + levels.length) % levels.length;
}

/** A field that the host fills from some lists, each of which gives the zone's face point by point. */
function fedField(
  space: Workspace,
  number: number,
  levelOf: (zone: Zone, time: number) => number,
  listsOf: (zone: Zone, level: number, setup: Setup) => ArrayLike<number>[],
): Field {
  const { grid, periodic, zones, timing } = space.setup;
  const zone = zones[number];
  const countOf = ({ length }: ArrayLike<number>): number => (length * grid.size[zone.axis]) / grid.points;
  const counts = listsOf(zone, levelOf(zone, timing.start), space.setup).map(countOf);
  const field = space.field('boundary data', sum(counts), { place: zone });
  const strides = denseStrides(grid.size.with(zone.axis, 1));
  const inside = (i: number, axis: number): number =>
    periodic[axis] ? grid.wrapped(axis, i) : grid.mirrored(axis, i);
  space.feeds.push({
    buffer: field.buffer,
    levelAt: (time, setup) => levelOf(setup.zones[number], time),
    entriesOf(level, setup) {
      const lists = listsOf(setup.zones[number], level, setup);
      return tabulated(space.block.known, field, field.buffer.length, (index) => {
        const point = dot(strides, index.map(inside));
        return lists.flatMap((list, k) => times(counts[k], (v) => list[point * counts[k] + v]));
      });
    },
  });
  return field;
}

export const variesInTime = ({ varying = {} }: Zone): boolean =>
  Object.values(varying).some((values) => typeof values === 'function');

/** The contents of the zone's data file, at the current time. */
export function fileData(kernel: KernelBuilder, number: number): State {
  const { space } = kernel;
  if (!space.setup.zones[number].data) return [];
  return kernel.read(
    space.shared(`data of zone ${number}`, () =>
      fedField(space, number, levelAt, ({ data }, level) => [(data as FaceData).levels[level]]),
    ),
  );
}

/** The shaders' `Zone` has zeros for the numbers that a type lacks. */
const zerosOf = ({ nvars, grid }: Setup, name: VaryingName): number[] =>
  Array(name === 'values' ? nvars : name === 'velocity' ? grid.ndims : 1).fill(0);

/** One of the zone's numbers or lists. It may differ between the members of a batch. */
export function zoneSource(space: Workspace, number: number, name: VaryingName): Source {
  const zone = space.setup.zones[number];
  const listOf = (one: Zone, key: VaryingName): readonly number[] =>
    [one[key] ?? zerosOf(space.setup, key)].flat();
  const names = Object.keys(zone.varying ?? {}) as VaryingName[];
  if (!names.includes(name)) return space.tables.numbers(({ zones }) => listOf(zones[number], name));
  const field = space.shared(`numbers of zone ${number}`, () =>
    fedField(
      space,
      number,
      (one, time) => (variesInTime(one) ? time : 0),
      ({ varying = {} }, time, setup) =>
        names.map((key) => {
          const values = varying[key] ?? [];
          const list = typeof values === 'function' ? values(time) : values;
          checkVaryingInflow(setup, number, key, list);
          return list;
        }),
    ),
  );
  const before = names.slice(0, names.indexOf(name)).flatMap((key) => listOf(zone, key));
  return componentsOf(field, before.length, listOf(zone, name).length);
}

export const zoneNumbers = (kernel: KernelBuilder, number: number, name: VaryingName): State =>
  kernel.read(zoneSource(kernel.space, number, name));

/** The `Zone` of the shaders. */
export function zoneOf(kernel: KernelBuilder, number: number): Struct & { axis: number; values: State } {
  const { axis, side, degree = 0 } = kernel.space.setup.zones[number];
  const [values, velocity, [density], [pressure]] = (
    ['values', 'velocity', 'density', 'pressure'] as const
  ).map((name) => zoneNumbers(kernel, number, name));
  return { axis, inward: side === 'low' ? 1 : -1, degree, values, velocity, density, pressure };
}

/** The states on the current line, from the zone's face inwards. */
export function insideOf(kernel: KernelBuilder, zone: Zone): State[] {
  const edge = edgeOf(kernel.space.grid, zone);
  return times(POINTS_INSIDE, (k) => atFaceHeight(kernel, zone, edge + k * inwardOf(zone), 0));
}
