/** What a time step is made of: kernels, and between them, host callbacks in which ranks talk to one another. */
import type { Backend } from '../../backends/backend.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Communicator } from '../../parallel/communicator.js';
import type { Field } from './field.js';

export type HostCallback = (engine: Backend) => void | Promise<void>;
export type Action = Schedule | HostCallback;

export const isKernel = (action: Action): action is Schedule => typeof action !== 'function';

export async function perform(engine: Backend, actions: readonly Action[]): Promise<void> {
  for (const action of actions) {
    if (isKernel(action)) engine.launch([action]);
    else await action(engine);
  }
}

/** Puts the greatest of the ranks' first numbers in one field into another. */
export function allreduceMax(comm: Communicator, from: Field, to: Field): HostCallback[] {
  const agree: HostCallback = async (engine) => {
    const [own] = await engine.read(from.buffer, from.origin, 1);
    engine.write(to.buffer, to.origin, comm.allreduce([Number.isNaN(own) ? Infinity : own], 'max'));
  };
  return comm.size > 1 ? [agree] : [];
}
