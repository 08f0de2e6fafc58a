/** What the commands print. Of several ranks, only the first prints. */
import { Warnings } from '../../driver/warnings.js';

let muted = false;

export function mute(): void {
  muted = true;
}

export const isMuted = (): boolean => muted;

export function print(line: string): void {
  if (!muted) process.stdout.write(`${line}\n`);
}

export const warn: (message: string) => void = new Warnings({
  onWarning: (message) => process.stderr.write(`warning: ${message}\n`),
}).warn;
