/** Times whole steps of a case, as a run takes them between its outputs. */
import type { BackendInfo, SimulationOptions } from '../api.js';
import { isSame } from '../arrays.js';
import type { Platform } from '../backends/choose.js';
import { Batch } from '../driver/batch.js';
import { drive } from '../driver/drive.js';
import type { Solver } from '../driver/solver.js';
import type { Setup } from '../setup/setup.js';

/** Under a CFL number, the host waits at each output. Even a case of a single step then has so many between two. */
const RUNS_BETWEEN_OUTPUTS = 1000;

export interface StepTime {
  /** How many steps were timed. */
  readonly steps: number;
  readonly secondsPerStep: number;
}

function withoutOutputs(setup: Setup): Setup {
  const { timing } = setup;
  return 'dt' in timing
    ? setup
    : { ...setup, timing: { ...timing, interval: RUNS_BETWEEN_OUTPUTS * timing.end } };
}

const restart = (batch: Batch): Promise<void> => batch.load(batch.members, () => {});

/**
 * Explicit steps cost the same at any time, so they go on past the case's end. Implicit steps do not, and start anew
 * there. So does a case that fails only after its end.
 */
async function timeSteps(batch: Batch, seconds: number): Promise<StepTime> {
  let [steps, spent, count] = [0, 0, 1];
  do {
    const [[solver], began] = [batch.members, performance.now()];
    const { additive, timing } = solver.setup;
    await drive([batch], [], { lastStep: solver.step + count });
    const { failure, finished, step } = solver;
    if (failure && (!finished || step === timing.firstStep)) throw failure;
    if (!failure) {
      steps += count;
      spent += (performance.now() - began) / 1000;
    }
    count = failure || additive ? 1 : Math.min(4 * count, Math.ceil(steps * (seconds / spent - 1)));
    if (failure || (additive && finished)) await restart(batch);
  } while (steps === 0 || spent < seconds);
  return { steps, secondsPerStep: spent / steps };
}

const isCompiling = ({ engine, vectors }: BackendInfo): boolean => engine === 'wasm' && vectors !== undefined;

/** Times steps for about so many seconds. `use` gets the solver too, before it is disposed of. */
export async function withStepTime<T>(
  setup: Setup,
  seconds: number,
  options: SimulationOptions,
  platform: Platform,
  use: (time: StepTime, solver: Solver) => Promise<T>,
): Promise<T> {
  const batch = await Batch.launch([{ number: 0, setup: withoutOutputs(setup) }], options, platform);
  try {
    // The first step is slow. A timing counts only once the engine and the precision have stopped changing.
    await timeSteps(batch, 0);
    for (;;) {
      const before = { ...batch.backend };
      if (setup.additive) await restart(batch);
      const time = await timeSteps(batch, seconds);
      if (isSame(batch.backend, before) && !isCompiling(before)) return await use(time, batch.members[0]);
    }
  } finally {
    batch.dispose();
  }
}
