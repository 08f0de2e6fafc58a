/**
 * Keeps a second run out of a folder of results. A run puts a file of its own there, and then looks for those of others,
 * so two cannot both miss each other. A run that was killed leaves its file behind, which must not block the next.
 */
import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { ShocklineError } from '../errors.js';
import { digestOf } from '../node/archive.js';
import { attempt, prepareFolder, remove, textAt } from '../node/files.js';
import { loneTaskAdvice } from '../node/mpi/launcher.js';
import { type Communicator, together } from '../parallel/communicator.js';

const LOCK = /^\.running-(\w+)-(\d+)-(\d+)\.lock$/;
const NAMESPACE = '/proc/self/ns/pid';
/** A run on another machine shows that it lives by touching its file. */
const BEAT_MS = 1000;
const WATCH_MS = 8 * BEAT_MS;
/** A file this old is not watched. It allows for clocks that differ. */
const ABANDONED_MS = 600_000;
/** Two runs that start together both withdraw, and try again after a random pause. */
const ATTEMPTS = 4;
const PAUSE_MS = 50;

/** A thread, since the main one may compute for minutes on end. */
const HEARTBEAT = `const { path, interval } = require('node:worker_threads').workerData;
setInterval(() => require('node:fs').utimes(path, new Date(), new Date(), () => {}), interval);`;

/** Where process numbers mean the same: one boot of one machine, outside a container or within it. */
function ownPlace(): string {
  const namespace = process.platform === 'linux' && fs.existsSync(NAMESPACE) && fs.statSync(NAMESPACE).ino;
  return digestOf([hostname(), textAt('/proc/sys/kernel/random/boot_id'), namespace]).slice(0, 12);
}

/** When a living process began, which tells it from a later one with its number. Only Linux tells the time. */
function birthOf(pid: number): string | undefined {
  const fields = textAt(`/proc/${pid}/stat`)
    ?.replace(/^.*\) /s, '')
    .split(' ');
  if (fields) return fields[0] === 'Z' ? undefined : fields[19];
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return undefined;
  }
  return '0';
}

function touchedAt(path: string): number | undefined {
  // Opening a file makes NFS ask its server.
  if (textAt(path) === undefined) return undefined;
  return fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
}

async function isBeating(path: string): Promise<boolean> {
  const first = touchedAt(path);
  if (first === undefined || Date.now() - first > ABANDONED_MS) return false;
  for (let waited = 0; waited < WATCH_MS; waited += PAUSE_MS) {
    await setTimeout(PAUSE_MS);
    const latest = touchedAt(path);
    if (latest !== first) return latest !== undefined;
  }
  return false;
}

/** The file of another run that is alive. Those of dead ones are removed. */
async function rivalIn(directory: string, place: string, own: string): Promise<string | undefined> {
  for (const name of fs.readdirSync(directory)) {
    const [, where, pid, birth] = LOCK.exec(name) ?? [];
    const path = join(directory, name);
    if (!where || path === own) continue;
    if (where === place ? [birth, '0'].includes(birthOf(Number(pid)) ?? '') : await isBeating(path))
      return path;
    remove(path);
  }
  return undefined;
}

/** Gives the function that unlocks the folder. */
export async function lockFolder(directory: string): Promise<() => void> {
  const place = ownPlace();
  const own = join(directory, `.running-${place}-${process.pid}-${birthOf(process.pid)}.lock`);
  let rival = fs.existsSync(own) ? own : undefined;
  for (let tried = 0; rival !== own && tried < ATTEMPTS; tried++) {
    attempt('write to', directory, () => fs.writeFileSync(own, `process ${process.pid} on ${hostname()}`));
    const workerData = { path: own, interval: BEAT_MS };
    const heart = new Worker(HEARTBEAT, { eval: true, workerData, execArgv: [] });
    heart.on('error', () => {}).unref();
    const unlock = (): void => {
      void heart.terminate();
      remove(own);
    };
    rival = await rivalIn(directory, place, own).catch((error) => {
      unlock();
      throw error;
    });
    if (!rival) return unlock;
    unlock();
    await setTimeout(PAUSE_MS * Math.random());
  }
  const who = textAt(rival as string)?.replace(/[^\w .-]/g, '') || 'another process';
  throw new ShocklineError(
    `${directory}: another run is writing to this folder (${who}). Wait for it to end, or give this run its own folder with --out. ` +
      `If it has ended, remove ${rival}.${loneTaskAdvice()}`,
  );
}

/** Makes a folder for results, and holds it while some work is done. All ranks call this. */
export async function holdingFolder<T>(
  directory: string,
  comm: Communicator,
  work: () => Promise<T>,
): Promise<T> {
  const unlock = await together(comm, async () => {
    prepareFolder(directory);
    return comm.rank === 0 ? lockFolder(directory) : undefined;
  });
  return work().finally(unlock);
}
