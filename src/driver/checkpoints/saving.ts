/** Tells when long work is to save itself, and stops it at a signal. */
import { setImmediate } from 'node:timers/promises';
import { Interruption } from '../../errors.js';
import type { Communicator } from '../../parallel/communicator.js';

export interface Saving {
  readonly comm: Communicator;
  /** The wall-clock time between saves. The default is a minute. */
  readonly seconds?: number;
  readonly signal?: AbortSignal;
  save(): Promise<void>;
  /** How far the work has come, as in `step 7`. */
  reached(): string;
}

/** Gives what long work calls on all ranks wherever it can be saved. That saves it if it is time, or if it must stop. */
export function savingWhenDue({ comm, seconds = 60, signal, save, reached }: Saving): () => Promise<void> {
  let savedAt = performance.now();
  return async () => {
    // Signals and timers arrive only when the event loop turns.
    if (signal) await setImmediate();
    const own = [Number(signal?.aborted ?? 0), performance.now() - savedAt];
    const [isAborted, waited] = comm.allreduce(own, 'max');
    if (!isAborted && waited < 1000 * seconds) return;
    await save();
    savedAt = performance.now();
    if (!isAborted) return;
    const reason = comm.allgather(typeof signal?.reason === 'string' ? signal.reason : '').find(Boolean);
    throw new Interruption(reason ?? 'an abort', reached());
  };
}
