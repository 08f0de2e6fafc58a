/** Loads the case that a path names: a folder or a module. */

import { statSync } from 'node:fs';
import { type Locate, locating, ShocklineError } from '../errors.js';
import type { Case, LazyCase } from '../importers/case/case.js';
import { checkCase } from '../importers/case/check-case.js';
import { readFolder } from '../importers/hypar/folder.js';
import type { FolderSettings } from '../importers/hypar/folder-options.js';
import type { Settings } from '../importers/module/define.js';
import type { Communicator } from '../parallel/communicator.js';
import type { Setup } from '../setup/setup.js';
import type { JobChoices } from '../spec/job-choices.js';
import { importCase, inModule, MODULE_EXTENSION } from './case-module.js';
import { attempt, diskFolder } from './files.js';

export interface LoadedCase<Given extends LazyCase = Case> extends JobChoices {
  readonly case: Given;
  readonly setup: Setup;
  /** Only a folder has these. */
  readonly settings?: FolderSettings;
  /** For the record of a run: a module's parameters, and the settings that were changed. */
  readonly parameters?: Settings;
  readonly locate: Locate;
}

/** Where the results of a case go, unless told otherwise. */
export const resultsFolder = (path: string): string => path.replace(MODULE_EXTENSION, '.out');

/** The results that a user names: a folder, a file, or a case's module, which stands for its folder. */
export function resultsAt(path: string): string {
  const place = resultsFolder(path);
  if (attempt('read', place, () => statSync(place, { throwIfNoEntry: false }))) return place;
  throw new ShocklineError(
    `${place}: not found.${place === path ? '' : ` Run "shockline run ${path}" first.`}`,
  );
}

export function checkedCase<Given extends LazyCase>(
  locate: Locate,
  given: Given,
  warn: (message: string) => void,
  comm?: Communicator,
): LoadedCase<Given> {
  const warnAt = (entry: string, problem: string): void => warn(`${locate(entry)}: ${problem}`);
  return { case: given, setup: locating(locate, () => checkCase(given, warnAt, comm)), locate };
}

export async function loadCase(
  path: string,
  warn: (message: string) => void,
  settings: Settings = {},
): Promise<LoadedCase> {
  if (!MODULE_EXTENSION.test(path))
    return { ...readFolder(diskFolder(path), warn, settings), parameters: settings };
  const module = await importCase(path);
  return {
    ...checkedCase(inModule(path), module.define(settings), warn),
    parameters: module.parameters(settings),
  };
}
