/** Shows how far long work has come. */
import { findLauncher } from '../../node/mpi/launcher.js';
import { isMuted, print } from './print.js';

/** Takes the fraction that is done, and a few words on it. */
export type ShowProgress = (fraction: number, words: string) => void;

/** A pipe gets a line at most this often. */
const LINE_MS = 5000;

/** A launcher may give its ranks a terminal, even where its own output goes to a file. */
export const hasTerminal = (): boolean => process.stdout.isTTY && !findLauncher();

/** A bar on a terminal, and lines anywhere else. Nothing appears until the work first shows its progress. */
export async function withProgress<T>(
  quiet: boolean | undefined,
  work: (show: ShowProgress) => Promise<T>,
): Promise<T> {
  if (quiet || isMuted) return work(() => {});
  if (!hasTerminal()) {
    let last = -Infinity;
    return work((fraction, words) => {
      if (performance.now() - last < LINE_MS) return;
      print(`${Math.floor(100 * fraction)}%  ${words}`);
      last = performance.now();
    });
  }
  const { SingleBar, Presets } = await import('cli-progress');
  const look = { format: '{bar} {percentage}%  {words}  {eta_formatted} left', barsize: 30, linewrap: true };
  const manner = { stream: process.stdout, etaBuffer: 100, clearOnComplete: true, gracefulExit: false };
  const bar = new SingleBar({ ...look, ...manner }, Presets.shades_classic);
  return work((fraction, words) =>
    bar.isActive ? bar.update(fraction, { words }) : bar.start(1, fraction, { words }),
  ).finally(() => bar.stop());
}
