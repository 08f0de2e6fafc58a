/** Runs many cases, in batches. */

import type { Callback, Outcome, SweepOptions } from '../api.js';
import { sum } from '../arrays.js';
import { type Platform, suitedTo } from '../backends/choose.js';
import { shareOf } from '../driver/batching.js';
import { drive } from '../driver/drive.js';
import { setUp } from '../driver/launch.js';
import { outcomeOf } from '../driver/solver.js';
import { warningOnce } from '../driver/warnings.js';
import { blame, locating, ShocklineError } from '../errors.js';
import type { Case } from '../importers/case/case.js';
import { parse, shaped } from '../input/entries.js';
import { acceptNumber } from '../input/options.js';
import { ALONE, type Communicator, together } from '../parallel/communicator.js';
import { batchesOf } from './batches.js';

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

  const outcomes: Outcome[] = [];
  await together(comm, async () => {
    if (own.size === 0) return;
    const suited = suitedTo(sum(costs) / comm.size, options, entries[0].setup.spec, platform);
    for await (const { load } of batchesOf(entries, own, suited, platform)) {
      const batch = await load();
      await drive([batch], [observer, ...(options.callbacks ?? [])]);
      for (const member of batch.members) outcomes[member.number] = outcomeOf(member);
    }
  });
  // Among ranks, an error travels as its message.
  const plain = outcomes.flatMap(({ result, error }, number) => ({
    number,
    result,
    message: error?.message,
  }));
  for (const { number, result, message } of comm.allgather(plain).flat())
    outcomes[number] ??= result ? { result } : { error: new ShocklineError(message) };
  return outcomes;
}
