/** Lets long work stop in good order at Ctrl-C. The first signal aborts it, and a second ends the process at once. */
import { findLauncher } from '../../node/mpi/launcher.js';
import { type Saving, savingWhenDue } from '../../node/results/checkpoint-file.js';

/** Launchers pass SIGUSR1 on to their ranks, and then wait for them. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGUSR1'] as const;

/** Signals have their usual effect until the work calls `listen`. */
export async function interruptibly<T>(
  work: (signal: AbortSignal, listen: () => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  function abort(name: NodeJS.Signals): void {
    // A rank may get one request twice: from the scheduler, and from its launcher.
    if (!findLauncher()) stopListening();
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
