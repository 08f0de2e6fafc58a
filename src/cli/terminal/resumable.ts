/** Runs a study or a training in a folder, as the flags of its command ask. */
import { join } from 'node:path';
import { CHECKPOINT_FILE, takeCheckpoint } from '../../results/previous.js';
import { type Resumable, runSaving } from '../../studies/resumable.js';
import type { ResumableFlags } from '../flags.js';
import { warn } from './print.js';
import { withProgress } from './progress.js';
import { interruptibly } from './signals.js';

/** It shows the progress, and saves the work and stops at a signal. */
export function runInFolder<Result>(
  work: Resumable<Result>,
  directory: string,
  { resume = false, checkpointEvery, quiet }: ResumableFlags,
  onPause?: () => void,
): Promise<Result> {
  return withProgress(quiet, (show) =>
    interruptibly((signal, listen) => {
      listen();
      return runSaving(work, join(directory, CHECKPOINT_FILE), {
        signal,
        seconds: checkpointEvery,
        earlier: () => takeCheckpoint(directory, work.kind, resume, warn),
        onPause() {
          onPause?.();
          show(...work.progress());
        },
      });
    }),
  );
}
