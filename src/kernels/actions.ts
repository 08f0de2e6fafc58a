/** What a time step is made of: kernels, and between them, host callbacks in which ranks talk to one another. */
import { cached } from '../arrays.js';
import type { Backend } from '../backends/backend.js';
import type { Schedule } from '../compiler/instructions.js';
import type { Kernel, StencilShape } from '../compiler/kernel.js';
import type { Buffer } from '../compiler/memory.js';
import type { Communicator } from '../parallel/communicator.js';
import type { Field } from './field.js';

/** What a callback passes between ranks. What arrives in one buffer is linear in what the ranks have in the other. */
export interface Transfer {
  readonly from: Buffer;
  readonly to: Buffer;
  /** The whole transfer, between two other buffers of the same layouts. */
  between(from: Buffer, to: Buffer): HostCallback;
}

export interface HostCallback {
  (engine: Backend): void | Promise<void>;
  /** The callbacks of a right-hand side have this, unless they only begin a transfer that a later one ends. */
  readonly transfer?: Transfer;
}

export type Action = Schedule | HostCallback;

export const isKernel = (action: Action): action is Schedule => typeof action !== 'function';

/** The widest stencil of the kernels among some actions. */
export const stencilOf = (actions: readonly Action[]): StencilShape =>
  actions.filter(isKernel).some(({ kernel }) => kernel.stencil === 'box') ? 'box' : 'star';

/** The kernels of each group among some actions, in the order in which they first come. */
export function concurrentSets(actions: readonly Action[]): Schedule[][] {
  const sets = new Map<symbol, Schedule[]>();
  for (const one of new Set(actions.filter(isKernel)))
    if (one.kernel.group) cached(sets, one.kernel.group, () => []).push(one);
  return [...sets.values()];
}

/** Gives the copies of some kernels groups of their own. */
export function regrouping(): (copy: Kernel) => Kernel {
  const groups = new Map<symbol, symbol>();
  return (copy) => ({ ...copy, group: copy.group && cached(groups, copy.group, Symbol) });
}

export async function perform(engine: Backend, actions: readonly Action[]): Promise<void> {
  if (actions.every(isKernel)) return engine.launch(actions);
  for (const action of actions) {
    if (isKernel(action)) engine.launch([action]);
    else await action(engine);
  }
}

export const transferring = (
  transfer: Transfer,
  callback = transfer.between(transfer.from, transfer.to),
): HostCallback => Object.assign(callback, { transfer });

/** Puts the greatest of the ranks' first numbers in one field into another. */
export function allreduceMax(comm: Communicator, from: Field, to: Field): HostCallback[] {
  const agree: HostCallback = async (engine) => {
    const [own] = await engine.read(from.buffer, from.origin, 1);
    engine.write(to.buffer, to.origin, comm.allreduce([Number.isNaN(own) ? Infinity : own], 'max'));
  };
  return comm.size > 1 ? [agree] : [];
}

/** Replaces the numbers of a field that is the same at every point by their sums over the ranks. */
export function allreduceSum(comm: Communicator, { buffer, origin, components }: Field): HostCallback[] {
  const agree: HostCallback = async (engine) =>
    engine.write(buffer, origin, comm.allreduce(await engine.read(buffer, origin, components), 'add'));
  return comm.size > 1 ? [agree] : [];
}
