/** The names of the files of an output, and what they tell. */
import { cached } from '../arrays.js';

/** The arrays that stay the same as long as the settings do. Many outputs share one file of each. */
export const CONSTANT_ARRAYS = ['iblank', 'wall_distance'];

/** The arrays with one number at a point, whose names are known before they are read. */
export const SINGLE_ARRAYS = /^(iblank|wall_distance|topography|divergence|mean_)/;

/** The further arrays on the grid that are known without a record. */
export const USUAL_ARRAYS =
  /^(iblank|wall_distance|topography|advection_field|material|divergence|ts0|mean_.*)$/s;

export const TABLE_FILES = ['history.csv', 'probes.csv'];

/** The small files of the end of a run. */
export const SUMMARY_FILE = /^(errors|conservation|function_counts|glm_err|pde_rom_diff)(_\d+|_fg)?\.dat$/;

/** Whose solutions they are: a case's, a component's of sparse grids, their full grid's, or a DMD's beside its training. */
export type SolutionKind = '' | '_sg' | '_fg' | '_rom';

/** A file's name in its parts: `op`, `_sg`, `_3`, `00012` and `.bin`. */
export interface ResultName {
  /** `op`, or the name of a further array. */
  readonly root: string;
  readonly kind: SolutionKind;
  /** The number of a member or a component, if there are several. */
  readonly suffix: string;
  /** The number of the output. It is empty where one file serves for all. */
  readonly label: string;
  readonly ending: string;
}

const KIND = '(?<kind>_sg|_fg|_rom|)';
const TAIL = '(?:_(?<label>\\d{5,}))?(?<ending>\\.(?:bin|dat|npy|vtr|nc)|\\.bin\\.0000|_mpi\\.bin)';
const ANY_SUFFIX = '_\\d{1,4}|';

/** Any text as a part of a file's name. */
export const fileRoot = (name: string): string =>
  name.replace(/\W/gu, (mark) => `-${mark.codePointAt(0)?.toString(16)}-`);

const nameOfRoot = (root: string): string =>
  root.replace(/-([\da-f]{1,5})-/g, (_, code) => String.fromCodePoint(Number.parseInt(code, 16)));

export const labelOf = (number: number): string => `${number}`.padStart(5, '0');

export const stemOf = (file: string): string => file.replace(/\.[a-z]+$/, '');

/** Whether a file is the first that holds an array's binary blocks. */
export const hasBlocks = (file: string): boolean => /(\.bin\.0000|_mpi\.bin)$/.test(file);

/** The first of the numbered files that share an array's blocks. Any other file stands for itself. */
export const firstPartOf = (file: string): string => file.replace(/(?<=\.bin\.)\d{4}$/, '0000');

/** Whether a file holds all arrays of a solution by their names, and its time. */
export const namesArrays = (file: string): boolean => /\.(nc|vtr)$/.test(file);

function partsOf(file: string, root: string, suffix: string): ResultName | undefined {
  const parts = new RegExp(`^(?<root>${root})${KIND}(?<suffix>${suffix})${TAIL}$`).exec(file)?.groups;
  return parts && ({ ...parts, root: nameOfRoot(parts.root), label: parts.label ?? '' } as ResultName);
}

export const solutionName = (file: string): ResultName | undefined => partsOf(file, 'op', ANY_SUFFIX);

/** The name of an array of the member with some suffix, or of any member. */
export const arrayName = (file: string, suffix: string = ANY_SUFFIX): ResultName | undefined =>
  partsOf(file, '[\\w-]+?', suffix);

/** The name of the constant array that a file holds, if it holds one. */
export const constantIn = (file: string): string | undefined =>
  CONSTANT_ARRAYS.find((name) => file.startsWith(name));

/** What a file of CentPack's has added to its name for a member or a kind of solution, and its number. */
export function centPackName(file: string): { suffix: string; number: number } | undefined {
  const [, folder, variable, number] = /^(\w+)_files\/(\w+)_(\d+)$/.exec(file) ?? [];
  return folder?.startsWith(variable)
    ? { suffix: folder.slice(variable.length), number: Number(number) }
    : undefined;
}

/** The number of the output in a solution's file, or -1 if one file serves for all. */
export const numberOf = (file: string): number =>
  centPackName(file)?.number ?? Number(solutionName(file)?.label || -1);

/** Finds the further arrays of solutions among the files of a folder, where no record lists them. */
export function arraysAmong(listing: readonly string[], suffix: string): (solution: string) => string[] {
  const groups = new Map<string, string[]>();
  for (const file of listing) {
    const { root = '', label, ending } = arrayName(file, suffix) ?? {};
    const group = `${CONSTANT_ARRAYS.includes(root) ? 'constant' : label}${ending}`;
    if (USUAL_ARRAYS.test(root)) cached(groups, group, () => []).push(file);
  }
  return (solution) => {
    const { label, ending } = solutionName(solution) ?? {};
    return ['constant', label].flatMap((group) => groups.get(`${group}${ending}`) ?? []);
  };
}
