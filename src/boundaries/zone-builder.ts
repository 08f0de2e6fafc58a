/** What the kernel of a boundary zone sees: the zone's numbers, which may vary over its face and in time, and the states inside. */

import { countWhile, denseStrides, dot, sum, times } from '../arrays.js';
import type { Struct } from '../compiler/values.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { componentsOf, type Field, remapped } from '../kernels/field.js';
import type { Loadable } from '../kernels/tables.js';
import type { Workspace } from '../kernels/workspace.js';
import { edgeOf, inwardOf } from '../mesh/block.js';
import { type Box, withRange } from '../mesh/grid.js';
import { tabulated } from '../mesh/layout.js';
import { isMirror } from '../physics/fluids/gravity.js';
import type { SpaceValue } from '../physics/model.js';
import { checkVaryingInflow } from '../setup/fluid-checks.js';
import type { Setup } from '../setup/setup.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import type { VaryingName } from '../spec/boundaries/zone-types.js';
import { POINTS_INSIDE } from '../spec/boundaries/zones.js';
import type { FaceData } from '../spec/data.js';

/** The length of the box of frozen turbulence that an inflow carries past its face. */
const TURBULENCE_LENGTH = 2 * Math.PI;

/** These types give each ghost point what belongs to its own height. */
const AT_OWN_HEIGHT: readonly Zone['type'][] = ['periodic', 'neumann', 'custom'];

function levelAt({ type, axis, velocity, data }: Zone, time: number): number {
  const { levels, times = [0] } = data as FaceData;
  if (type !== 'turbulent-supersonic-inflow')
    return Math.max(0, countWhile(times, (from) => from <= time) - 1);
  const level = Math.trunc(((velocity[axis] * time) / TURBULENCE_LENGTH) * levels.length) % levels.length;
  return (level + levels.length) % levels.length;
}

export const variesInTime = ({ varying = {} }: Zone): boolean =>
  Object.values(varying).some((values) => typeof values === 'function');

export class ZoneBuilder extends KernelBuilder {
  /** The zone's place in the list of each member of a batch. */
  readonly number: number;
  readonly inward: 1 | -1;
  /** The index of the last cell before the zone. */
  readonly edge: number;

  constructor(
    space: Workspace,
    name: string,
    box: Box,
    readonly zone: Zone,
  ) {
    super(space, name, box);
    this.number = space.setup.zones.indexOf(zone);
    this.inward = inwardOf(zone);
    this.edge = edgeOf(space.grid, zone);
  }

  /** One of the zone's numbers or lists, or zeros if its type has none. It may differ between the members of a batch. */
  sourceOf(name: VaryingName): Loadable {
    const { space, zone, number } = this;
    const { nvars, grid, physics } = space.setup;
    const lengths: Record<string, number | undefined> = {
      values: nvars,
      velocity: grid.ndims,
      scalars: physics.scalars?.length,
    };
    const listOf = (one: Zone, key: VaryingName): readonly number[] =>
      [one[key] ?? Array(lengths[key] ?? 1).fill(0)].flat();
    const names = Object.keys(zone.varying ?? {}) as VaryingName[];
    if (!names.includes(name)) return space.tables.numbers(({ zones }) => listOf(zones[number], name));
    const listsOf = ({ varying = {} }: Zone, time: number, setup: Setup): ArrayLike<number>[] =>
      names.map((key) => {
        const values = varying[key] ?? [];
        const list = typeof values === 'function' ? values(time) : values;
        checkVaryingInflow(setup, number, key, list);
        return list;
      });
    const field = this.fedField('numbers', (one, time) => (variesInTime(one) ? time : 0), listsOf);
    const before = names.slice(0, names.indexOf(name)).flatMap((key) => listOf(zone, key));
    return componentsOf(field, before.length, listOf(zone, name).length);
  }

  numbers(name: VaryingName): State {
    return this.read(this.sourceOf(name));
  }

  /** The contents of the zone's data file, at the current time. */
  fileData(): State {
    if (!this.zone.data) return [];
    return this.read(this.fedField('data', levelAt, ({ data }, level) => [(data as FaceData).levels[level]]));
  }

  /** The `Zone` of the shaders. */
  zoneStruct(): Struct & { values: State } {
    const [{ axis, degree = 0 }, { inward }] = [this.zone, this];
    const [values, velocity, [density], [pressure]] = (
      ['values', 'velocity', 'density', 'pressure'] as const
    ).map((name) => this.numbers(name));
    return { axis, inward, degree, values, velocity, density, pressure };
  }

  /** The view of a field that shows, at each ghost point, the value at its mirror image. */
  mirrored(field: Field): Field {
    return remapped(field, this.zone.axis, 2 * this.edge - this.inward, -1);
  }

  /** The states on the current line, from the zone's face inwards. */
  inside(): State[] {
    return times(POINTS_INSIDE, (k) =>
      this.atFaceHeight((field) => remapped(field, this.zone.axis, this.edge + k * this.inward, 0)),
    );
  }

  /**
   * The numbers of a zone hold on its face, but under gravity the points on both sides lie at other heights of the
   * atmosphere. So the zone sees the state, in some view, as it would be at the face.
   */
  atFaceHeight(view: (field: Field) => Field): State {
    const [u, ratios] = [this.read(view(this.space.state)), this.stratification()];
    if (!ratios) return u;
    const factors = this.read(view(ratios)).map((ratio) => this.apply('div', 1, ratio));
    return this.call('at_level', u, factors);
  }

  /** Moves what the zone gives from its face to the current ghost point. */
  atGhostHeight(u: State): State {
    const ratios = this.stratification();
    return ratios ? this.call('at_level', u, this.read(ratios)) : u;
  }

  /** Near a zone that needs them: the density and the pressure of the atmosphere, over their values on the face. */
  private stratification(): Field | undefined {
    const { space, zone, number } = this;
    const { axis, side, type } = zone;
    if (!space.setup.physics.layers?.has(axis) || isMirror(zone) || AT_OWN_HEIGHT.includes(type))
      return undefined;
    const ratiosOf = ({ physics, zones }: Setup): SpaceValue =>
      physics.layers?.get(axis)?.levelsAbove(zones[number]) as SpaceValue;
    const first = (side === 'low' ? 0 : space.grid.size[axis]) - POINTS_INSIDE;
    const near = withRange(space.block.known, axis, first, 2 * POINTS_INSIDE);
    return space.shared(`stratification at zone ${number}`, () => space.table(ratiosOf, near));
  }

  /** A field that the host fills from some lists, each of which gives the zone's face point by point. */
  private fedField(
    name: string,
    levelOf: (zone: Zone, time: number) => number,
    listsOf: (zone: Zone, level: number, setup: Setup) => ArrayLike<number>[],
  ): Field {
    const { space, zone, number } = this;
    const { grid, periodic, timing } = space.setup;
    return space.shared(`${name} of zone ${number}`, () => {
      const lists = listsOf(zone, levelOf(zone, timing.start), space.setup);
      const counts = lists.map(({ length }) => (length * grid.size[zone.axis]) / grid.points);
      const field = space.field('boundary data', sum(counts), { place: zone });
      const strides = denseStrides(grid.size.with(zone.axis, 1));
      space.feeds.push({
        buffer: field.buffer,
        levelAt: (time, setup) => levelOf(setup.zones[number], time),
        entriesOf(level, setup) {
          const given = listsOf(setup.zones[number], level, setup);
          return tabulated(space.block.known, field, field.buffer.length, (index) => {
            const point = dot(strides, grid.imageOf(index, periodic));
            return given.flatMap((list, k) => times(counts[k], (v) => list[point * counts[k] + v]));
          });
        },
      });
      return field;
    });
  }
}
