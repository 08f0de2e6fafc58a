/** Super-time-steps are stable only near the real axis. This finds a user's "diffusion" whose eigenvalues lie off it. */

import type { Backend } from '../../backends/backend.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Action } from '../../kernels/actions.js';
import { isZero, KernelBuilder } from '../../kernels/builder.js';
import { totalsOf } from '../../kernels/totals.js';
import { diffusedAt } from '../../schemes/diffusion.js';
import { viscousResponse } from '../../schemes/viscous.js';
import type { Matrix } from '../time/jacobians.js';
import { derivativeOf, summed } from '../time/jacobians.js';
import { excessDrift, hasDrift } from '../time/step-rate.js';
import type { Context } from './context.js';

/** A drift that outruns the diffusion may cross this part of a cell in a step. */
const MOST_DRIFT = 0.5;

const UNSUITED = [
  "the diffusion's matrix has eigenvalues that are not real, so it makes waves, as in Schrödinger's equation. " +
    'Super-time-steps are unstable for those. Take the diffusion implicitly instead.',
  'the viscous flux has a drift that outruns its diffusion, and super-time-steps of this dt are unstable for that. ' +
    'Leave dt out, or move the drift to fn flux.',
];

/** The factor of the state's second derivative along two axes. */
function diffusionMatrix(kernel: KernelBuilder, first: number, second: number): Matrix {
  const diffused = derivativeOf(kernel, (cell) => diffusedAt(kernel, cell, first, second));
  if (!kernel.space.has('viscous_flux')) return diffused;
  const slopes = derivativeOf(kernel, (cell) => kernel.call('viscous_variables', cell));
  const viscous = slopes.map((slope) => viscousResponse(kernel, kernel.cell(), slope, first, second));
  return summed(kernel, [diffused, viscous]);
}

/** The eigenvalues of a triangular matrix are real. */
const isTriangular = (matrix: Matrix): boolean =>
  [1, -1].some((side) =>
    matrix.every((column, k) => column.every((entry, i) => side * (i - k) <= 0 || isZero(entry))),
  );

/** For waves along each axis, and along the diagonal between any two. */
function coupledMatrices(kernel: KernelBuilder): Matrix[] {
  const { axes } = kernel.space.grid;
  const directions = axes.flatMap((a) => axes.slice(a).map((b) => (a === b ? [a] : [a, b])));
  return directions
    .map((along) => along.flatMap((a) => along.map((b) => diffusionMatrix(kernel, a, b))))
    .map((terms) => summed(kernel, terms))
    .filter((matrix) => !isTriangular(matrix));
}

export interface Unsuitability {
  readonly kernels: readonly Action[];
  /** Follows the kernels, and tells why super-time-steps do not suit a member's state, if they do not. */
  read(engine: Backend): Promise<string | undefined>;
}

/** Gives nothing for a case that is sure to suit them. */
export function unsuitabilityOf({ space, loaded }: Context): Unsuitability | undefined {
  const { hooks, timing } = space.setup;
  const isOwn = hooks.has('laplacian_of') || hooks.has('diffused') || hooks.has('viscous_flux');
  // Under a CFL number, a drift shortens the steps.
  const drifting = 'dt' in timing && hasDrift(space) ? timing.dt : 0;
  if (!isOwn || (!drifting && coupledMatrices(new KernelBuilder(space, 'probe')).length === 0))
    return undefined;
  const totals = totalsOf(space, 'dispersion', (kernel) => {
    const dispersive = coupledMatrices(kernel).map((matrix) =>
      kernel.call<Scalar>('has_complex_eigenvalues', matrix),
    );
    const drifts = drifting ? [kernel.apply('less', MOST_DRIFT / drifting, excessDrift(kernel))] : [];
    const anyOf = (found: Scalar[]): Scalar =>
      kernel.greatest([kernel.graph.constant(0), ...found.map((holds) => kernel.flag(holds))]);
    return { found: ['max', [dispersive, drifts].map(anyOf)] };
  });
  return {
    kernels: loaded(totals.kernels),
    read: async (engine) => UNSUITED[(await totals.read(engine)).found.findIndex((flag) => flag > 0)],
  };
}
