/** Runs a command on all ranks of an MPI job, or alone. An error on any rank ends the job. */
import { setTimeout } from 'node:timers/promises';
import { Interruption } from '../../errors.js';
import { joinRanks } from '../../node/mpi/ranks.js';
import { mute, reportFailure } from './print.js';

/** Most errors strike all ranks. The others wait this long for the first to end the job, so that only one speaks. */
const PATIENCE_MS = 2000;
/** The launcher needs a moment to pass a message on before the job is ended. */
const DELIVERY_MS = 200;

export async function onAllRanks(command: () => Promise<void>): Promise<void> {
  const ranks = await joinRanks();
  if (!ranks) return command();
  const { comm, finish } = ranks;
  if (comm.rank > 0) mute();
  try {
    await command();
    finish();
  } catch (error) {
    // Once MPICH's launcher has passed a signal on, it keeps only the status of an abort, and otherwise reports success.
    if (error instanceof Interruption && !process.env.PMI_SIZE) {
      finish();
      if (comm.rank === 0) throw error;
      return;
    }
    if (comm.rank > 0) await setTimeout(PATIENCE_MS);
    const status = reportFailure(error as Error, comm.rank > 0 ? ` on rank ${comm.rank}` : '');
    await setTimeout(DELIVERY_MS);
    process.exit(status);
  }
}
