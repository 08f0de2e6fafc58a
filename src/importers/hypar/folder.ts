/** Reads a HyPar folder as a case. A fault is reported with its file and line. */

import { chunks, mapValues, product, times } from '../../arrays.js';
import { blame, CaseError, locating, ShocklineError } from '../../errors.js';
import type { Folder } from '../../formats/input-file.js';
import { bytesIn, encodingOf, required } from '../../formats/input-file.js';
import { parseStl } from '../../formats/stl/stl.js';
import { acceptNumber, type OptionTable, type Resolved, resolveOptions } from '../../input/options.js';
import { ones } from '../../mesh/grid-array.js';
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
import { type Boundary, conditionsOf } from '../case/boundaries.js';
import { type Case, type LazyCase, type Sketch, wholeCase } from '../case/case.js';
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

/** The number of members of an ensemble, or 1. */
const countOf = (files: FolderKeywords): number =>
  groupFileOf(files.folder) === 'simulation' ? files.section(ENSEMBLE_OPTIONS, 'simulation').nsims : 1;

const solverKeywords = (files: FolderKeywords): Record<string, unknown> =>
  files.values('solver', required(files.folder, 'solver.inp', 'Is this the folder of a HyPar case?'));

/** In an ensemble, some keywords list their values for one member after another. */
function settingsOf(
  files: FolderKeywords,
  { number, count }: MemberPlace,
  values = solverKeywords(files),
): Settings {
  const shape = resolveOptions(SHAPE_OPTIONS, 'solver', values);
  const own = mapValues(values, (value, keyword) => {
    if (count === 1 || !PER_MEMBER.includes(keyword.toLowerCase())) return value;
    const list = [value].flat();
    if (list.length === count * shape.ndims) return chunks(list, shape.ndims)[number];
    const problem = `${keyword} needs ${shape.ndims} for each of the ${count} members of simulation.inp`;
    throw new CaseError(`solver.${keyword}`, `${problem}, but has ${list.length} values.`);
  });
  const settings = files.section({ ...FOLDER_OPTIONS, ...SOLVER_OPTIONS }, 'solver', shape, own);
  const { input_mode, output_mode, iproc, size } = settings;
  if (input_mode[0] !== 'serial' || output_mode[0] !== 'serial')
    blame('solver.iproc', () => {
      acceptNumber(product(iproc), 'the number of ranks', { most: MOST_RANKS });
      for (const [axis, most] of size.entries())
        acceptNumber(iproc[axis], `iproc along axis ${axis}`, { most });
    });
  return settings;
}

function wgslOf({ folder }: FolderKeywords, name: string): Wgsl {
  const file = required(folder, name, 'solver.inp names it as wgsl_file.');
  return {
    name: file.name,
    text: new TextDecoder(encodingOf(file)).decode(bytesIn(file)),
  };
}

/** The part of a case that does not depend on its grid. Of the schemes' files, it reads those that the case uses. */
function keywordsOf(
  files: FolderKeywords,
  settings: Settings,
): Omit<Case, 'grid' | 'initial' | 'boundaries'> {
  const interpolation: Interpolation = INTERPOLATIONS[settings.hyp_space_scheme];
  const parabolic: ParabolicScheme = PARABOLIC_SCHEMES[settings.par_space_scheme];
  const used = [interpolation.section, parabolic.section, settings.time_scheme.replace('-', '_')];
  const ifUsed = <Table extends OptionTable>(
    table: Table,
    name: string,
    by: keyof Settings,
  ): Resolved<Table> | undefined =>
    used.includes(name) ? files.section(table, name) : files.unread(table, name, by, `${settings[by]}`);
  if (!files.folder.open('physics.inp'))
    files.warn('physics.inp: not found, so the model has its default values.');
  if (interpolation.compact) files.section(LUSOLVER_OPTIONS, 'lusolver');
  return {
    solver: mapValues(SOLVER_OPTIONS, (_, keyword) => settings[keyword as keyof Settings]) as SolverSettings,
    physics: files.section(MODELS[settings.model].options, 'physics', settings) as Case['physics'],
    ...files.petsc(),
    weno: ifUsed(WENO_OPTIONS, 'weno', 'hyp_space_scheme'),
    muscl: ifUsed(MUSCL_OPTIONS, 'muscl', 'hyp_space_scheme'),
    glm_gee: ifUsed(GLM_GEE_OPTIONS, 'glm_gee', 'time_scheme'),
    wgsl: settings.wgsl_file === undefined ? [] : [wgslOf(files, settings.wgsl_file)],
    origin: { kind: 'folder', written: [...files.places.keys()] },
  };
}

function boundariesOf(files: FolderKeywords, settings: Settings, place: MemberPlace): Boundary[] {
  const file =
    files.folder.open(`boundary${suffixOf(place)}.inp`) ??
    required(files.folder, 'boundary.inp', 'It must give a boundary for each face.');
  files.place('boundaries', file.name);
  return parseBoundaryFile(file, settings, files.warn).map(({ zone, line, dataFile }, i) => {
    files.place(`boundaries.${i}`, file.name, line);
    if (dataFile === undefined || settings.size[zone.axis] === undefined) return zone;
    const data = required(files.folder, dataFile, `${file.name}:${line} names it.`);
    return { ...zone, data: parseFaceData(data, zone, settings) };
  });
}

function bodyOf(files: FolderKeywords, name: string): Body {
  files.place('body', name);
  const file = required(files.folder, name, 'solver.inp names it as immersed_body.');
  return parseStl(file, (problem) => files.warnAt('body', problem));
}

function caseOf(files: FolderKeywords, settings: Settings, place: MemberPlace): LazyCase {
  const keywords = keywordsOf(files, settings);
  const arrays = new FolderArrays(files, settings, suffixOf(place));
  const { grid, values: initial } = arrays.initial();
  const boundaries = boundariesOf(files, settings, place);
  return {
    ...keywords,
    grid,
    initial,
    boundaries,
    fields: arrays.fields(fieldFilesOf(settings.model, keywords.physics, settings)),
    exact: arrays.exact(grid.map((_, axis) => isPeriodic(boundaries, axis))),
    body: settings.immersed_body === 'none' ? undefined : bodyOf(files, settings.immersed_body),
  };
}

function checkedMember(files: FolderKeywords, number: number, comm: Communicator): CaseFolder {
  const place = { number, count: countOf(files) };
  const settings = settingsOf(files, place);
  const read = caseOf(files, settings, place);
  const sparse = files.folder.open('sparse_grids.inp') && files.section(SPARSE_GRID_OPTIONS, 'sparse_grids');
  const librom = files.folder.open('librom.inp') && files.section(LIBROM_OPTIONS, 'librom');
  if (librom && sparse && librom.mode !== 'none')
    throw new ShocklineError('librom.inp and sparse_grids.inp do not go together. Remove one.');
  files.checkAllUsed();
  const given = comm.size > 1 ? read : wholeCase(read);
  const setup = checkCase(given, files.warnAt, comm);
  const [mode, fileCount = 1] = settings.output_mode;
  if (mode !== 'serial' && setup.spec.output.format === 'netcdf')
    throw new CaseError(
      'solver.output_mode',
      'writes binary blocks, not NetCDF. Choose output_mode serial, which works under MPI too.',
    );
  return {
    case: given,
    setup,
    settings,
    blockOutput: mode === 'serial' ? undefined : { files: mode === 'parallel' ? fileCount : undefined },
    plots: settings.plot_solution,
    dmd: librom && dmdChoices(librom, setup),
    locate: files.locate,
    sparse: sparse && {
      ...sparseGridChoices(sparse),
      boundariesOf(component) {
        const zones = boundariesOf(files, settings, component);
        const zonePaths = zones.map((_, i) => `boundaries.${i}`);
        return {
          zonePaths,
          boundaries: conditionsOf(zones, setup.spec.equations.kind, { ...setup.spec, zonePaths }),
        };
      },
    },
  };
}

type FolderArguments = ConstructorParameters<typeof FolderKeywords>;

function reading<T>(source: FolderArguments, read: (files: FolderKeywords) => T): T {
  const files = new FolderKeywords(...source);
  return locating(files.locate, () => read(files));
}

/** The size of each member of an ensemble. */
export const memberSizes = (...source: FolderArguments): (readonly number[])[] =>
  reading(source, (files) => {
    const [count, values] = [countOf(files), solverKeywords(files)];
    return times(count, (number) => settingsOf(files, { number, count }, values).size);
  });

/** A case of the same sizes and schemes, for which no array is read. A prediction by DMD runs no such case. */
export const sketchOfMember = (number: number, folder: Folder, overrides?: Overrides): Sketch | undefined =>
  reading([folder, () => {}, overrides], (files) => {
    const place = { number, count: countOf(files) };
    const settings = settingsOf(files, place);
    if (files.section(LIBROM_OPTIONS, 'librom').mode === 'predict') return undefined;
    function on(size: readonly number[]): LazyCase {
      const keywords = keywordsOf(files, settings);
      const fields = fieldFilesOf(settings.model, keywords.physics, settings);
      return {
        ...keywords,
        grid: size.map((count) => new Float64Array(count).map((_, i) => i * SKETCH_SPACING)),
        initial: ones(size, settings.nvars),
        boundaries: boundariesOf(files, settings, place).flatMap(({ extent, ...zone }) =>
          zone.type === 'sponge' ? [] : zone,
        ),
        fields: Object.fromEntries(fields.map(([name, , nvars]) => [name, ones(size, nvars)])),
      };
    }
    return { size: settings.size, on };
  });

/** Reads and checks a member of an ensemble, the full grid of sparse grids, or the only case. Each rank reads its own part. */
export const readMember = (number: number, comm: Communicator, ...source: FolderArguments): CaseFolder =>
  reading(source, (files) => checkedMember(files, number, comm));

/** Reads and checks a folder of one case. */
export function readFolder(...source: FolderArguments): CaseFolder & { readonly case: Case } {
  const group = groupFileOf(source[0]);
  if (group)
    throw new ShocklineError(
      `${group}.inp: makes this a group of cases, which only "shockline run" and runJob take.`,
    );
  const read = readMember(0, ALONE, ...source);
  if (read.dmd) source[1]('librom.inp: is used only by "shockline run" and runJob.');
  return { ...read, case: wholeCase(read.case) };
}
