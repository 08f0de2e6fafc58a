/** Finds the solutions in a folder of results, with the arrays that go with them and what is known of their variables. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cached, isSame, times } from '../../arrays.js';
import { ShocklineError, unlessFaulty } from '../../errors.js';
import { type Described, lazyFields, partNames, type SolutionFile } from '../../formats/described.js';
import { partOf } from '../../formats/named-arrays.js';
import {
  arrayName,
  CONSTANT_ARRAYS,
  hasBlocks,
  labelOf,
  SINGLE_ARRAYS,
  solutionName,
  stemOf,
} from '../../formats/result-names.js';
import {
  filesOfOutput,
  isResultName,
  type Meaning,
  type Output,
  parseRecord,
  type RunRecord,
  recordAtStep,
  recordFile,
} from '../../formats/run-record.js';
import { sizeOf, valuesIn } from '../../mesh/grid-array.js';
import { plainVariables } from '../../physics/model.js';
import { diskFolder } from '../files.js';
import { type CaseRecord, folderRecord } from './case-record.js';
import { centPackName, type Place, ResultFiles } from './solution-file.js';
import { isOlder } from './tables.js';

/** Where no record lists the further arrays, these are looked for. */
const USUAL_ARRAYS = /^(iblank|wall_distance|topography|advection_field|material|divergence|ts0|mean_.*)$/s;
/** These lie along a line or on a body, or follow from the solution. */
const OTHER_ARRAYS = /^(op|efield|potential|surface.*)$/;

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

/** The solutions of one case or member. */
class Results {
  private readonly listing: readonly string[];
  private readonly recorded?: RunRecord;
  private readonly files: ResultFiles;
  /** By the stems of their files, so that a conversion finds the output that it came from. */
  private readonly outputs: ReadonlyMap<string, Output>;
  private readonly memo = new Map<string, { found?: ReturnType<typeof folderRecord> }>();

  constructor(
    private readonly directory: string,
    private readonly suffix: string,
    private readonly warn: (message: string) => void,
    usesRecord: boolean = true,
  ) {
    const file = usesRecord ? diskFolder(directory).open(recordFile(suffix)) : undefined;
    this.recorded = file && parseRecord(file);
    this.listing = readdirSync(directory).sort();
    this.outputs = new Map(
      this.recorded?.outputs.flatMap((output) => filesOfOutput(output).map((name) => [stemOf(name), output])),
    );
    this.files = new ResultFiles(directory, () => (this.recorded?.grid ? this.recorded : this.ofFolder));
  }

  /** For a HyPar folder, its input files tell what a record would. */
  private get ofFolder(): ReturnType<typeof folderRecord> | undefined {
    return cached(this.memo, '', () => {
      if (!this.listing.includes('solver.inp')) return {};
      try {
        const member = this.listing.includes('simulation.inp') ? Number(this.suffix.slice(1)) : 0;
        return { found: folderRecord(diskFolder(this.directory), member) };
      } catch (error) {
        if (!(error instanceof ShocklineError)) throw error;
        this.warn(`the variables have no names, since the case cannot be read: ${error.message}`);
        return {};
      }
    }).found;
  }

  private get record(): CaseRecord | undefined {
    return this.recorded ?? this.ofFolder;
  }

  private recordOf(output?: Output): CaseRecord | undefined {
    return this.record && recordAtStep(this.record, output?.step);
  }

  /** An earlier, longer run may have left files that the record does not list. Without one, the newest of each number counts. */
  current(): string[] {
    const { directory, recorded, listing } = this;
    if (recorded)
      return recorded.outputs
        .map(({ file }) => file)
        .filter((file) => isResultName(file) && existsSync(join(directory, file)));
    const all = listing.filter((file) =>
      /^(_fg)?$/.test(`${solutionName(file)?.kind}${solutionName(file)?.suffix}`),
    );
    const isHyPars = (file: string): boolean => /\.(bin|dat|0000)$/.test(file);
    const ages = new Map(all.map((file) => [file, statSync(join(directory, file)).mtimeMs]));
    const files = (all.some(isHyPars) ? all.filter(isHyPars) : all).sort(
      (a, b) => Number(ages.get(a)) - Number(ages.get(b)),
    );
    if (hasBlocks(files.at(-1) ?? '')) return files.slice(-1);
    return [
      ...new Map(
        files.filter((file) => !hasBlocks(file)).map((file) => [solutionName(file)?.label, file]),
      ).values(),
    ].sort();
  }

  /** The solutions in a file that the user names. One that the record does not list may be a conversion, or of another run. */
  named(file: string): Stored[] {
    const { directory, recorded, suffix } = this;
    const name = solutionName(file);
    const isListed = recorded?.outputs.some((output) => output.file === file);
    const kind = solutionName(recorded?.outputs[0]?.file ?? '')?.kind ?? '';
    if (!recorded || isListed || name?.kind !== kind || hasBlocks(file)) return this.solutionsIn(file);
    const [path, record] = [file, recordFile(suffix)].map((one) => join(directory, one));
    const namesArrays = /\.(nc|vtr)$/.test(file);
    const original = this.current()
      .flatMap((other) => unlessFaulty(() => this.solutionsIn(other)) ?? [])
      .find(({ stem }) => stem === stemOf(file));
    const data = original && unlessFaulty(() => original.read());
    if (data && this.files.holds(file, data))
      return namesArrays ? this.solutionsIn(file) : [{ ...original, file }];
    // The record may lag behind the last solutions of a run, and early records list too little to tell.
    if (!data && (!recorded.shockline || !isOlder(path, record))) return this.solutionsIn(file);
    this.warn(`${path}: is not of the run that ${record} records, so that record is not used for it.`);
    return new Results(directory, suffix, this.warn, false)
      .solutionsIn(file)
      .map((stored) => ({ ...stored, time: namesArrays ? stored.time : undefined, isStray: true }));
  }

  /** The files of the constant arrays that hold at an output: the last of each up to there. */
  private constantsAt(output: Output | undefined): string[] {
    const found = new Map<string, string>();
    for (const one of this.recorded?.outputs ?? []) {
      for (const root of one.dropped ?? []) found.delete(root);
      for (const name of filesOfOutput(one)) {
        const root = CONSTANT_ARRAYS.find(
          (root) => name.startsWith(root) && arrayName(name, this.suffix)?.root === root,
        );
        if (root) found.set(root, name);
      }
      if (one === output) break;
    }
    return [...found.values()];
  }

  /** A file has one solution, unless it grows. */
  solutionsIn(file: string): Stored[] {
    const { directory } = this;
    const [name, centPack] = [solutionName(file), centPackName(file)];
    const output = this.outputs.get(stemOf(file));
    const record = this.recordOf(output);
    if (!name && hasBlocks(file))
      throw new ShocklineError(
        `${join(directory, file)}: can be read only with its solutions. Name their folder.`,
      );
    if (!name || !hasBlocks(file)) {
      const stem = centPack ? `op${centPack.suffix}_${labelOf(centPack.number)}` : file.replace(/\.\w+$/, '');
      const known =
        output?.time ??
        (name?.label && !this.recorded ? this.ofFolder?.timeOf(Number(name.label)) : undefined);
      // A file that names its arrays has its own time, which a record of another run must not replace.
      const hasOwn = /\.(nc|vtr)$/.test(file) && output?.file !== file;
      const time = (hasOwn ? this.files.read(file).time : undefined) ?? known;
      const step = time === output?.time ? output?.step : undefined;
      return [{ directory, file, stem, time, step, record, read: () => this.described(file, output) }];
    }
    const count = this.files.count(file);
    const timeOf = (i: number): number | undefined => {
      if (output)
        return output.times ? (output.times[i] ?? undefined) : count === 1 ? output.time : undefined;
      return count > 1 ? this.ofFolder?.timeOf(i) : undefined;
    };
    return times(count, (i) => ({
      directory,
      file,
      stem: `op${name.kind}${name.suffix}_${labelOf(i)}`,
      time: timeOf(i),
      record,
      read: () => this.described(file, output, [i, count]),
    }));
  }

  /** The files of the further arrays that go with a solution, by their names. */
  private companions(file: string, output: Output | undefined): Map<string, string> {
    const own = solutionName(output?.file ?? file);
    const isSolution = Boolean(solutionName(file) ?? centPackName(file));
    const isListed = this.recorded?.shockline !== undefined;
    const listed = [...this.constantsAt(output), ...(output ? filesOfOutput(output) : [])];
    const label = own?.label ?? labelOf(centPackName(file)?.number ?? 0);
    const found = (isListed ? listed : this.listing).flatMap((name): [string, string][] => {
      const array = arrayName(name, this.suffix);
      if (
        !array ||
        name === file ||
        OTHER_ARRAYS.test(array.root) ||
        this.record?.derived?.includes(array.root)
      )
        return [];
      if (!isListed && !USUAL_ARRAYS.test(array.root)) return [];
      if (CONSTANT_ARRAYS.includes(array.root))
        return !isSolution || isListed || hasBlocks(name) === hasBlocks(file) ? [[array.root, name]] : [];
      const isOwn = isListed
        ? output?.companions?.includes(name)
        : array.label === label && array.ending === own?.ending;
      return isSolution && isOwn ? [[array.root, name]] : [];
    });
    return new Map(found);
  }

  private described(file: string, output?: Output, place?: Place): Described & Meaning {
    const data = this.files.read(file, place);
    if (data.medium && data.variables) return { ...data, variables: data.variables, medium: data.medium };
    const record = this.recordOf(output);
    const { root = 'op' } = arrayName(file, this.suffix) ?? {};
    const isArray = SINGLE_ARRAYS.test(root) || Boolean(record?.derived?.includes(root));
    const fits = record?.variables.length === data.nvars && !isArray;
    const isBeside = (other: SolutionFile): boolean => isSame(sizeOf(other), sizeOf(data));
    const readers = [...this.companions(file, output)].flatMap(
      ([root, name]): [string, () => Float64Array][] => {
        const isConstant = CONSTANT_ARRAYS.includes(root);
        const read = (): SolutionFile => this.files.read(name, isConstant ? undefined : place);
        const part = (array: SolutionFile, k: number): Float64Array => {
          if (isBeside(array)) return valuesIn(partOf(array, k), sizeOf(data));
          throw new ShocklineError(
            `${join(this.directory, name)}: has another grid than ${file}. Is it from another run?`,
          );
        };
        if (SINGLE_ARRAYS.test(root) && !isConstant) return [[root, () => part(read(), 0)]];
        const array = read();
        return isBeside(array)
          ? partNames(root, array.nvars).map((name, k) => [name, () => part(array, k)])
          : [];
      },
    );
    const fields = lazyFields(readers.filter(([name]) => name !== 'iblank'));
    // A flat bed must not stand in for one that is not there.
    if (record?.topography && !('topography' in fields))
      Object.defineProperty(fields, 'topography', {
        get() {
          throw new ShocklineError(
            `${file}: the water's surface needs the topography, which is not among the results.`,
          );
        },
      });
    return {
      ...data,
      variables: fits
        ? record.variables
        : (data.variables ?? (isArray ? partNames(root, data.nvars) : plainVariables(data.nvars))),
      medium: fits ? record.medium : {},
      derived: fits ? record.derived : [],
      spread:
        output?.file === file && isResultName(output.spread)
          ? this.files.read(output.spread).values
          : undefined,
      iblank: readers.find(([name]) => name === 'iblank')?.[1](),
      fields,
    };
  }
}

export const sweepRefusal = (path: string): ShocklineError =>
  new ShocklineError(
    `${path}: is a sweep, whose runs have a folder each. Name one of them, or plot all with "shockline plot ${join(path, '*')}/". ` +
      `To plot its table, use "shockline plot ${join(path, 'sweep.csv')} --history --against NAME -v COLUMN".`,
  );

/** The solutions of a folder of results, or in one file, in the order of time. */
export function solutionsAt(path: string, warn: (message: string) => void): Stored[] {
  if (basename(path) === 'op.pvd') return solutionsAt(dirname(path), warn);
  if (statSync(path).isFile()) {
    const inFolder = `${basename(dirname(path))}/${basename(path)}`;
    const centPack = centPackName(inFolder);
    const suffix = /_\d+$/.exec(centPack?.suffix ?? '')?.[0] ?? solutionName(basename(path))?.suffix ?? '';
    const results = new Results(centPack ? dirname(dirname(path)) : dirname(path), suffix, warn);
    return results.named(centPack ? inFolder : basename(path));
  }
  const results = new Results(path, '', warn);
  const solutions = results.current().flatMap((file) => results.solutionsIn(file));
  if (solutions.length > 0) return solutions;
  if (existsSync(join(path, 'sweep.json'))) throw sweepRefusal(path);
  const remedy = 'Run the case first, or of an ensemble, name one file.';
  throw new ShocklineError(`${path}: holds no solution such as op_00000.bin or op.dat. ${remedy}`);
}
