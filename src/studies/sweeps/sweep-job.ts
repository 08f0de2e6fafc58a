/** Runs a case for all combinations of some values, with a folder for each run and one table. It can resume. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BackendInfo, Run, SweepOptions } from '../../api.js';
import { cached, sum } from '../../arrays.js';
import { suitedTo } from '../../backends/choose.js';
import type { Batch, BatchEntry } from '../../driver/batch.js';
import { savingWhenDue } from '../../driver/checkpoints/saving.js';
import { drive } from '../../driver/drive.js';
import type { Solver } from '../../driver/solver.js';
import { Warnings } from '../../driver/warnings.js';
import type { Notify } from '../../errors.js';
import { locating, ShocklineError } from '../../errors.js';
import { archiveHeaderOf, digestOf } from '../../node/archive.js';
import { fileAt } from '../../node/files.js';
import { NODE } from '../../node/platform.js';
import { ALONE } from '../../parallel/communicator.js';
import { holdingFolder } from '../../results/lock.js';
import { CHECKPOINT_FILE, hasCheckpoint } from '../../results/previous.js';
import type { Position } from '../../solver/control.js';
import { batchesOf } from '../batches.js';
import { Cases, type LoadedRun } from './cases.js';
import { type SweepPlan, type SweepRequest, type SweepRun, sweepPlanOf } from './plan.js';
import { readRecord, writeRecord } from './records.js';
import { callbacksOf, RunFolder } from './run-folder.js';
import { writeTable } from './table.js';
import { runLabelOf } from './values.js';

/** While batches end in quick succession, the table is written at most this often. */
const TABLE_MS = 2000;

export interface SweepJobOptions extends SweepRequest, Pick<SweepOptions, 'batchSize'> {
  /** Before the first step of each batch. */
  onBatch?(backend: BackendInfo): void;
  /** Between rounds: the part of the work that is done, and a few words on it. */
  onProgress?(fraction: number, words: string): void;
}

/** Each is the only member of its job, so its number is 0. */
interface RunEntry extends BatchEntry {
  readonly run: SweepRun;
  readonly loaded: LoadedRun;
}

/** Runs can share a batch only if they go on from the same step, or under a CFL number, towards the same output. */
function startOf({ run, setup }: RunEntry): string {
  const file = fileAt(join(run.directory, CHECKPOINT_FILE));
  if (!file) return 'afresh';
  const { step, stop } = (archiveHeaderOf(file).position ?? {}) as Partial<Position>;
  return `${'dt' in setup.timing ? step : stop}`;
}

/** A run that was saved while it waited at an output for the rest of its batch may be resumed without them. */
async function writeAwaitedOutputs(batch: Batch, folders: readonly RunFolder[]): Promise<void> {
  const isWaiting = ({ setup, position, finished }: Solver): boolean =>
    'cfl' in setup.timing && position.time >= position.stop && !finished;
  if (!batch.members.every(isWaiting)) return;
  await batch.inspect();
  for (const folder of folders) if (!folder.solver.failure) await folder.output();
}

/** The runs that have ended are among the entries, so that a resumed sweep builds the same kernels. */
async function entriesOf(chunk: readonly SweepRun[], cases: Cases): Promise<RunEntry[]> {
  const entries: RunEntry[] = [];
  for (const run of chunk) {
    const { values, digest, input, held } = run;
    const loaded = held ?? (await cases.load(values));
    run.held = undefined;
    if (digestOf(loaded.identity) !== digest && !(await cases.isRedrawn(values, input, loaded)))
      throw new ShocklineError(
        `the case with ${runLabelOf(values)} has changed since the sweep began. Undo the edit, and run again with --resume.`,
      );
    entries.push({ number: 0, setup: loaded.job.members[0].setup, run, loaded });
  }
  return entries;
}

async function runBatch(
  batch: Batch,
  entries: readonly RunEntry[],
  runs: readonly SweepRun[],
  { plot = false, checkpointEvery: seconds, signal, onProgress }: SweepJobOptions,
  warn: Notify,
): Promise<void> {
  const resumed = hasCheckpoint(entries[0].run.directory);
  const folders = entries.map(
    ({ run, loaded }, i) => new RunFolder(run, loaded, batch.members[i], plot, warn),
  );
  const going = (): RunFolder[] => folders.filter(({ hasEnded }) => !hasEnded);
  const begun = runs.filter(({ ending }) => ending).length + folders.length;
  const reached = (): string => `${begun - going().length} of ${runs.length} runs`;
  async function save(): Promise<void> {
    for (const folder of going()) await folder.save();
  }
  const saveIfDue = savingWhenDue({ comm: ALONE, seconds, signal, save, reached });
  async function onPause({ finished }: Run): Promise<void> {
    const left = sum(going().map(({ solver }) => 1 - solver.progress));
    onProgress?.((begun - left) / runs.length, `${reached()} have ended`);
    if (!finished) await saveIfDue();
  }
  if (resumed) {
    for (const folder of folders) await folder.restore();
    await writeAwaitedOutputs(batch, folders);
  }
  await drive([batch], [...callbacksOf(folders), { onPause }], { resumed });
}

async function runPlan(
  { runs, chunks, points }: SweepPlan,
  cases: Cases,
  options: SweepJobOptions,
  warn: Notify,
): Promise<void> {
  /** The runs on the back end, whose warnings do not say which run is meant. */
  let place = '';
  const placed = { ...options, onWarning: (message: string) => warn(`${place}: ${message}`) };
  writeTable(options.out, runs);
  let tabledAt = performance.now();
  for (const chunk of chunks.filter((some) => some.some(({ ending }) => !ending))) {
    const all = await entriesOf(chunk, cases);
    const suited = suitedTo(points, placed, all[0].setup.spec, NODE);
    const starts = new Map<string, Set<RunEntry>>();
    for (const entry of all)
      if (!entry.run.ending) cached(starts, startOf(entry), () => new Set()).add(entry);
    for (const chosen of starts.values())
      for await (const { entries, load } of batchesOf(all, chosen, suited, NODE)) {
        const [first, last] = [0, entries.length - 1].map((i) => runLabelOf(entries[i].run.values));
        place = entries.length > 1 ? `in one or more runs from ${first} to ${last}` : `with ${first}`;
        const batch = await locating(entries[0].loaded.job.members[0].locate, load);
        options.onBatch?.(batch.backend);
        await runBatch(batch, entries, runs, options, warn);
        if (performance.now() - tabledAt < TABLE_MS) continue;
        writeTable(options.out, runs);
        tabledAt = performance.now();
      }
  }
}

/** Gives the rows of the table, all of which have ended. */
export async function runSweepJob(source: string, options: SweepJobOptions): Promise<readonly SweepRun[]> {
  const { out, settings = {}, over } = options;
  const { warn } = new Warnings(options);
  const twice = Object.keys(over).find((name) => Object.hasOwn(settings, name));
  if (twice) throw new ShocklineError(`${twice} is given both by --set and by --over. Remove one.`);
  const cases = new Cases(source, options, warn);
  const planned = (): Promise<SweepPlan> => sweepPlanOf(source, cases, options, warn);
  // A faulty case leaves no new folder behind. A folder that exists is read only while it is held.
  const fresh = existsSync(out) ? undefined : await planned();
  return holdingFolder(out, ALONE, async () => {
    const plan = fresh && !readRecord(out) ? fresh : await planned();
    writeRecord(out, { case: source, settings, runs: plan.runs.map(({ values }) => values) });
    await runPlan(plan, cases, options, warn).finally(() => writeTable(out, plan.runs));
    const precisions = new Set(plan.runs.map(({ ending }) => ending?.precision));
    if (precisions.size > 1 && options.precision)
      warn(
        `the runs were made in different precisions: ${[...precisions].join(' and ')}. The table tells each run's.`,
      );
    return plan.runs;
  });
}
