/** Cuts a kernel's box into parts that each fit one dispatch, and the parts into segments. */
import { product } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { reachOf, usesOf } from '../../compiler/uses.js';
import { ShocklineError } from '../../errors.js';
import { SECTOR_ENTRIES } from '../backend.js';

export interface PartLimits {
  /** The most entries of a buffer that one binding can show. */
  bindingEntriesOf(buffer: Buffer): number;
  /** The most operations of f32 in one dispatch, so that no watchdog ends it. */
  readonly operations: number;
  /** How many invocations keep the device busy. */
  readonly invocations: number;
}

export interface KernelPart {
  readonly start: readonly number[];
  readonly size: readonly number[];
  readonly segment: number;
  readonly operations: number;
  /** The first position, and the one past the last, that the part uses of each buffer. */
  readonly ranges: ReadonlyMap<Buffer, readonly [number, number]>;
}

/** For one dispatch, in operations of f32: a few hundredths of a second on the slowest GPUs. */
export const SAFE_OPERATIONS = 4e9;
/** A binding starts at a multiple of this many entries, as WebGPU demands of f32. */
const ALIGNMENT = 64;
/** llvmpipe silently leaves a loop after 65,535 rounds. */
const LONGEST_LOOP = 32768;
/** Rows of memory are not cut shorter than this to save time. */
const SHORTEST_ROW = 64;

/** The parts of a kernel, in the order in which they must run. `segmentOf` gives the points of an invocation in a part. */
export function partsOf(
  scheduled: Schedule,
  limits: PartLimits,
  operationsPerPoint: number,
  segmentOf: (size: readonly number[]) => number,
): KernelPart[] {
  const { kernel, sequential } = scheduled;
  const uses = usesOf(scheduled);
  const unitOf = (axis: number): number =>
    (axis === kernel.axis ? kernel.segment : undefined) ?? (axis === 0 ? SECTOR_ENTRIES : 1);

  function partOf(start: readonly number[], size: readonly number[]): KernelPart {
    const ranges = new Map<Buffer, [number, number]>();
    for (const use of uses) {
      const [low, high] = reachOf(kernel, use, start, size);
      const { buffer } = use.access;
      const [first, end] = ranges.get(buffer) ?? [Infinity, 0];
      ranges.set(buffer, [Math.min(first, low - (low % ALIGNMENT)), Math.max(end, high + 1)]);
    }
    const segment = kernel.segment ?? (sequential ? size[kernel.axis] : segmentOf(size));
    // A few long marches take as long as if the whole device were busy with their like.
    const operations = Math.max(product(size), (segment * limits.invocations) / 16) * operationsPerPoint;
    return { start, size, segment, operations, ranges };
  }

  /** The axis along which a part must be halved, if any. */
  function axisToCut({ size, segment, operations, ranges }: KernelPart): number | undefined {
    const axes = [...size.keys()].filter((axis) => size[axis] > unitOf(axis));
    const isLong = operations > limits.operations;
    const isThin = product(size) / segment < limits.invocations;
    if (sequential && (segment > LONGEST_LOOP || (segment > 1 && isLong && isThin))) return kernel.axis;
    const widest = [...ranges].find(
      ([buffer, [first, end]]) => end - first > limits.bindingEntriesOf(buffer),
    )?.[0];
    if (widest) {
      const strideOf = (axis: number): number =>
        Math.max(...uses.map(({ access }) => (access.buffer === widest ? Math.abs(access.steps[axis]) : 0)));
      const spanOf = (axis: number): number => strideOf(axis) * (size[axis] - 1);
      const [axis] = axes.toReversed().sort((a, b) => spanOf(b) - spanOf(a));
      if (axis !== undefined) return axis;
      const problem = `one stencil of "${kernel.name}" spans more memory than this adapter can bind at once.`;
      throw new ShocklineError(`${problem} Make the longest axis the last one, or use --backend cpu.`);
    }
    // Each cut along the march repeats a halo or a prologue, and a part of few points would leave the device idle.
    if (!isLong || product(size) < 2 * limits.invocations) return undefined;
    const across = axes.filter((axis) => axis !== kernel.axis && (axis > 0 || size[0] > SHORTEST_ROW));
    return across.at(-1) ?? axes.at(-1);
  }

  function cut(part: KernelPart): KernelPart[] {
    const axis = axisToCut(part);
    if (axis === undefined) return [part];
    const { start, size } = part;
    const unit = size[axis] > unitOf(axis) ? unitOf(axis) : 1;
    const half = unit * Math.ceil(size[axis] / unit / 2);
    return [
      ...cut(partOf(start, size.with(axis, half))),
      ...cut(partOf(start.with(axis, start[axis] + half), size.with(axis, size[axis] - half))),
    ];
  }

  const origin = kernel.size.map(() => 0);
  return cut(partOf(origin, kernel.size));
}
