/** `shockline check`: runs a case on the CPU and on the GPU, and compares the results. */
import type { BackendOptions, Solution } from '../api.js';
import { ShocklineError } from '../errors.js';
import { readFolder } from '../formats/hypar-folder.js';
import { diskFolder } from '../node/files.js';
import { NODE } from '../node/platform.js';
import { withSolver } from '../solver/launch.js';
import { compare } from './compare.js';
import { backendLine, print, warn } from './terminal.js';

export interface CheckFlags extends Omit<BackendOptions, 'backend'> {
  readonly tolerance: number;
  readonly steps?: number;
}

export async function checkCommand(
  folder: string,
  { tolerance, steps, threads, ...gpu }: CheckFlags,
): Promise<void> {
  const { setup } = readFolder(diskFolder(folder), warn);
  const count = steps ?? setup.solver.n_iter - setup.solver.restart_iter;
  const solve = (options: BackendOptions): Promise<Solution> =>
    withSolver(setup, { ...options, onWarning: warn }, NODE, async (solver) => {
      print(backendLine(solver.backend));
      if (count > 0) await solver.step(count);
      return solver.state();
    });
  const onGpu = await solve({ ...gpu, backend: 'gpu' });
  const onCpu = await solve({ backend: 'cpu', threads });
  const { table, failed } = compare(onCpu, onGpu, onCpu.variables, tolerance);
  print(`Differences after ${count} steps:`);
  table.forEach(print);
  if (failed.length > 0) {
    throw new ShocklineError(
      `the back ends differ by more than ${tolerance} of the size of ${failed.join(', ')}.`,
    );
  }
  print(`The back ends agree within ${tolerance}.`);
}
