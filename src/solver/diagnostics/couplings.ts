/** Tells a trace from rounding, in any units: by how strongly each variable is coupled to the others. */

import { times } from '../../arrays.js';
import type { Scalar } from '../../compiler/graph.js';
import type { Cell, KernelBuilder, State } from '../../kernels/builder.js';
import { diffusedAt } from '../../schemes/diffusion.js';
import { cellSources } from '../../schemes/sources.js';
import type { Setup } from '../../setup/setup.js';
import type { Matrix } from '../time/jacobians.js';
import { absolute, absoluteEntries, jacobianOf, summed } from '../time/jacobians.js';

/** For each variable: how fast the others would change it if their terms did not cancel; and then the rate of its own terms. */
export function couplingsOf(kernel: KernelBuilder): State {
  const [{ space }, cell] = [kernel, kernel.cell()];
  const sizes = absolute(kernel, cell.u);
  function slopes(factor: Scalar | number, of: (at: Cell) => State): Matrix {
    const jacobian = jacobianOf(kernel, cell.u, (u) => of({ ...cell, u }), sizes);
    return absoluteEntries(kernel, jacobian, factor);
  }
  const parts = [
    slopes(1, (at) => kernel.total(cellSources(kernel, at))),
    ...space.grid.axes.flatMap((axis) => {
      const inverse = kernel.inverseSpacing(axis);
      return [
        slopes(inverse, (at) => (space.has('flux') ? kernel.call('flux', at, axis) : kernel.zeros())),
        slopes(kernel.apply('mul', inverse, inverse), (at) => diffusedAt(kernel, at, axis, axis)),
      ];
    }),
  ];
  const matrix = summed(kernel, parts);
  const waves = kernel.call<Scalar>('wave_rate', cell, kernel.inverseWidths());
  const others = matrix.map((column, w) => kernel.scaled(sizes[w], column.with(w, kernel.graph.constant(0))));
  return [...kernel.total(others), ...matrix.map((column, v) => kernel.sum([column[v], waves]))];
}

/** The induced sizes of a range, from the greatest couplings on the grid. */
export function inducedSizesOf({ nvars, timing }: Setup, couplings: readonly number[]): number[] {
  const slowest = 1 / (timing.end - timing.start);
  return times(nvars, (v) => couplings[v] / Math.max(couplings[nvars + v], slowest) || 0);
}
