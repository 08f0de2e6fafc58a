/** Keeps `shockline convert --out` from another run. The folder may hold earlier copies of this run, which have its very numbers. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isSame } from '../arrays.js';
import { ShocklineError, unlessFaulty } from '../errors.js';
import type { SolutionFile } from '../formats/described.js';
import type { Provenance } from '../formats/meaning.js';
import { attempt } from '../node/files.js';
import { solutionName, stemOf } from './names.js';
import { recordFile, recordIn, tablesIn } from './record.js';
import { SolutionFiles } from './solution-file.js';
import type { Stored } from './solutions.js';

/** By their stems: the solutions that are converted, and the others of their folder. */
function originalsOf(solutions: readonly Stored[]): Map<string, () => SolutionFile> {
  const [{ directory, record, isStray }] = solutions;
  const files = new SolutionFiles(directory, record);
  const others = isStray ? [] : readdirSync(directory).filter(solutionName);
  return new Map<string, () => SolutionFile>([
    ...others.map((name) => [stemOf(name), () => files.read(name)] as const),
    ...solutions.map(({ stem, read }) => [stem, read] as const),
  ]);
}

/** Whether a table is missing, or is a copy from before the original grew. */
function mayReplace(copy: string, original: string): boolean {
  if (!existsSync(copy)) return true;
  const [part, whole] = [copy, original].map((path) => attempt('read', path, () => readFileSync(path)));
  return part.equals(whole.subarray(0, part.length));
}

const caseIn = ({ model, parameters, physics }: Provenance = {}): string =>
  JSON.stringify([model, parameters, physics]);

export function checkFree(
  directory: string,
  solutions: readonly Stored[],
  extension: string,
  withTables: boolean,
): void {
  const [{ directory: from, record, stem }] = solutions;
  const own = solutionName(stem + extension);
  const earlier = own && recordIn(directory, recordFile(own.suffix, own.kind));
  const listed =
    earlier?.outputs.map((output) => output.file).filter((name) => existsSync(join(directory, name))) ?? [];
  const isSibling = (name: string): boolean =>
    own
      ? isSame([solutionName(name)?.kind, solutionName(name)?.suffix], [own.kind, own.suffix])
      : solutions.some((solution) => solution.stem + extension === name);
  const [originals, copies] = [originalsOf(solutions), new SolutionFiles(directory, record)];
  function isCopy(name: string): boolean {
    const original = unlessFaulty(() => originals.get(stemOf(name))?.());
    return original !== undefined && copies.holds(name, original);
  }
  const foreign =
    [...new Set([...listed, ...readdirSync(directory).filter(isSibling)])].find((name) => !isCopy(name)) ??
    (withTables ? tablesIn(from).own : []).find(
      (name) => !mayReplace(join(directory, name), join(from, name)),
    ) ??
    // Two runs may well share their first solution.
    (earlier && listed.length < 2 && caseIn(earlier) !== caseIn(record)
      ? recordFile(own?.suffix, own?.kind)
      : undefined);
  if (foreign)
    throw new ShocklineError(
      `${join(directory, foreign)}: is of another run. Name another folder with --out, or remove what this one holds.`,
    );
}
