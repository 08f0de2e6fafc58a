/** The flux difference along one axis, and the sources that must be discretised like it to balance it. */
import { shifted } from '../../compiler/values.js';
import type { Outflow } from '../diagnostics/conservation.js';
import type { KernelBuilder, State } from '../kernels/builder.js';
import { acrossFaces, type FaceTerms, type Orders } from './faces.js';
import { finiteDifferences } from './finite-differences.js';
import { energyStable, finiteVolumes } from './finite-volumes.js';
import { limitedFlux } from './positivity.js';

function faceTerms(kernel: KernelBuilder): FaceTerms {
  if (kernel.space.defines('pair_flux')) return energyStable(kernel);
  return kernel.space.defines('riemann_flux') ? finiteVolumes(kernel) : finiteDifferences(kernel);
}

/**
 * The rates of change that the flux and the balanced source along the pass's axis give. A viscous flux on the faces is
 * taken in here, since the limiter must see it.
 */
export function hyperbolicTerms(
  kernel: KernelBuilder,
  outflow: Outflow | undefined,
  viscous: Orders | undefined,
): { flux: State; source: State } {
  const diffusion = viscous ? acrossFaces(kernel, viscous.high) : kernel.zeros();
  if (!kernel.space.defines('flux')) return { flux: diffusion, source: kernel.zeros() };
  const terms = faceTerms(kernel);
  if (!kernel.space.setup.positivity) {
    outflow?.record(kernel, terms.flux, terms.flux);
    return { flux: kernel.call('minus', diffusion, acrossFaces(kernel, terms.flux)), source: terms.source };
  }
  const { total, hyperbolic } = limitedFlux(kernel, terms, viscous);
  outflow?.record(kernel, hyperbolic.right, hyperbolic.left);
  return {
    flux: kernel.call('face_difference', total.left, shifted(total.right, -1), kernel.inverseSpacing()),
    source: kernel.zeros(),
  };
}
