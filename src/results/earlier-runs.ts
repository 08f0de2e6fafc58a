/** Sorts the files in a folder for a run that is about to write there. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  arrayName,
  centPackName,
  firstPartOf,
  hasBlocks,
  SUMMARY_FILE,
  solutionName,
  USUAL_ARRAYS,
} from './names.js';
import type { WrittenCase } from './output-files.js';
import { endingOf } from './output-files.js';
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

/** Whether a run of a case may write a file of some name, at any output and for any member. */
function mayWrite(loaded: WrittenCase, plots: boolean, file: string): boolean {
  const { output, measurements, body, equations } = loaded.setup.spec;
  const [, table] = /^(history|probes)(?:_\d+)?\.csv$/.exec(file) ?? [];
  if (table) return Boolean(measurements[table as 'history' | 'probes']);
  if (/^(op|run)_rom/.test(file) && loaded.dmd?.task !== 'train') return false;
  if (RECORD_FILE.test(file) || SUMMARY_FILE.test(file)) return true;
  if (/^op(_\w+)?\.png$/.test(file)) return plots;
  if (output.format === 'none') return false;
  if (/^op(_\w+)?\.pvd$/.test(file)) return output.format === 'vtk';
  if (centPackName(file)) return output.format === 'centpack';
  if (/^surface[\d_]*\.dat$/.test(file) && body) return true;
  if (/^(efield|potential)[\d_]*\.dat$/.test(file)) return equations.kind === 'vlasov';
  const name = arrayName(firstPartOf(file));
  if (name?.ending !== endingOf(loaded)) return false;
  if (name.root === 'op') return output.format !== 'centpack';
  const isArray = USUAL_ARRAYS.test(name.root.replace(/_final$/, '')) || output.derived.includes(name.root);
  return isArray && Boolean(name.label) === !(output.overwrites || loaded.blockOutput);
}

export function earlierRunsIn(directory: string, loaded: WrittenCase, plots: boolean): EarlierRuns {
  const isInTheWay = (file: string): boolean => mayWrite(loaded, plots, file);
  const listing = filesIn(directory).sort();
  const [own, replaced] = [new Set<string>(), new Set(listing.filter(isInTheWay))];
  for (const name of listing.filter((file) => RECORD_FILE.test(file))) {
    const record = readableRecordIn(directory, name);
    if (!record) continue;
    for (const file of [name, journalOf(name), ...filesOfRun(record)]) own.add(file);
    if (!isInTheWay(name)) continue;
    const { outputs, tables = [], files = [] } = record;
    const arrays = outputs.filter(({ file }) => isInTheWay(file)).flatMap(filesOfOutput);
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
