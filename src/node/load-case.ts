/** Loads the case that a command names: a folder or a module. */
import type { Case } from '../case/case.js';
import type { LazyCase } from '../case/grid-array.js';
import { warn } from '../cli/terminal/print.js';
import { CaseError } from '../errors.js';
import { readFolder } from '../formats/hypar/folder.js';
import type { FolderSettings } from '../formats/hypar/folder-options.js';
import type { DmdSettings } from '../formats/hypar/librom.js';
import type { Communicator } from '../parallel/communicator.js';
import { checkCase } from '../setup/check-case.js';
import type { Setup } from '../setup/setup.js';
import { importCase, MODULE_EXTENSION } from './case-module.js';
import { diskFolder } from './files.js';

export interface CaseFlags {
  readonly set?: Readonly<Record<string, unknown>>;
}

export interface LoadedCase<Given extends LazyCase = Case> {
  readonly case: Given;
  readonly setup: Setup;
  /** Only a folder has these. */
  readonly settings?: FolderSettings;
  readonly dmd?: DmdSettings;
  /** Names the place of an entry of the case. */
  locate(path: string): string;
}

/** Where the results of a case go, unless told otherwise. */
export const resultsFolder = (path: string): string => path.replace(MODULE_EXTENSION, '.out');

/** Runs an action, and puts the place in the case's files before any fault of the case. */
export async function locating<T>(
  { locate }: Pick<LoadedCase, 'locate'>,
  action: () => T | Promise<T>,
): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof CaseError ? new CaseError(error.path, error.problem, locate(error.path)) : error;
  }
}

export async function checkedModuleCase<Given extends LazyCase>(
  path: string,
  given: Given,
  comm?: Communicator,
): Promise<LoadedCase<Given>> {
  const locate = (entry: string): string => `${path}: ${entry}`;
  const setup = await locating({ locate }, () =>
    checkCase(given, (entry, problem) => warn(`${locate(entry)}: ${problem}`), comm),
  );
  return { case: given, setup, locate };
}

export async function loadCase(path: string, { set = {} }: CaseFlags): Promise<LoadedCase> {
  if (!MODULE_EXTENSION.test(path)) return readFolder(diskFolder(path), warn, set);
  return checkedModuleCase(path, (await importCase(path)).define(set));
}
