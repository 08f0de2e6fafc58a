/** Reads a HyPar folder as a case. A fault is reported with its file and line. */

import { product, times } from '../../arrays.js';
import type { Notify } from '../../errors.js';
import { blame, CaseError, locating, ShocklineError } from '../../errors.js';
import { Bytes } from '../../formats/bytes.js';
import { parseStl } from '../../formats/stl/stl.js';
import { encodingOf, type Folder, required } from '../../formats/words.js';
import {
  ANY_SHAPE,
  acceptNumber,
  type OptionTable,
  type Resolved,
  resolveOptions,
} from '../../input/options.js';
import { type GridArray, ones, valuesIn } from '../../mesh/grid-array.js';
import { resample } from '../../numerics/resample.js';
import { ALONE, type Communicator } from '../../parallel/communicator.js';
import type { Setup } from '../../setup/setup.js';
import { isPeriodic } from '../../spec/boundaries/zones.js';
import type { Body, Wgsl } from '../../spec/data.js';
import type { JobChoices, SparseGridChoices } from '../../spec/job-choices.js';
import {
  INTERPOLATIONS,
  type Interpolation,
  PARABOLIC_SCHEMES,
  type ParabolicScheme,
} from '../../spec/schemes.js';
import type { Specification } from '../../spec/specification.js';
import type { Boundary } from '../case/boundaries.js';
import { conditionsOf } from '../case/boundaries.js';
import type { Case, LazyCase, Origin, Sketch } from '../case/case.js';
import { wholeCase } from '../case/case.js';
import { checkCase } from '../case/check-case.js';
import {
  GLM_GEE_OPTIONS,
  MUSCL_OPTIONS,
  SOLVER_OPTIONS,
  type SolverSettings,
  WENO_OPTIONS,
} from '../case/keywords.js';
import { fieldFilesOf, MODELS } from '../case/models/index.js';
import { parseBoundaryFile } from './boundary-file.js';
import { parseFaceData } from './face-data.js';
import { FolderArrays } from './folder-arrays.js';
import { FolderKeywords, type Overrides } from './folder-keywords.js';
import { FOLDER_OPTIONS, type FolderSettings, LUSOLVER_OPTIONS, SHAPE_OPTIONS } from './folder-options.js';
import {
  ENSEMBLE_OPTIONS,
  groupFileOf,
  type MemberPlace,
  SPARSE_GRID_OPTIONS,
  sparseGridChoices,
  suffixOf,
} from './group-files.js';
import { dmdChoices, LIBROM_OPTIONS } from './librom.js';
import { warnOfUnread } from './unread-files.js';

const MOST_RANKS = 1_000_000;
/** So small that any atmosphere reaches above the grid. */
const SKETCH_SPACING = 1e-9;
const PER_MEMBER = ['size', 'size_exact', 'iproc'];

type Settings = FolderSettings & SolverSettings;

export interface CaseFolder extends JobChoices {
  readonly case: LazyCase;
  readonly setup: Setup;
  readonly settings: FolderSettings;
  /** The file and line of an entry of the case. */
  locate(path: string): string;
  /** With sparse_grids.inp: its keywords, and the zones of a component, which may have a file of its own. */
  readonly sparse?: SparseGridChoices & {
    boundariesOf(place: MemberPlace): Pick<Specification, 'boundaries' | 'zonePaths'>;
  };
}

/** The boundaries of another boundary.inp, for a case that is otherwise the same. */
function conditionsIn(
  given: readonly Boundary[],
  spec: Specification,
): Pick<Specification, 'boundaries' | 'zonePaths'> {
  const zonePaths = given.map((_, i) => `boundaries.${i}`);
  return { zonePaths, boundaries: conditionsOf(given, spec.equations.kind, { ...spec, zonePaths }) };
}

class FolderReader {
  readonly keywords: FolderKeywords;
  private place: MemberPlace = { number: 0, count: 1 };

  constructor(
    private readonly folder: Folder,
    private readonly warn: Notify,
    overrides?: Overrides,
  ) {
    this.keywords = new FolderKeywords(folder, warn, overrides);
  }

  /** The size of each member of an ensemble. */
  memberSizes(): (readonly number[])[] {
    const { nsims } = this.keywords.section(ENSEMBLE_OPTIONS, 'simulation', ANY_SHAPE);
    const values = this.solverKeywords();
    return times(nsims, (number) => this.settingsOf(values, { number, count: nsims }).size);
  }

  /** A case of the same sizes and schemes, for which no array is read. A prediction by DMD runs no such case. */
  sketch(member: number): Sketch | undefined {
    const settings = this.settings(member);
    if (this.keywords.section(LIBROM_OPTIONS, 'librom', settings).mode === 'predict') return undefined;
    const physics = this.keywords.section(MODELS[settings.model].options, 'physics', settings);
    const on = (size: readonly number[]): LazyCase => ({
      grid: size.map((count) => new Float64Array(count).map((_, i) => i * SKETCH_SPACING)),
      initial: ones(size, settings.nvars),
      boundaries: this.boundaries(settings, this.place).flatMap(({ extent, ...zone }) =>
        zone.type === 'sponge' ? [] : zone,
      ),
      ...this.schemes(settings),
      solver: pick(settings, Object.keys(SOLVER_OPTIONS)),
      physics: physics as Case['physics'],
      fields: Object.fromEntries(
        fieldFilesOf(settings.model, physics, settings).map(([name, , nvars]) => [name, ones(size, nvars)]),
      ),
      wgsl: this.wgsl(settings),
      origin: this.origin,
    });
    return { size: settings.size, on };
  }

  read(comm: Communicator, member: number): CaseFolder {
    const group = groupFileOf(this.folder);
    const settings = this.settings(member);
    const physics = this.keywords.section(MODELS[settings.model].options, 'physics', settings);
    const schemes = this.schemes(settings);
    const arrays = new FolderArrays(this.folder, settings, suffixOf(this.place));
    for (const path of ['grid', 'initial'])
      this.keywords.fileNames.set(path, settings.initial_table ?? arrays.namesOf('initial')[0]);
    const { grid, values: initial } = arrays.initial();
    const boundaries = this.boundaries(settings, this.place);
    const sparse = group === 'sparse_grids' && this.keywords.section(SPARSE_GRID_OPTIONS, group, settings);

    const fields = fieldFilesOf(settings.model, physics, settings).flatMap(([name, root, nvars]) => {
      this.keywords.fileNames.set(`fields.${name}`, arrays.namesOf(root)[0]);
      const data = arrays.read(root, { size: settings.size, nvars });
      // A field is read row by row, which text is too slow for.
      const isText = settings.input_mode[0] === 'serial' && settings.ip_file_type === 'ascii';
      return data ? [[name, isText ? valuesIn(data.values, settings.size) : data.values] as const] : [];
    });
    const read: LazyCase = {
      grid,
      initial,
      boundaries,
      ...schemes,
      exact: this.exact(settings, arrays, boundaries),
      solver: pick(settings, Object.keys(SOLVER_OPTIONS)),
      physics: physics as Case['physics'],
      fields: Object.fromEntries(fields),
      body: this.body(settings),
      wgsl: this.wgsl(settings),
      origin: this.origin,
    };
    const librom =
      this.folder.open('librom.inp') && this.keywords.section(LIBROM_OPTIONS, 'librom', settings);
    if (librom && sparse && librom.mode !== 'none')
      throw new ShocklineError('librom.inp and sparse_grids.inp do not go together. Remove one.');
    this.keywords.checkAllUsed();
    const given = comm.size > 1 ? read : wholeCase(read);
    const setup = checkCase(given, this.keywords.warnAt, comm);
    const [mode, files = 1] = settings.output_mode;
    if (mode !== 'serial' && setup.spec.output.format === 'netcdf')
      throw new CaseError(
        'solver.output_mode',
        'writes binary blocks, not NetCDF. Choose output_mode serial, which works under MPI too.',
      );
    return {
      case: given,
      setup,
      settings,
      blockOutput: mode === 'serial' ? undefined : { files: mode === 'parallel' ? files : undefined },
      plots: settings.plot_solution,
      dmd: librom && dmdChoices(librom, setup),
      locate: this.keywords.locate,
      sparse: sparse
        ? {
            ...sparseGridChoices(sparse),
            boundariesOf: (place) => conditionsIn(this.boundaries(settings, place), setup.spec),
          }
        : undefined,
    };
  }

  private get origin(): Origin {
    return { kind: 'folder', written: [...this.keywords.written] };
  }

  private solverKeywords(): Record<string, unknown> {
    const file = required(this.folder, 'solver.inp', 'Is this the folder of a HyPar case?');
    return this.keywords.values('solver', file);
  }

  /** In an ensemble, some keywords list their values for one member after another. */
  private settingsOf(values: Record<string, unknown>, { number, count }: MemberPlace): Settings {
    const shape = resolveOptions(SHAPE_OPTIONS, 'solver', values, ANY_SHAPE, () => {});
    const own = Object.entries(values).map(([keyword, value]) => {
      if (count === 1 || !PER_MEMBER.includes(keyword.toLowerCase())) return [keyword, value];
      const list = [value].flat();
      if (list.length === count * shape.ndims)
        return [keyword, list.slice(number * shape.ndims, (number + 1) * shape.ndims)];
      const problem = `${keyword} needs ${shape.ndims} for each of the ${count} members of simulation.inp`;
      throw new CaseError(`solver.${keyword}`, `${problem}, but has ${list.length} values.`);
    });
    const options = { ...FOLDER_OPTIONS, ...SOLVER_OPTIONS };
    const settings = resolveOptions(
      options,
      'solver',
      Object.fromEntries(own),
      shape,
      this.keywords.onUnknown,
    );
    this.keywords.isAsHyPar = settings.match_hypar === true;
    return settings;
  }

  private settings(member: number): Settings {
    if (groupFileOf(this.folder) === 'simulation')
      this.place = {
        number: member,
        count: this.keywords.section(ENSEMBLE_OPTIONS, 'simulation', ANY_SHAPE).nsims,
      };
    const settings = this.settingsOf(this.solverKeywords(), this.place);
    const { input_mode, output_mode, iproc, size } = settings;
    if (input_mode[0] !== 'serial' || output_mode[0] !== 'serial') {
      blame('solver.iproc', () => {
        acceptNumber(product(iproc), 'the number of ranks', { most: MOST_RANKS });
        for (const [axis, most] of size.entries())
          acceptNumber(iproc[axis], `iproc along axis ${axis}`, { most });
      });
    }
    return settings;
  }

  /** The files of the schemes that the case uses. */
  private schemes(settings: Settings): Pick<Case, 'weno' | 'muscl' | 'glm_gee' | 'petsc' | 'timeMethods'> {
    const interpolation: Interpolation = INTERPOLATIONS[settings.hyp_space_scheme];
    const parabolic: ParabolicScheme = PARABOLIC_SCHEMES[settings.par_space_scheme];
    const sections = [interpolation.section, parabolic.section];
    if (interpolation.compact) this.keywords.section(LUSOLVER_OPTIONS, 'lusolver', settings);
    const ifUsed = <Table extends OptionTable>(
      isUsed: boolean,
      table: Table,
      name: string,
      keyword: 'hyp_space_scheme' | 'time_scheme',
    ): Resolved<Table> | undefined => {
      if (isUsed) return this.keywords.section(table, name, settings);
      const file = this.folder.open(`${name}.inp`);
      const choice = {
        keyword,
        value: settings[keyword],
        isWritten: this.keywords.written.has(`solver.${keyword}`),
      };
      if (file) warnOfUnread(file, table, choice, this.warn);
      return undefined;
    };
    return {
      ...this.keywords.petsc(),
      weno: ifUsed(sections.includes('weno'), WENO_OPTIONS, 'weno', 'hyp_space_scheme'),
      muscl: ifUsed(sections.includes('muscl'), MUSCL_OPTIONS, 'muscl', 'hyp_space_scheme'),
      glm_gee: ifUsed(settings.time_scheme === 'glm-gee', GLM_GEE_OPTIONS, 'glm_gee', 'time_scheme'),
    };
  }

  private boundaries(settings: Settings, place: MemberPlace): Boundary[] {
    const file =
      this.folder.open(`boundary${suffixOf(place)}.inp`) ??
      required(this.folder, 'boundary.inp', 'It must give a boundary for each face.');
    this.keywords.fileNames.set('boundaries', file.name);
    const { boundaries, lines, dataFiles } = parseBoundaryFile(file, settings, this.warn);
    return boundaries.map((zone, i) => {
      this.keywords.lines.set(`boundaries.${i}`, lines[i]);
      const name = dataFiles[i];
      if (name === undefined || settings.size[zone.axis] === undefined) return zone;
      const dataFile = required(this.folder, name, `${file.name}:${lines[i]} names it.`);
      return { ...zone, data: parseFaceData(dataFile, zone, settings) };
    });
  }

  private exact(settings: Settings, arrays: FolderArrays, zones: readonly Boundary[]): GridArray | undefined {
    const { size, size_exact = size, nvars } = settings;
    this.keywords.fileNames.set('exact', arrays.namesOf('exact')[0]);
    const values = arrays.read('exact', { size: size_exact, nvars })?.values;
    if (!values || size_exact.join() === size.join()) return values;
    const periodic = size.map((_, axis) => isPeriodic(zones, axis));
    return resample(valuesIn(values, size_exact), size_exact, size, periodic);
  }

  private body({ immersed_body: name }: Settings): Body | undefined {
    if (name === 'none') return undefined;
    this.keywords.fileNames.set('body', name);
    const file = required(this.folder, name, 'solver.inp names it as immersed_body.');
    return parseStl(file, (problem) => this.keywords.warnAt('body', problem));
  }

  private wgsl({ wgsl_file: name }: Settings): Wgsl[] {
    if (name === undefined) return [];
    const file = required(this.folder, name, 'solver.inp names it as wgsl_file.');
    const text = new TextDecoder(encodingOf(file)).decode(new Bytes(file).take(file.bytes));
    return [{ name: file.name, text }];
  }
}

function pick<T extends object>(all: T, keys: readonly string[]): T {
  return Object.fromEntries(Object.entries(all).filter(([key]) => keys.includes(key))) as T;
}

type Source = [folder: Folder, warn: Notify, overrides?: Overrides];

export function memberSizes(...source: Source): (readonly number[])[] {
  const reader = new FolderReader(...source);
  return locating(reader.keywords.locate, () => reader.memberSizes());
}

export function sketchOfMember(number: number, folder: Folder, overrides?: Overrides): Sketch | undefined {
  const reader = new FolderReader(folder, () => {}, overrides);
  return locating(reader.keywords.locate, () => reader.sketch(number));
}

/** Reads and checks a member of an ensemble, the full grid of sparse grids, or the only case. Each rank reads its own part. */
export function readMember(number: number, comm: Communicator, ...source: Source): CaseFolder {
  const reader = new FolderReader(...source);
  return locating(reader.keywords.locate, () => reader.read(comm, number));
}

/** Reads and checks a folder of one case. */
export function readFolder(...source: Source): CaseFolder & { readonly case: Case } {
  const group = groupFileOf(source[0]);
  if (group)
    throw new ShocklineError(
      `${group}.inp: makes this a group of cases, which only "shockline run" and runJob take.`,
    );
  const read = readMember(0, ALONE, ...source);
  if (read.dmd) source[1]('librom.inp: is used only by "shockline run" and runJob.');
  return { ...read, case: wholeCase(read.case) };
}
