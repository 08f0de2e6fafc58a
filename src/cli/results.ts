/** Writes a run's solutions, and the arrays that go with them, under HyPar's names. */
import { join } from 'node:path';
import type { Solution } from '../api.js';
import type { GridData } from '../case/case.js';
import type { Setup } from '../case/setup.js';
import { OUTPUT_FORMATS, type Pieces } from '../formats/array-output.js';
import type { FolderSettings } from '../formats/folder-options.js';
import { fileCount, numbered, rankBlocks } from '../formats/rank-blocks.js';
import { surfaceFile } from '../formats/surface-output.js';
import { append, writeAtomically } from '../node/files.js';

export class ResultWriter {
  /** The name of the solution last written. */
  latest?: string;
  private number: number;

  constructor(
    private readonly directory: string,
    private readonly setup: Setup,
    private readonly mode: FolderSettings['output_mode'],
    private readonly print: (line: string) => void,
  ) {
    const { restart_iter, file_op_iter, n_iter } = setup.solver;
    this.number =
      restart_iter > 0 ? Math.floor(restart_iter / (file_op_iter > 0 ? file_op_iter : n_iter)) : 0;
  }

  write(solution: Solution): void {
    const { op_file_format, op_overwrite } = this.setup.solver;
    if (op_file_format === 'none') return;
    const { correction, iblank, ...fields } = solution.fields;
    const label = op_overwrite ? '' : `${this.number++}`.padStart(5, '0');
    const arrays = {
      ...fields,
      ...(!this.latest && iblank && { iblank }),
      ...(correction && this.companion(solution, correction)),
    };
    for (const [root, data] of Object.entries(arrays)) this.writeArray(root, label, data);
    if (solution.surface) this.writeFile(`surface${label}.dat`, surfaceFile(solution.surface));
    this.latest = `${this.writeArray('op', label, solution)}, from step ${solution.step}`;
  }

  /** HyPar leaves `ts0` as it was at the output before the last. Where there is only one name, the last gets its own. */
  private companion({ step, values }: Solution, correction: GridData): Record<string, GridData> {
    const { solver, tableau, glm_gee, matchHyPar } = this.setup;
    const reach = tableau.correction?.reach ?? 1;
    const name = matchHyPar && solver.op_overwrite && step === solver.n_iter ? 'ts0_final' : 'ts0';
    if (glm_gee.ee_mode === 'yeps') return { [name]: correction };
    return {
      [name]: { ...correction, values: values.map((value, i) => value + reach * correction.values[i]) },
    };
  }

  /** Returns the name of the array's first file. */
  private writeArray(root: string, label: string, data: GridData): string {
    const { op_file_format, op_overwrite, restart_iter, iproc } = this.setup.solver;
    const [mode, wanted = 1] = this.mode;
    const isLine = data.grid.length < this.setup.grid.ndims;
    if (mode === 'serial' || isLine) {
      const format = (!isLine && OUTPUT_FORMATS[op_file_format]) || OUTPUT_FORMATS.text;
      return this.writeFile(`${root}${label && `_${label}`}${format.extension}`, format.write(data));
    }
    const files = rankBlocks(data, iproc, mode === 'parallel' ? fileCount(iproc, wanted) : 1);
    const appends = !op_overwrite && (this.latest !== undefined || restart_iter > 0);
    const nameOf = (i: number): string =>
      mode === 'parallel' ? numbered(`${root}.bin`, i) : `${root}_mpi.bin`;
    return files.map((pieces, i) => this.writeFile(nameOf(i), pieces, appends))[0];
  }

  private writeFile(name: string, pieces: Pieces, appends: boolean = false): string {
    this.print(`Writing solution file ${name}.`);
    (appends ? append : writeAtomically)(join(this.directory, name), pieces);
    return name;
  }
}
