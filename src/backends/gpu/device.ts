/** Opens an adapter in a precision, tries its arithmetic and its speed, and loads kernels on it. */

import type { Precision } from '../../api.js';
import { cached, product } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import { ShocklineError } from '../../errors.js';
import type { Device, Host, Workload } from '../backend.js';
import type { KernelShape } from '../shape-names.js';
import { type Arithmetic, arithmeticsOf, withInfinities } from './arithmetic.js';
import { GpuBackend } from './backend.js';
import { SAFE_OPERATIONS } from './parts.js';
import { type Adapter, failureOf, type Runtime } from './runtime.js';
import { selfTest } from './self-test.js';
import { isWideWith, operationsOf, targetOf } from './shapes.js';
import { operationsPerDispatch } from './speed.js';

/** The arithmetic that each adapter has passed its self-test with. */
const tested = new WeakMap<Host, Map<string, Arithmetic>>();

export function gpuDevice(adapter: Adapter, precision: Precision, host: Host, shape?: KernelShape): Device {
  const [usual] = arithmeticsOf(precision);
  const name = `${adapter.name} in ${precision}`;
  const backendOn = (runtime: Runtime, arithmetic: Arithmetic, forced?: KernelShape): GpuBackend =>
    new GpuBackend(adapter, runtime, arithmetic, host, forced);

  /** The first arithmetic of the precision that the device computes rightly. */
  async function soundArithmetic(runtime: Runtime): Promise<Arithmetic> {
    const [passed, key] = [cached(tested, host, () => new Map()), `${name} ${shape?.kind}`];
    if (passed.has(key)) return passed.get(key);
    let fault = '';
    for (const arithmetic of arithmeticsOf(precision)) {
      fault = await selfTest(precision, backendOn(runtime, arithmetic, shape));
      if (fault) continue;
      passed.set(key, arithmetic);
      return arithmetic;
    }
    const problem = `${precision} does not work on ${adapter.name}: its driver ${fault}.`;
    throw new ShocklineError(`${problem} Use another --adapter, or --backend cpu.`);
  }

  /** The most operations in one dispatch. The device is timed once, and only for kernels that might be cut. */
  async function budgetFor({ kernels }: Workload, runtime: Runtime, arithmetic: Arithmetic): Promise<number> {
    const key = `operations per dispatch: ${name}`;
    // A tile computes some terms again, and so can take about twice a march's operations.
    const mayBeCut = (one: Schedule): boolean =>
      2 * product(one.kernel.size) * operationsOf(one, arithmetic) > SAFE_OPERATIONS;
    if (adapter.software || !kernels.some(mayBeCut)) return SAFE_OPERATIONS;
    const known = Number(host.cache.get(key));
    if (known >= SAFE_OPERATIONS) return known;
    const measured = await operationsPerDispatch(arithmetic, backendOn(runtime, arithmetic));
    host.cache.set(key, `${measured}`);
    return measured;
  }

  /** Opens the device for some work, and closes it if that fails. */
  async function opening<T>(work: (runtime: Runtime) => Promise<T>): Promise<T> {
    let runtime: Runtime | undefined;
    try {
      runtime = await adapter.open();
      return await work(runtime);
    } catch (error) {
      runtime?.destroy();
      adapter.release();
      if (error instanceof ShocklineError) throw error;
      throw failureOf(adapter.name, (error as Error).message, { cause: error });
    }
  }
  return {
    ...targetOf(usual, adapter.limits, isWideWith(shape, adapter.software)),
    kind: 'gpu',
    fastF64: adapter.fastF64,
    release: () => adapter.release(),
    checkRoom: (buffers) =>
      opening(async (runtime) => {
        const backend = backendOn(runtime, usual);
        await backend.allocate(buffers);
        backend.dispose();
      }),
    load: (workload) =>
      opening(async (runtime) => {
        const sound = await soundArithmetic(runtime);
        const arithmetic = workload.mayOverflow ? withInfinities(sound) : sound;
        const operations = await budgetFor(workload, runtime, sound);
        return backendOn(runtime, arithmetic, shape).prepare(workload, operations);
      }),
  };
}
