/** Writes a run's solutions under HyPar's names. */
import { join } from 'node:path';
import type { SolverSettings } from '../case/setup.js';
import { OUTPUT_FORMATS } from '../formats/array-output.js';
import { writeAtomically } from '../node/files.js';
import type { Solution } from '../solver/solver.js';

export class ResultWriter {
  /** The name of the solution last written. */
  latest?: string;
  private number: number;

  constructor(
    private readonly directory: string,
    private readonly solver: SolverSettings,
    private readonly print: (line: string) => void,
  ) {
    const { restart_iter, file_op_iter, n_iter } = solver;
    this.number =
      restart_iter > 0 ? Math.floor(restart_iter / (file_op_iter > 0 ? file_op_iter : n_iter)) : 0;
  }

  write(solution: Solution): void {
    const format = OUTPUT_FORMATS[this.solver.op_file_format];
    if (!format) return;
    const suffix = this.solver.op_overwrite ? '' : `_${`${this.number++}`.padStart(5, '0')}`;
    const name = `op${suffix}${format.extension}`;
    this.print(`Writing solution file ${name}.`);
    writeAtomically(join(this.directory, name), format.write(solution));
    this.latest = `${name}, from step ${solution.step}`;
  }
}
