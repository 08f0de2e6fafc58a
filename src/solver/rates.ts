/** The right-hand side: ghost points, then one sweep along each axis that adds up all terms along it. */
import type { Schedule } from '../compiler/schedule.js';
import { boundaryKernels } from './boundaries.js';
import type { Outflow } from './conservation.js';
import { hyperbolicRates } from './hyperbolic.js';
import { Pass, type State } from './pass.js';
import { viscousTerm } from './viscous.js';
import type { Workspace } from './workspace.js';

/** A part of the right-hand side that is a sum over the axes. */
export interface Term {
  /** What must run before the sweeps. */
  readonly kernels: readonly Schedule[];
  along(pass: Pass): State;
}

/** The kernels that turn `space.state` into `space.rate`. */
export function rateKernels(space: Workspace, outflow: Outflow | undefined): Schedule[] {
  const terms = space.defines('viscous_flux') ? [viscousTerm(space)] : [];
  const sweeps = space.grid.axes.flatMap((axis) => {
    const pass = new Pass(space, `sweep along axis ${axis}`, space.grid.interior, axis);
    const { flux, source } = hyperbolicRates(pass, outflow);
    const parts = [flux, source, ...terms.map((term) => term.along(pass))];
    if (axis > 0) parts.push(pass.read(space.rate));
    else if (space.defines('source')) parts.push(pass.call('source', pass.cell()));
    pass.write(
      space.rate,
      parts.reduce((total, part) => pass.call('plus', total, part)),
    );
    return pass.finish();
  });
  return [...boundaryKernels(space), ...terms.flatMap((term) => term.kernels), ...sweeps];
}
