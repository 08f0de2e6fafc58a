/** `shockline sweep`. */

import { join } from 'node:path';
import type { BackendInfo } from '../../api.js';
import { ShocklineError } from '../../errors.js';
import { backendLine } from '../../formats/hypar/summaries.js';
import { withDerived } from '../../importers/case/outputs.js';
import { MODULE_EXTENSION } from '../../node/case-module.js';
import { runSweepJob, type SweepJobOptions } from '../../studies/sweeps/sweep-job.js';
import { type SweepColumn, sweepColumnsOf, TABLE_FILE } from '../../studies/sweeps/table.js';
import { type SweepValue, spelt } from '../../studies/sweeps/values.js';
import type { RunningFlags } from '../flags.js';
import { print, printTable, warn } from '../terminal/print.js';
import { withProgress } from '../terminal/progress.js';
import { interruptibly } from '../terminal/signals.js';

type SweepFlags = Omit<SweepJobOptions, 'out'> & RunningFlags;

const [MOST_ROWS, DIGITS] = [50, 6];

/** The terminal gets fewer rows and digits than the file. */
function shownColumn({ name, kind, cells }: SweepColumn): string[] {
  function shown(value: SweepValue = ''): string {
    if (kind !== 'numbers' || typeof value !== 'number' || Number.isInteger(value)) return spelt(value);
    return Math.abs(value) < 1e-3 ? value.toExponential(DIGITS - 1) : `${Number(value.toPrecision(DIGITS))}`;
  }
  return [name, ...cells.slice(0, MOST_ROWS).map(shown)];
}

export async function sweepCommand(path: string, flags: SweepFlags): Promise<void> {
  const usual = MODULE_EXTENSION.test(path) ? path.replace(MODULE_EXTENSION, '.sweep') : join(path, 'sweep');
  const { set, derived, quiet, out = usual, ...chosen } = flags;
  const options = { ...chosen, out, settings: withDerived(set, derived), onWarning: warn };
  let hasBegun = false;
  const runs = await withProgress(quiet, (onProgress) =>
    interruptibly((signal, listen) => {
      function onBatch(backend: BackendInfo): void {
        if (hasBegun) return;
        hasBegun = true;
        listen();
        print(backendLine(backend));
      }
      return runSweepJob(path, { ...options, signal, onBatch, onProgress });
    }),
  );
  const table = join(out, TABLE_FILE);
  if (!quiet) {
    if (!hasBegun) print('All runs had ended before.');
    const columns = sweepColumnsOf(runs).filter(({ kind }) => kind !== 'notes');
    printTable(columns.map(shownColumn));
    if (runs.length > MOST_ROWS) print(`... and ${runs.length - MOST_ROWS} more`);
    print(`The table is ${table}, and each run has a folder beside it.`);
  }
  const failed = runs.filter(({ ending }) => ending?.status === 'failed').length;
  if (failed > 0) throw new ShocklineError(`${failed} of the ${runs.length} runs failed. ${table} says why.`);
}
