/** Runs a command on all ranks of an MPI job, or alone. An error on any rank ends the job. */
import { setTimeout } from 'node:timers/promises';
import { Interruption, ShocklineError } from '../../errors.js';
import { joinRanks } from '../../node/mpi/ranks.js';
import { mute } from './print.js';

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
    if (error instanceof Interruption) {
      finish();
      if (comm.rank === 0) throw error;
      return;
    }
    if (comm.rank > 0) await setTimeout(PATIENCE_MS);
    const message = error instanceof ShocklineError ? error.message : (error as Error).stack;
    process.stderr.write(`error${comm.rank > 0 ? ` on rank ${comm.rank}` : ''}: ${message}\n`);
    await setTimeout(DELIVERY_MS);
    process.exit(1);
  }
}
