/** Sorts the files in a folder for a run that is about to write there. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { hasBlocks, solutionName } from './names.js';
import type { Earlier } from './previous.js';
import { filesOfOutput, filesOfRun, journalOf, RECORD_FILE, readableRecordIn } from './record.js';

export interface EarlierRuns extends Required<Earlier> {
  /** The files that a run from the beginning clears away: all that it may write, and all that the records list with them. */
  readonly replaced: readonly string[];
  /** The solutions and tables that stay, since the run writes none like them. */
  readonly left: readonly string[];
}

/** The files in a folder, and in the folders of CentPack's format within it. */
const filesIn = (directory: string): string[] =>
  readdirSync(directory, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() && entry.name.endsWith('_files')
      ? readdirSync(join(directory, entry.name)).map((name) => `${entry.name}/${name}`)
      : entry.name,
  );

export function earlierRunsIn(directory: string, mayWrite: (file: string) => boolean): EarlierRuns {
  const listing = filesIn(directory).sort();
  const [own, replaced] = [new Set<string>(), new Set(listing.filter(mayWrite))];
  for (const name of listing.filter((file) => RECORD_FILE.test(file))) {
    const record = readableRecordIn(directory, name);
    if (!record) continue;
    for (const file of [name, journalOf(name), ...filesOfRun(record)]) own.add(file);
    if (!mayWrite(name)) continue;
    const { outputs, tables = [], files = [] } = record;
    const arrays = outputs.filter(({ file }) => mayWrite(file)).flatMap(filesOfOutput);
    for (const file of [journalOf(name), ...arrays, ...tables, ...files]) replaced.add(file);
  }
  // A DMD's solutions, and a file of binary blocks, cannot be taken for a part of this run's series.
  const couldMislead = (file: string): boolean =>
    /^(history|probes)(_\d+)?\.csv$/.test(file) ||
    (Boolean(solutionName(file)) && !/^op_rom/.test(file) && !hasBlocks(file));
  return {
    own: [...own],
    foreign: [...replaced].filter((file) => !own.has(file)),
    replaced: [...replaced],
    left: listing.filter((file) => couldMislead(file) && !replaced.has(file)),
  };
}
