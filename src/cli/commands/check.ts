/** `shockline check`: runs a case on the CPU and on the GPU, and compares the results. */
import type { BackendOptions, Solution } from '../../api.js';
import { withRun } from '../../driver/launch.js';
import { locating, ShocklineError } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { loadCase } from '../../node/load-case.js';
import { NODE } from '../../node/platform.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';
import { compare } from './compare.js';

export interface CheckFlags extends Omit<BackendOptions, 'backend'>, CaseFlags {
  readonly tolerance: number;
  readonly steps?: number;
}

export async function checkCommand(
  path: string,
  { tolerance, steps, set, threads, ...gpu }: CheckFlags,
): Promise<void> {
  const loaded = await loadCase(path, warn, set);
  const solve = (options: BackendOptions): Promise<Solution> =>
    locating(loaded.locate, () =>
      withRun(loaded.setup, { ...options, onWarning: warn }, NODE, async (single) => {
        print(backendLine(single.backend));
        if (steps === undefined) return single.run();
        await single.step(steps);
        return single.state();
      }),
    );
  const onGpu = await solve({ ...gpu, backend: 'gpu' });
  const onCpu = await solve({ backend: 'cpu', threads });
  const { table, failed } = compare(onCpu, onGpu, onCpu.variables, tolerance);
  print(`Differences after ${onCpu.step - loaded.setup.solver.restart_iter} steps:`);
  table.forEach(print);
  if (failed.length > 0) {
    throw new ShocklineError(
      `the back ends differ by more than ${tolerance} of the size of ${failed.join(', ')}.`,
    );
  }
  print(`The back ends agree within ${tolerance}.`);
}
