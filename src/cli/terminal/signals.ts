/** Lets long work save itself at intervals, and stop in good order when a signal asks it to. */
import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { ShocklineError } from '../../errors.js';
import type { Communicator } from '../../parallel/communicator.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const SIGNAL_STATUS = 128;

/** Work that stopped in good order, because it was asked to. */
export class Interruption extends ShocklineError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export interface Saving {
  readonly comm: Communicator;
  /** The wall-clock time between saves. */
  readonly seconds: number;
  save(): Promise<void>;
  /** How far the work has come, as in `step 7`. */
  reached(): string;
}

/** The work calls `pause` on all ranks, wherever it can be saved. The first signal waits for that, and a second does not. */
export async function interruptibly<T>(
  { comm, seconds, save, reached }: Saving,
  work: (pause: () => Promise<void>) => Promise<T>,
): Promise<T> {
  let [savedAt, received] = [performance.now(), 0];
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, note);
  };
  const note = (signal: NodeJS.Signals): void => {
    received = constants.signals[signal];
    stopListening();
  };

  async function pause(): Promise<void> {
    // Signals arrive only when the event loop turns.
    await setImmediate();
    const [number, waited] = comm.allreduce([received, performance.now() - savedAt], 'max');
    if (!number && waited < 1000 * seconds) return;
    await save();
    savedAt = performance.now();
    if (!number) return;
    const signal = SIGNALS.find((name) => constants.signals[name] === number);
    throw new Interruption(
      `Stopped by ${signal} after ${reached()}. To go on, run again with --resume.`,
      SIGNAL_STATUS + number,
    );
  }

  for (const signal of SIGNALS) process.on(signal, note);
  return work(pause).finally(stopListening);
}
