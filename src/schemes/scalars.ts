/** The flux of passive scalars, which follows from that of the mass. */
import { times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import { shifted } from '../compiler/values.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import type { Workspace } from '../kernels/workspace.js';
import { faceShares } from './divergence.js';
import { stencilsOf } from './interpolation.js';

/** The places of the scalars in the state. */
function scalarPlaces({ setup: { physics, nvars } }: Workspace): number[] {
  const count = physics.scalars?.length ?? 0;
  return times(count, (k) => nvars - count + k);
}

/** A flux that leaves the scalars to `scalarFlux`. */
export function withoutScalars(kernel: KernelBuilder, flux: State): State {
  const places = scalarPlaces(kernel.space);
  return flux.map((part, i) => (places.includes(i) ? kernel.graph.constant(0) : part));
}

/**
 * On the face above the point. `lambda` is the step over the spacing, for this axis's share of the cell, and `afterSource`
 * is the state after a step of the source. Each cell looks at both its faces, which takes one more ghost point.
 */
export function scalarFlux(kernel: KernelBuilder, mass: Scalar, lambda: Scalar, afterSource: State): State {
  const places = scalarPlaces(kernel.space);
  if (places.length === 0) return kernel.zeros();
  const { u } = kernel.cell();
  const outflows = [mass.shifted(-1).negatedIf(true), mass].map((flux, side) =>
    kernel.apply('mul', faceShares(kernel)[side], kernel.apply('max', flux, 0)),
  );
  const outflow = kernel.apply('mul', lambda, kernel.sum(outflows));
  const rise = kernel.call('concentration_rise', u, shifted(u, 1));
  const [fromLeft, fromRight] = stencilsOf(kernel, rise).map((lines, side) => {
    const excess = lines.map((d, i) =>
      places.includes(i) ? kernel.call<Scalar>('scalar_excess', d, side === 0, i) : d[2],
    );
    return [shifted(u, side), shifted(afterSource, side), excess, [outflow.shifted(side)]];
  });
  const upwind = kernel.select(kernel.apply('less', mass, 0), fromRight, fromLeft);
  return kernel.scaled(mass, kernel.call('face_concentrations', ...upwind.slice(0, 3), upwind[3][0]));
}

/** Whether each scalar is within its bounds, and then whether the species add up, if there are any. */
export function areBounded(kernel: KernelBuilder, u: State): State {
  const hasSpecies = kernel.setup.physics.scalars?.some(({ isSpecies }) => isSpecies);
  return [
    ...scalarPlaces(kernel.space).map((i) => kernel.call<Scalar>('is_within_bounds', u, i)),
    ...(hasSpecies ? [kernel.call<Scalar>('species_add_up', u)] : []),
  ];
}
