/** Cuts a kernel's box into parts that each fit one dispatch, and the parts into segments. */
import { product } from '../../arrays.js';
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import { reachOf, usesOf } from '../../compiler/uses.js';
import { ShocklineError } from '../../errors.js';

export interface PartLimits {
  /** The most entries of a buffer that one binding can show. */
  readonly bindingEntries: number;
  /** A binding starts at a multiple of this many entries. */
  readonly alignment: number;
  /** The most operations in one dispatch, so that no watchdog ends it. */
  readonly operations: number;
  /** How many invocations keep the device busy. */
  readonly invocations: number;
  /** The segment of a kernel whose points share nothing. A GPU wants 1, but a CPU pays for each invocation. */
  readonly plainSegment: number;
  /** The length of segment to aim at, where a timing has chosen one. */
  readonly segment?: number;
}

export interface Part {
  readonly start: readonly number[];
  readonly size: readonly number[];
  readonly segment: number;
  readonly operations: number;
  /** The first position, and the one past the last, that the part uses of each buffer. */
  readonly ranges: ReadonlyMap<Buffer, readonly [number, number]>;
}

/** llvmpipe silently leaves a loop after 65,535 rounds. */
const LONGEST_LOOP = 32768;
const LONGEST_SEGMENT = 128;
const SHORTEST_SEGMENT = 16;

function segmentOf(scheduled: Schedule, size: readonly number[], limits: PartLimits): number {
  const { kernel, carries, sequential } = scheduled;
  const length = size[kernel.axis];
  if (kernel.segment) return kernel.segment;
  if (sequential) return length;
  if (carries.length === 0) return Math.min(length, limits.plainSegment);
  const wanted =
    limits.segment ??
    Math.max(SHORTEST_SEGMENT, Math.min(LONGEST_SEGMENT, product(size) / limits.invocations));
  return Math.ceil(length / Math.ceil(length / wanted));
}

/** The parts of a kernel, in the order in which they must run. */
export function partsOf(scheduled: Schedule, limits: PartLimits): Part[] {
  const { kernel, body, writes, sequential } = scheduled;
  const uses = usesOf(scheduled);
  const unit = (axis: number): number => (axis === kernel.axis ? (kernel.segment ?? 1) : 1);

  function cut(start: readonly number[], size: readonly number[]): Part[] {
    const ranges = new Map<Buffer, [number, number]>();
    for (const use of uses) {
      const [low, high] = reachOf(kernel, use, start, size);
      const { buffer } = use.access;
      const [first, end] = ranges.get(buffer) ?? [Infinity, 0];
      ranges.set(buffer, [Math.min(first, low - (low % limits.alignment)), Math.max(end, high + 1)]);
    }
    const segment = segmentOf(scheduled, size, limits);
    // A few long marches take as long as if the whole device were busy with their like.
    const operations =
      Math.max(product(size), (segment * limits.invocations) / 16) * (body.length + writes.length);
    const fits = [...ranges.values()].every(([first, end]) => end - first <= limits.bindingEntries);
    const tooLong =
      sequential &&
      (segment > LONGEST_LOOP ||
        (segment > 1 && operations > limits.operations && product(size) / segment < limits.invocations));
    const axis = tooLong ? kernel.axis : size.findLastIndex((count, other) => count > unit(other));
    if (fits && !tooLong && (operations <= limits.operations || axis < 0))
      return [{ start, size, segment, operations, ranges }];
    if (axis < 0) {
      const problem = `one stencil of "${kernel.name}" spans more memory than this adapter can bind at once.`;
      throw new ShocklineError(`${problem} Make the longest axis the last one, or use --backend cpu.`);
    }
    const half = unit(axis) * Math.ceil(size[axis] / unit(axis) / 2);
    return [
      ...cut(start, size.with(axis, half)),
      ...cut(start.with(axis, start[axis] + half), size.with(axis, size[axis] - half)),
    ];
  }

  const origin = kernel.size.map(() => 0);
  return cut(origin, kernel.size);
}
