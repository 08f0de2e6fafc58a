/** Finds and reads the arrays of a folder, in whichever mode it keeps them. */
import { product, times } from '../../arrays.js';
import { CaseError, ShocklineError } from '../../errors.js';
import type { ArrayShape } from '../../formats/hypar/array-input.js';
import { fileCount, numbered, parseRankBlocks } from '../../formats/hypar/rank-blocks.js';
import { type Folder, required } from '../../formats/words.js';
import { type LazyData, MAX_NUMBERS } from '../../mesh/grid-array.js';
import { splineOnto } from '../../numerics/spline.js';
import { parseBinaryArray, parseTextArray } from './array-file.js';
import type { FolderSettings } from './folder-options.js';
import { parseTable } from './table-file.js';

export class FolderArrays {
  constructor(
    private readonly folder: Folder,
    private readonly settings: FolderSettings & { readonly iproc: readonly number[] },
    /** What a member of an ensemble adds to each name. */
    private readonly suffix: string,
  ) {}

  /** The files that hold an array. */
  namesOf(array: string): string[] {
    const root = array + this.suffix;
    const { input_mode, iproc } = this.settings;
    const [mode, files = 1] = input_mode;
    if (mode === 'parallel') return times(fileCount(iproc, files), (i) => numbered(`${root}_par.inp`, i));
    return [mode === 'serial' ? `${root}.inp` : `${root}_mpi.inp`];
  }

  /** An array, or nothing if it has no file. */
  read(root: string, shape: ArrayShape): LazyData | undefined {
    const { input_mode, ip_file_type, iproc } = this.settings;
    const names = this.namesOf(root);
    if (!names.some((name) => this.folder.open(name))) return undefined;
    const files = names.map((name) =>
      required(this.folder, name, `input_mode ${input_mode.join(' ')} needs ${names.length} files.`),
    );
    if (input_mode[0] !== 'serial') return parseRankBlocks(files, shape, iproc);
    return (ip_file_type === 'ascii' ? parseTextArray : parseBinaryArray)(files[0], shape);
  }

  initial(): LazyData {
    const { initial_table, grid_range, size, nvars } = this.settings;
    if (initial_table === undefined) {
      if (grid_range) {
        const problem = 'grid_range goes only with initial_table. Remove this line.';
        throw new CaseError('solver.grid_range', problem);
      }
      const data = this.read('initial', this.settings);
      if (data) return data;
      const [name] = this.namesOf('initial');
      throw new ShocklineError(`${name}: not found. It must give the grid and the initial state.`);
    }
    if (product(size) * nvars > MAX_NUMBERS)
      throw new CaseError('solver.size', `size ${size.join(' ')} is too large to hold.`);
    const file = required(this.folder, initial_table, 'solver.inp names it as initial_table.');
    const table = parseTable(file, this.settings);
    const grid = table.grid.map((knots, axis) => {
      const [first, last] = grid_range?.slice(2 * axis) ?? [knots[0], knots[knots.length - 1]];
      const intervals = Math.max(1, size[axis] - 1);
      return Float64Array.from({ length: size[axis] }, (_, i) => first + ((last - first) * i) / intervals);
    });
    try {
      return { grid, nvars, values: splineOnto(grid, table) };
    } catch (error) {
      if (!(error instanceof ShocklineError)) throw error;
      throw new ShocklineError(`${initial_table}: ${error.message}`);
    }
  }
}
