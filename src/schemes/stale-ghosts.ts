/**
 * A quirk of HyPar's that changes its results. It takes mixed derivatives pair by pair in one array, and the inner
 * derivative never sets the ghost points that the outer reads. The ghost points still hold the last derivative that was
 * taken along their own axis: in this stage for an earlier axis, and in the stage before for a later one.
 * The right-hand side only reads what the stage before has left. The integrator renews it, by `afterStage`.
 */

import { times } from '../arrays.js';
import type { Schedule } from '../compiler/instructions.js';
import { isZero, KernelBuilder, type State } from '../kernels/builder.js';
import type { Workspace } from '../kernels/workspace.js';
import { overlap, withRange } from '../mesh/grid.js';
import { innerDerivative } from './derivatives.js';
import type { ParabolicTerm } from './faces.js';

/** What the second derivative along the kernel's axis and another is taken of. */
type Diffused = (kernel: KernelBuilder, second: number) => State;

/** The last derivative that HyPar takes along the kernel's axis. */
function lastDerivative(kernel: KernelBuilder, diffused: Diffused): State {
  const { grid, spec } = kernel.setup;
  const seconds =
    spec.space.parabolic.form === 'nonconservative-2stage' ? grid.axes : grid.axes.toSpliced(kernel.axis, 1);
  return innerDerivative(kernel, diffused(kernel, Math.max(...seconds)));
}

/** The axes whose ghost points hold stale derivatives. */
export function staleAxes(space: Workspace, diffused: Diffused): number[] {
  const { grid, spec, parabolic, quirks } = space.setup;
  const hasMixedTerms = grid.ndims > 1 && /(1\.5|2)stage/.test(spec.space.parabolic.form);
  if (!quirks.staleGhosts || !hasMixedTerms || parabolic.order > 4) return [];
  return grid.axes.filter(
    (axis) => !lastDerivative(new KernelBuilder(space, 'probe', space.own, axis), diffused).every(isZero),
  );
}

/** Its `along` is what to add to the inner derivatives in a sweep. */
export function staleGhosts(space: Workspace, diffused: Diffused): ParabolicTerm {
  const { grid, nvars, parabolic, split } = space.setup;
  const [axes, reach] = [staleAxes(space, diffused), parabolic.order / 2];
  if (axes.length === 0) return { kernels: [], along: (kernel) => kernel.zeros() };
  const metadata = { place: 'ghosts', isShared: true } as const;
  const latest = space.field('stale ghosts', nvars, { ...metadata, checkpoint: 'required' });
  const stale = space.field('stale derivatives', nvars, metadata);
  const [kernels, afterStage]: Schedule[][] = [[], []];
  for (const axis of axes) {
    for (const first of [-reach, grid.size[axis]]) {
      const box = overlap(withRange(grid.interior, axis, first, reach), split.territory);
      if (!box) continue;
      const [kernel, after] = times(2, () => new KernelBuilder(space, 'stale ghosts', box, axis));
      const fresh = lastDerivative(kernel, diffused);
      const parts = grid.axes
        .toSpliced(axis, 1)
        .map((other) =>
          kernel.scaled(kernel.inverseSpacing(other), other < axis ? kernel.read(latest) : fresh),
        );
      kernel.write(stale, kernel.total(parts));
      after.write(latest, lastDerivative(after, diffused));
      kernels.push(...kernel.finish());
      afterStage.push(...after.finish());
    }
  }
  return {
    kernels,
    afterStage,
    along: (kernel) => (axes.includes(kernel.axis) ? kernel.read(stale) : kernel.zeros()),
  };
}
