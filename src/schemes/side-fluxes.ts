/** The fluxes through the sides of the grid where ghost points alone do not give them: at some walls and inlets, and at junctions of zones. */

import type { Scalar } from '../compiler/graph.js';
import { shifted } from '../compiler/values.js';
import { type Cell, isZero, type KernelBuilder, onLine, type State } from '../kernels/builder.js';
import { componentsOf, type Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { sidesOf } from '../mesh/block.js';
import type { Index } from '../mesh/grid.js';
import { withRange } from '../mesh/grid.js';
import type { Setup } from '../setup/setup.js';
import { isOn, shareAt, type Zone } from '../spec/boundaries/coverage.js';
import { ZONE_TYPES } from '../spec/boundaries/zone-types.js';
import type { Part } from '../spec/time/parts.js';

type ZoneTest = (zone: Zone) => boolean;

export const isThermal: ZoneTest = ({ type }) => type === 'isothermal-wall' || type === 'heated-wall';

const isWallZone: ZoneTest = ({ type }) => Boolean(ZONE_TYPES[type].isWall);

/** The index of the point below a zone's face. */
const belowFace = ({ grid }: Workspace, { axis, side }: Zone): number =>
  side === 'low' ? -1 : grid.size[axis] - 1;

/** The zones of each side along an axis. */
const zonesBySide = ({ setup }: Workspace, axis: number): Zone[][] =>
  sidesOf(axis).map((side) => setup.zones.filter((zone) => isOn(zone, side)));

/** On a side with junctions: whether the zones that have shares of the current line meet some condition. */
function holdersMeet(kernel: KernelBuilder, zones: Zone[], meet: (holders: Zone[]) => boolean): Scalar {
  const { grid } = kernel.space;
  const at = (index: Index): number => Number(meet(zones.filter((zone) => shareAt(zone, grid, index) > 0)));
  return kernel.isSet(kernel.space.table({ axes: grid.axes.toSpliced(kernel.axis, 1), at }));
}

/** Whether the face above the point is on a side of the grid, and a zone of some kind holds there, alone or beside zones that `mayShare`. */
function isAtZone(kernel: KernelBuilder, isOfKind: ZoneTest, mayShare: ZoneTest = isWallZone): Scalar {
  const { axis, space } = kernel;
  const [low, high] = zonesBySide(space, axis).map((zones) => {
    if (!zones.some(isOfKind)) return kernel.graph.constant(0);
    const isOnFace = kernel.isAt(belowFace(space, zones[0]));
    const fits = (holders: Zone[]): boolean => holders.some(isOfKind) && holders.every(mayShare);
    if (zones[0].shares) return kernel.all([isOnFace, holdersMeet(kernel, zones, fits)]);
    return zones.reduce((earlier, zone) => {
      const isHere = kernel.isIn(withRange(zone.box, axis, belowFace(space, zone), 1));
      if (isOfKind(zone)) return kernel.apply('or', earlier, isHere);
      return isZero(earlier) ? earlier : kernel.all([earlier, kernel.apply('not', isHere)]);
    }, kernel.graph.constant(0));
  });
  return kernel.apply('or', low, high);
}

/** On a side with junctions of zones: the correction of the flux, and then the mean of the zones' fluxes. */
export const junctionFluxOf = (space: Workspace, zone: Zone): Field =>
  space.field(`junction flux ${zone.axis} ${zone.side}`, 2 * space.setup.nvars, {
    place: zone,
    isShared: true,
  });

/** The correction of the flux at a junction, on the face above the point. */
export function junctionCorrection(kernel: KernelBuilder): State {
  const { space } = kernel;
  const corrections = zonesBySide(space, kernel.axis).flatMap(([zone]) => {
    if (!zone?.shares) return [];
    const correction = kernel.read(componentsOf(junctionFluxOf(space, zone), 0, space.setup.nvars));
    return [kernel.select(kernel.isAt(belowFace(space, zone)), correction, kernel.zeros())];
  });
  return kernel.total(corrections);
}

/**
 * At a junction, the mean of the zones' fluxes takes the place of the scheme's. A flux that is split, that must
 * balance a source, or that is a viscous gas's, only gets the correction.
 */
export function withJunctionFlux(kernel: KernelBuilder, flux: State, parts: readonly Part[]): State {
  const { axis, space } = kernel;
  const { nvars, physics, spec } = space.setup;
  if (!parts.includes('flux') && !parts.includes('slow')) return flux;
  const isViscousGas = spec.equations.kind === 'gas' && spec.equations.viscosity;
  const hasSource = physics.layers || physics.balance === 'potentials' || physics.magnetic;
  if (parts.includes('slow') || hasSource || isViscousGas)
    return kernel.call('plus', flux, junctionCorrection(kernel));
  return zonesBySide(space, axis).reduce((found, zones) => {
    if (!zones[0]?.shares) return found;
    const mean = kernel.read(componentsOf(junctionFluxOf(space, zones[0]), nvars, nvars));
    const isJunction = holdersMeet(kernel, zones, ({ length }) => length > 1);
    const isHere = kernel.all([kernel.isAt(belowFace(space, zones[0])), isJunction, kernel.areFinite(mean)]);
    return kernel.select(isHere, mean, found);
  }, flux);
}

/** Whether ghost points would let a flux through a wall: behind a thermal wall the density is no mirror image, nor the field behind a plasma's wall. */
const isPermeable = ({ physics }: Setup, zone: Zone): boolean =>
  physics.magnetic ? zone.type === 'solid-wall' : isThermal(zone);

/** Whether the face has a permeable wall below it, and above it. */
const wallsAt = (kernel: KernelBuilder): Scalar[] =>
  sidesOf(kernel.axis).map((side) =>
    isAtZone(kernel, (zone) => isOn(zone, side) && isPermeable(kernel.setup, zone)),
  );

/** At the rim of a subsonic inlet the gas inside is slower, so upwinding would admit too little. */
export function inletFlux(kernel: KernelBuilder, flux: State): State {
  const { axis, space } = kernel;
  if (space.setup.quirks.permeableWalls) return flux;
  return zonesBySide(space, axis).reduce((found, zones, high) => {
    const isInlet = (zone: Zone): boolean => zone.type === 'subsonic-inflow' && zones.includes(zone);
    if (zones.length < 2 || !zones.some(isInlet)) return found;
    const admitted = kernel.call('admitted_flux', found, shifted(kernel.cell().u, high), axis);
    return kernel.select(isAtZone(kernel, isInlet, isInlet), admitted, found);
  }, flux);
}

/** Closes the permeable walls. In a gas, only the pressure acts on them. */
export function impermeableFlux(kernel: KernelBuilder, flux: State): State {
  const isWall = kernel.apply('or', ...wallsAt(kernel));
  if (isZero(isWall)) return flux;
  const passing = kernel.setup.physics.magnetic
    ? kernel.call('wall_flux', flux, ...onLine(kernel.cell().u, 0, 2), kernel.axis)
    : kernel.zeros().with(1 + kernel.axis, flux[1 + kernel.axis]);
  return kernel.select(isWall, passing, flux);
}

/** The cells of a face, for a flux of first order. A cell behind a permeable wall becomes the mirror image of the other. */
export function withWallImages(kernel: KernelBuilder, cells: readonly Cell[]): Cell[] {
  return wallsAt(kernel).map((isWall, side) => {
    if (isZero(isWall)) return cells[side];
    const image = kernel.setup.physics.magnetic
      ? kernel.call('wall_image', cells[1 - side].u, cells[side].u, kernel.axis)
      : kernel.call('reflected', cells[1 - side].u, kernel.axis);
    return { ...cells[side], u: kernel.select(isWall, image, cells[side].u) };
  });
}

/** Behind a curved wall the stress differs, but an adiabatic wall that is at rest takes no energy. */
export function adiabaticFlux(kernel: KernelBuilder, flux: State): State {
  const { shells, grid, setup } = kernel.space;
  if (!shells || kernel.axis > 0 || setup.spec.equations.kind !== 'gas') return flux;
  const isStill = ({ type, velocity, varying }: Zone): boolean =>
    (type === 'slip-wall' || type === 'noslip-wall') && !varying && velocity.every((part) => part === 0);
  const [isWall, energy] = [isAtZone(kernel, isStill), grid.ndims + 1];
  return flux.map((part, i) => (i === energy ? kernel.apply('select', isWall, 0, part) : part));
}
