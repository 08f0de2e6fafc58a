/** Lets long work stop in good order at Ctrl-C. The first signal aborts it, and a second ends the process at once. */
import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { findLauncher } from '../../node/mpi/launcher.js';

const ENDING = ['SIGINT', 'SIGTERM'] as const;
/** A closed terminal and a limit on CPU time send these signals, and repeat them, so a repetition ends nothing. */
const REPEATED = ['SIGHUP', 'SIGXCPU'] as const;
/** Launchers pass this signal on to their ranks, and do not kill them afterwards. Unheard, it would start Node's debugger. */
const REQUEST = 'SIGUSR1';

/** Signals that end a process do so until the work calls `listen`. */
export async function interruptibly<T>(
  work: (signal: AbortSignal, listen: () => void) => Promise<T>,
): Promise<T> {
  const [controller, terminals] = [new AbortController(), [0, 1, 2].filter(isatty)];
  function abort(name: NodeJS.Signals): void {
    // A rank may get one request twice: from the scheduler, and from its launcher.
    if (!findLauncher()) for (const ending of ENDING) process.off(ending, abort);
    // At its exit, Node resets its terminal, and crashes if that has hung up.
    if (name === 'SIGHUP')
      for (const terminal of terminals.splice(0)) process.once('exit', () => closeSync(terminal));
    controller.abort(name);
  }
  process.on(REQUEST, abort);
  return work(controller.signal, () => {
    for (const name of [...ENDING, ...REPEATED]) process.on(name, abort);
  }).finally(() => {
    for (const name of [...ENDING, ...REPEATED, REQUEST]) process.off(name, abort);
  });
}
