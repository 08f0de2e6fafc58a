/**
 * Hyperbolic cleaning of div B. Its potential psi is no part of the state. Psi is advanced before each step, and during
 * the step it only adds to the flux, so it serves every scheme in space and in time.
 */

import { times } from '../arrays.js';
import type { GhostPlan } from '../boundaries/ghosts.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Action } from '../kernels/actions.js';
import { KernelBuilder, type State } from '../kernels/builder.js';
import { remapped } from '../kernels/field.js';
import type { Workspace } from '../kernels/workspace.js';
import { cleaningImpulseOf } from '../schemes/faces.js';
import type { StepStatus } from './time/status.js';

export interface Cleaning {
  /** Comes before a step, once the state has its ghost points. */
  readonly opening: readonly Action[];
  /** Follows the tick of a step. A step that is taken again starts from the same psi. */
  readonly closing: readonly Schedule[];
}

/** By how much the normal field grows from the lower face of the cell to the upper. */
function changeAlong(kernel: KernelBuilder, axis: number): Scalar {
  const { state, setup } = kernel.space;
  const at = (offset: number): State => kernel.read(remapped(state, axis, offset));
  const differences = times(6, (k) =>
    kernel.call<Scalar>('solenoidal', kernel.call('minus', at(k - 2), at(k - 3)), axis),
  );
  const [lower, upper] = [0, 1].map((first) =>
    kernel.call<Scalar>('central_excess', differences.slice(first, first + 5), setup.interpolation.order),
  );
  return kernel.difference(kernel.sum([differences[2], upper]), lower);
}

export function cleaningOf(space: Workspace, ghosts: GhostPlan, status: StepStatus): Cleaning | undefined {
  const impulse = cleaningImpulseOf(space);
  if (!impulse) return undefined;
  const last = space.field('cleaning impulse', 1, { checkpoint: 'optional' });
  const [opening, closing] = times(2, () => new KernelBuilder(space, 'cleaning'));
  const changes = space.grid.axes.map((axis) => changeAlong(opening, axis));
  const [before] = opening.read(last);
  opening.write(impulse, [opening.call<Scalar>('next_impulse', before, changes, opening.inverseWidths())]);
  closing.write(last, closing.read(impulse), { when: status.accepted(closing) });
  return { opening: [...opening.finish(), ...ghosts.set(impulse, 'star')], closing: closing.finish() };
}
