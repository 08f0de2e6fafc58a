/** Shows how far long work has come. */
import { findLauncher } from '../../node/mpi/launcher.js';
import { isMuted, print } from './print.js';

export interface Progress {
  advance(): void;
  close(): void;
}

/** The fraction that is done, and a few words on it. */
type Status = () => [number, string];

/** A pipe gets a line at most this often. */
const LINE_MS = 5000;

/** A launcher may give its ranks a terminal, even where its own output goes to a file. */
export const hasTerminal = (): boolean => process.stdout.isTTY && !findLauncher();

export async function progressBar(status: Status): Promise<Progress> {
  const { SingleBar, Presets } = await import('cli-progress');
  const look = { format: '{bar} {percentage}%  {words}  {eta_formatted} left', barsize: 30, linewrap: true };
  const manner = { stream: process.stdout, etaBuffer: 100, clearOnComplete: true, gracefulExit: false };
  const shown = new SingleBar({ ...look, ...manner }, Presets.shades_classic);
  const state = (): [number, object] => {
    const [fraction, words] = status();
    return [fraction, { words }];
  };
  shown.start(1, ...state());
  return { advance: () => shown.update(...state()), close: () => shown.stop() };
}

/** A bar on a terminal, and lines anywhere else. */
export async function progressOf(status: Status, quiet: boolean = false): Promise<Progress> {
  const isSilent = quiet || isMuted();
  if (!isSilent && hasTerminal()) return progressBar(status);
  let last = -Infinity;
  return {
    advance() {
      if (isSilent || performance.now() - last < LINE_MS) return;
      const [fraction, words] = status();
      print(`${Math.floor(100 * fraction)}%  ${words}`);
      last = performance.now();
    },
    close() {},
  };
}
