/** Writes a run's solutions, and the arrays that go with them, under HyPar's names. */
import { statSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Report, Solution } from '../api.js';
import type { GridData } from '../case/case.js';
import type { Setup } from '../case/setup.js';
import { ShocklineError } from '../errors.js';
import type { NamedData, Pieces } from '../formats/array-output.js';
import type { FolderSettings } from '../formats/folder-options.js';
import { OUTPUT_FORMATS } from '../formats/output-formats.js';
import { fileCount, numbered, rankBlocks } from '../formats/rank-blocks.js';
import { type Output, RECORD_FILE, recordText } from '../formats/run-record.js';
import { surfaceFile } from '../formats/surface-output.js';
import { timeSeries } from '../formats/vtk.js';
import type { Medium } from '../models/primitives.js';
import type { Progress } from '../node/checkpoint-file.js';
import { append, attempt, writeAtomically } from '../node/files.js';

const PROBES_FILE = 'probes.csv';

export interface WriterSettings {
  readonly mode: FolderSettings['output_mode'];
  /** With this, the folder gets a record of its results. HyPar's folders have their input files for that. */
  readonly medium?: Medium;
  print(line: string): void;
}

export class ResultWriter {
  private number: number;
  private outputs: Output[] = [];
  private lengths: Record<string, number> = {};
  private probeLines: string[] = [];

  constructor(
    private readonly directory: string,
    private readonly setup: Setup,
    private readonly settings: WriterSettings,
  ) {
    const { restart_iter, file_op_iter, n_iter } = setup.solver;
    this.number =
      restart_iter > 0 ? Math.floor(restart_iter / (file_op_iter > 0 ? file_op_iter : n_iter)) : 0;
  }

  /** The solution last written. */
  get latest(): Output | undefined {
    return this.outputs.at(-1);
  }

  get progress(): Progress {
    return { number: this.number, outputs: this.outputs, lengths: this.lengths };
  }

  /** Goes back to where a checkpoint was taken. What was appended since will be written again. */
  resume({ number, outputs, lengths }: Progress): void {
    const cuts = Object.entries(lengths).map(
      ([name, length]) => [join(this.directory, basename(name)), length] as const,
    );
    for (const [path, length] of cuts) {
      if (attempt('go on with', path, () => statSync(path).size) >= length) continue;
      throw new ShocklineError(
        `${path}: is shorter than when the checkpoint was taken. Put it back, or run afresh without --resume.`,
      );
    }
    for (const [path, length] of cuts) attempt('write', path, () => truncateSync(path, length));
    [this.number, this.outputs, this.lengths] = [number, [...outputs], { ...lengths }];
  }

  write(solution: Solution): void {
    const { op_file_format, op_overwrite } = this.setup.solver;
    const { step, time, variables, surface } = solution;
    if (op_file_format === 'none' || this.latest?.step === step) return;
    const { correction, iblank, ...fields } = solution.fields;
    const label = op_overwrite ? '' : `${this.number++}`.padStart(5, '0');
    const arrays = {
      ...fields,
      ...(!this.latest && iblank && { iblank }),
      ...(correction && this.companion(solution, correction)),
    };
    for (const [root, data] of Object.entries(arrays))
      this.writeArray(root, label, { variables: data.nvars > 1 ? undefined : [root], ...data });
    if (surface) this.writeFile(`surface${label}.dat`, surfaceFile(surface));
    const file = this.writeArray('op', label, solution);
    this.outputs = [...this.outputs.filter((output) => output.file !== file), { file, step, time }];

    const { medium } = this.settings;
    if (file.endsWith('.vtr')) writeAtomically(join(this.directory, 'op.pvd'), timeSeries(this.outputs));
    if (medium)
      writeAtomically(join(this.directory, RECORD_FILE), [
        recordText({ variables, medium, outputs: this.outputs }),
      ]);
  }

  addProbes({ step, time, probes }: Pick<Report, 'step' | 'time' | 'probes'>): void {
    this.probeLines.push(`${[step, time, ...probes.flat()].join()}\n`);
  }

  flushProbes(): void {
    if (this.probeLines.length === 0) return;
    const { probes, physics } = this.setup;
    const names = probes.flatMap((point) =>
      physics.variables.map((name) => `"${name.replaceAll('"', '""')} at ${point.join(' ')}"`),
    );
    const lines = this.probeLines.join('');
    this.probeLines = [];
    this.grow(PROBES_FILE, [
      this.continues(PROBES_FILE) ? '' : `${['step', 'time', ...names].join()}\n`,
      lines,
    ]);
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
  private writeArray(root: string, label: string, data: NamedData): string {
    const { op_file_format, op_overwrite, iproc } = this.setup.solver;
    const [mode, wanted = 1] = this.settings.mode;
    const isLine = data.grid.length < this.setup.grid.ndims;
    if (mode === 'serial' || isLine) {
      const format = (!isLine && OUTPUT_FORMATS[op_file_format]) || OUTPUT_FORMATS.text;
      return this.writeFile(`${root}${label && `_${label}`}${format.extension}`, format.write(data));
    }
    const files = rankBlocks(data, iproc, mode === 'parallel' ? fileCount(iproc, wanted) : 1);
    const nameOf = (i: number): string =>
      mode === 'parallel' ? numbered(`${root}.bin`, i) : `${root}_mpi.bin`;
    return files.map((pieces, i) => this.writeFile(nameOf(i), pieces, !op_overwrite))[0];
  }

  private writeFile(name: string, pieces: Pieces, grows: boolean = false): string {
    this.settings.print(`Writing solution file ${name}.`);
    if (grows) this.grow(name, pieces);
    else writeAtomically(join(this.directory, name), pieces);
    return name;
  }

  /** Whether a file that grows has a beginning already, from this run or from the one that it restarts. */
  private continues(name: string): boolean {
    return (
      name in this.lengths ||
      (this.setup.solver.restart_iter > 0 &&
        Boolean(statSync(join(this.directory, name), { throwIfNoEntry: false })))
    );
  }

  private grow(name: string, pieces: Pieces): void {
    const path = join(this.directory, name);
    const continues = this.continues(name);
    if (!continues) writeAtomically(path, pieces);
    this.lengths = { ...this.lengths, [name]: append(path, continues ? pieces : []) };
  }
}
