/** Reads a HyPar folder as a case. A fault is reported with its file and line. */
import type { Case, GridData } from '../case/case.js';
import { MAX_DIMENSIONS } from '../case/grid.js';
import { SOLVER_OPTIONS, WENO_OPTIONS } from '../case/keywords.js';
import {
  flag,
  type OptionTable,
  oneOf,
  optional,
  type Resolved,
  real,
  reals,
  resolveOptions,
  type Shape,
  tagged,
  word,
} from '../case/options.js';
import { INTERPOLATIONS } from '../case/schemes.js';
import { MAX_VARIABLES, resolveCase, type Setup } from '../case/setup.js';
import { CaseError, ShocklineError } from '../errors.js';
import { MODELS } from '../models/index.js';
import { type ArrayShape, parseBinaryArray, parseTextArray } from './array-input.js';
import { parseBoundaryFile } from './boundary-file.js';
import { type KeywordFile, parseKeywordFile } from './keyword-file.js';
import type { Folder, InputFile } from './words.js';

const SHAPE_OPTIONS = {
  ndims: real(1, { whole: true, least: 1, most: MAX_DIMENSIONS }),
  nvars: real(1, { whole: true, least: 1, most: MAX_VARIABLES }),
};

const sizes = reals(({ ndims }) => ndims, undefined, { whole: true, least: 1 });
const fileCount = { whole: true, least: 1 };

/** The keywords of solver.inp that say how to read the folder. */
const FOLDER_OPTIONS = {
  ...SHAPE_OPTIONS,
  size: sizes,
  size_exact: optional(sizes),
  ip_file_type: oneOf(['ascii', 'binary', 'bin'], 'ascii'),
  input_mode: tagged(['serial', 'parallel', 'mpi-io'], { parallel: fileCount, 'mpi-io': fileCount }),
  output_mode: tagged(['serial', 'parallel'], { parallel: fileCount }),
  immersed_body: word('none'),
  plot_solution: flag(false),
};

/** Files that would make HyPar do something that is not implemented. */
const UNSUPPORTED_FILES = {
  'simulation.inp': 'ensembles',
  'sparse_grids.inp': 'sparse grids',
  'librom.inp': 'reduced-order models',
};

class FolderReader {
  /** The line of each entry of the case, by its path in lower case. */
  private readonly lines = new Map<string, number>();
  private readonly fileNames = new Map([
    ['boundaries', 'boundary.inp'],
    ['grid', 'initial.inp'],
  ]);

  constructor(
    private readonly folder: Folder,
    private readonly warn: (message: string) => void,
  ) {}

  locate(path: string): string {
    const [section] = path.split('.');
    const line = this.lines.get(path.toLowerCase());
    return (this.fileNames.get(section) ?? `${section}.inp`) + (line ? `:${line}` : '');
  }

  readonly warnAt = (path: string, problem: string): void => this.warn(`${this.locate(path)}: ${problem}`);

  read(): Case {
    for (const [name, feature] of Object.entries(UNSUPPORTED_FILES)) {
      if (this.folder.open(name))
        throw new ShocklineError(`${name}: ${feature} are not implemented. Remove this file to run without.`);
    }
    const { values } = this.keywords(
      'solver',
      this.required('solver.inp', 'Is this the folder of a HyPar case?'),
    );
    const shape = resolveOptions(SHAPE_OPTIONS, 'solver', values, { ndims: 1, nvars: 1 }, () => {});
    const all = resolveOptions(
      { ...FOLDER_OPTIONS, ...SOLVER_OPTIONS },
      'solver',
      values,
      shape,
      this.warnAt,
    );
    const solver = pick(all, Object.keys(SOLVER_OPTIONS));
    this.refuseUnsupported(all);

    const physics = this.section(MODELS[solver.model].options, 'physics', shape) as Case['physics'];
    const usesWeno = (INTERPOLATIONS[solver.hyp_space_scheme].shaders as readonly string[]).includes(
      'weno-weights',
    );
    const weno = usesWeno ? this.section(WENO_OPTIONS, 'weno', shape) : undefined;
    const { boundaries, lines } = parseBoundaryFile(
      this.required('boundary.inp', 'It must give a boundary for each face.'),
      shape,
      this.warn,
    );
    for (const [i, line] of lines.entries()) this.lines.set(`boundaries.${i}`, line);

    const array = (file: InputFile, arrayShape: ArrayShape): GridData =>
      (all.ip_file_type === 'ascii' ? parseTextArray : parseBinaryArray)(file, arrayShape);
    const initial = array(this.required('initial.inp', 'It must give the grid and the initial state.'), all);
    const exactFile = this.folder.open('exact.inp');
    const exact = exactFile && array(exactFile, all).values;
    return { grid: initial.grid, initial: initial.values, exact, boundaries, solver, physics, weno };
  }

  private refuseUnsupported(given: Resolved<typeof FOLDER_OPTIONS>): void {
    const unsupported = {
      input_mode: given.input_mode[0] !== 'serial',
      output_mode: given.output_mode[0] !== 'serial',
      immersed_body: given.immersed_body !== 'none',
      plot_solution: given.plot_solution,
      size_exact: given.size_exact !== undefined && given.size_exact.join() !== given.size.join(),
    };
    for (const [keyword, isUsed] of Object.entries(unsupported)) {
      if (isUsed)
        throw new CaseError(`solver.${keyword}`, `${keyword} is not implemented. Remove this line.`);
    }
  }

  private required(name: string, remedy: string): InputFile {
    const file = this.folder.open(name);
    if (!file) throw new ShocklineError(`${name}: not found. ${remedy}`);
    return file;
  }

  private keywords(section: string, file: InputFile): KeywordFile {
    const parsed = parseKeywordFile(file);
    for (const [keyword, line] of parsed.lines) this.lines.set(`${section}.${keyword}`, line);
    return parsed;
  }

  /** A file that may be missing, which leaves its keywords at their defaults. */
  private section<Table extends OptionTable>(table: Table, name: string, shape: Shape): Resolved<Table> {
    const file = this.folder.open(`${name}.inp`);
    if (!file && name === 'physics' && Object.keys(table).length > 0) {
      this.warn('physics.inp: not found, so the model has its default values.');
    }
    return resolveOptions(table, name, file && this.keywords(name, file).values, shape, this.warnAt);
  }
}

function pick<T extends object>(all: T, keys: readonly string[]): T {
  return Object.fromEntries(Object.entries(all).filter(([key]) => keys.includes(key))) as T;
}

/** Reads and checks a folder. */
export function readFolder(folder: Folder, warn: (message: string) => void): { case: Case; setup: Setup } {
  const reader = new FolderReader(folder, warn);
  try {
    const read = reader.read();
    return { case: read, setup: resolveCase(read, reader.warnAt) };
  } catch (error) {
    throw error instanceof CaseError
      ? new CaseError(error.path, error.problem, reader.locate(error.path))
      : error;
  }
}
