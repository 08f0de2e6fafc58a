/** Decides where a case runs. */

import type { BackendOptions, EngineChoice, Precision } from '../api.js';
import type { Notify } from '../errors.js';
import { Fault, ShocklineError } from '../errors.js';
import { acceptName, acceptNumber } from '../input/options.js';
import type { Hardware, Specification } from '../spec/specification.js';
import type { Device, Host } from './backend.js';
import { cpuDevice } from './cpu/backend.js';
import type { Adapter } from './gpu/runtime.js';
import { BACKENDS, ENGINES } from './names.js';
import { acceptShape, type KernelShape } from './shape-names.js';

/** From the cheapest up. */
export const LADDER: readonly Precision[] = ['f32', 'mixed', 'df64', 'f64'];
/** All that the CPU has. What a GPU has, its dialect tells. */
const CPU_PRECISION: Precision = 'f64';
const MAX_THREADS = 1024;
/**
 * Counted once for each axis. With fewer points, a CPU is through a step before a GPU has begun its dispatches, or in an
 * additive step, has answered the host. docs/performance.md has the measurements. The limits do not follow the
 * number of threads, so that the threads change no result.
 */
const FEWEST_GPU_POINTS = { explicit: 1 << 13, additive: 1 << 15 };

/** A GPU cannot be had, for a cause that the user should know. A run that does not insist on one takes the CPU. */
export class GpuUnavailable extends ShocklineError {}

/** What differs between Node and a browser. */
export interface Platform extends Host {
  readonly cores: number;
  /** Whether the CPU back end cannot run here. */
  readonly lacksCpu?: boolean;
  /** What `SHOCKLINE_ENGINE` says: the engine of a run on the CPU that names none. */
  usualEngine?(): string | undefined;
  /** What `SHOCKLINE_SHAPE` says: the shape of a run on a GPU that names none. */
  usualShape?(): string | undefined;
  /**
   * The adapter that is asked for, or the best one for a precision. Throws if one is asked for that does not exist.
   * `fastOnly` leaves out those that the CPU would beat: software, and slow f64.
   */
  findAdapter(
    wanted: string | number | undefined,
    fastOnly: boolean,
    warn: Notify,
    precision?: Precision,
  ): Promise<Adapter | undefined>;
  /** What to install where there is no adapter. */
  readonly adapterAdvice: string;
}

interface Accepted extends Omit<BackendOptions, 'shape'> {
  readonly usualEngine: EngineChoice;
  /** The shape that the options name, and the one that a GPU is to take. */
  readonly namedShape?: KernelShape;
  readonly shape?: KernelShape;
}

/** The options with their names as they are listed, whatever their case. */
export function accepted(options: BackendOptions, platform: Platform): Accepted {
  const { backend = 'auto', precision, adapter, threads, engine, shape } = options;
  try {
    if (threads !== undefined) acceptNumber(threads, 'threads', { whole: true, least: 1, most: MAX_THREADS });
    const usualShape = acceptShape(platform.usualShape?.() ?? 'auto', 'SHOCKLINE_SHAPE');
    const namedShape = shape === undefined ? undefined : acceptShape(shape, 'shape');
    return {
      namedShape,
      shape: shape === undefined ? usualShape : namedShape,
      backend: acceptName(backend, 'backend', BACKENDS),
      precision: precision === undefined ? undefined : acceptName(precision, 'precision', LADDER),
      adapter,
      threads,
      engine: engine === undefined ? undefined : acceptName(engine, 'engine', ENGINES),
      usualEngine: acceptName(platform.usualEngine?.() ?? 'auto', 'SHOCKLINE_ENGINE', ENGINES),
    };
  } catch (error) {
    throw error instanceof Fault ? new ShocklineError(error.message) : error;
  }
}

/** The kind of back end that the options insist on, if any. */
export function demandedKind(options: Accepted): Device['kind'] | undefined {
  const { backend = 'auto', precision, adapter, engine = 'auto', namedShape } = options;
  const demands: [string, Device['kind']][] = [];
  if (backend !== 'auto') demands.push([`backend ${backend}`, backend]);
  if (precision !== undefined && precision !== CPU_PRECISION) demands.push([`precision ${precision}`, 'gpu']);
  if (adapter !== undefined) demands.push(['an adapter', 'gpu']);
  if (namedShape) demands.push([`shape ${namedShape.kind}`, 'gpu']);
  if (engine !== 'auto') demands.push([`engine ${engine}`, 'cpu']);
  const conflict = demands.find(([, kind]) => kind !== demands[0][1]);
  if (!conflict) return demands[0]?.[1];
  const [option, kind] = conflict;
  const [first] = demands[0];
  throw new ShocklineError(`${option} is for the ${kind.toUpperCase()}, and does not go with ${first}.`);
}

/** The options for the same work in each of some precisions, the last of them on the CPU. A card with fast f64 comes first. */
export function rungsOf<Options extends BackendOptions>(
  precisions: readonly Precision[],
  options: Options,
  fastF64: string | undefined,
): Options[] {
  const onCpu = { ...options, backend: 'cpu', adapter: undefined, shape: undefined };
  const usual = precisions.map((precision) => ({
    ...(precision === CPU_PRECISION ? onCpu : options),
    precision,
  }));
  return fastF64 ? [{ ...options, precision: 'f64', adapter: fastF64 }, ...usual] : usual;
}

/** The options for work on so many points at once. Where nothing asks for a GPU, small work stays on the CPU. */
export function suitedTo<Options extends BackendOptions>(
  points: number,
  options: Options,
  { hardware, grid, integrator }: Specification,
  platform: Platform,
): Options {
  const isFree =
    !hardware.wantsGpu && !platform.lacksCpu && demandedKind(accepted(options, platform)) === undefined;
  const isSmall = points * grid.length < FEWEST_GPU_POINTS[integrator.kind];
  return isFree && isSmall ? { ...options, backend: 'cpu' } : options;
}

export async function chooseDevice(
  given: BackendOptions,
  hardware: Omit<Hardware, 'blocks'>,
  platform: Platform,
  notify: Notify,
): Promise<Device> {
  const options = accepted(given, platform);
  const demanded = demandedKind(options);
  const wantsGpu = demanded ? demanded === 'gpu' : hardware.wantsGpu;
  const { precision = 'f32', shape, threads = platform.cores, engine = options.usualEngine } = options;
  try {
    const wanted = options.adapter ?? (wantsGpu ? hardware.adapter : undefined);
    const adapter =
      wantsGpu === false ? undefined : await platform.findAdapter(wanted, !wantsGpu, notify, precision);
    if (adapter?.dialect.precisions.includes(precision))
      return (await import('./gpu/device.js')).gpuDevice(adapter, precision, platform, shape);
    adapter?.release();
    if (wantsGpu)
      throw new GpuUnavailable(
        adapter
          ? `${adapter.name} has no ${precision}, only ${adapter.dialect.precisions.join(', ')}.`
          : `no WebGPU adapter was found. ${platform.adapterAdvice}`,
      );
  } catch (error) {
    if (demanded || !(error instanceof GpuUnavailable)) throw error;
    notify(`${error.message} This runs on the CPU. To choose that without a warning, add --backend cpu.`);
  }
  return cpuDevice(threads, { engine, warn: notify }, platform);
}
