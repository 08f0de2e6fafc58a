/** Builds the kernels of a batch in one precision, and loads them on a back end. */

import type { SimulationOptions } from '../api.js';
import { isSame } from '../arrays.js';
import type { Device } from '../backends/backend.js';
import { type Backend, buffersOf } from '../backends/backend.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import { loadCopies } from '../backends/copies.js';
import { ShocklineError } from '../errors.js';
import { together } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import { type MagnitudeSurvey, surveyMagnitudes } from '../solver/diagnostics/magnitudes.js';
import { operandShortfall } from '../solver/diagnostics/operands.js';
import { type Shortfall, SQUARABLE } from '../solver/diagnostics/resolution.js';
import { checkWgsl } from '../solver/diagnostics/wgsl-mistakes.js';
import { planStep } from '../solver/plan.js';
import { Stepper } from '../solver/stepper.js';
import { warningHandler } from './warnings.js';

/** For tuning, a run with a CFL number is taken to last this many steps for each point across the grid. */
const STEPS_PER_POINT = 2;
/** An additive run may allow far more steps than it takes. */
const MOST_COUNTED_STEPS = 1000;

export interface Loaded extends Pick<Device, 'fastF64'> {
  readonly stepper: Stepper;
  /** One for each member that there is room for. */
  readonly engines: readonly Backend[];
  /** What tells whether the precision resolves the case. f64 needs none. The shortfall is what the kernels themselves show. */
  readonly survey?: MagnitudeSurvey & { readonly readsTime: boolean; readonly shortfall?: Shortfall };
}

/** Shockline's own formulas stay within f32's range, unless a constant of the case is huge, as an open bound is. */
export const mayOverflow = ({ wgsl, physics }: Setup): boolean =>
  wgsl.length > 0 ||
  Object.values(physics.constants ?? {})
    .flat()
    .some((value) => Math.abs(Number(value)) > SQUARABLE);

/** All ranks of a case take one kind of device, in one precision. */
async function agreedDevice(setup: Setup, options: SimulationOptions, platform: Platform): Promise<Device> {
  const { comm } = setup.split;
  const device = await together(comm, () =>
    chooseDevice(options, setup.spec.hardware, platform, warningHandler(options)),
  );
  const all = comm.allgather({ kind: device.kind, precision: device.precision });
  if (all.every((one) => isSame(one, all[0]))) return device;
  device.release();
  const odd = all.findIndex(({ precision }) => precision !== all[0].precision);
  if (odd < 0) return agreedDevice(setup, { ...options, backend: 'cpu' }, platform);
  throw new ShocklineError(
    `rank 0 would run in ${all[0].precision}, but rank ${odd} in ${all[odd].precision}. Choose --backend gpu or cpu for all.`,
  );
}

/** The samples show what differs among the members. */
export async function loadKernels(
  samples: readonly Setup[],
  room: number,
  options: SimulationOptions,
  platform: Platform,
): Promise<Loaded> {
  const { timing, grid, split } = samples[0];
  const device = await agreedDevice(samples[0], options, platform);
  const plan = planStep(samples, device, platform.readShader);
  checkWgsl(plan.space);
  const { space, kernels, previous, rhs } = plan;
  const survey =
    device.precision === 'f64'
      ? undefined
      : {
          ...surveyMagnitudes(space, previous, rhs),
          readsTime: space.readsTime(kernels),
          shortfall: operandShortfall(space, kernels),
        };
  const steps =
    'dt' in timing ? timing.lastStep - timing.firstStep : STEPS_PER_POINT * Math.max(...grid.size);
  const workload = {
    kernels: [...kernels, ...(survey?.kernels ?? [])],
    concurrent: plan.concurrent,
    mayOverflow: samples.some(mayOverflow),
    launches: plan.additive ? Math.min(steps, MOST_COUNTED_STEPS) : steps * plan.stages.length,
  };
  const shared = buffersOf(kernels);
  const separate = [
    ...plan.separate,
    ...buffersOf(survey?.kernels ?? []).filter((buffer) => !shared.includes(buffer)),
  ];
  const engines = await together(split.comm, () => loadCopies(device, workload, separate, room));
  return { stepper: new Stepper(plan), engines, survey, fastF64: device.fastF64 };
}
