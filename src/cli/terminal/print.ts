/** What the commands print. Of several ranks, only the first prints, and the others hand it their warnings. */
import type { BackendInfo } from '../../api.js';
import type { Communicator } from '../../parallel/communicator.js';

const warned = new Set<string>();
let held: string[] | undefined;

export function mute(): void {
  held = [];
}

export const isMuted = (): boolean => held !== undefined;

export function print(line: string): void {
  if (!held) process.stdout.write(`${line}\n`);
}

/** Gives each warning once. */
export function warn(message: string): void {
  if (warned.has(message)) return;
  warned.add(message);
  if (held) held.push(message);
  else process.stderr.write(`warning: ${message}\n`);
}

/** All ranks call this. */
export function relayWarnings(comm: Communicator): void {
  const messages = comm.allgather(held?.splice(0) ?? []).flat();
  if (!held) messages.forEach(warn);
}

export function backendLine({ kind, device, precision }: BackendInfo): string {
  return `Backend: ${kind} (${device}), ${precision}`;
}
