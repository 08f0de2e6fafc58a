/** Compiles groups of kernels, and binds each of their parts to its buffers. */
import { cached, sum } from '../../arrays.js';
import type { Buffer } from '../../compiler/memory.js';
import { ShocklineError } from '../../errors.js';
import type { Host } from '../backend.js';
import { entryBytes } from './arithmetic.js';
import type { Dialect } from './dialects.js';
import { emit, workgroupsIn } from './emit.js';
import { type DispatchParts, dispatchPartsOf, type KernelGroup, rangesOf } from './groups.js';
import type { ByteRange, Runtime } from './runtime.js';
import type { Shaper } from './shapes.js';

/** The dispatches that run some kernels of a group. A trial is timed on empty buffers, so it takes no rare branch. */
export type DispatchesOf = (members: readonly number[], isTrial?: boolean) => unknown[];

export function groupCompiler(
  runtime: Runtime,
  dialect: Dialect,
  { arithmetic, limits, partLimits }: Shaper,
  host: Host,
  storage: ReadonlyMap<Buffer, unknown>,
): (group: KernelGroup) => Promise<DispatchesOf> {
  const texts = new Map<string, string>();
  const readShader = (path: string): string => cached(texts, path, () => host.readShader(path));
  /** Kernels that differ only in their buffers have the same code, and are compiled once. */
  const compiled = new Map<string, ReturnType<Runtime['compile']>>();

  return async (group) => {
    const shader = emit(group, arithmetic, dialect, readShader);
    const { name, code, bindings } = shader;
    if (bindings.length > limits.maxStorageBuffersPerShaderStage) {
      const problem = `"${name}" needs ${bindings.length} storage buffers, but this adapter binds only ${limits.maxStorageBuffersPerShaderStage}.`;
      throw new ShocklineError(`${problem} Choose another with --adapter, or use --backend cpu.`);
    }
    const pipeline = await cached(compiled, code, () => runtime.compile(shader));

    function dispatchOf(covered: DispatchParts, isTrial: boolean): unknown {
      const used = rangesOf(group, covered);
      const ranges = bindings.map(({ buffer }): ByteRange<unknown> => {
        const [first, end] = (used.get(buffer) ?? []).map((at) => at * entryBytes(buffer, arithmetic));
        return { memory: storage.get(buffer), offset: first, size: end - first };
      });
      return pipeline.dispatchOf({
        ranges,
        numbers: shader.numbersOf(covered, isTrial),
        workgroups: workgroupsIn(group, covered),
        share: sum(covered.map((part) => part?.operations ?? 0)) / partLimits.operations,
      });
    }
    const made = new Map<string, unknown[]>();
    return (members, isTrial = false) =>
      cached(made, `${members} ${isTrial}`, () =>
        dispatchPartsOf({ group, members }).map((covered) => dispatchOf(covered, isTrial)),
      );
  };
}
