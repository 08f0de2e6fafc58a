/**
 * The far field of a gas beyond a non-reflecting side: what the side remembers of the flow that has left. It follows its
 * rate through a step, and is corrected after the step. So the right-hand side sees it as data, under any time scheme.
 */
import { sum, times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { StencilShape } from '../compiler/kernel.js';
import type { Struct, Value } from '../compiler/values.js';
import type { Action } from '../kernels/actions.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { componentsOf, type Field, remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { edgeOf } from '../mesh/block.js';
import { overlap, withRange } from '../mesh/grid.js';
import { faceRadius, SYMMETRIES } from '../mesh/symmetry.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { wrapsRound } from '../spec/boundaries/zones.js';
import { ZoneBuilder } from './zone-builder.js';

/** The members of the shaders' `FarField`, as a field lists them. The velocity follows. */
const NUMBERS = ['entropy', 'pressure', 'spread', 'backlog'];

const listOf = (far: Struct): State => [...NUMBERS, 'velocity'].flatMap((name) => far[name] as State);

const farFieldOf = (list: State): Struct => ({
  ...Object.fromEntries(NUMBERS.map((name, i) => [name, list[i]])),
  velocity: list.slice(NUMBERS.length),
});

export const hasFarField = (space: Workspace, { type }: Zone): boolean =>
  type === 'non-reflecting' && space.setup.spec.equations.kind === 'gas';

export const isOpen = (space: Workspace, axis: number): boolean =>
  space.setup.zones.some((zone) => zone.axis === axis && hasFarField(space, zone));

/** On the zone's face: the far field, its rate, and the time at which both hold. */
function memoryOf(space: Workspace, zone: Zone): Readonly<Record<'value' | 'rate' | 'time', Field>> {
  const count = NUMBERS.length + space.grid.ndims;
  const metadata = { place: zone, checkpoint: 'optional', isShared: true } as const;
  // Checkpoints of all releases know it by this name.
  const field = space.field(`outside of zone ${space.setup.zones.indexOf(zone)}`, 2 * count + 1, metadata);
  return {
    value: componentsOf(field, 0, count),
    rate: componentsOf(field, count, count),
    time: componentsOf(field, 2 * count, 1),
  };
}

/** Whether gas is fed in at no given pressure, or as a jet. It then cannot leave as a plane wave does. */
const isFed = (zones: readonly Zone[]): boolean =>
  zones.some(
    (zone) =>
      /^subsonic-(inflow|ambivalent)$/.test(zone.type) ||
      (/inflow$|^dirichlet$/.test(zone.type) &&
        zones.some(({ axis, side, type }) => axis === zone.axis && side === zone.side && type !== zone.type)),
  );

function normalOf(kernel: ZoneBuilder): Struct {
  const { state, grid, setup } = kernel.space;
  const [{ axis, side }, { edge }] = [kernel.zone, kernel];
  const spreads = setup.symmetry !== undefined && axis === 0 && side === 'high';
  const radius = (faceRadius(grid, edge + 1) + faceRadius(grid, edge + 2)) / 2;
  return {
    spacing: grid.spacing(axis, edge),
    length: sum(times(grid.size[axis], (i) => grid.spacing(axis, i))),
    fineness: kernel.sum(
      grid.axes.map((other) => (other === axis ? kernel.zeros(1)[0] : kernel.inverseSpacing(other))),
    ),
    diffusivity: kernel.call<Scalar>('diffusivity', kernel.cell(remapped(state, axis, edge, 0)), axis, axis),
    curvature: spreads ? SYMMETRIES[setup.symmetry].power / radius : 0,
    holds_pressure: Number(isFed(setup.zones)),
  };
}

/** What the shaders know of the side. */
const sideOf = (kernel: ZoneBuilder): Value[] => [kernel.zoneStruct(), kernel.inside(), normalOf(kernel)];

const limited = (kernel: ZoneBuilder, lead: Scalar): Scalar =>
  kernel.apply('min', lead, kernel.call<Scalar>('longest_lead', ...sideOf(kernel)));

/** The far field after it has followed its rate for some time. */
function followed(kernel: KernelBuilder, value: State, rate: State, lead: Scalar): State {
  return value.map((part, i) => kernel.sum([part, kernel.apply('mul', lead, rate[i])]));
}

/** In a corner of the grid, a field on a face has the values at the face's end. */
function readToCorners(kernel: KernelBuilder, field: Field, [axis, ...others]: readonly number[]): State {
  if (axis === undefined) return kernel.read(field);
  const [{ own, grid }, index] = [kernel.space, kernel.index(axis)];
  const ends = [0, grid.size[axis] - 1].filter((end) => overlap(own, withRange(own, axis, end, 1)));
  return ends.reduce(
    (found, end) => {
      const isBeyond = end ? kernel.apply('less', end, index) : kernel.apply('less', index, 0);
      return kernel.select(isBeyond, readToCorners(kernel, remapped(field, axis, end, 0), others), found);
    },
    readToCorners(kernel, field, others),
  );
}

/** The further arguments of the zone's function, at the time of the stage. Only earlier open axes give it corners. */
export function farFieldArguments(kernel: ZoneBuilder): Value[] {
  const { space } = kernel;
  const { grid } = space;
  const [fraction] = kernel.read(
    space.shared('fraction of the step', () => space.uniform(1, (moment) => [moment.fraction])),
  );
  const earlier = grid.axes.filter((axis) => axis < kernel.zone.axis && isOpen(space, axis));
  const { value, rate } = memoryOf(space, kernel.zone);
  const [values, rates] = [value, rate].map((field) => readToCorners(kernel, field, earlier));
  const lead = limited(kernel, kernel.step(fraction));
  const corner = grid.axes.map((axis) => {
    if (!earlier.includes(axis)) return 0;
    const isAbove = kernel.flag(kernel.apply('lessEqual', grid.size[axis], kernel.index(axis)));
    return kernel.apply('select', kernel.apply('less', kernel.index(axis), 0), -1, isAbove);
  });
  return [normalOf(kernel), farFieldOf(followed(kernel, values, rates, lead)), corner];
}

/** Five points along an axis, or as many of them as there are ghost points for. */
const offsetsAlong = (kernel: KernelBuilder, axis: number, reach: number): number[][] =>
  times(5, (k) => kernel.along(axis, Math.max(-reach, Math.min(k - 2, reach))));

/** The rate at which the undisturbed flow changes the far field by moving it along the face. */
function sweptRates(kernel: ZoneBuilder, farField: Field): State {
  const { grid, zones } = kernel.setup;
  const parts = grid.axes.toSpliced(kernel.zone.axis, 1).map((axis) => {
    const points = offsetsAlong(kernel, axis, grid.ghost).map((offset) => kernel.readAt(farField, offset));
    const [first, last] = [0, grid.size[axis] - 1].map((end) => kernel.flag(kernel.isAt(end, axis)));
    const inward = wrapsRound(zones, grid, axis) ? 0 : kernel.difference(first, last);
    const face = [kernel.zoneStruct(), axis, kernel.inverseSpacing(axis), inward];
    return times(farField.components, (i) => {
      // What sound adds also comes round a corner.
      const [values, comesRound] = [points.map((point) => point[i]), NUMBERS[i] === 'spread'];
      return kernel.call<Scalar>('swept_rate', values, ...face, comesRound);
    });
  });
  return kernel
    .zeros(farField.components)
    .map((zero, i) => kernel.sum([zero, ...parts.map((part) => part[i])]));
}

/** Along each axis, in the layer at some depth beyond the last points. */
function tangentsOf(kernel: ZoneBuilder, depth: number): Struct[] {
  const { space } = kernel;
  const { state, grid, shells } = space;
  const { axis } = kernel.zone;
  const layer = remapped(state, axis, -kernel.inward * depth);
  return grid.axes.map((other) => {
    const reach = other === axis ? 0 : grid.ghost;
    const offsets = offsetsAlong(kernel, other, reach);
    const inverse = kernel.inverseSpacing(other);
    return {
      states: offsets.map((offset) => kernel.readAt(layer, offset)),
      values: offsets.map((offset) => kernel.readAt(kernel.sourceOf('values'), offset)),
      weights: shells && other === 0 ? kernel.read(shells).slice(0, 2) : [inverse, inverse],
      inverse_spacing: inverse,
      is_wide: Number(reach > 1),
    };
  });
}

type SetGhosts = (field: Field, stencil: StencilShape) => Action[];

/** What comes before the ghost points are set, and after. Neither changes anything if no time has passed. */
function renewalOf(space: Workspace, zone: Zone, setGhosts: SetGhosts): Action[][] {
  const { value, rate, time } = memoryOf(space, zone);
  if (!space.block.pointsOf(zone).own) return [[], []];
  const predicted = space.field('predicted far field', value.components, { place: zone, ghosts: 'nearest' });
  const ghosts = setGhosts(predicted, 'star');
  const box = overlap(withRange(zone.box, zone.axis, edgeOf(space.grid, zone), 1), space.own);
  if (!box) return [ghosts, []];
  const [predictor, corrector] = ['predictor', 'corrector'].map(
    (name) => new ZoneBuilder(space, `${name} of the far field`, box, zone),
  );
  const elapsedIn = (kernel: ZoneBuilder): Scalar =>
    limited(kernel, kernel.difference(kernel.read(space.stageTime)[0], kernel.read(time)[0]));
  const guess = followed(predictor, predictor.read(value), predictor.read(rate), elapsedIn(predictor));
  for (const field of [value, predicted]) predictor.write(field, guess);

  const [elapsed, values, before] = [elapsedIn(corrector), corrector.read(value), corrector.read(rate)];
  const layers = [-1, 0, 1].map((depth) => tangentsOf(corrector, depth));
  const given = [...sideOf(corrector), layers, farFieldOf(values), elapsed];
  const own = listOf(corrector.call<Struct>('far_field_rate', ...given));
  const now = sweptRates(corrector, predicted).map((part, i) => corrector.sum([part, own[i]]));
  const corrected = values.map((part, i) => corrector.call<Scalar>('heun', part, before[i], now[i], elapsed));
  corrector.write(value, corrected);
  corrector.write(rate, now, { when: corrector.apply('less', 0, elapsed) });
  corrector.write(time, corrector.read(space.stageTime));
  return [[...predictor.finish(), ...ghosts], corrector.finish()];
}

/** What follows each step, at its time. */
export function farFieldRenewal(space: Workspace, setGhosts: SetGhosts): Action[] {
  const renewals = space.setup.zones
    .filter((zone) => hasFarField(space, zone))
    .map((zone) => renewalOf(space, zone, setGhosts));
  if (renewals.length === 0) return [];
  return [
    ...renewals.flatMap(([predictor]) => predictor),
    ...setGhosts(space.state, 'box'),
    ...renewals.flatMap(([, corrector]) => corrector),
  ];
}
