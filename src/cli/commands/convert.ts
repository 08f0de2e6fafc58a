/** `shockline convert`. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ShocklineError } from '../../errors.js';
import { binaryBlock, textBlock } from '../../formats/array-output.js';
import type { Described } from '../../formats/described.js';
import { acceptDerived, furtherArrays, type LazySolution, loneArray } from '../../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.js';
import { CONSTANT_ARRAYS, fileRoot, solutionName, stemOf } from '../../formats/result-names.js';
import { type Output, recordFile, recordText } from '../../formats/run-record.js';
import { timeSeries } from '../../formats/vtk.js';
import { blame } from '../../input/options.js';
import { sizeOf } from '../../mesh/grid-array.js';
import { prepareFolder, requiredAt, writeAtomically } from '../../node/files.js';
import { resultsFolder } from '../../node/load-case.js';
import { ownVersion } from '../../node/results/case-record.js';
import { ConstantArrays } from '../../node/results/constant-arrays.js';
import { holdingFolder } from '../../node/results/folder-lock.js';
import { recordAt } from '../../node/results/previous-run.js';
import { writeSolution } from '../../node/results/solution-output.js';
import { tablesIn } from '../../node/results/tables.js';
import { ALONE } from '../../parallel/communicator.js';
import { print } from '../terminal/print.js';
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

/** The files of a solution by their names, its own last. Where a format names no arrays, each has a file. */
function filesOf(
  solution: LazySolution,
  stem: string,
  format: OutputFormat,
  constants: ConstantArrays,
): [string, LazySolution][] {
  const isSolution = Boolean(solutionName(stem + format.extension));
  const ending = `${isSolution ? stem.slice('op'.length) : `_${stem}`}${format.extension}`;
  const further = Object.entries(format.namesArrays ? {} : furtherArrays(solution))
    .filter(
      ([name, values]) =>
        !CONSTANT_ARRAYS.includes(name) || (isSolution && constants.renews(name, values, sizeOf(solution))),
    )
    .map(([name, values]): [string, LazySolution] => [
      fileRoot(name) + ending,
      loneArray(name, { grid: solution.grid, nvars: 1, values }),
    ]);
  return [...further, [stem + format.extension, solution]];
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
  const path = join(directory, recordFile(name.suffix));
  const { variables, medium, derived, grid } = last;
  const own = { ...record, shockline: record?.shockline ?? ownVersion(), variables, medium, derived, grid };
  const earlier = recordAt(path);
  const byStem = new Map(
    [...(earlier?.outputs ?? []), ...written].map((output) => [stemOf(output.file), output]),
  );
  const kept = earlier?.tables ?? [];
  const tables = [...new Set([...kept, ...(withTables ? copyTables(from, directory) : [])])];
  writeAtomically(path, [
    recordText({ ...own, tables, outputs: [...byStem.values()].sort((a, b) => a.time - b.time) }),
  ]);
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
  const written: Output[] = [];
  const constants = new ConstantArrays();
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
    const files = filesOf(solution, stem, format, constants);
    for (const [name, arrays] of files) {
      await writeSolution(join(directory, name), format, arrays, record);
      print(`Wrote ${join(directory, name)}`);
    }
    const companions = files.slice(0, -1).map(([name]) => name);
    const dropped = constants.dropBeside(Object.keys(furtherArrays(solution)));
    written.push({
      file: stem + format.extension,
      step: step ?? 0,
      time: time ?? i,
      companions,
      ...(dropped.length > 0 && { dropped }),
    });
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
