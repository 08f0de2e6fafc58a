/** Writes stored solutions in another format. */

import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { blame, ShocklineError } from '../errors.js';
import { bytesOf } from '../formats/array-output.js';
import { acceptDerived, furtherArrays, type LazySolution, loneArray } from '../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../formats/output-formats.js';
import { timeSeries } from '../formats/vtk.js';
import { sizeOf, valuesIn, wholeData } from '../mesh/grid-array.js';
import { requiredAt, writeAtomically } from '../node/files.js';
import { ALONE } from '../parallel/communicator.js';
import { ownVersion } from './case-record.js';
import { checkFree } from './conversion-target.js';
import { holdingFolder } from './lock.js';
import { CONSTANT_ARRAYS, fileRoot, solutionName, stemOf } from './names.js';
import { keeperIn } from './previous.js';
import type { Output } from './record.js';
import { readableRecordIn, recordFile, recordText, tablesIn } from './record.js';
import { SolutionFiles, writeSolution } from './solution-file.js';
import type { Stored } from './solutions.js';

export interface Conversion {
  readonly to: 'netcdf' | 'vtk' | 'npy' | 'text' | 'binary';
  readonly derived: readonly string[];
  readonly directory: string;
  /** Whether the solutions are all of their run, so that its tables go with them. */
  readonly isWhole: boolean;
  onWritten(path: string): void;
  onWarning(message: string): void;
}

/** The constant arrays of the solution before, with their files. */
type Constants = Map<string, { readonly file: string; readonly bytes: Uint8Array }>;

/** Where a format names no arrays, writes each to a file, and returns their names. Outputs share an array that has not changed. */
async function writeArrays(
  solution: LazySolution,
  stem: string,
  { extension }: OutputFormat,
  constants: Constants,
  write: (file: string, array: LazySolution) => Promise<void>,
): Promise<string[]> {
  const isSolution = Boolean(solutionName(stem + extension));
  const files: string[] = [];
  for (const [name, values] of Object.entries(furtherArrays(solution))) {
    const bytes = CONSTANT_ARRAYS.includes(name) && bytesOf(valuesIn(values, sizeOf(solution)));
    if (bytes && !isSolution) continue;
    const shared = constants.get(name);
    const isShared = bytes && shared && Buffer.compare(bytes, shared.bytes) === 0;
    const file = isShared
      ? shared.file
      : `${fileRoot(name)}${isSolution ? stem.slice('op'.length) : `_${stem}`}${extension}`;
    if (!isShared) await write(file, loneArray(name, { grid: solution.grid, nvars: 1, values }));
    if (bytes) constants.set(name, { file, bytes });
    files.push(file);
  }
  return files;
}

/** A copy in another folder gets a record there, so that it can be read alone. */
function writeRecord(
  { directory, isWhole, onWritten }: Conversion,
  { record, directory: from }: Stored,
  last: LazySolution,
  written: readonly Output[],
): void {
  const name = solutionName(written[0].file);
  if (!name || existsSync(join(directory, 'solver.inp'))) return;
  const file = recordFile(name.suffix, name.kind);
  const { variables, medium, derived, grid } = last;
  const own = { ...record, shockline: record?.shockline ?? ownVersion(), variables, medium, derived, grid };
  const earlier = readableRecordIn(directory, file);
  const byStem = new Map(
    [...(earlier?.outputs ?? []), ...written].map((output) => [stemOf(output.file), output]),
  );
  const copied = isWhole ? tablesIn(from).own : [];
  for (const table of copied) {
    writeAtomically(join(directory, table), requiredAt(join(from, table), '').chunks());
    onWritten(join(directory, table));
  }
  const tables = [...new Set([...(earlier?.tables ?? []), ...copied])];
  const outputs = [...byStem.values()].sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  const files = outputs[0].file.endsWith('.vtr') ? ['op.pvd'] : [];
  writeAtomically(join(directory, file), recordText({ ...own, tables, files, outputs }));
}

async function writeAll(solutions: readonly Stored[], how: Conversion, isElsewhere: boolean): Promise<void> {
  const { to, derived, directory, onWritten, onWarning } = how;
  const format: OutputFormat = OUTPUT_FORMATS[to];
  const written: (Output & { time: number })[] = [];
  const constants: Constants = new Map();
  const keep = keeperIn(directory, onWarning);
  let solution: LazySolution | undefined;
  for (const [i, stored] of solutions.entries()) {
    const { time, step, stem, record = {} } = stored;
    const data = stored.read();
    if (to === 'vtk' && data.grid.length > 3)
      throw new ShocklineError(
        `${stored.file}: has four axes, but VTK has at most three. Choose netcdf or npy.`,
      );
    const target = join(directory, stem + format.extension);
    if (!isElsewhere && stem + format.extension === stored.file)
      throw new ShocklineError(
        `${target}: is in that format already. For a copy, name another folder with --out.`,
      );
    if (stored.isStray && !isElsewhere && (existsSync(target) || !stored.record))
      throw new ShocklineError(
        `${target}: would pass for a solution of the later run in its folder. Name another folder with --out.`,
      );
    const wanted = blame('--derived', () => acceptDerived([...(data.derived ?? []), ...derived], data));
    solution = { ...data, time, step, derived: wanted };
    const present = new SolutionFiles(directory, stored.record);
    async function write(file: string, arrays: LazySolution): Promise<void> {
      if (!isElsewhere && existsSync(join(directory, file)) && !present.holds(file, wholeData(arrays)))
        keep(file);
      await writeSolution(join(directory, file), format, arrays, record);
      onWritten(join(directory, file));
    }
    const companions = format.namesArrays ? [] : await writeArrays(solution, stem, format, constants, write);
    await write(stem + format.extension, solution);
    written.push({ file: stem + format.extension, step, time: time ?? i, companions });
  }
  if (solution && isElsewhere && solutions.every(({ time }) => time !== undefined))
    writeRecord(how, solutions[solutions.length - 1], solution, written);
  if (to !== 'vtk' || written.length < 2) return;
  writeAtomically(join(directory, 'op.pvd'), timeSeries(written));
  onWritten(join(directory, 'op.pvd'));
}

export async function convertSolutions(solutions: readonly Stored[], how: Conversion): Promise<void> {
  const { to, directory, isWhole } = how;
  if (realpathSync(directory) === realpathSync(solutions[0].directory))
    return writeAll(solutions, how, false);
  await holdingFolder(directory, ALONE, async () => {
    checkFree(directory, solutions, OUTPUT_FORMATS[to].extension, isWhole);
    return writeAll(solutions, how, true);
  });
}
