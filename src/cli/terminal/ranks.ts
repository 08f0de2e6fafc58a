/** Runs a command on all ranks of an MPI job, or alone. An error on any rank ends the job. */
import { setTimeout } from 'node:timers/promises';
import type { Platform } from '../../backends/choose.js';
import { ShocklineError } from '../../errors.js';
import { NODE } from '../../node/platform.js';
import { joinRanks } from '../../node/ranks.js';
import { ALONE, type Communicator } from '../../parallel/communicator.js';
import { mute, warn } from './print.js';
import { Interruption } from './signals.js';

/** Most errors strike all ranks. The others wait this long for the first to end the job, so that only one speaks. */
const PATIENCE_MS = 2000;
/** The launcher needs a moment to pass a message on before the job is ended. */
const DELIVERY_MS = 200;

export async function onAllRanks(
  command: (comm: Communicator, platform: Platform) => Promise<void>,
): Promise<void> {
  const ranks = await joinRanks(warn);
  if (!ranks) return command(ALONE, NODE);
  const { comm, platform, finish } = ranks;
  if (comm.rank > 0) mute();
  try {
    await command(comm, platform);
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
