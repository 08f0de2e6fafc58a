/** What the commands print. Of several ranks, only the first prints. */
import { constants } from 'node:os';
import { Warnings } from '../../driver/warnings.js';
import { Interruption, ShocklineError } from '../../errors.js';

export let isMuted = false;

export function mute(): void {
  isMuted = true;
}

export function print(line: string): void {
  if (!isMuted) process.stdout.write(`${line}\n`);
}

/** Each column has its title first. The first column stands to the left, and the others to the right. */
export function printTable(columns: readonly (readonly string[])[], indent: string = ''): void {
  const widths = columns.map((cells) => Math.max(...cells.map(({ length }) => length)));
  for (const row of columns[0].keys()) {
    const cells = columns.map((column, i) =>
      i ? column[row].padStart(widths[i]) : column[row].padEnd(widths[i]),
    );
    print(indent + cells.join('  ').trimEnd());
  }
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
