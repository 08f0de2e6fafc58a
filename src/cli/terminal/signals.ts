/** Lets long work stop in good order at Ctrl-C. The first signal aborts it, and a second ends the process at once. */
import { type Saving, savingWhenDue } from '../../node/results/checkpoint-file.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Signals have their usual effect until the work calls `listen`. */
export async function interruptibly<T>(
  work: (signal: AbortSignal, listen: () => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  function abort(name: NodeJS.Signals): void {
    stopListening();
    controller.abort(name);
  }
  function stopListening(): void {
    for (const name of SIGNALS) process.off(name, abort);
  }
  return work(controller.signal, () => {
    for (const name of SIGNALS) process.on(name, abort);
  }).finally(stopListening);
}

/** The same for work that pauses by itself, wherever it can be saved. */
export function savingAtPauses<T>(
  saving: Saving,
  work: (pause: () => Promise<void>) => Promise<T>,
): Promise<T> {
  return interruptibly((signal, listen) => {
    listen();
    return work(savingWhenDue({ ...saving, signal }));
  });
}
