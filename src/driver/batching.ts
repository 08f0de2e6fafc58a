/** Decides which cases advance together, and on which rank. */
import { chunks, isSame, times } from '../arrays.js';
import type { Setup } from '../setup/setup.js';
import { structureOf } from '../solver/kernels/compose.js';

/** This many points keep a GPU busy, and more would only cost memory. */
const POINTS_IN_BATCH = 1 << 19;
const MOST_MEMBERS = 4096;

export const usualBatchSize = (points: number): number =>
  Math.max(1, Math.min(MOST_MEMBERS, Math.floor(POINTS_IN_BATCH / points)));

/** Groups items whose cases can share their kernels. */
export function byStructure<T extends { readonly setup: Setup }>(items: readonly T[]): T[][] {
  const groups: { structure: unknown; items: T[] }[] = [];
  for (const item of items) {
    const structure = structureOf(item.setup);
    const group = groups.findLast((other) => isSame(other.structure, structure));
    if (group) group.items.push(item);
    else groups.push({ structure, items: [item] });
  }
  return groups.map((group) => group.items);
}

/** Cuts a group into batches of about one size. */
export function inBatches<T extends { readonly setup: Setup }>(
  group: readonly T[],
  most: number = usualBatchSize(group[0].setup.grid.points),
): T[][] {
  return chunks(group, Math.ceil(group.length / Math.ceil(group.length / most)));
}

/** The numbers of the jobs that one of some workers takes. The costliest go first, each to the least loaded worker. */
export function shareOf(costs: readonly number[], worker: number, workers: number): number[] {
  const loads: number[] = Array(workers).fill(0);
  return times(costs.length, (job) => job)
    .sort((a, b) => costs[b] - costs[a])
    .filter((job) => {
      const chosen = loads.indexOf(Math.min(...loads));
      loads[chosen] += costs[job];
      return chosen === worker;
    })
    .sort((a, b) => a - b);
}
