/** Imports a case and sets it up. */

import type { Warn } from '../../errors.js';
import { CaseError } from '../../errors.js';
import type { Communicator } from '../../parallel/communicator.js';
import { ALONE } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';
import { setupOf } from '../../setup/setup.js';
import { onUnused } from '../../spec/wording.js';
import type { LazyCase } from './case.js';
import { checkedCase } from './case.js';
import { authorsPath } from './entries.js';
import type { Imported } from './import.js';
import { specificationOf } from './import.js';

/** A fault of a keyword is blamed on the entry of the module that stands for it. */
function importedCase(given: LazyCase, warn: Warn): Imported {
  const origin = given?.origin;
  try {
    return specificationOf(checkedCase(given), (path, problem) => warn(authorsPath(origin, path), problem));
  } catch (error) {
    throw error instanceof CaseError ? new CaseError(authorsPath(origin, error.path), error.problem) : error;
  }
}

export function checkCase(
  given: LazyCase,
  warn: Warn,
  comm: Communicator = ALONE,
  isOutline: boolean = false,
): Setup {
  const said = new Set<string>();
  const warnOnce: Warn = (path, problem) => {
    if (!said.has(path + problem)) warn(path, problem);
    said.add(path + problem);
  };
  try {
    const { spec, faults, unused } = importedCase(given, warnOnce);
    const setup = setupOf(spec, warnOnce, comm, { faults, isOutline });
    for (const [path, problem] of unused) onUnused(spec, warnOnce)(authorsPath(given.origin, path), problem);
    return setup;
  } finally {
    for (const warning of given?.origin?.warnings ?? []) warnOnce(...warning);
  }
}
