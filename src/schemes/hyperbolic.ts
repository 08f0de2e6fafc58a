/** The flux difference along one axis, and the sources that must be discretised like it to balance it. */

import { shifted } from '../compiler/values.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import type { Part } from '../spec/time/parts.js';
import { omitsPressure, withPressure, withShores } from './balance/shores.js';
import { waterFlux } from './balance/water.js';
import { divergence, divergenceOf, hoopFlux, radialWeights } from './divergence.js';
import { type BalancedFlux, cleaningFlux, type FaceTerms, type Orders, plusOnBoth } from './faces.js';
import { finiteDifferences } from './finite-differences.js';
import { finiteVolumes } from './finite-volumes.js';
import { limitedFlux } from './positivity.js';
import { impermeableFlux, inletFlux, junctionCorrection, withJunctionFlux } from './side-fluxes.js';

export function faceTerms(kernel: KernelBuilder, parts: readonly Part[]): FaceTerms {
  const terms =
    kernel.setup.fluxKind === 'volumes' ? finiteVolumes(kernel) : finiteDifferences(kernel, parts);
  const joined = withJunctionFlux(kernel, terms.flux, parts);
  const flux = parts.includes('flux') ? inletFlux(kernel, joined) : joined;
  return { ...terms, flux: impermeableFlux(kernel, kernel.call('plus', flux, cleaningFlux(kernel))) };
}

export interface Hyperbolic {
  readonly fluxDifference: State;
  readonly balancedSource: State;
  /** The hyperbolic flux on the face above the point, as the points on its left and on its right feel it. */
  readonly flux: BalancedFlux;
}

/** `high` holds the balanced source, and so does `fluxDifference` then. */
function balancedTerms(kernel: KernelBuilder, high: BalancedFlux, viscous: Orders | undefined): Hyperbolic {
  const { total, hyperbolic } = limitedFlux(kernel, withShores(kernel, high), viscous);
  const [hoop, flux] = omitsPressure(kernel.space)
    ? [kernel.zeros(), withPressure(kernel, hyperbolic)]
    : [hoopFlux(kernel), hyperbolic];
  const fluxDifference = kernel.scaled(-1, divergence(kernel, shifted(total.right, -1), total.left, hoop));
  return { fluxDifference, balancedSource: kernel.zeros(), flux };
}

/** The positivity limiter must see all that acts on a face, so it takes a balanced flux. */
export function hyperbolicTerms(
  kernel: KernelBuilder,
  parts: readonly Part[],
  viscous: Orders | undefined,
): Hyperbolic {
  if (omitsPressure(kernel.space))
    return balancedTerms(kernel, plusOnBoth(kernel, waterFlux(kernel), junctionCorrection(kernel)), viscous);
  const terms = faceTerms(kernel, parts);
  if (kernel.setup.positivity)
    return balancedTerms(kernel, kernel.call('balanced_flux', terms.flux, terms.halves), viscous);
  const diffusion = viscous ? divergenceOf(kernel, viscous.high) : kernel.zeros();
  const fluxDifference = kernel.call('minus', diffusion, divergenceOf(kernel, terms.flux, hoopFlux(kernel)));
  // Along a radius, each half of the source must count like the face whose flux it balances.
  const [upper, lower] = terms.halves;
  const balancedSource = radialWeights(kernel)
    ? divergence(kernel, kernel.scaled(-1, shifted(lower, -1)), upper)
    : terms.source;
  return { fluxDifference, balancedSource, flux: { left: terms.flux, right: terms.flux } };
}
