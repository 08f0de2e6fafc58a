/** Checks a case as its author gave it, and speaks of it in their words. */

import { CaseError } from '../../errors.js';
import type { Warn } from '../../input/options.js';
import type { LazyCase } from '../../mesh/grid-array.js';
import { ALONE, type Communicator } from '../../parallel/communicator.js';
import { resolveCase, type Setup } from '../../setup/setup.js';
import { checkShape } from './case-shape.js';
import { checkIdleKeywords } from './idle-keywords.js';
import { inModuleWords } from './module-words.js';
import { type Origin, originOf, recordOrigin } from './origin.js';

const worded = (origin: Origin | undefined, path: string, problem: string): [string, string] =>
  origin?.kind === 'module' ? inModuleWords(origin, path, problem) : [path, problem];

const reworded = (origin: Origin | undefined, error: unknown): unknown =>
  error instanceof CaseError && origin?.kind === 'module'
    ? new CaseError(...inModuleWords(origin, error.path, error.problem))
    : error;

/** Runs an action on a case that has been checked, and puts any fault of it into the words of its author. */
export function inAuthorsWords<T>({ zones }: Setup, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw reworded(originOf(zones), error);
  }
}

export function checkCase(
  given: LazyCase,
  warn: Warn,
  comm: Communicator = ALONE,
  isOutline: boolean = false,
): Setup {
  const origin = originOf(given?.boundaries);
  const said = new Set<string>();
  const warnOnce: Warn = (path, problem) => {
    const warning = worded(origin, path, problem);
    if (!said.has(warning.join())) warn(...warning);
    said.add(warning.join());
  };
  try {
    checkShape(given);
    const setup = resolveCase(given, warnOnce, comm, isOutline);
    checkIdleKeywords(given, setup, warnOnce);
    if (origin) recordOrigin(setup.zones, origin);
    return setup;
  } catch (error) {
    throw reworded(origin, error);
  } finally {
    for (const warning of origin?.warnings?.values() ?? []) warnOnce(...warning);
  }
}
