/** What a time step is made of: kernels, and between them, errands in which ranks talk to one another. */
import type { Backend } from '../backends/backend.js';
import type { Schedule } from '../compiler/schedule.js';

export type Errand = (engine: Backend) => void | Promise<void>;
export type Action = Schedule | Errand;

export const isKernel = (action: Action): action is Schedule => typeof action !== 'function';

export async function perform(engine: Backend, actions: readonly Action[]): Promise<void> {
  for (const action of actions) {
    if (isKernel(action)) engine.launch([action]);
    else await action(engine);
  }
}
