/** Where warnings and notes go. */
import type { WarningOptions } from '../api.js';
import { ALONE, type Communicator } from '../parallel/communicator.js';

export function warningHandler({ onWarning }: WarningOptions): (message: string) => void {
  return onWarning ?? ((message) => console.warn(`warning: ${message}`));
}

/** Gives each warning once. Of several ranks, only the first gives any, and the others hand theirs to it. */
export class Warnings {
  private readonly given = new Set<string>();
  private readonly held: string[] = [];

  constructor(
    private readonly options: WarningOptions,
    private readonly comm: Communicator = ALONE,
  ) {}

  readonly warn = (message: string): void => {
    if (this.given.has(message)) return;
    this.given.add(message);
    if (this.comm.rank > 0) this.held.push(message);
    else warningHandler(this.options)(message);
  };

  /** All ranks call this. */
  relay(): void {
    const messages = this.comm.allgather(this.held.splice(0)).flat();
    if (this.comm.rank === 0) messages.forEach(this.warn);
  }
}

export const warningOnce = <T extends WarningOptions>(options: T): T => ({
  ...options,
  onWarning: new Warnings(options).warn,
});
