/** Takes many cases to a back end, one batch after another. */
import type { SweepOptions } from '../api.js';
import type { Platform } from '../backends/choose.js';
import { Batch, type BatchEntry } from '../driver/batch.js';
import { groupsOf, successiveBatchSize } from '../driver/batching.js';
import { warningHandler } from '../driver/warnings.js';
import type { Setup } from '../setup/setup.js';

/** Advancing so many points for nothing costs less than building kernels for a smaller batch. */
const MOST_IDLE_POINTS = 1 << 14;

/** Loads batches of one structure in turn, and keeps the kernels while they fit. */
export class BatchLoader {
  private batch?: Batch;

  /** The samples show what differs between the cases. With the same samples, a case gives the same bits in any batch. */
  constructor(
    private samples: readonly Setup[],
    private readonly options: SweepOptions,
    private readonly platform: Platform,
  ) {}

  /** Puts cases at their start, in place of the batch before. */
  async load(entries: readonly BatchEntry[]): Promise<Batch> {
    const { batch } = this;
    const setups = new Set(entries.map(({ setup }) => setup));
    const rejected = [...setups].filter((setup) => !batch?.stepper.plan.space.tables.admit(setup));
    const spare = (batch?.room ?? 0) - entries.length;
    const isWasteful = spare >= entries.length && spare * entries[0].setup.grid.points > MOST_IDLE_POINTS;
    if (batch && rejected.length === 0 && spare >= 0 && !isWasteful) {
      await batch.load(entries, warningHandler(this.options));
      return batch;
    }
    if (batch) this.samples = [...this.samples, ...rejected];
    this.dispose();
    this.batch = await Batch.launch(entries, this.options, this.platform, this.samples);
    return this.batch;
  }

  dispose(): void {
    this.batch?.dispose();
    this.batch = undefined;
  }
}

/** Cuts the chosen cases into batches. The kernels suit all the cases, so that a case's bits do not depend on the choice. */
export async function* batchesOf<T extends BatchEntry>(
  all: readonly T[],
  chosen: ReadonlySet<T>,
  options: SweepOptions,
  platform: Platform,
): AsyncGenerator<{ entries: readonly T[]; load(): Promise<Batch> }> {
  const size = await successiveBatchSize(all[0].setup, options, platform);
  for (const { samples, batches } of groupsOf(all, chosen, size)) {
    const loader = new BatchLoader(samples, options, platform);
    try {
      for (const entries of batches) yield { entries, load: () => loader.load(entries) };
    } finally {
      loader.dispose();
    }
  }
}
