/**
 * Chooses the preconditioner, and puts it together. On the low-Mach vortex of the benchmarks, GMRES takes 43,000 iterations
 * without a preconditioner, 15,000 with a V-cycle of block Jacobi, and 10,000 with line solves. Only diffusion gains from
 * coarse grids.
 */

import { KernelBuilder } from '../../kernels/builder.js';
import type { Field } from '../../kernels/field.js';
import { hasPart } from '../../schemes/sweeps.js';
import type { PreconditionerName } from '../../spec/time/additive-scheme.js';
import { blockField } from './blocks.js';
import type { Context, Preconditioner, StageEquation } from './context.js';
import { lineSolves } from './lines.js';
import { lowOrderStencil } from './low-order.js';
import { multigrid } from './multigrid.js';
import { hasImplicitWaves, residualOf, type Stencil } from './stencil.js';

/** Schemes of high order damp little, and this part of the first order's damping matches them best. Jacobi's method needs all. */
const LINE_DAMPING = 0.5;

/** Only diffusion needs coarse grids, and on one axis a line solve is exact. */
function chosen({ space, scheme }: Context): PreconditionerName {
  if (scheme.gmres.preconditioner !== 'auto') return scheme.gmres.preconditioner;
  const diffuses = scheme.implicit.includes('parabolic') && hasPart(space, 'parabolic');
  return diffuses && space.grid.ndims > 1 ? 'multigrid' : 'lines';
}

/** A V-cycle, and then line solves for its residual. Its smoother leaves waves rough, and so it does with stretched cells. */
function multigridAndLines(
  context: Context,
  stencil: Stencil,
  equation: StageEquation,
  output: Field,
): Preconditioner {
  const [{ space }, { gammaDt }] = [context, equation];
  const [x, rest] = ['cycle', 'lines'].map((name) =>
    blockField(space, `solution of the ${name}`, stencil, space.setup.nvars),
  );
  const cycle = multigrid(context, stencil, equation, x);
  const lines = lineSolves(space, stencil, gammaDt, rest);
  const [measuring, adding] = ['residual', 'sum'].map(
    (name) => new KernelBuilder(space, `multigrid ${name}`),
  );
  measuring.write(lines.input, residualOf(measuring, stencil, { gammaDt, x, right: cycle.input }));
  adding.write(output, adding.call('plus', adding.read(x), adding.read(rest)));
  return {
    ...cycle,
    factoring: [...cycle.factoring, ...lines.factoring],
    application: [...cycle.application, ...measuring.finish(), ...lines.application, ...adding.finish()],
  };
}

export function preconditionerOf(context: Context, equation: StageEquation, output: Field): Preconditioner {
  const { space } = context;
  const { grid, interpolation } = space.setup;
  const name = chosen(context);
  if (name === 'none') return { input: output, assembly: [], factoring: [], application: [] };
  const damping = name === 'lines' && interpolation.order > 1 ? LINE_DAMPING : 1;
  const { actions, ...stencil } = lowOrderStencil(context, damping);
  const needsLines = hasImplicitWaves(space) || grid.axes.some((axis) => grid.isStretched(axis));
  const made =
    name === 'lines'
      ? lineSolves(space, stencil, equation.gammaDt, output)
      : (needsLines ? multigridAndLines : multigrid)(context, stencil, equation, output);
  return { ...made, assembly: [...actions, ...made.assembly] };
}
