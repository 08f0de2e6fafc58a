/** The high-order fluxes of water that keep a lake at rest on any bed. They leave out each cell's own pressure. */

import type { Scalar } from '../../compiler/graph.js';
import type { Struct } from '../../compiler/values.js';
import type { Cell, KernelBuilder, State } from '../../kernels/builder.js';
import { onLine } from '../../kernels/builder.js';
import { type Field, remapped } from '../../kernels/field.js';
import type { BalancedFlux } from '../faces.js';
import { plusOnBoth } from '../faces.js';
import { FLUXES } from '../finite-differences.js';
import { type AtFace, type Interpolant, interpolate } from '../interpolation.js';
import { extremesWithin } from './shores.js';

/** By how much some quantities at the face exceed their values in its two cells. Each is named by the function that gives its rise. */
function excessesOf(kernel: KernelBuilder, rises: readonly string[]): AtFace {
  const { space } = kernel;
  const isCompact = space.setup.interpolation.compact;
  function riseOf(on: KernelBuilder, name: string, state?: Field): State {
    const rise = on.call(name, ...on.cellsOfFace(state), on.axis);
    if (!isCompact) return rise;
    // A compact scheme would carry the rise onto dry land along the whole line. The faces near it do not use the scheme.
    return on.scaled(on.apply('min', on.call<Scalar>('submergence', ...extremesWithin(on, 1)), 1), rise);
  }
  const quantitiesOf = (on: KernelBuilder): Interpolant[] =>
    rises.map((name) => {
      // Each wave of the flux is as smooth as the same wave of the state, which unlike the flux shows a standing jump.
      const guiding = space.setup.characteristic ? 'state_rise' : name;
      const differences = { values: riseOf(on, name), guide: riseOf(on, guiding, space.frozen) };
      return { values: on.zeros(), guide: on.zeros(), isFlux: guiding === 'flux_rise', differences };
    });
  return interpolate(kernel, quantitiesOf);
}

function finiteDifferences(kernel: KernelBuilder): BalancedFlux {
  const [cells, { axis }] = [kernel.cellsOfFace(), kernel];
  const { order, ghost } = kernel.setup.interpolation;
  const excesses = excessesOf(kernel, ['state_rise', 'flux_rise']);
  const face = kernel.call<Struct>('face_over_bed', ...cells, excesses, axis);
  const upwinded = FLUXES.flux.upwinded(kernel, face);
  const flux = kernel.call<BalancedFlux>('felt_over_bed', upwinded, face, ...cells, axis);
  if (ghost < 2) return flux;
  const rises = [(cells[0].bed_rise as State)[axis], kernel.call<Scalar>('surface_rise', ...cells, axis)];
  const stencils = rises.map((rise) => onLine(rise, -2, 5));
  return plusOnBoth(kernel, flux, kernel.call('bed_quadrature', ...stencils, order, axis));
}

function finiteVolumes(kernel: KernelBuilder): BalancedFlux {
  const [cells, { axis }] = [kernel.cellsOfFace(), kernel];
  const [excesses] = excessesOf(kernel, ['state_rise']);
  const face = kernel.call<Struct>('riemann_face_over_bed', ...cells, excesses, axis);
  return kernel.call('felt_over_bed', kernel.call('riemann_flux', face, axis), face, ...cells, axis);
}

/** The steps of the bed below and above the point. */
function bedRises(kernel: KernelBuilder, axis: number): State {
  const field = kernel.space.members.get('bed_rise')?.source as Field;
  return [-1, 0].map((by) => kernel.read(remapped(field, axis, by))[axis]);
}

/** The part of the flux along the kernel's axis that is the force of a bed, at low order. */
export function bedSource(kernel: KernelBuilder, cell: Cell): State {
  const { space, axis } = kernel;
  if (space.setup.physics.balance !== 'bed') return kernel.zeros();
  return kernel.call('bed_source', cell, bedRises(kernel, axis), kernel.inverseSpacing(), axis);
}

/** What sliding adds to the rate of the waves. Steps that follow their error need no such bound, and a lone ghost point has no bed below it. */
export function slidingRate(kernel: KernelBuilder): Scalar {
  const { space } = kernel;
  if (space.setup.physics.balance !== 'bed' || space.setup.additive || space.block.halo < 2)
    return kernel.graph.constant(0);
  const speeds = space.grid.axes.map((axis) =>
    kernel.call<Scalar>('sliding_speed', kernel.cell(), bedRises(kernel, axis)),
  );
  return kernel.call('inner', speeds, kernel.inverseWidths());
}

/** On the face above the point. */
export function waterFlux(kernel: KernelBuilder): BalancedFlux {
  const { fluxKind } = kernel.setup;
  if (fluxKind === 'energy-stable')
    return kernel.call('pair_flux', onLine(kernel.cell(), -1, 4), kernel.axis);
  return fluxKind === 'volumes' ? finiteVolumes(kernel) : finiteDifferences(kernel);
}
