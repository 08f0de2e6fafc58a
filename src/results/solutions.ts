/** Finds the solutions in a folder of results, with the arrays that go with them and what is known of their variables. */

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSame, times } from '../arrays.js';
import type { Notify } from '../errors.js';
import { ShocklineError, unlessFaulty } from '../errors.js';
import { type Described, lazyFields, partNames, type SolutionFile } from '../formats/described.js';
import type { Meaning } from '../formats/meaning.js';
import { partOf } from '../formats/named-arrays.js';
import { sizeOf, valuesIn } from '../mesh/grid-array.js';
import { plainVariables } from '../physics/model.js';
import {
  arrayName,
  centPackName,
  constantIn,
  hasBlocks,
  labelOf,
  namesArrays,
  SINGLE_ARRAYS,
  solutionName,
  stemOf,
} from './names.js';
import { type CaseRecord, filesOfOutput, type Output, recordAtStep, recordFile, recordIn } from './record.js';
import { type FilePlace, SolutionFiles } from './solution-file.js';
import type { StoredRun } from './unrecorded.js';
import { inferredRun } from './unrecorded.js';

/** The companions that are no arrays on the grid: they lie along a line or on a body. */
const OFF_THE_GRID = /^(op|efield|potential|surface.*)$/;

export interface Stored {
  readonly directory: string;
  readonly file: string;
  /** The name that it would have in a file of its own, without an extension. */
  readonly stem: string;
  readonly time?: number;
  readonly step?: number;
  readonly record?: CaseRecord;
  /** Whether it is of another run than the one that its folder's record tells of. */
  readonly isStray?: boolean;
  read(): Described & Meaning;
}

/** Reads the outputs of one case or member. */
class OutputReader {
  readonly files: SolutionFiles;

  constructor(
    private readonly directory: string,
    private readonly suffix: string,
    private readonly record?: CaseRecord,
  ) {
    this.files = new SolutionFiles(directory, record);
  }

  /** An output has one solution, unless its file grows. */
  solutionsOf(output: Output): Stored[] {
    const [{ directory }, { file, step }] = [this, output];
    const record = this.record && recordAtStep(this.record, step);
    const [name, centPack] = [solutionName(file), centPackName(file)];
    if (!hasBlocks(file)) {
      const stem = centPack ? `op${centPack.suffix}_${labelOf(centPack.number)}` : file.replace(/\.\w+$/, '');
      const time = output.time ?? (namesArrays(file) ? this.files.read(file).time : undefined);
      return [{ directory, file, stem, time, step, record, read: () => this.read(output, record) }];
    }
    if (!name)
      throw new ShocklineError(
        `${join(directory, file)}: can be read only with its solutions. Name their folder.`,
      );
    const count = this.files.count(file);
    const known = output.times ?? (count === 1 ? [output.time] : []);
    return times(count, (i) => ({
      directory,
      file,
      stem: `op${name.kind}${name.suffix}_${labelOf(i)}`,
      time: known[i] ?? undefined,
      record,
      read: () => this.read(output, record, [i, count]),
    }));
  }

  /** The parts of a further array by their names, each with the function that reads it. */
  private partsIn(file: string, solution: SolutionFile, place?: FilePlace): [string, () => Float64Array][] {
    const { root = 'op' } = arrayName(file, this.suffix) ?? {};
    if (OFF_THE_GRID.test(root) || this.record?.derived?.includes(root)) return [];
    const read = (): SolutionFile => this.files.read(file, constantIn(file) ? undefined : place);
    const part = (array: SolutionFile, k: number): Float64Array => {
      if (isSame(sizeOf(array), sizeOf(solution))) return valuesIn(partOf(array, k), sizeOf(solution));
      throw new ShocklineError(
        `${join(this.directory, file)}: has another grid than its solution. Is it from another run?`,
      );
    };
    if (SINGLE_ARRAYS.test(root)) return [[root, () => part(read(), 0)]];
    const array = read();
    return partNames(root, array.nvars).map((name, k) => [name, () => part(array, k)]);
  }

  private read(
    { file, companions = [], spread }: Output,
    record?: CaseRecord,
    place?: FilePlace,
  ): Described & Meaning {
    const data = this.files.read(file, place);
    if (data.medium && data.variables) return { ...data, variables: data.variables, medium: data.medium };
    const { root = 'op' } = arrayName(file, this.suffix) ?? {};
    const isArray = SINGLE_ARRAYS.test(root) || Boolean(record?.derived?.includes(root));
    const { variables, medium, derived }: Meaning =
      record?.variables.length === data.nvars && !isArray
        ? record
        : {
            variables: data.variables ?? (isArray ? partNames(root, data.nvars) : plainVariables(data.nvars)),
            medium: {},
            derived: [],
          };
    const readers = new Map(companions.flatMap((companion) => this.partsIn(companion, data, place)));
    const iblank = readers.get('iblank')?.();
    readers.delete('iblank');
    const fields = lazyFields(readers);
    // A flat bed must not stand in for a bed whose file is missing.
    if (record?.topography && !readers.has('topography'))
      Object.defineProperty(fields, 'topography', {
        get() {
          throw new ShocklineError(
            `${file}: the water's surface needs the topography, which is not among the results.`,
          );
        },
      });
    const deviations = spread ? this.files.read(spread).values : undefined;
    return { ...data, variables, medium, derived, spread: deviations, iblank, fields };
  }
}

/** The input files of a HyPar folder stand in for a grid that the record does not tell. */
function recordedRun(directory: string, name: string, only?: string): StoredRun | undefined {
  const found = recordIn(directory, name, only);
  if (!found) return undefined;
  const { outputs, tables, dmd, files, digests, ...record } = found;
  return {
    record: { ...(!record.grid && inferredRun(directory, undefined, () => {}).record), ...record },
    outputs,
  };
}

/** A solution that the record does not list belongs to its run only if it has the numbers of a listed one, as a conversion has. */
function solutionsInFile(directory: string, file: string, warn: Notify): Stored[] {
  const [name, centPack] = [solutionName(file), centPackName(file)];
  const suffix = name?.suffix ?? /_\d+$/.exec(centPack?.suffix ?? '')?.[0] ?? '';
  const { record, outputs } =
    recordedRun(directory, recordFile(suffix, name?.kind), file) ?? inferredRun(directory, name, warn);
  // A DMD without a record of its own has the variables of its run.
  const reader = new OutputReader(
    directory,
    suffix,
    record ?? recordedRun(directory, recordFile(suffix))?.record,
  );
  const listed = outputs.find((output) => output.file === file);
  if (listed) return reader.solutionsOf(listed);
  if (!name) {
    const owner = outputs.find((output) => filesOfOutput(output).map(stemOf).includes(stemOf(file)));
    const { time, step, companions = [] } = owner ?? {};
    const shared = companions.filter((other) => other !== file && (centPack || constantIn(other)));
    return reader.solutionsOf({ file, time, step, companions: shared });
  }
  const original = outputs
    .flatMap((output) => unlessFaulty(() => reader.solutionsOf(output)) ?? [])
    .find(({ stem }) => stem === stemOf(file));
  const data = original && unlessFaulty(() => original.read());
  if (data && reader.files.holds(file, data))
    return namesArrays(file)
      ? reader.solutionsOf({ file, time: original.time, step: original.step })
      : [{ ...original, file }];
  const paths = [file, recordFile(suffix, name.kind)].map((one) => join(directory, one));
  warn(`${paths[0]}: is not of the run that ${paths[1]} records, so that record is not used for it.`);
  return new OutputReader(directory, suffix, inferredRun(directory, name, warn).record)
    .solutionsOf({ file })
    .map((stored) => ({ ...stored, isStray: true }));
}

export const sweepRefusal = (path: string): ShocklineError =>
  new ShocklineError(
    `${path}: is a sweep, whose runs have a folder each. Name one of them, or plot all with "shockline plot ${join(path, '*')}/". ` +
      `To plot its table, use "shockline plot ${join(path, 'sweep.csv')} --history --against NAME -v COLUMN".`,
  );

/** The solutions of a folder of results, or in one file, in the order of time. */
export function solutionsAt(path: string, warn: Notify): Stored[] {
  if (basename(path) === 'op.pvd') return solutionsAt(dirname(path), warn);
  if (statSync(path).isFile()) {
    const inFolder = `${basename(dirname(path))}/${basename(path)}`;
    return centPackName(inFolder)
      ? solutionsInFile(dirname(dirname(path)), inFolder, warn)
      : solutionsInFile(dirname(path), basename(path), warn);
  }
  const { record, outputs } = recordedRun(path, recordFile()) ?? inferredRun(path, undefined, warn);
  const reader = new OutputReader(path, '', record);
  const present = outputs.filter(({ file }) => existsSync(join(path, file)));
  if (present.length > 0) return present.flatMap((output) => reader.solutionsOf(output));
  if (existsSync(join(path, 'sweep.json'))) throw sweepRefusal(path);
  const remedy = 'Run the case first, or of an ensemble, name one file.';
  throw new ShocklineError(`${path}: holds no solution such as op_00000.bin or op.dat. ${remedy}`);
}
