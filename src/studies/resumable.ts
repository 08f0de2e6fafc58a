/** Saves a study or a training while it runs, and resumes it. */

import { type Saving, savingWhenDue } from '../driver/checkpoints/saving.js';
import { ShocklineError } from '../errors.js';
import type { InputFile } from '../formats/input-file.js';
import { changesOf, type Identity, listedChanges } from '../identity/identity.js';
import { type ArchiveFormat, type ArchiveRecord, loadArchive, saveArchive } from '../node/archive.js';
import { fileToKeepAt } from '../node/files.js';
import { type Communicator, together } from '../parallel/communicator.js';

export type Saved = ArchiveRecord<Float64Array>;

/** Long work, as its checkpoint sees it. */
export interface Resumable<Result> {
  readonly kind: 'study' | 'training';
  readonly comm: Communicator;
  readonly format: ArchiveFormat;
  /** All that must stay the same for the work to go on, and a few words for it. */
  readonly identity: Identity;
  readonly subject: string;
  /** `pause` is called on all ranks wherever the work can be saved. */
  run(pause: () => Promise<void>): Promise<Result>;
  /** The part that is done, and a few words on it. */
  progress(): [fraction: number, words: string];
  /** Only the first rank saves, and only it gets the arrays back. */
  save(): Saved;
  restore(saved: Saved, fileName: string): void;
}

export interface Keeping extends Pick<Saving, 'seconds' | 'signal'> {
  /** The checkpoint to go on from. The default is what lies at the path. */
  readonly earlier?: () => InputFile | undefined;
  readonly onPause?: () => void;
}

function read(file: InputFile, { format, identity, subject }: Resumable<unknown>): Saved & { name: string } {
  const saved = loadArchive<Saved & { identity: Identity }>(format, file);
  const changes = changesOf(saved.identity, identity);
  if (changes.length === 0) return { ...saved, name: file.name };
  throw new ShocklineError(
    `${file.name}: is of another ${subject} (${listedChanges(changes)}). Undo the change, or start afresh.`,
  );
}

/** Runs work from its checkpoint, if there is one, and keeps the checkpoint at a path up to date. All ranks call this. */
export async function runSaving<Result>(
  work: Resumable<Result>,
  path: string,
  { earlier = () => fileToKeepAt(path), onPause, ...saving }: Keeping = {},
): Promise<Result> {
  const { comm, format, identity } = work;
  const saved = await together(comm, async () => {
    const file = comm.rank === 0 && earlier();
    return file ? read(file, work) : undefined;
  });
  const [common] = comm.allgather(saved && { ...saved, arrays: {} });
  if (common) work.restore(saved ?? common, common.name);

  const save = (finished: boolean = false): Promise<void> =>
    together(comm, async () => {
      if (comm.rank === 0) saveArchive(path, format, { ...work.save(), identity, finished });
    });
  const saveIfDue = savingWhenDue({ ...saving, comm, save, reached: () => work.progress()[1] });
  const result = await work.run(() => {
    onPause?.();
    return saveIfDue();
  });
  await save(true);
  return result;
}
