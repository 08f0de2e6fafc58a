/** What `run.json` tells of a case. */

import { readFileSync } from 'node:fs';
import { blame, locating } from '../errors.js';
import { fileCount } from '../formats/hypar/rank-blocks.js';
import { acceptDerived } from '../formats/named-arrays.js';
import type { LazyCase } from '../importers/case/case.js';
import { mediumOf } from '../importers/case/models/index.js';
import type { LoadedCase } from '../node/load-case.js';
import type { CaseRecord } from './record.js';

export const ownVersion = (): string =>
  JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;

/** What of some values JSON can hold. A random field, say, is a function. */
export function plain(values: Readonly<Record<string, unknown>> = {}): Record<string, unknown> {
  const isPlain = (value: unknown, depth: number): boolean =>
    typeof value === 'object' && value !== null
      ? depth < 8 &&
        (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) &&
        Object.values(value).every((item) => isPlain(item, depth + 1))
      : value === null || ['number', 'string', 'boolean'].includes(typeof value);
  const spelt = (value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? `${value}` : value;
  return Object.fromEntries(
    Object.entries(values).flatMap(([name, value]) => (isPlain(value, 0) ? [[name, spelt(value)]] : [])),
  );
}

/** Refuses a derived field that the case does not have. */
export function caseRecord({
  case: given,
  setup,
  blockOutput,
  parameters,
  locate,
}: LoadedCase<LazyCase>): CaseRecord {
  const {
    model,
    output: { derived },
    hardware: { blocks: iproc },
    paths,
  } = setup.spec;
  const { variables, outputs } = setup.physics;
  const [grid, medium] = [setup.grid.coordinates, mediumOf(model, given.physics)];
  const accept = (): string[] =>
    blame(paths.derived, () => acceptDerived(derived, { grid, variables, medium }));
  return {
    model,
    parameters: plain(parameters),
    physics: plain(given.physics),
    variables,
    medium,
    derived: derived.length > 0 ? locating(locate, accept) : [],
    topography: outputs?.topography ? true : undefined,
    blocks: blockOutput && { iproc, files: fileCount(iproc, blockOutput.files ?? 1) },
    grid,
  };
}
