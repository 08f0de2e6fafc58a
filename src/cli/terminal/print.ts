/** What the commands print. Of several ranks, only the first prints. */
import { constants } from 'node:os';
import { Warnings } from '../../driver/warnings.js';
import { Interruption, ShocklineError } from '../../errors.js';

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

/** Says why a command has ended early, and gives its exit status. */
export function reportFailure(error: Error, place: string = ''): number {
  const signal = error instanceof Interruption && constants.signals[error.reason as NodeJS.Signals];
  const message = error instanceof ShocklineError ? error.message : error.stack;
  process.stderr.write(`${signal ? '' : `error${place}: `}${message}\n`);
  return signal ? 128 + signal : 1;
}
