/** Keeps the checkpoint of all members of a run. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { mapValues } from '../../arrays.js';
import { boxOf } from '../../case/grid.js';
import { warn } from '../../cli/terminal/print.js';
import { ShocklineError } from '../../errors.js';
import type { InputFile } from '../../formats/words.js';
import { archive, parseArchive } from '../../node/archive.js';
import { CHECKPOINT, CHECKPOINT_FILE, type SavedRun } from '../../node/checkpoint-file.js';
import { fileAt, writeAtomically } from '../../node/files.js';
import { settingsOf } from '../../node/fingerprint.js';
import { together } from '../../parallel/communicator.js';
import { gatherAtRoot, type Part } from '../../parallel/gather.js';
import type { StoredArray } from '../../solver/checkpoint.js';
import type { DmdProgress } from '../dmd/trainer.js';
import type { Job, Running } from '../job.js';
import type { ResultWriter } from '../result-writer.js';

/** The file to go on from, if that is wanted and there is one. */
export function fileToResume(directory: string, name: string, resume: boolean): InputFile | undefined {
  const path = join(directory, name);
  if (resume !== existsSync(path)) {
    warn(
      resume
        ? `${path}: not found, so the run starts from the beginning.`
        : `${path}: is not used. --resume would go on from it.`,
    );
  }
  return resume ? fileAt(path) : undefined;
}

export class Keeper {
  /** Whether the checkpoint on disk is of this run. */
  private isOwn = false;

  constructor(
    private readonly directory: string,
    private readonly job: Job,
    private readonly members: readonly Running[],
    /** The writer of the full grid of sparse grids. */
    private readonly combined?: ResultWriter,
  ) {}

  /** Takes up the checkpoint, if that is wanted and there is one, and tells whether it did. */
  async begin(resume: boolean): Promise<boolean> {
    const { comm, count } = this.job;
    const file = fileToResume(this.directory, CHECKPOINT_FILE, resume);
    if (comm.allgather(Boolean(file)).includes(!file)) {
      throw new ShocklineError(
        `only some ranks see ${CHECKPOINT_FILE}. Put the results where all nodes can read them.`,
      );
    }
    if (!file) return false;
    const records = await together(comm, async () =>
      parseArchive<SavedRun<StoredArray>>(CHECKPOINT, file, comm.rank === 0),
    );
    if (records.length !== count) {
      throw new ShocklineError(
        `the checkpoint is for ${records.length} members, but the case has ${count}. Undo the change, or start afresh.`,
      );
    }
    for (const { number, solver, writer, trainer } of this.members) {
      solver.restore(records[number]);
      trainer?.restore(records[number].dmd as DmdProgress | undefined, records[number].arrays.dmd);
      if (records[number].settings !== settingsOf(solver.setup))
        warn(
          'the case has other settings than when its checkpoint was taken. The new ones hold from here on.',
        );
      writer.resume(records[number].progress);
    }
    if (records[0].combined) this.combined?.resume(records[0].combined);
    this.isOwn = true;
    return true;
  }

  /** Brings a checkpoint up to the end, from where the run can be made longer. A short run leaves none. */
  async finish(): Promise<void> {
    if (this.isOwn) await this.save();
  }

  async save(): Promise<void> {
    const { comm } = this.job;
    const parts: Record<string, Part> = {};
    const headers: [number, SavedRun<{ key: string; size: readonly number[] }>][] = [];
    for (const { number, solver, writer, trainer } of this.members) {
      const [saved, training] = [await solver.save(), trainer?.save()];
      const vectors = training?.vectors.map((values) => ({
        size: [values.length],
        box: boxOf([values.length]),
        values,
      }));
      const arrays = mapValues<readonly Part[], { key: string; size: readonly number[] }[]>(
        { ...saved.arrays, ...(vectors && { dmd: vectors }) },
        (words, name) =>
          words.map((part, word) => {
            const key = `${number} ${name} ${word}`;
            parts[key] = part;
            return { key, size: part.size };
          }),
      );
      if (writer.isActive)
        headers.push([
          number,
          {
            ...saved,
            arrays,
            progress: writer.progress,
            settings: settingsOf(solver.setup),
            dmd: training?.progress,
          },
        ]);
    }
    const all = comm
      .allgather(headers)
      .flat()
      .sort(([a], [b]) => a - b);
    await gatherAtRoot(comm, parts, (found) => {
      const records = all.map(([number, header]) => ({
        ...header,
        combined: number === 0 ? this.combined?.progress : undefined,
        arrays: mapValues(header.arrays, (words) =>
          words.map(({ key, size }) => ({ size, values: found[key] })),
        ),
      }));
      writeAtomically(join(this.directory, CHECKPOINT_FILE), archive(CHECKPOINT, records), { durably: true });
    });
    this.isOwn = true;
  }
}
