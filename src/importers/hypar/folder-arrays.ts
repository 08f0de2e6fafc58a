/** Finds and reads the arrays of a folder, in whichever mode it keeps them. */

import { product, times } from '../../arrays.js';
import { CaseError, ShocklineError } from '../../errors.js';
import type { ArrayShape } from '../../formats/hypar/array-input.js';
import { fileCount, numbered, parseRankBlocks } from '../../formats/hypar/rank-blocks.js';
import { required } from '../../formats/input-file.js';
import { type GridArray, type LazyData, MAX_NUMBERS, valuesIn } from '../../mesh/grid-array.js';
import { resample } from '../../numerics/resample.js';
import { splineOnto } from '../../numerics/spline.js';
import type { fieldFilesOf } from '../case/models/index.js';
import { parseBinaryArray, parseTextArray } from './array-file.js';
import type { FolderKeywords } from './folder-keywords.js';
import type { FolderSettings } from './folder-options.js';
import { parseGridTable } from './table-file.js';

export class FolderArrays {
  constructor(
    private readonly files: FolderKeywords,
    private readonly settings: FolderSettings & { readonly iproc: readonly number[] },
    /** What a member of an ensemble adds to each name. */
    private readonly suffix: string,
  ) {}

  /** The files that hold an array. */
  private namesOf(array: string): string[] {
    const root = array + this.suffix;
    const { input_mode, iproc } = this.settings;
    const [mode, files = 1] = input_mode;
    if (mode === 'parallel') return times(fileCount(iproc, files), (i) => numbered(`${root}_par.inp`, i));
    return [mode === 'serial' ? `${root}.inp` : `${root}_mpi.inp`];
  }

  /** An array, or nothing if it has no file. `path` is its entry of the case. */
  private read(path: string, root: string, shape: ArrayShape): LazyData | undefined {
    const { input_mode, ip_file_type, iproc } = this.settings;
    const names = this.namesOf(root);
    this.files.place(path, names[0]);
    if (!names.some((name) => this.files.folder.open(name))) return undefined;
    const files = names.map((name) =>
      required(this.files.folder, name, `input_mode ${input_mode.join(' ')} needs ${names.length} files.`),
    );
    if (input_mode[0] !== 'serial') return parseRankBlocks(files, shape, iproc);
    return (ip_file_type === 'ascii' ? parseTextArray : parseBinaryArray)(files[0], shape);
  }

  fields(wanted: ReturnType<typeof fieldFilesOf>): Record<string, GridArray> {
    const { size, input_mode, ip_file_type } = this.settings;
    // A field is read row by row, which text is too slow for.
    const isText = input_mode[0] === 'serial' && ip_file_type === 'ascii';
    return Object.fromEntries(
      wanted.flatMap(([name, root, nvars]) => {
        const values = this.read(`fields.${name}`, root, { size, nvars })?.values;
        return values ? [[name, isText ? valuesIn(values, size) : values]] : [];
      }),
    );
  }

  exact(periodic: readonly boolean[]): GridArray | undefined {
    const { size, size_exact = size, nvars } = this.settings;
    const values = this.read('exact', 'exact', { size: size_exact, nvars })?.values;
    if (!values || size_exact.join() === size.join()) return values;
    return resample(valuesIn(values, size_exact), size_exact, size, periodic);
  }

  initial(): LazyData {
    const { initial_table, grid_range, size, nvars } = this.settings;
    const name = initial_table ?? this.namesOf('initial')[0];
    for (const path of ['grid', 'initial']) this.files.place(path, name);
    if (initial_table === undefined) {
      if (grid_range)
        throw new CaseError(
          'solver.grid_range',
          'grid_range goes only with initial_table. Remove this line.',
        );
      const data = this.read('initial', 'initial', this.settings);
      if (data) return data;
      throw new ShocklineError(`${name}: not found. It must give the grid and the initial state.`);
    }
    if (product(size) * nvars > MAX_NUMBERS)
      throw new CaseError('solver.size', `size ${size.join(' ')} is too large to hold.`);
    const file = required(this.files.folder, initial_table, 'solver.inp names it as initial_table.');
    const table = parseGridTable(file, this.settings);
    const grid = table.grid.map((knots, axis) => {
      const [first, last] = grid_range?.slice(2 * axis) ?? [knots[0], knots[knots.length - 1]];
      const intervals = Math.max(1, size[axis] - 1);
      return Float64Array.from({ length: size[axis] }, (_, i) => first + ((last - first) * i) / intervals);
    });
    try {
      return { grid, nvars, values: splineOnto(grid, table) };
    } catch (error) {
      throw error instanceof ShocklineError ? new ShocklineError(`${name}: ${error.message}`) : error;
    }
  }
}
