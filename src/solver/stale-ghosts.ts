/**
 * A slip of HyPar's that changes its results. It takes mixed derivatives pair by pair in one array, and the inner
 * derivative never sets the ghost points that the outer one reads. Those still hold the last derivative that was
 * taken along their own axis: in this stage for an earlier axis, and in the stage before for a later one.
 */
import { grown, overlap, withRange } from '../case/grid.js';
import type { Schedule } from '../compiler/schedule.js';
import { innerDerivative } from './derivatives.js';
import { componentsOf, type Field } from './field.js';
import { isZero, Pass, type State } from './pass.js';
import type { Workspace } from './workspace.js';

export class StaleGhosts {
  readonly kernels: Schedule[] = [];
  private readonly spoiled = new Set<number>();
  /** What the mixed derivatives read, which is zero inside the grid. */
  private readonly read: Field;

  constructor(space: Workspace, diffused: (pass: Pass, second: number) => State) {
    const { grid, nvars, solver, parabolic, matchHyPar, split } = space.setup;
    const field = space.field('stale ghosts', 2 * nvars);
    const latest = componentsOf(field, nvars, nvars);
    this.read = componentsOf(field, 0, nvars);
    if (
      !matchHyPar ||
      grid.ndims === 1 ||
      !/(1\.5|2)stage/.test(solver.par_space_type) ||
      parabolic.order > 4
    )
      return;

    const reach = parabolic.order / 2;
    for (const axis of grid.axes) {
      const others = grid.axes.toSpliced(axis, 1);
      const last = Math.max(...(solver.par_space_type === 'nonconservative-2stage' ? grid.axes : others));
      for (const first of [-reach, grid.size[axis]]) {
        const ghosts = withRange(grid.interior, axis, first, reach);
        const box = overlap(ghosts, split.territory);
        const pass = new Pass(space, 'stale ghosts', box ?? ghosts, axis);
        const fresh = innerDerivative(pass, diffused(pass, last));
        if (fresh.every(isZero)) continue;
        const shares = others.map((other) =>
          pass.call('scaled', pass.inverseSpacing(other), other < axis ? pass.read(latest) : fresh),
        );
        pass.write(this.read, pass.total(shares));
        pass.write(latest, fresh);
        if (box) this.kernels.push(...pass.finish());
        this.spoiled.add(axis);
        space.needsTime = true;
        space.persistent.set('stale ghosts', {
          field: latest,
          whole: grown(grid.interior, () => grid.ghost),
          own: split.territory,
        });
      }
    }
  }

  /** What to add to the inner derivatives in a sweep. */
  along(pass: Pass): State {
    return this.spoiled.has(pass.axis) ? pass.read(this.read) : pass.zeros();
  }
}
