/**
 * A quirk of HyPar's that changes its results. It takes mixed derivatives pair by pair in one array, and the inner
 * derivative never sets the ghost points that the outer one reads. Those still hold the last derivative that was
 * taken along their own axis: in this stage for an earlier axis, and in the stage before for a later one.
 * The right-hand side only reads what the stage before has left. The integrator renews it, by `afterStage`.
 */

import { times } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import { grown, overlap, withRange } from '../../mesh/grid.js';
import { isZero, KernelBuilder, type State } from '../kernels/builder.js';
import type { Field } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { innerDerivative } from './derivatives.js';

export class StaleGhosts {
  readonly kernels: Schedule[] = [];
  readonly afterStage: Schedule[] = [];
  private readonly spoiled = new Set<number>();
  /** What the mixed derivatives read, which is zero inside the grid. */
  private readonly read: Field;

  constructor(space: Workspace, diffused: (kernel: KernelBuilder, second: number) => State) {
    const { grid, nvars, spec, parabolic, quirks, split } = space.setup;
    const latest = space.scratch('stale ghosts', nvars);
    this.read = space.scratch('stale derivatives', nvars);
    const hasMixedTerms = grid.ndims > 1 && /(1\.5|2)stage/.test(spec.space.parabolic.form);
    if (!quirks.staleGhosts || !hasMixedTerms || parabolic.order > 4) return;

    const reach = parabolic.order / 2;
    for (const axis of grid.axes) {
      const others = grid.axes.toSpliced(axis, 1);
      const last = Math.max(...(spec.space.parabolic.form === 'nonconservative-2stage' ? grid.axes : others));
      for (const first of [-reach, grid.size[axis]]) {
        const ghosts = withRange(grid.interior, axis, first, reach);
        const box = overlap(ghosts, split.territory);
        const [kernel, after] = times(2, () => new KernelBuilder(space, 'stale ghosts', box ?? ghosts, axis));
        const [fresh, kept] = [kernel, after].map((one) => innerDerivative(one, diffused(one, last)));
        if (fresh.every(isZero)) continue;
        const parts = others.map((other) =>
          kernel.scaled(kernel.inverseSpacing(other), other < axis ? kernel.read(latest) : fresh),
        );
        kernel.write(this.read, kernel.total(parts));
        after.write(latest, kept);
        if (box) this.kernels.push(...kernel.finish());
        if (box) this.afterStage.push(...after.finish());
        this.spoiled.add(axis);
        space.needs.time = true;
        const whole = grown(grid.interior, () => grid.ghost);
        space.persistent.set('stale ghosts', { field: latest, whole, own: split.territory });
      }
    }
  }

  /** What to add to the inner derivatives in a sweep. */
  along(kernel: KernelBuilder): State {
    return this.spoiled.has(kernel.axis) ? kernel.read(this.read) : kernel.zeros();
  }
}
