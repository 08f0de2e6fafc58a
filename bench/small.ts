/** A small case, as a whole process: Sod's tube on 200 points. */
import { fileURLToPath } from 'node:url';
import { readCase } from '../dist/index.js';
import { HYPAR, hypar, shockline, timeProcess } from './peer.js';
import { inTurns, median, printTable } from './timing.js';

export async function small(rounds: number): Promise<void> {
  const given = await readCase(fileURLToPath(new URL('../examples/sod', import.meta.url)));
  const steps = given.solver.n_iter as number;
  const runs = {
    ...(HYPAR ? { 'HyPar, 1 rank': async () => timeProcess(hypar(given), given, steps) } : {}),
    'shockline run': async () => timeProcess(shockline(), given, steps),
  };
  const timings = await inTurns(3 * rounds, Object.values(runs));
  printTable(
    `Sod's tube on 200 points, for ${steps} steps`,
    ['program', 'microseconds a step', 'seconds for the process'],
    Object.keys(runs).map((name, i) => [
      name,
      median(timings[i].map(({ step }) => 1e6 * step)).toFixed(0),
      median(timings[i].map(({ whole }) => whole)).toFixed(2),
    ]),
  );
}
