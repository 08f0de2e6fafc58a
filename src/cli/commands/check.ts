/** `shockline check`: runs a case on the CPU and on the GPU, and compares the results. */
import type { BackendOptions, Solution } from '../../api.js';
import { withRun } from '../../driver/launch.js';
import { checkRoomAt } from '../../driver/room.js';
import { locating } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { loadCase } from '../../node/load-case.js';
import { NODE } from '../../node/platform.js';
import type { CaseFlags } from '../flags.js';
import { print, warn } from '../terminal/print.js';
import { compare, pairsOf } from './compare.js';

export interface CheckFlags extends Omit<BackendOptions, 'backend'>, CaseFlags {
  readonly tolerance: number;
  readonly steps?: number;
}

export async function checkCommand(path: string, flags: CheckFlags): Promise<void> {
  const { tolerance, steps, set, threads, engine, ...gpu } = flags;
  await checkRoomAt(path, set, { backend: 'cpu' });
  await checkRoomAt(path, set, { ...gpu, backend: 'gpu' });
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
  const onCpu = await solve({ backend: 'cpu', threads, engine });
  print(`Differences after ${onCpu.step - loaded.setup.timing.firstStep} steps:`);
  const pairs = pairsOf(onCpu.variables, onCpu, onGpu);
  compare('back ends', pairs, loaded.setup.grid.points, [onCpu.fields.iblank?.values], tolerance);
}
