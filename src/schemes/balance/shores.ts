/** The fluxes of water where it is thin beside its neighbours, or beside the steps of its bed. */

import type { Scalar } from '../../compiler/graph.js';
import { shifted } from '../../compiler/values.js';
import type { KernelBuilder, State } from '../../kernels/builder.js';
import { onLine } from '../../kernels/builder.js';
import { canBeDry } from '../../kernels/compose.js';
import type { Workspace } from '../../kernels/workspace.js';
import type { BalancedFlux } from '../faces.js';
import { blend, bySide } from '../faces.js';

/** Whether the scheme leaves each cell's own pressure out of the fluxes that it feels, where it would cancel. */
export const omitsPressure = ({ setup }: Workspace): boolean =>
  setup.physics.balance === 'bed' || setup.fluxKind === 'energy-stable';

/** Puts the cells' pressures back into a flux that omits them. */
export function withPressure(kernel: KernelBuilder, flux: BalancedFlux): BalancedFlux {
  const pressure = kernel.call('pressure_flux', kernel.cell().u, kernel.axis);
  return bySide((side) => kernel.call('plus', flux[side], shifted(pressure, side === 'left' ? 0 : 1)));
}

const likeScheme = (kernel: KernelBuilder, flux: BalancedFlux): BalancedFlux =>
  omitsPressure(kernel.space) ? flux : withPressure(kernel, flux);

/** The flux of water at first order. */
export const levelFlux = (kernel: KernelBuilder): BalancedFlux =>
  likeScheme(kernel, kernel.call('level_flux', ...kernel.cellsOfFace(), kernel.axis));

function shoreFlux(kernel: KernelBuilder): BalancedFlux {
  const { setup, grid } = kernel.space;
  if (setup.interpolation.order < 2 || grid.ghost < 2) return levelFlux(kernel);
  const hasBed = setup.physics.outputs?.topography !== undefined;
  return likeScheme(kernel, kernel.call('shore_flux', onLine(kernel.cell(), -1, 4), hasBed, kernel.axis));
}

/** The least and the greatest depth, and the greatest step of the bed, within some points on each side of the face. */
export function extremesWithin(kernel: KernelBuilder, reach: number): State {
  const { u, bed_rise } = kernel.cell();
  const step = kernel.apply('abs', (bed_rise as State)[kernel.axis]);
  const [depths, steps] = [onLine(u[0], 1 - reach, 2 * reach), onLine(step, 1 - reach, 2 * reach - 1)];
  return [
    depths.reduce((a, b) => kernel.apply('min', a, b)),
    kernel.greatest(depths),
    kernel.greatest(steps),
  ];
}

/** A high-order flux, which in water gives way near a shore, or over a step that is high beside the depth. */
export function withShores(kernel: KernelBuilder, high: BalancedFlux): BalancedFlux {
  const { setup } = kernel;
  if (!canBeDry(setup) && setup.physics.balance !== 'bed') return high;
  const theta = kernel.call<Scalar>('shore_theta', ...extremesWithin(kernel, setup.interpolation.ghost));
  return blend(kernel, shoreFlux(kernel), high, theta, kernel.apply('equal', theta, 1));
}
