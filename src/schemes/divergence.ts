/** The divergence of a flux on the faces. Along a radius, the two faces of a cell differ in area. */
import type { Scalar } from '../compiler/graph.js';
import { shifted } from '../compiler/values.js';
import type { Cell, KernelBuilder, State } from '../kernels/builder.js';

/** The areas of the lower and the upper face over the volume, if the kernel's axis is a radius. */
export const radialWeights = (kernel: KernelBuilder): State | undefined =>
  kernel.axis === 0 && kernel.space.shells ? kernel.read(kernel.space.shells).slice(0, 2) : undefined;

/** The flux round the axis, which pushes a ring outwards. In a gas, it is the pressure. */
export const hoopFlux = (kernel: KernelBuilder, cell: Cell = kernel.cell()): State =>
  kernel.call('hoop_flux', cell);

/** From the fluxes that the current point feels on its lower and its upper face. `hoop` counts only along a radius. */
export function divergence(kernel: KernelBuilder, below: State, above: State, hoop?: State): State {
  const weights = radialWeights(kernel);
  if (!weights) return kernel.call('face_difference', below, above, kernel.inverseSpacing());
  return kernel.call('radial_divergence', below, above, hoop ?? kernel.zeros(), weights);
}

/** The `divergence` of the flux on the face above each point. */
export const divergenceOf = (kernel: KernelBuilder, above: State, hoop?: State): State =>
  divergence(kernel, shifted(above, -1), above, hoop);

/** What a flux that is the same on both faces takes out of a ring or a shell. It is zero along any other axis. */
export const spreading = (kernel: KernelBuilder, flux: State, hoop?: State): State =>
  radialWeights(kernel) ? divergence(kernel, flux, flux, hoop) : kernel.zeros();

/** How much the lower and the upper face count, beside their mean. */
export function faceShares(kernel: KernelBuilder): (Scalar | number)[] {
  return radialWeights(kernel)?.map((weight) => kernel.apply('div', weight, kernel.inverseWidth())) ?? [1, 1];
}
