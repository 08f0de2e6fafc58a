/** Runs many cases, in batches. */

import type { BackendInfo, Callback, Outcome, SimulationOptions, SweepOptions } from '../api.js';
import { sum } from '../arrays.js';
import { type Platform, suitedTo } from '../backends/choose.js';
import { Batch, type Entry } from '../driver/batch.js';
import { groupsOf, shareOf, successiveBatchSize } from '../driver/batching.js';
import { drive } from '../driver/drive.js';
import { setUp } from '../driver/launch.js';
import { outcomeOf } from '../driver/solver.js';
import { warningHandler, warningOnce } from '../driver/warnings.js';
import { locating, ShocklineError } from '../errors.js';
import type { Case } from '../importers/case/case.js';
import { parse, shaped } from '../input/entries.js';
import { acceptNumber, blame } from '../input/options.js';
import { ALONE, type Communicator, together } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';

/** Advancing so many points for nothing costs less than building kernels for a smaller batch. */
const MOST_IDLE_POINTS = 1 << 14;

/** Runs one batch after another, and keeps the kernels while they fit. */
export class BatchRunner {
  private batch?: Batch;

  /** The samples show what differs between the cases. With the same samples, a case gives the same bits in any batch. */
  constructor(
    private samples: readonly Setup[],
    private readonly options: SimulationOptions,
    private readonly platform: Platform,
  ) {}

  get backend(): BackendInfo | undefined {
    return this.batch?.backend;
  }

  /** The cases must have the structure of the samples. */
  async run(entries: readonly Entry[], callbacks: readonly Callback[]): Promise<Outcome[]> {
    const batch = await this.load(entries);
    await drive([batch], callbacks);
    return batch.members.map(outcomeOf);
  }

  dispose(): void {
    this.batch?.dispose();
    this.batch = undefined;
  }

  /** Puts cases at their start, for a caller that drives them itself. */
  async load(entries: readonly Entry[]): Promise<Batch> {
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
}

export async function runSweep(
  cases: readonly Case[],
  given: SweepOptions,
  platform: Platform,
  comm: Communicator = ALONE,
): Promise<Outcome[]> {
  parse(shaped('a list', Array.isArray), cases, 'cases');
  const options = warningOnce(given);
  const { batchSize, onOutput } = options;
  if (batchSize !== undefined)
    blame('batchSize', () => acceptNumber(batchSize, 'it', { whole: true, least: 1 }));
  const entries = cases.map((one, number) => ({
    number,
    setup: locating(
      (path) => `case ${number}: ${path}`,
      () => setUp(one, options),
    ),
  }));
  const costs = entries.map(({ setup }) => setup.grid.points);
  const own = new Set(shareOf(costs, comm.rank, comm.size).map((number) => entries[number]));
  const observer: Callback = onOutput
    ? { onOutput: (solution, { number }) => onOutput(solution, number) }
    : {};

  const found = await together(comm, async () => {
    const outcomes: [number, Outcome][] = [];
    if (own.size === 0) return outcomes;
    const suited = suitedTo(sum(costs) / comm.size, options, entries[0].setup.spec, platform);
    const size = await successiveBatchSize(entries[0].setup, suited, platform);
    for (const { samples, batches } of groupsOf(entries, own, size)) {
      const runner = new BatchRunner(samples, suited, platform);
      try {
        for (const batch of batches) {
          const results = await runner.run(batch, [observer, ...(options.callbacks ?? [])]);
          for (const [i, outcome] of results.entries()) outcomes.push([batch[i].number, outcome]);
        }
      } finally {
        runner.dispose();
      }
    }
    return outcomes;
  });
  return allOutcomes(found, comm);
}

/** The outcomes of all ranks, in order. An error travels as its message. */
function allOutcomes(own: readonly [number, Outcome][], comm: Communicator): Outcome[] {
  const plain = own.map(([number, { result, error }]) => ({ number, result, message: error?.message }));
  const others = comm
    .allgather(plain)
    .flat()
    .map(({ number, result, message }): [number, Outcome] => [
      number,
      result ? { result } : { error: new ShocklineError(message) },
    ]);
  return [...new Map([...others, ...own])].sort(([a], [b]) => a - b).map(([, outcome]) => outcome);
}
