/** The state holds means over cells. It is reconstructed on both sides of a face, and a Riemann solver joins them. */

import type { Scalar } from '../compiler/graph.js';
import { shifted, type Value } from '../compiler/values.js';
import type { Cell, KernelBuilder, State } from '../kernels/builder.js';
import { onLine } from '../kernels/builder.js';
import { type Departure, departure, onFace, withWeightExcess } from './balance/gravity.js';
import { balancedSource, type FaceTerms, potentialsOf, withCarbuncleFix } from './faces.js';
import { interpolate } from './interpolation.js';

function balanced(kernel: KernelBuilder): [Departure] {
  const values = kernel.call('balanced_state', kernel.cell());
  return [departure(kernel, { values, guide: values }, 'state')];
}

/** Above second order, the flux must be a mean over the face too. */
function transverseExcess(kernel: KernelBuilder): State {
  const { grid, setup } = kernel.space;
  const others = setup.interpolation.order > 2 ? grid.axes.toSpliced(kernel.axis, 1) : [];
  const parts = others.map((other) => {
    const beside = [-1, 1].map((by) => kernel.call('balanced_state', kernel.neighbour(other, by)));
    return kernel.call('transverse_excess', kernel.cell(), ...beside, kernel.axis);
  });
  const excess = kernel.total(parts);
  return kernel.call('mean', excess, shifted(excess, 1));
}

export function finiteVolumes(kernel: KernelBuilder): FaceTerms {
  const [own] = balanced(kernel);
  const [interpolated] = interpolate(kernel, balanced);
  const reconstructed = onFace(kernel, own, interpolated);
  const firstOrder = onFace(kernel, own, onLine(own.values, 0, 2));
  const middle = kernel.between(kernel.cell(), shifted(kernel.cell(), 1));
  const bySide = <T extends Value>(name: string): T[] =>
    reconstructed.map((highOrder, side) => kernel.call<T>(name, middle, highOrder, firstOrder[side]));
  // This saves few operations, but the processor need not wait for the test before it starts on the flux.
  const [left, right] = kernel.shortcut(
    kernel.all(bySide<Scalar>('is_safely_physical')),
    () => reconstructed.map((highOrder) => kernel.call<Cell>('with_balanced', middle, highOrder)),
    bySide<Cell>('side_of'),
  );
  const face = kernel.call<Value>('face_between', left, right, kernel.axis);
  const riemannFlux = kernel.call('riemann_flux', face, kernel.axis);
  const flux = withCarbuncleFix(kernel, riemannFlux, face, kernel.call('jump', face));
  return {
    flux: kernel.call('plus', withWeightExcess(kernel, flux), transverseExcess(kernel)),
    ...balancedSource(kernel, potentialsOf(kernel, kernel.between(left, right))),
  };
}
