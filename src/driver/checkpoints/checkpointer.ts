/** The checkpointer: saves all members of a job in one file, and restores them from it. */

import { join } from 'node:path';
import type { Callback, JobOptions, Run } from '../../api.js';
import { mapValues } from '../../arrays.js';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import { type Identity, listedChanges } from '../../identity/identity.js';
import { boxOf } from '../../mesh/grid.js';
import { archive, flat, parseArchive } from '../../node/archive.js';
import { writeAtomically } from '../../node/files.js';
import { together } from '../../parallel/communicator.js';
import { gatherAtRoot, type RankArray } from '../../parallel/gather.js';
import type { JobResults } from '../../results/job-results.js';
import { CHECKPOINT_FILE, checkpointIn } from '../../results/previous.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { DmdProgress, DmdTrainer } from '../dmd/trainer.js';
import type { Job } from '../job.js';
import type { Solver } from '../solver.js';
import { acceptedChanges, memberIdentity, staysSteady } from './changes.js';
import { CHECKPOINT, formatFor, type SavedRun } from './format.js';
import { savingWhenDue } from './saving.js';

const USUAL_SECONDS = 300;

type Placeholder = { key: string; size: readonly number[] };

export class Checkpointer implements Callback<Solver> {
  /** Whether the checkpoint on disk is of this run. */
  private isOwn = false;
  private readonly saveIfDue: () => Promise<void>;
  /** They are taken before the run, which may put its solutions in the memory of the initial state. */
  private readonly identities: readonly Identity[];

  constructor(
    private readonly results: JobResults,
    private readonly job: Job,
    private readonly solvers: readonly Solver[],
    private readonly trainers: ReadonlyMap<number, DmdTrainer>,
    { checkpointEvery: seconds = USUAL_SECONDS, signal }: JobOptions,
  ) {
    this.identities = job.members.map((member) => memberIdentity(member));
    const reached = (): string => `step ${solvers[0].step}`;
    this.saveIfDue = savingWhenDue({ comm: job.comm, seconds, signal, save: () => this.save(), reached });
  }

  /** Takes up the checkpoint, if there is one, and tells whether it did. */
  async restore(warn: Notify): Promise<boolean> {
    const { comm, count, members } = this.job;
    const { results, trainers } = this;
    const file = await together(comm, async () => checkpointIn(results.directory, warn));
    if (comm.allgather(Boolean(file)).includes(!file))
      throw new ShocklineError(
        `only some ranks see ${CHECKPOINT_FILE}. Put the results where all nodes can read them.`,
      );
    if (!file) return false;
    await results.bringBack(file);
    const resuming = this.solvers.map((solver, i) => {
      const record = results.writerOf(solver.number).readRecord();
      return { solver, record, member: members[i], identity: this.identities[i] };
    });
    const format = await formatFor(file, resuming);
    const records = await together(comm, async () =>
      parseArchive<SavedRun<StoredArray>>(format, file, comm.rank === 0),
    );
    if (records.length !== count)
      throw new ShocklineError(
        `the checkpoint is for ${records.length} members, but the case has ${count}. Undo the change, or start afresh.`,
      );
    const changed = new Set<number>();
    for (const { solver, member, record } of resuming) {
      const { number } = solver;
      const saved = records[number];
      await solver.restore(saved);
      const now = memberIdentity(member, Number(saved.identity['timing.end']));
      solver.isSteady &&= staysSteady(saved.identity, now);
      const changes = await acceptedChanges(saved, now, member, record);
      if (changes.length === 0) continue;
      changed.add(number);
      warn(
        `the case has other settings than when its checkpoint was taken (${listedChanges(changes)}). The new ones hold from here on.`,
      );
    }
    for (const { number, step } of this.solvers) {
      const { progress, dmd, arrays } = records[number];
      trainers.get(number)?.restore(dmd as DmdProgress, arrays.dmd);
      results.writerOf(number).resume(progress, step, changed.has(number));
    }
    if (records[0].combined) results.combined?.resume(records[0].combined);
    this.isOwn = true;
    return true;
  }

  /** At the end, a checkpoint is brought up to date, so that the run can be made longer. A short run leaves none. */
  async onPause({ finished }: Run<Solver>): Promise<void> {
    if (!finished) await this.saveIfDue();
    else if (this.isOwn) await this.save(true);
  }

  async save(finished: boolean = false): Promise<void> {
    const { comm } = this.job;
    const { results, trainers } = this;
    results.catchUp();
    const parts: Record<string, RankArray> = {};
    const headers: [number, SavedRun<Placeholder>][] = [];
    for (const [i, solver] of this.solvers.entries()) {
      const { number } = solver;
      const [saved, training] = [await solver.save(), trainers.get(number)?.save()];
      const dmd = training?.vectors.map((values) => ({
        ...flat(values),
        box: boxOf([values.length]),
        values,
      }));
      const arrays = mapValues<readonly RankArray[], Placeholder[]>(
        { ...saved.arrays, ...(dmd && { dmd }) },
        (words, name) =>
          words.map((part, word) => {
            const key = `${number} ${name} ${word}`;
            parts[key] = part;
            return { key, size: part.size };
          }),
      );
      const { isActive, progress } = results.writerOf(number);
      const header = { ...saved, arrays, progress, identity: this.identities[i], dmd: training?.progress };
      if (isActive) headers.push([number, header]);
    }
    const all = comm.allgather(headers).flat();
    await gatherAtRoot(comm, parts, (found) => {
      const records = all
        .sort(([a], [b]) => a - b)
        .map(([number, header]) => ({
          ...header,
          ...(number === 0 && { combined: results.combined?.progress, finished }),
          arrays: mapValues(header.arrays, (words) =>
            words.map(({ key, size }) => ({ size, values: found[key] })),
          ),
        }));
      writeAtomically(join(results.directory, CHECKPOINT_FILE), archive(CHECKPOINT, records), {
        durably: true,
      });
    });
    this.isOwn = true;
  }
}
