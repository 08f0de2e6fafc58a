/** The flux difference along one axis, and the sources that must be discretised like it to balance it. */

import { shifted } from '../../compiler/values.js';
import type { Part } from '../../spec/time/parts.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { divergence, divergenceOf, hoopFlux, radialWeights } from './divergence.js';
import { cleaningFlux, type FaceTerms, type Orders } from './faces.js';
import { finiteDifferences } from './finite-differences.js';
import { finiteVolumes } from './finite-volumes.js';
import { limitedFlux } from './positivity.js';
import { admittedFlux, sealedFlux, sharedFlux, withSharedFlux } from './seals.js';
import { bySide, type SidedFlux } from './sided/flux.js';
import { omitsPressure, withPressure, withShores } from './sided/shores.js';
import { waterFlux } from './sided/water.js';

export function faceTerms(kernel: KernelBuilder, parts: readonly Part[]): FaceTerms {
  const terms = kernel.space.defines('riemann_flux')
    ? finiteVolumes(kernel)
    : finiteDifferences(kernel, parts);
  const shared = withSharedFlux(kernel, terms.flux, parts);
  const flux = parts.includes('flux') ? admittedFlux(kernel, shared) : shared;
  return { ...terms, flux: sealedFlux(kernel, kernel.call('plus', flux, cleaningFlux(kernel))) };
}

export interface Hyperbolic {
  readonly fluxDifference: State;
  readonly balancedSource: State;
  /** The hyperbolic flux on the face above the point, as the points on its left and on its right feel it. */
  readonly flux: SidedFlux;
}

/** `high` holds the balanced source, and so does `fluxDifference` then. */
function sidedTerms(kernel: KernelBuilder, high: SidedFlux, viscous: Orders | undefined): Hyperbolic {
  const { total, hyperbolic } = limitedFlux(kernel, withShores(kernel, high), viscous);
  const [hoop, flux] = omitsPressure(kernel.space)
    ? [kernel.zeros(), withPressure(kernel, hyperbolic)]
    : [hoopFlux(kernel), hyperbolic];
  const fluxDifference = kernel.scaled(-1, divergence(kernel, shifted(total.right, -1), total.left, hoop));
  return { fluxDifference, balancedSource: kernel.zeros(), flux };
}

/** The positivity limiter must see all that acts on a face, so it takes a sided flux. */
export function hyperbolicTerms(
  kernel: KernelBuilder,
  parts: readonly Part[],
  viscous: Orders | undefined,
): Hyperbolic {
  if (omitsPressure(kernel.space)) {
    const flux = waterFlux(kernel);
    return sidedTerms(
      kernel,
      bySide((side) => kernel.call('plus', flux[side], sharedFlux(kernel))),
      viscous,
    );
  }
  const terms = faceTerms(kernel, parts);
  if (kernel.space.setup.positivity)
    return sidedTerms(kernel, kernel.call('sided_flux', terms.flux, terms.halves), viscous);
  const diffusion = viscous ? divergenceOf(kernel, viscous.high) : kernel.zeros();
  const fluxDifference = kernel.call('minus', diffusion, divergenceOf(kernel, terms.flux, hoopFlux(kernel)));
  // Along a radius, each half of the source must count like the face whose flux it balances.
  const [upper, lower] = terms.halves;
  const balancedSource = radialWeights(kernel)
    ? divergence(kernel, kernel.scaled(-1, shifted(lower, -1)), upper)
    : terms.source;
  return { fluxDifference, balancedSource, flux: { left: terms.flux, right: terms.flux } };
}
