/** Runs many cases, in batches. */
import type { BackendInfo, Outcome, Solution, SweepOptions } from '../api.js';
import { product } from '../arrays.js';
import type { Platform } from '../backends/choose.js';
import type { Case } from '../case/case.js';
import { demand } from '../case/entries.js';
import { sizeOf } from '../case/grid-array.js';
import { acceptNumber, blame } from '../case/options.js';
import type { Batch } from '../driver/batch.js';
import { byStructure, inBatches, shareOf } from '../driver/batching.js';
import { drive, resultOf } from '../driver/drive.js';
import { launchBatch, setUp, warningHandler } from '../driver/launch.js';
import { CaseError, ShocklineError } from '../errors.js';
import { ALONE, type Communicator, together } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';

type OnOutput = (solution: Solution, member: number) => void | Promise<void>;

/** Runs one batch after another, and keeps the kernels while they fit. */
export class BatchRunner {
  private batch?: Batch;

  /** The samples show what differs between the cases. With the same samples, a case gives the same bits in any batch. */
  constructor(
    private samples: readonly Setup[],
    private readonly options: SweepOptions,
    private readonly platform: Platform,
  ) {}

  get backend(): BackendInfo | undefined {
    return this.batch?.members[0].backend;
  }

  /** The cases must have the structure of the samples. */
  async run(setups: readonly Setup[], onOutput?: OnOutput): Promise<Outcome[]> {
    const batch = await this.loaded(setups);
    const solutions = async (): Promise<Map<number, Solution>> => {
      const found = new Map<number, Solution>();
      for (const [i, member] of batch.members.entries()) {
        if (member.failure) continue;
        found.set(i, await member.state());
        await onOutput?.(found.get(i) as Solution, i);
      }
      return found;
    };
    await drive([batch], { onOutput: onOutput && (async () => void (await solutions())) });
    const last = await solutions();
    return batch.members.map((member, i) =>
      member.failure ? { error: member.failure } : { result: resultOf(member, last.get(i) as Solution) },
    );
  }

  dispose(): void {
    this.batch?.dispose();
    this.batch = undefined;
  }

  private async loaded(setups: readonly Setup[]): Promise<Batch> {
    const { batch } = this;
    const strangers = setups.filter((setup) => !batch?.plan.space.tables.admit(setup));
    if (batch && strangers.length === 0 && setups.length <= batch.room && 2 * setups.length > batch.room) {
      await batch.load(setups, warningHandler(this.options));
      return batch;
    }
    if (batch) this.samples = [...this.samples, ...strangers];
    this.dispose();
    this.batch = await launchBatch(setups, this.options, this.platform, this.samples);
    return this.batch;
  }
}

/** Gives each warning once. */
export function sparing<T extends SweepOptions>(options: T): T {
  const given = new Set<string>();
  return {
    ...options,
    onWarning(message: string) {
      if (!given.has(message)) warningHandler(options)(message);
      given.add(message);
    },
  };
}

export async function runSweep(
  cases: readonly Case[],
  given: SweepOptions,
  platform: Platform,
  comm: Communicator = ALONE,
): Promise<Outcome[]> {
  demand(Array.isArray(cases), 'cases', 'a list', cases);
  const options = sparing(given);
  const { batchSize, onOutput } = options;
  if (batchSize !== undefined)
    blame('batchSize', () => acceptNumber(batchSize, 'it', { whole: true, least: 1 }));
  const members = cases.map((one, number) => {
    try {
      return { number, setup: setUp(one, options) };
    } catch (error) {
      throw error instanceof CaseError
        ? new CaseError(error.path, error.problem, `case ${number}: ${error.path}`)
        : error;
    }
  });
  const own = new Set(
    shareOf(
      cases.map((one) => product(sizeOf(one))),
      comm.rank,
      comm.size,
    ),
  );

  const found = await together(comm, async () => {
    const outcomes: [number, Outcome][] = [];
    for (const group of byStructure(members)) {
      const mine = group.filter(({ number }) => own.has(number));
      const runner = new BatchRunner(
        group.map(({ setup }) => setup),
        options,
        platform,
      );
      try {
        for (const batch of mine.length > 0 ? inBatches(mine, batchSize) : []) {
          const results = await runner.run(
            batch.map(({ setup }) => setup),
            onOutput && ((solution, i) => onOutput(solution, batch[i].number)),
          );
          for (const [i, outcome] of results.entries()) outcomes.push([batch[i].number, outcome]);
        }
      } finally {
        runner.dispose();
      }
    }
    return outcomes;
  });
  return everywhere(found, comm);
}

/** The outcomes of all ranks, in order. An error travels as its message. */
function everywhere(own: readonly [number, Outcome][], comm: Communicator): Outcome[] {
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
