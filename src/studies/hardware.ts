/** The shaders that a hardware GPU gets for a case before any timing, and their counts. It needs no adapter. */

import type { Precision } from '../api.js';
import { cached, product } from '../arrays.js';
import type { Host } from '../backends/backend.js';
import { arithmeticsOf, withInfinities } from '../backends/gpu/arithmetic.js';
import { countsOf } from '../backends/gpu/counts.js';
import { CUDA, type Dialect, WGSL } from '../backends/gpu/dialects.js';
import { emit } from '../backends/gpu/emit.js';
import { type KernelGroup, launchAlone, sharedLaunchesOf } from '../backends/gpu/groups.js';
import { CUDA_LIMITS, type Limits, type Shader } from '../backends/gpu/runtime.js';
import { isWideWith, Shaper, targetOf } from '../backends/gpu/shapes.js';
import type { KernelShape } from '../backends/shape-names.js';
import { mayOverflow } from '../driver/loading.js';
import type { LazyCase } from '../importers/case/case.js';
import { checkCase } from '../importers/case/check-case.js';
import { sizeOf } from '../mesh/grid-array.js';
import { ALONE } from '../parallel/communicator.js';
import { planStep } from '../solver/plan.js';
import { type Cost, costsOf, kindOf, launchesOf } from './profile.js';

/** What desktop and server GPUs offer at least. */
export const HARDWARE_LIMITS: Limits = {
  maxBufferSize: 2 ** 31,
  maxStorageBufferBindingSize: 2 ** 31 - 256,
  maxStorageBuffersPerShaderStage: 8,
  maxComputeInvocationsPerWorkgroup: 256,
  maxComputeWorkgroupSizeX: 256,
  maxComputeWorkgroupStorageSize: 32768,
};

/** A larger grid is not filled, so the constants that scale with its state come from its first point. */
const MOST_FILLED_POINTS = 1 << 21;

export interface HardwarePlan {
  /** In the order of an explicit step, each once. An additive step has no fixed order, so it has all shaders of the run, and no costs. */
  readonly shaders: readonly Shader[];
  readonly dialect: Dialect;
  readonly costs: readonly Cost[];
}

export function planForHardware(
  given: LazyCase,
  precision: Precision,
  shape: KernelShape | undefined,
  readShader: Host['readShader'],
  dialect: Dialect = WGSL.precisions.includes(precision) ? WGSL : CUDA,
): HardwarePlan {
  const setup = checkCase(given, () => {}, ALONE, product(sizeOf(given)) > MOST_FILLED_POINTS);
  const [usual] = arithmeticsOf(precision);
  const arithmetic = mayOverflow(setup) ? withInfinities(usual) : usual;
  const limits = dialect === CUDA ? CUDA_LIMITS : HARDWARE_LIMITS;
  // A fast GPU takes every kernel whole.
  const shaper = new Shaper(arithmetic, limits, isWideWith(shape, false), Infinity);
  const target = targetOf(arithmetic, limits, shaper.isWide);
  const plan = planStep([setup], target, readShader);
  const isAdditive = Boolean(plan.additive);
  const known = sharedLaunchesOf(plan, shaper);
  const launches = (isAdditive ? plan.kernels : launchesOf(plan)).map((kernel) =>
    cached(known, kernel, () => launchAlone(shaper.shaped(kernel, shape))),
  );
  const nameOf = (group: KernelGroup): string =>
    group.length > 1 ? kindOf(group[group.length - 1].scheduled) : group[0].scheduled.kernel.name;
  const all = [...new Set(launches.map(({ group }) => group))].map((group) => ({
    ...emit(group, arithmetic, dialect, readShader),
    name: nameOf(group),
  }));
  const shaders = all.filter((shader, i) => all.findIndex(({ code }) => code === shader.code) === i);
  return { shaders, dialect, costs: isAdditive ? [] : costsOf(plan, countsOf(launches, arithmetic)) };
}
