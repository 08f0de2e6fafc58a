/**
 * A junction is a cell of a side within which one zone ends and another begins. Its ghost point gets the mean of the zones'
 * ghost points, by their shares of its face. The mean is right for diffusion and for linear waves. For the other terms, the
 * zones also leave the mean of their fluxes, and the correction that takes the ghost point's flux to that mean.
 */

import { sum } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { componentsOf } from '../kernels/field.js';
import { firstGhostOf } from '../mesh/block.js';
import type { BalancedFlux } from '../schemes/faces.js';
import { isThermal, junctionFluxOf } from '../schemes/side-fluxes.js';
import { isOn, shareAt } from '../spec/boundaries/coverage.js';
import type { ZoneBuilder } from './zone-builder.js';

/** Zones act in turn. This is a zone's share of the current cell, over the sum of its own and the earlier zones' shares. */
function partOf(kernel: ZoneBuilder): Scalar {
  const { space, zone, number } = kernel;
  const { zones, grid } = space.setup;
  const soFar = zones.slice(0, number + 1).filter((one) => isOn(one, zone));
  const table = space.shared(`part of zone ${number}`, () =>
    space.table({
      axes: grid.axes.toSpliced(zone.axis, 1),
      at(index) {
        const total = sum(soFar.map((one) => shareAt(one, grid, index)));
        return total > 0 ? shareAt(zone, grid, index) / total : 1;
      },
    }),
  );
  return kernel.read(table)[0];
}

/** The scheme's flux at first order, if the first ghost point has some state. */
function fluxFrom(kernel: ZoneBuilder, u: State): State {
  const [{ space, inward }, { axis, side }] = [kernel, kernel.zone];
  const cells = [{ ...kernel.cell(), u }, kernel.neighbour(axis, inward)];
  const [left, right] = side === 'low' ? cells : cells.toReversed();
  if (space.setup.fluxKind === 'energy-stable')
    return kernel.call<BalancedFlux>('level_flux', left, right, axis)[side === 'low' ? 'right' : 'left'];
  const [f_left, f_right] = [left, right].map((cell) => kernel.call('flux', cell, axis));
  const face = { left, right, f_left, f_right, u_left: left.u, u_right: right.u };
  return kernel.call(space.setup.fluxKind === 'volumes' ? 'riemann_flux' : 'upwind', face, axis);
}

/** The flux through a zone's share. Beside a narrow inlet the fluid stays slow, so dissipation must not hold the inflow back. */
function ownFlux(kernel: ZoneBuilder, own: State): State {
  const { zone, inward } = kernel;
  const { axis, side, type } = zone;
  const [ghost, inside] = [{ ...kernel.cell(), u: own }, kernel.neighbour(axis, inward)];
  if (isThermal(zone)) return fluxFrom(kernel, kernel.call('reflected', inside.u, axis));
  const found = fluxFrom(kernel, own);
  if (type === 'subsonic-inflow') return kernel.call('admitted_flux', found, own, axis);
  if (kernel.setup.fluxKind === 'energy-stable') return found;
  const { slowest, fastest } = kernel.call<Record<string, Scalar>>('speed_span', ghost, axis);
  const isSupersonic = kernel.apply('less', 0, side === 'low' ? slowest : fastest.negatedIf(true));
  return kernel.select(isSupersonic, kernel.call('flux', ghost, axis), found);
}

const mixed = (kernel: KernelBuilder, part: Scalar, own: State, before: State): State =>
  kernel.select(
    kernel.apply('equal', part, 1),
    own,
    kernel.call('combine', before, part, kernel.call('minus', own, before)),
  );

/** Scalars come in with the fluid, so they count by the mass that each zone sends in. */
function mixedScalars(kernel: ZoneBuilder, part: Scalar, u: State, both: State[]): State {
  if (!kernel.setup.physics.scalars) return u;
  const { axis, side } = kernel.zone;
  const parts = [part, kernel.difference(1, part)];
  const masses = both.map((one, i) =>
    kernel.apply('mul', parts[i], kernel.apply('max', one[1 + axis].negatedIf(side === 'high'), 0)),
  );
  const [own, before] = both.map((one) => kernel.call('concentrations', one));
  const brought = mixed(kernel, kernel.apply('div', masses[0], kernel.sum(masses)), own, before);
  const isMixed = kernel.all([kernel.apply('less', part, 1), kernel.apply('less', 0, kernel.sum(masses))]);
  return kernel.select(isMixed, kernel.call('with_concentrations', u, brought), u);
}

/** The state of the current ghost point, once a zone has added its own. */
export function withJunction(kernel: ZoneBuilder, own: State): State {
  const { space, zone } = kernel;
  if (!zone.shares) return own;
  const [part, before] = [partOf(kernel), kernel.read(space.state)];
  const u = mixedScalars(kernel, part, mixed(kernel, part, own, before), [own, before]);
  if (!space.has('flux')) return u;
  // The ghost point of a Dirichlet zone lies beyond its values, which hold on the face.
  const isOnFace = zone.type === 'dirichlet' && !space.setup.physics.layers;
  const flux = ownFlux(kernel, isOnFace ? kernel.numbers('values') : own);
  const [correction, mean] = [0, 1].map((k) =>
    componentsOf(junctionFluxOf(space, zone), k * u.length, u.length),
  );
  const soFar = mixed(kernel, part, flux, kernel.read(mean));
  const excess = kernel.call('minus', soFar, fluxFrom(kernel, u));
  const when = kernel.isAt(firstGhostOf(space.grid, zone), zone.axis);
  kernel.write(mean, soFar, { when });
  const isCorrected = kernel.all([kernel.apply('less', part, 1), kernel.areFinite(excess)]);
  kernel.write(correction, kernel.select(isCorrected, excess, kernel.zeros()), { when });
  return u;
}
