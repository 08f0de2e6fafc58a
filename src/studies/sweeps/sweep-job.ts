/** Runs a case for all combinations of some values, with a folder for each run and one table. It can resume. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BackendInfo, Callback, SweepOptions } from '../../api.js';
import { cached, sum } from '../../arrays.js';
import { suitedTo } from '../../backends/choose.js';
import type { Batch, Entry } from '../../driver/batch.js';
import { groupsOf, successiveBatchSize } from '../../driver/batching.js';
import { savingWhenDue } from '../../driver/checkpoints/saving.js';
import { drive } from '../../driver/drive.js';
import type { Solver } from '../../driver/solver.js';
import { Warnings } from '../../driver/warnings.js';
import { locating, ShocklineError } from '../../errors.js';
import { digestOf, headerOf } from '../../node/archive.js';
import { fileAt } from '../../node/files.js';
import { NODE } from '../../node/platform.js';
import { ALONE } from '../../parallel/communicator.js';
import { holdingFolder } from '../../results/lock.js';
import { CHECKPOINT_FILE, hasCheckpoint } from '../../results/previous.js';
import type { Position } from '../../solver/control.js';
import { BatchRunner } from '../sweep.js';
import { callbacksOf } from './batch-callbacks.js';
import type { LoadedRun } from './cases.js';
import { Cases } from './cases.js';
import { type Plan, planOf, type Request, type SweepRun } from './plan.js';
import { readRecord, writeRecord } from './records.js';
import { RunFolder } from './run-folder.js';
import { writeTable } from './table.js';
import { labelOf } from './values.js';

/** While batches end in quick succession, the table is written at most this often. */
const TABLE_MS = 2000;

export interface SweepJobOptions extends Request, Pick<SweepOptions, 'batchSize'> {
  /** Before the first step of each batch. */
  onBatch?(backend: BackendInfo): void;
  /** Between rounds: the part of the work that is done, and how many of all runs have ended. */
  onProgress?(fraction: number, ended: number, count: number): void | Promise<void>;
}

/** Each is the only member of its job, so its number is 0. */
interface RunEntry extends Entry {
  readonly run: SweepRun;
  readonly loaded: LoadedRun;
}

/** Runs can share a batch only if they go on from the same step, or under a CFL number, towards the same output. */
function startOf({ run, setup }: RunEntry): string {
  const file = hasCheckpoint(run.directory) && fileAt(join(run.directory, CHECKPOINT_FILE));
  if (!file) return 'afresh';
  const { step, stop } = (headerOf(file).position ?? {}) as Partial<Position>;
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

class SweepJob {
  private tabledAt = -Infinity;
  private ended: number;
  /** The runs that are on the back end, whose warnings do not say which of them is meant. */
  private running: readonly RunEntry[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly cases: Cases,
    private readonly options: SweepJobOptions,
    private readonly warn: (message: string) => void,
  ) {
    this.ended = plan.runs.filter(({ ending }) => ending).length;
  }

  async run(): Promise<void> {
    const { plan, options } = this;
    this.updateTable();
    try {
      for (const stretch of plan.stretches)
        if (stretch.some(({ ending }) => !ending)) await this.runStretch(await this.entriesOf(stretch));
    } finally {
      writeTable(options.out, plan.runs);
    }
  }

  private updateTable(): void {
    if (performance.now() - this.tabledAt < TABLE_MS) return;
    writeTable(this.options.out, this.plan.runs);
    this.tabledAt = performance.now();
  }

  /** The runs that have ended are among them, so that a resumed sweep builds the same kernels. */
  private async entriesOf(stretch: readonly SweepRun[]): Promise<RunEntry[]> {
    const entries: RunEntry[] = [];
    for (const run of stretch) {
      const loaded = this.plan.held.get(run) ?? (await this.cases.load(run.values));
      if (
        digestOf(loaded.identity) !== run.digest &&
        !(await this.cases.isRedrawn(run.values, run.input, loaded))
      )
        throw new ShocklineError(
          `the case with ${labelOf(run.values)} has changed since the sweep began. Undo the edit, and run again with --resume.`,
        );
      entries.push({ number: 0, setup: loaded.job.members[0].setup, run, loaded });
    }
    this.plan.held.clear();
    return entries;
  }

  private readonly warnOfRunning = (message: string): void => {
    const [first, last] = [0, -1].map((place) => labelOf(this.running.at(place)?.run.values ?? {}));
    const place = this.running.length > 1 ? `in one or more runs from ${first} to ${last}` : `with ${first}`;
    this.warn(`${place}: ${message}`);
  };

  private async runStretch(entries: readonly RunEntry[]): Promise<void> {
    const [{ setup }] = entries;
    const suited = suitedTo(
      this.plan.points,
      { ...this.options, onWarning: this.warnOfRunning },
      setup.spec,
      NODE,
    );
    const size = await successiveBatchSize(setup, suited, NODE);
    const starts = new Map<string, Set<RunEntry>>();
    for (const entry of entries)
      if (!entry.run.ending) cached(starts, startOf(entry), () => new Set()).add(entry);
    for (const own of starts.values())
      for (const { samples, batches } of groupsOf(entries, own, size)) {
        const runner = new BatchRunner(samples, suited, NODE);
        try {
          for (const batch of batches) await this.runBatch(runner, batch);
        } finally {
          runner.dispose();
        }
      }
  }

  private async runBatch(runner: BatchRunner, entries: readonly RunEntry[]): Promise<void> {
    const { plot = false, checkpointEvery: seconds, signal, onBatch, onProgress } = this.options;
    const count = this.plan.runs.length;
    this.running = entries;
    const batch = await locating(entries[0].loaded.job.members[0].locate, () => runner.load(entries));
    onBatch?.(batch.backend);
    const resumed = hasCheckpoint(entries[0].run.directory);
    const folders = entries.map(
      ({ run, loaded }, i) => new RunFolder(run, loaded, batch.members[i], plot, this.warn),
    );
    const going = (): RunFolder[] => folders.filter(({ hasEnded }) => !hasEnded);
    const ended = (): number => this.ended + folders.length - going().length;
    async function save(): Promise<void> {
      for (const folder of going()) await folder.save();
    }
    const reached = (): string => `${ended()} of ${count} runs`;
    const saveIfDue = savingWhenDue({ comm: ALONE, seconds, signal, save, reached });
    const pauses: Callback<Solver> = {
      async onPause({ finished }) {
        await onProgress?.(
          (ended() + sum(going().map(({ solver }) => solver.progress))) / count,
          ended(),
          count,
        );
        if (!finished) await saveIfDue();
      },
    };
    try {
      if (resumed) {
        for (const folder of folders) await folder.restore();
        await writeAwaitedOutputs(batch, folders);
      }
      await drive([batch], [...callbacksOf(folders), pauses], { resumed });
    } finally {
      for (const folder of folders) folder.catchUp();
    }
    this.ended = ended();
    this.updateTable();
  }
}

/** Gives the rows of the table, all of which have ended. */
export async function runSweepJob(source: string, options: SweepJobOptions): Promise<readonly SweepRun[]> {
  const { out, settings = {}, over } = options;
  const { warn } = new Warnings(options);
  const twice = Object.keys(over).find((name) => Object.hasOwn(settings, name));
  if (twice) throw new ShocklineError(`${twice} is given both by --set and by --over. Remove one.`);
  const cases = new Cases(source, options, warn);
  const planned = (): Promise<Plan> => planOf(source, cases, options, warn);
  // A faulty case leaves no new folder behind. One that is there is read only while it is held.
  const fresh = existsSync(out) ? undefined : await planned();
  return holdingFolder(out, ALONE, async () => {
    const plan = fresh && !readRecord(out) ? fresh : await planned();
    writeRecord(out, { case: source, settings, runs: plan.runs.map(({ values }) => values) });
    await new SweepJob(plan, cases, options, warn).run();
    const precisions = new Set(plan.runs.map(({ ending }) => ending?.precision));
    if (precisions.size > 1 && options.precision)
      warn(
        `the runs were made in different precisions: ${[...precisions].join(' and ')}. The table tells each run's.`,
      );
    return plan.runs;
  });
}
