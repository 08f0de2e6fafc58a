/** `shockline convert`. */

import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { blame, ShocklineError } from '../../errors.js';
import { binaryBlock, bytesOf, textBlock } from '../../formats/array-output.js';
import type { Described } from '../../formats/described.js';
import { acceptDerived, furtherArrays, type LazySolution, loneArray } from '../../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.js';
import { timeSeries } from '../../formats/vtk.js';
import { sizeOf, valuesIn, wholeData } from '../../mesh/grid-array.js';
import { prepareFolder, requiredAt, writeAtomically } from '../../node/files.js';
import { resultsFolder } from '../../node/load-case.js';
import { ALONE } from '../../parallel/communicator.js';
import { ownVersion } from '../../results/case-record.js';
import { holdingFolder } from '../../results/lock.js';
import { CONSTANT_ARRAYS, fileRoot, solutionName, stemOf } from '../../results/names.js';
import { keeperIn } from '../../results/previous.js';
import type { Output } from '../../results/record.js';
import { readableRecordIn, recordFile, recordText, tablesIn } from '../../results/record.js';
import { SolutionFiles, writeSolution } from '../../results/solution-file.js';
import { print, warn } from '../terminal/print.js';
import { checkFree } from './convert-target.js';
import { type Stored, storedSolutions } from './stored.js';

const AS_INPUT = { initial: binaryBlock, 'initial-ascii': textBlock };

export interface ConvertFlags {
  readonly to: 'netcdf' | 'vtk' | 'npy' | 'text' | 'binary' | keyof typeof AS_INPUT;
  readonly derived?: readonly string[];
  readonly out?: string;
}

const lastOf = (solutions: readonly Stored[]): Described => solutions[solutions.length - 1].read();

function writeInitial(solutions: readonly Stored[], directory: string, to: keyof typeof AS_INPUT): void {
  const target = join(directory, 'initial.inp');
  if (existsSync(target))
    throw new ShocklineError(`${target}: exists already. Move it away, or name another folder with --out.`);
  writeAtomically(target, AS_INPUT[to](lastOf(solutions)));
  print(`Wrote ${target}. It needs ip_file_type ${to === 'initial' ? 'binary' : 'ascii'}.`);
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

function copyTables(from: string, directory: string): string[] {
  const names = tablesIn(from).own;
  for (const name of names) {
    writeAtomically(join(directory, name), requiredAt(join(from, name), '').chunks());
    print(`Wrote ${join(directory, name)}`);
  }
  return names;
}

/** A copy in another folder gets a record there, so that it can be read alone. */
function writeRecord(
  directory: string,
  { record, directory: from }: Stored,
  last: LazySolution,
  written: readonly Output[],
  withTables: boolean,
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
  const kept = earlier?.tables ?? [];
  const tables = [...new Set([...kept, ...(withTables ? copyTables(from, directory) : [])])];
  const outputs = [...byStem.values()].sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  const files = outputs[0].file.endsWith('.vtr') ? ['op.pvd'] : [];
  writeAtomically(join(directory, file), recordText({ ...own, tables, files, outputs }));
}

interface Conversion {
  readonly to: Exclude<ConvertFlags['to'], keyof typeof AS_INPUT>;
  readonly derived: readonly string[];
  readonly directory: string;
  /** Whether that is another folder than the solutions', and whether they are all of their run. */
  readonly isElsewhere: boolean;
  readonly isWhole: boolean;
}

async function writeAll(
  solutions: readonly Stored[],
  { to, derived, directory, isElsewhere, isWhole }: Conversion,
): Promise<void> {
  const format: OutputFormat = OUTPUT_FORMATS[to];
  const written: (Output & { time: number })[] = [];
  const constants: Constants = new Map();
  const keep = keeperIn(directory, warn);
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
      print(`Wrote ${join(directory, file)}`);
    }
    const companions = format.namesArrays ? [] : await writeArrays(solution, stem, format, constants, write);
    await write(stem + format.extension, solution);
    written.push({ file: stem + format.extension, step, time: time ?? i, companions });
  }
  if (solution && isElsewhere && solutions.every(({ time }) => time !== undefined))
    writeRecord(directory, solutions[solutions.length - 1], solution, written, isWhole);
  if (to !== 'vtk' || written.length < 2) return;
  writeAtomically(join(directory, 'op.pvd'), timeSeries(written));
  print(`Wrote ${join(directory, 'op.pvd')}`);
}

export async function convertCommand(path: string, { to, derived = [], out }: ConvertFlags): Promise<void> {
  const solutions = storedSolutions(path);
  const directory = out ?? solutions[0].directory;
  const isInput = to === 'initial' || to === 'initial-ascii';
  if (isInput && derived.length > 0)
    throw new ShocklineError('an initial.inp holds only the conserved variables. Leave out --derived.');
  prepareFolder(directory);
  if (isInput) return writeInitial(solutions, directory, to);
  const isElsewhere = realpathSync(directory) !== realpathSync(solutions[0].directory);
  const isWhole = statSync(resultsFolder(path)).isDirectory();
  const convert = (): Promise<void> => writeAll(solutions, { to, derived, directory, isElsewhere, isWhole });
  if (!isElsewhere) return convert();
  await holdingFolder(directory, ALONE, async () => {
    checkFree(directory, solutions, OUTPUT_FORMATS[to].extension, isWhole);
    return convert();
  });
}
