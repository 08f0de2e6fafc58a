/**
 * Hyperbolic cleaning of div B. Its potential psi is no part of the state. Psi is advanced before each step, and during
 * the step it only adds to the flux, so it serves every scheme in space and in time.
 */
import { times } from '../arrays.js';
import type { Scalar } from '../compiler/graph.js';
import type { Schedule } from '../compiler/instructions.js';
import { type Box, overlap, withRange } from '../mesh/grid.js';
import type { Zone } from '../spec/boundaries/coverage.js';
import { wrapsRound } from '../spec/boundaries/zones.js';
import { haloExchange } from './boundary/halo.js';
import { periodicImage } from './boundary/zones.js';
import { type Action, isKernel } from './kernels/actions.js';
import { KernelBuilder, type State } from './kernels/builder.js';
import { type Field, remapped } from './kernels/field.js';
import type { Workspace } from './kernels/workspace.js';
import { cleaningImpulseOf } from './spatial/faces.js';

const FIXING_FIELD: readonly Zone['type'][] = ['symmetry', 'solid-wall', 'dirichlet', 'reflect'];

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
  return kernel.sum([differences[2], upper, lower.negatedIf(true)]);
}

function advance(space: Workspace, last: Field, next: Field): Schedule[] {
  const kernel = new KernelBuilder(space, 'cleaning');
  const changes = space.grid.axes.map((axis) => changeAlong(kernel, axis));
  const impulse = kernel.call<Scalar>('next_impulse', kernel.read(last)[0], changes, kernel.inverseWidths());
  kernel.write(next, [impulse]);
  return kernel.finish();
}

/** Psi is even where a side fixes the normal field. Any other side has none of it, so the cleaning takes nothing out there. */
function ghostOf(kernel: KernelBuilder, zone: Zone, box: Box): State {
  const { type, axis, side } = zone;
  if (type === 'periodic') return kernel.read(periodicImage(kernel, box, zone));
  const [inside] = kernel.read(remapped(kernel.space.state, axis, side === 'low' ? 1 : -1));
  return [inside.negatedIf(!FIXING_FIELD.includes(type))];
}

/** Sets one layer of ghost points of the workspace's state, which is psi. */
function surround(space: Workspace): Action[] {
  const { grid, zones, split } = space.setup;
  const layers = zones.flatMap((zone) => {
    const { type, axis, side } = zone;
    if (type === 'sponge' || (split.iproc[axis] > 1 && wrapsRound(zones, grid, axis))) return [];
    const box = overlap(withRange(zone.box, axis, side === 'low' ? -1 : grid.size[axis], 1), split.territory);
    if (!box) return [];
    const kernel = new KernelBuilder(space, 'cleaning boundary', box);
    kernel.write(space.state, ghostOf(kernel, zone, box));
    return [{ box, actions: kernel.finishAll() }];
  });
  if (layers.every(({ box }, i) => layers.slice(0, i).every((other) => !overlap(box, other.box))))
    space.concurrent.push(layers.flatMap(({ actions }) => actions.slice(-1).filter(isKernel)));
  return [...layers.flatMap(({ actions }) => actions), ...haloExchange(space, ['wrapped', 'inner']).around()];
}

export function cleaningOf(
  space: Workspace,
  steps: { accepted(kernel: KernelBuilder): Scalar },
): Cleaning | undefined {
  const impulse = cleaningImpulseOf(space);
  if (!impulse) return undefined;
  const last = space.field('last cleaning impulse', 1);
  const { grid, own } = space;
  space.persistent.set('cleaning impulse', { field: last, whole: grid.interior, own, isOptional: true });
  const kernel = new KernelBuilder(space, 'cleaning');
  kernel.write(last, kernel.read(impulse), { when: steps.accepted(kernel) });
  return {
    opening: [...advance(space, last, impulse), ...surround(space.withState(impulse))],
    closing: kernel.finish(),
  };
}
