/** A group is the kernels of one shader: a single kernel, or several small ones that do not depend on one another. */
import type { Schedule } from '../../compiler/instructions.js';
import type { Buffer } from '../../compiler/memory.js';
import type { Workload } from '../backend.js';
import type { KernelPart } from './parts.js';
import type { Shaped } from './shaped.js';
import { hasShapes, type Shaper } from './shapes.js';

export type KernelGroup = readonly Shaped[];

/** What one dispatch of a group covers: a part for each kernel that runs in it. */
export type DispatchParts = readonly (KernelPart | undefined)[];

/** What a dispatch binds. Kernels that share a group have one part each, and always bind what all of them need. */
export function rangesOf(group: KernelGroup, covered: DispatchParts): KernelPart['ranges'] {
  const ranges = new Map<Buffer, readonly [number, number]>();
  for (const [i, { parts }] of group.entries()) {
    for (const [buffer, [first, end]] of (covered[i] ?? parts[0]).ranges) {
      const [least, most] = ranges.get(buffer) ?? [first, end];
      ranges.set(buffer, [Math.min(first, least), Math.max(end, most)]);
    }
  }
  return ranges;
}

export function dispatchPartsOf({ group, members }: GroupLaunch): DispatchParts[] {
  if (group.length === 1) return group[0].parts.map((part) => [part]);
  return [group.map(({ parts }, i) => (members.includes(i) ? parts[0] : undefined))];
}

/** Some kernels of a group, by their numbers, which run in the same dispatches. */
export interface GroupLaunch {
  readonly group: KernelGroup;
  readonly members: readonly number[];
}

export const launchAlone = (shaped: Shaped): GroupLaunch => ({ group: [shaped], members: [0] });

/** The launches of the kernels that share a group. A software adapter would run every kernel of it for every invocation. */
export function sharedLaunchesOf({ concurrent = [] }: Workload, shaper: Shaper): Map<Schedule, GroupLaunch> {
  const launches = new Map<Schedule, GroupLaunch>();
  for (const set of shaper.isWide ? concurrent : []) {
    const kernels = set.filter((kernel) => !launches.has(kernel) && !hasShapes(kernel));
    const group = kernels.map((kernel) => shaper.shaped(kernel));
    const ranges = [...rangesOf(group, [])];
    const fits =
      group.every(({ parts, workgroup }) => parts.length === 1 && workgroup === group[0].workgroup) &&
      ranges.length <= shaper.limits.maxStorageBuffersPerShaderStage &&
      ranges.every(([buffer, [first, end]]) => end - first <= shaper.partLimits.bindingEntriesOf(buffer));
    if (fits)
      for (const [member, kernel] of kernels.entries()) launches.set(kernel, { group, members: [member] });
  }
  return launches;
}

/** Joins the launches in a row that can share their dispatches. */
export function gathered(launches: readonly GroupLaunch[]): GroupLaunch[] {
  const joined: GroupLaunch[] = [];
  for (const launch of launches) {
    const [last, { group, members }] = [joined.at(-1), launch];
    if (last?.group !== group || members.some((member) => last.members.includes(member))) joined.push(launch);
    else joined[joined.length - 1] = { group, members: [...last.members, ...members] };
  }
  return joined;
}
