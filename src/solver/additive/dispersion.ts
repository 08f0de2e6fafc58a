/** Super-time-steps are stable only near the real axis. This finds a user's "diffusion" whose eigenvalues lie off it. */

import { declares } from '../../case/wgsl/wgsl.js';
import type { Scalar } from '../../compiler/graph.js';
import { isZero, KernelBuilder } from '../kernels/builder.js';
import type { Workspace } from '../kernels/workspace.js';
import { diffusedAt } from '../spatial/diffusion.js';
import { viscousResponse } from '../spatial/viscous.js';
import { derivativeOf, type Matrix, summed } from './blocks.js';
import { type Totals, totalsOf } from './lockstep.js';

export const DISPERSIVE =
  "the diffusion's matrix has eigenvalues that are not real, so it makes waves, as in Schrödinger's equation. " +
  'Super-time-steps are unstable for those. Take the diffusion implicitly instead.';

/** The factor of the state's second derivative along two axes. */
function diffusionMatrix(kernel: KernelBuilder, first: number, second: number): Matrix {
  const diffused = derivativeOf(kernel, (cell) => diffusedAt(kernel, cell, first, second));
  if (!kernel.space.defines('viscous_flux')) return diffused;
  const slopes = derivativeOf(kernel, (cell) => kernel.call('viscous_variables', cell));
  return summed(kernel, [
    diffused,
    slopes.map((slope) => viscousResponse(kernel, kernel.cell(), slope, first, second)),
  ]);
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
  const symbolOf = (along: readonly number[]): Matrix =>
    summed(
      kernel,
      along.flatMap((first) => along.map((second) => diffusionMatrix(kernel, first, second))),
    );
  return directions.map(symbolOf).filter((matrix) => !isTriangular(matrix));
}

/** Its total is positive if the state's diffusion is dispersive at some point. There is none where that cannot be. */
export function dispersionCheck(space: Workspace): Totals | undefined {
  const isOwn = ['laplacian_of', 'diffused', 'viscous_flux'].some((name) => declares(space.setup.wgsl, name));
  if (!isOwn || coupledMatrices(new KernelBuilder(space, 'probe')).length === 0) return undefined;
  return totalsOf(space, 'dispersion', (kernel) => {
    const found = coupledMatrices(kernel).map((matrix) =>
      kernel.call<Scalar>('has_complex_eigenvalues', matrix),
    );
    return [['max', kernel.greatest(found.map((holds) => kernel.apply('select', holds, 1, 0)))]];
  });
}
