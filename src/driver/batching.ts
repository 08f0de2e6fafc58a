/** Decides which cases advance together, and on which rank. */
import type { BackendOptions, SweepOptions } from '../api.js';
import { chunks, isSame, times } from '../arrays.js';
import { chooseDevice, type Platform } from '../backends/choose.js';
import { structureOf } from '../kernels/compose.js';
import type { Setup } from '../setup/setup.js';
import type { BatchEntry } from './batch.js';

/** This many points keep a GPU busy, and more would only cost memory. */
const POINTS_IN_BATCH = 1 << 19;
const MOST_MEMBERS = 4096;

/** The most cases in a batch, for cases of so many points. */
export type BatchSize = (points: number) => number;

export const usualBatchSize = (points: number, budget: number = POINTS_IN_BATCH): number =>
  Math.max(1, Math.min(MOST_MEMBERS, Math.floor(Math.min(budget, POINTS_IN_BATCH) / points)));

/** For batches that run one after another: the user's size, or the quickest on the device that a case would get. */
export async function successiveBatchSize(
  { spec }: Setup,
  options: Pick<SweepOptions, keyof BackendOptions | 'batchSize'>,
  platform: Platform,
): Promise<BatchSize> {
  const { batchSize } = options;
  if (batchSize) return () => batchSize;
  const device = await chooseDevice(options, spec.hardware, platform, () => {});
  device.release();
  return (points) => usualBatchSize(points, device.cachedPoints);
}

/** Cases that can share their kernels. The samples show what differs among them. */
export interface Group<T> {
  readonly samples: readonly Setup[];
  readonly batches: readonly (readonly T[])[];
}

/** Groups cases by their structure, and cuts this rank's cases of each group into batches of about one size. */
export function groupsOf<T extends BatchEntry>(
  all: readonly T[],
  own: ReadonlySet<T> = new Set(all),
  most: BatchSize = usualBatchSize,
): Group<T>[] {
  const groups: { structure: unknown; entries: T[] }[] = [];
  for (const entry of all) {
    const structure = structureOf(entry.setup);
    const group = groups.findLast((other) => isSame(other.structure, structure));
    if (group) group.entries.push(entry);
    else groups.push({ structure, entries: [entry] });
  }
  return groups.map(({ entries }) => {
    const taken = entries.filter((entry) => own.has(entry));
    const { grid, spec } = entries[0].setup;
    // The device would go on stepping a member that has come to rest.
    const count = Math.ceil(taken.length / (spec.steady ? 1 : most(grid.points)));
    const batches = count > 0 ? chunks(taken, Math.ceil(taken.length / count)) : [];
    return { samples: entries.map(({ setup }) => setup), batches };
  });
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
