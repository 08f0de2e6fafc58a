/** Imports a case and sets it up. */

import type { Warn } from '../../errors.js';
import { ALONE, type Communicator } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';
import { setupOf } from '../../setup/setup-of.js';
import { onUnused } from '../../spec/wording.js';
import { type LazyCase, parsedCase } from './case.js';
import { authorsPath, blamingAuthor } from './entries.js';
import { specificationOf } from './import.js';

export function checkCase(
  given: LazyCase,
  warn: Warn,
  comm: Communicator = ALONE,
  isOutline: boolean = false,
): Setup {
  const [origin, said] = [given?.origin, new Set<string>()];
  const warnOnce: Warn = (path, problem) => {
    if (!said.has(path + problem)) warn(path, problem);
    said.add(path + problem);
  };
  try {
    const warnAuthor: Warn = (path, problem) => warnOnce(authorsPath(origin, path), problem);
    const { spec, faults, unused } = blamingAuthor(origin, () =>
      specificationOf(parsedCase(given), warnAuthor),
    );
    const setup = setupOf(spec, warnOnce, comm, { faults, isOutline });
    for (const [path, problem] of unused) onUnused(spec, warnOnce)(authorsPath(origin, path), problem);
    return setup;
  } finally {
    for (const warning of origin?.warnings ?? []) warnOnce(...warning);
  }
}
