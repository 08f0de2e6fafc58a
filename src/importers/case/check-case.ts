/** Imports a case and sets it up, and speaks of it in the words of its author. */

import { CaseError } from '../../errors.js';
import type { Warn } from '../../input/options.js';
import type { Communicator } from '../../parallel/communicator.js';
import { ALONE } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';
import { setupOf } from '../../setup/setup.js';
import { onUnused } from '../../spec/wording.js';
import type { LazyCase, Origin } from './case.js';
import { checkedCase } from './case.js';
import { authorsPath } from './entries.js';
import { specificationOf } from './import.js';

const counted = (count: string, one: string, many: string): string =>
  `${count} ${count === '1' ? one : many}`;

const PHRASES: readonly (readonly [RegExp, (found: string, part: string) => string])[] = [
  [/\baxis ([0-3])\b/g, (_, axis) => `axis ${'xyzw'[Number(axis)]}`],
  [/\bndims (\d+)/g, (_, count) => counted(count, 'axis', 'axes')],
  [/\bnvars (\d+)/g, (_, count) => counted(count, 'variable', 'variables')],
];

const worded = (origin: Origin | undefined, path: string, problem: string): [string, string] => [
  authorsPath(origin, path),
  origin?.kind === 'module'
    ? PHRASES.reduce((text, [phrase, to]) => text.replace(phrase, to), problem)
    : problem,
];

export function checkCase(
  given: LazyCase,
  warn: Warn,
  comm: Communicator = ALONE,
  isOutline: boolean = false,
): Setup {
  const origin = given?.origin;
  const said = new Set<string>();
  const warnOnce: Warn = (path, problem) => {
    const warning = worded(origin, path, problem);
    if (!said.has(warning.join())) warn(...warning);
    said.add(warning.join());
  };
  try {
    const { spec, faults, unused } = specificationOf(checkedCase(given), warnOnce);
    const setup = setupOf(spec, warnOnce, comm, { faults, isOutline });
    for (const remark of unused) onUnused(spec, warnOnce)(...remark);
    return setup;
  } catch (error) {
    throw error instanceof CaseError ? new CaseError(...worded(origin, error.path, error.problem)) : error;
  } finally {
    for (const warning of origin?.warnings ?? []) warnOnce(...warning);
  }
}
