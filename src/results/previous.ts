/**
 * Keeps earlier results from the work that replaces them. Nothing writes into a file that it has not made, so they stay whole
 * under second names, in a folder whose name begins with `previous-`. If they go with a checkpoint, the checkpoint is
 * renamed, and the folder is named after its hash.
 */

import { existsSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Notify } from '../errors.js';
import { ifPossible, ShocklineError } from '../errors.js';
import type { Pieces } from '../formats/array-output.js';
import type { InputFile } from '../formats/input-file.js';
import { archiveHeaderOf, hashOf, signatureOf } from '../node/archive.js';
import {
  attempt,
  duplicate,
  fileAt,
  move,
  prepareFolder,
  remove,
  textAt,
  writeAtomically,
} from '../node/files.js';
import { isResultName } from './record.js';

export const CHECKPOINT_FILE = 'checkpoint.shockline';
const KEPT_CHECKPOINT = /^checkpoint\.previous(-\d+)?\.shockline$/;
const HOW_TO_RESUME = `rename it to ${CHECKPOINT_FILE} and add --resume`;

/** The first line of each kind of checkpoint. */
export const SIGNATURES = {
  run: 'Shockline checkpoint\n',
  study: 'Shockline study\n',
  training: 'Shockline training\n',
};
export type Work = keyof typeof SIGNATURES | 'prediction';

/** In a folder of kept results, this file lists the files that go once later work has succeeded. No other is ever deleted. */
const REPLACEABLE = '.until-a-run-finishes';

/** The files to keep: Shockline's own, until later work has succeeded, and files of unknown origin, for good. */
export interface Earlier {
  readonly own: readonly string[];
  readonly foreign?: readonly string[];
}

/** Gives the files in one folder the same names in another. */
function transfer(names: readonly string[], from: string, to: string, how: typeof move): void {
  for (const folder of new Set(names.map(dirname))) prepareFolder(join(to, folder));
  for (const name of names) how(join(from, name), join(to, name));
}

const isFileIn = (directory: string) => (name: string) =>
  isResultName(name) && Boolean(ifPossible(() => statSync(join(directory, name)).isFile()));

const removeFolder = (path: string): void =>
  attempt('remove', path, () => rmSync(path, { recursive: true, force: true }));

/** Removes some files of a folder, and the folders within it that become empty. */
export function removeFiles(directory: string, names: readonly string[]): void {
  const files = names.filter(isFileIn(directory));
  for (const name of files) remove(join(directory, name));
  for (const folder of new Set(files.map(dirname)))
    for (let empty = folder; empty !== '.'; empty = dirname(empty))
      ifPossible(() => rmdirSync(join(directory, empty)));
}

function numberedFolder(directory: string): string {
  let number = 1;
  while (existsSync(join(directory, `previous-${number}`))) number++;
  return join(directory, `previous-${number}`);
}

/** Returns the folder that keeps the files, if there were any. It gets its name only when it has them all. */
export function keepResults(
  directory: string,
  { own, foreign = [] }: Earlier,
  kept: string = numberedFolder(directory),
): string | undefined {
  const names = [...new Set([...own, ...foreign])].filter(isFileIn(directory));
  if (names.length === 0) return undefined;
  const partial = join(directory, '.previous.partial');
  removeFolder(partial);
  transfer(names, directory, partial, duplicate);
  writeAtomically(join(partial, REPLACEABLE), [own.join('\n')]);
  move(partial, kept);
  return kept;
}

/** Gives the function that keeps a file for good before it is written over. */
export function keeperIn(directory: string, warn: Notify): (name: string) => void {
  let kept: string | undefined;
  return (name) => {
    if (!kept) {
      kept = numberedFolder(directory);
      warn(
        `${join(directory, name)}: has other numbers than the file that replaces it. Such files are kept in ${kept}, until you remove it.`,
      );
    }
    transfer([name], directory, kept, duplicate);
  };
}

function drop(kept: string): void {
  const list = textAt(join(kept, REPLACEABLE));
  if (list === undefined) return;
  removeFiles(kept, list.split('\n'));
  remove(join(kept, REPLACEABLE));
  ifPossible(() => rmdirSync(kept));
}

/** After work has succeeded, deletes the results that it has replaced, unless they go with a checkpoint. */
export function dropKeptResults(directory: string): void {
  for (const name of readdirSync(directory)) if (/^previous-\d{1,7}$/.test(name)) drop(join(directory, name));
}

/** Where the results of a checkpoint lie while it is set aside. */
export const keptWith = (directory: string, checkpoint: InputFile): string =>
  join(directory, `previous-${hashOf(checkpoint).slice(0, 8)}`);

const keptCheckpoints = (directory: string): string[] =>
  readdirSync(directory).filter((name) => KEPT_CHECKPOINT.test(name));

const isFinished = (checkpoint: InputFile): boolean => archiveHeaderOf(checkpoint).finished === true;

/** Deletes the finished runs that have a checkpoint too, so that running a case again and again fills no disk. */
export function dropFinishedRuns(directory: string): void {
  dropKeptResults(directory);
  for (const name of keptCheckpoints(directory)) {
    const checkpoint = fileAt(join(directory, name));
    if (!checkpoint || !isFinished(checkpoint)) continue;
    drop(keptWith(directory, checkpoint));
    remove(checkpoint.name);
  }
}

export const hasCheckpoint = (directory: string): boolean => existsSync(join(directory, CHECKPOINT_FILE));

/** The checkpoint to go on from, if there is one. */
export function checkpointIn(directory: string, warn: Notify): InputFile | undefined {
  const path = join(directory, CHECKPOINT_FILE);
  const [file, kept] = [fileAt(path), keptCheckpoints(directory).at(-1)];
  const remark = kept ? ` To go on from ${kept}, ${HOW_TO_RESUME}.` : '';
  if (!file) warn(`${path}: not found, so the run starts from the beginning.${remark}`);
  return file;
}

/** Puts back the results that were set aside with a checkpoint. */
export function bringBackResults(directory: string, checkpoint: InputFile): void {
  const kept = keptWith(directory, checkpoint);
  const listing = readdirSync(kept, { recursive: true, encoding: 'utf8' });
  transfer(
    listing.map((name) => name.replaceAll('\\', '/')).filter(isFileIn(kept)),
    kept,
    directory,
    duplicate,
  );
  removeFolder(kept);
}

/**
 * Keeps the earlier results and the checkpoint from work that starts afresh, and returns the folder of the results.
 * A checkpoint of another kind of work is refused, since this work would take its place for good.
 */
export function setAside(directory: string, work: Work, earlier: Earlier, warn: Notify): string | undefined {
  const file = fileAt(join(directory, CHECKPOINT_FILE));
  if (!file) return keepResults(directory, earlier);
  const isPrediction = work === 'prediction';
  const [owner] = Object.entries(SIGNATURES).find(([, signature]) => signature === signatureOf(file)) ?? [];
  if (owner && owner !== (isPrediction ? 'run' : work))
    throw new ShocklineError(`${directory}: holds a ${owner}. Give this ${work} another folder with --out.`);
  const [taken, kept] = [keptCheckpoints(directory), keptWith(directory, file)];
  let name = 'checkpoint.previous.shockline';
  for (let number = 2; taken.includes(name); number++) name = `checkpoint.previous-${number}.shockline`;
  // A checkpoint that was put back but not resumed has its folder already, and the results here are another run's.
  const results = keepResults(directory, earlier, existsSync(kept) ? undefined : kept);
  const until = isFinished(file) ? `, until ${isPrediction ? 'another' : 'this'} run has finished` : '';
  move(file.name, join(directory, name));
  warn(
    `${file.name}: is not used ${isPrediction ? 'by a prediction' : 'without --resume'}. ` +
      `It is kept as ${name}${existsSync(kept) ? `, and its results in ${kept}` : ''}${until}. ` +
      `To go on from it, ${isPrediction ? '' : 'stop this run, '}${HOW_TO_RESUME}.`,
  );
  return results;
}

/** The checkpoint of a study or a training, if it is to be resumed and there is one. Otherwise it is set aside. */
export function takeCheckpoint(
  directory: string,
  work: Work,
  resume: boolean,
  warn: Notify,
): InputFile | undefined {
  if (resume) return checkpointIn(directory, warn);
  setAside(directory, work, { own: [] }, warn);
  return undefined;
}

/** Writes the files of a study or a prediction in place of earlier ones, and returns the folder that keeps those. */
export function replaceResults(
  directory: string,
  files: readonly [string, Pieces][],
  earlier: readonly string[],
): string | undefined {
  const kept = keepResults(directory, { own: [...files.map(([name]) => name), ...earlier] });
  removeFiles(directory, earlier);
  for (const [name, pieces] of files) writeAtomically(join(directory, name), pieces);
  return kept;
}
