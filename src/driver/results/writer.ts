/** Writes a run's solutions, and the arrays that go with them, under HyPar's names. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Solution } from '../../api.js';
import { mapValues, times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { Pieces } from '../../formats/array-output.js';
import { centPackFiles } from '../../formats/centpack.js';
import { lazyFields } from '../../formats/described.js';
import { blockBytes, numbered, rankBlocks } from '../../formats/hypar/rank-blocks.js';
import { divergenceLine } from '../../formats/hypar/summaries.js';
import { surfaceFile } from '../../formats/hypar/surface-output.js';
import { type LazySolution, loneArray } from '../../formats/named-arrays.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/output-formats.js';
import { arrayName, CONSTANT_ARRAYS, fileRoot, labelOf } from '../../formats/result-names.js';
import {
  filesOfOutput,
  isResultName,
  type Output,
  type Period,
  type RunRecord,
  recordAtStep,
  recordFile,
  recordText,
} from '../../formats/run-record.js';
import { timeSeries } from '../../formats/vtk.js';
import type { LazyCase } from '../../importers/case/case.js';
import type { GridData } from '../../mesh/grid-array.js';
import { type LazyData, sizeOf, valuesIn, wholeData } from '../../mesh/grid-array.js';
import { prepareFolder } from '../../node/files.js';
import type { LoadedCase } from '../../node/load-case.js';
import { type CaseRecord, caseRecord, ownVersion } from '../../node/results/case-record.js';
import type { Progress } from '../../node/results/checkpoint-file.js';
import { ConstantArrays } from '../../node/results/constant-arrays.js';
import { recordAt } from '../../node/results/previous-run.js';
import { writeSolution } from '../../node/results/solution-output.js';
import { TABLE_FILES } from '../../node/results/tables.js';
import { gatherAtRoot, type Part } from '../../parallel/gather.js';
import type { Setup } from '../../setup/setup.js';
import { normsOf } from '../../solver/diagnostics/norms.js';
import { arraysApart, withArrays } from './arrays.js';
import type { Destination } from './destination.js';
import { ResultFiles } from './files.js';
import { firstNumber, outputsBefore } from './restart.js';

/** To write the indexes after each of very many outputs would take longer than all else. They wait for this much growth. */
const INDEX_GROWTH = 1.01;

const SUMMARIES = ['errors', 'conservation', 'function_counts', 'glm_err'];

const pictureOf = (file: string): string => `${file.replace(/\..*/, '')}.png`;

/** All ranks that share a grid make each call, and the first of them writes. */
export class ResultWriter {
  readonly isActive: boolean;
  private number: number;
  private outputs: Output[] = [];
  /** The outputs of the run that this one restarts, and those that an earlier record lists. */
  private readonly before: readonly Output[];
  private readonly earlier: readonly Output[];
  /** The tables of the run that this one restarts. */
  private readonly tablesBefore: readonly string[];
  private constants = new ConstantArrays();
  /** Whether an output has been written since the start, or since the run was resumed. */
  private hasWritten = false;
  /** The files of the output that is being written. */
  private written: string[] = [];
  private indexed = 0;
  private periods?: readonly Period[];
  private readonly disk: ResultFiles;
  private readonly directory: string;
  private readonly setup: Setup;
  private readonly ofCase: ReturnType<typeof caseRecord>;
  private readonly plots: boolean;

  constructor(
    private readonly destination: Destination,
    private readonly loaded: LoadedCase<LazyCase>,
    /** What sparse grids and DMD add to the names of solutions, and what a member adds to all names. */
    private readonly kind: '' | '_sg' | '_fg' | '_rom',
    private readonly suffix: string,
  ) {
    const { setup } = loaded;
    [this.directory, this.setup] = [destination.directory, setup];
    this.disk = new ResultFiles(destination, setup.timing.firstStep);
    this.ofCase = caseRecord(loaded);
    this.plots = destination.plots || Boolean(loaded.plots);
    this.isActive = setup.split.comm.rank === 0;
    const earlier = kind === '_rom' ? undefined : recordAt(join(this.directory, recordFile(suffix)));
    const tables = earlier?.tables?.filter(isResultName) ?? [];
    this.earlier = earlier?.outputs ?? [];
    this.tablesBefore = setup.timing.firstStep > 0 ? (earlier?.tables ?? this.tablesOnDisk()) : [];
    this.before = outputsBefore(setup, this.earlier);
    this.number = this.isActive ? firstNumber(setup, this.before, this.directory, suffix) : 0;
    this.claim(this.before);
    if (this.writesFiles) this.listEarlier(tables);
  }

  /** The solution last written. */
  get latest(): Output | undefined {
    return this.outputs.at(-1);
  }

  private get isFolder(): boolean {
    return this.setup.spec.source === 'folder';
  }

  private get writesFiles(): boolean {
    return this.setup.spec.output.format !== 'none';
  }

  get files(): string[] {
    return this.outputs.map(({ file }) => file);
  }

  get progress(): Progress {
    const { number, outputs, constants } = this;
    const { lengths } = this.disk;
    const layout = JSON.stringify(this.record.blocks ?? 'serial');
    return {
      number,
      outputs,
      lengths,
      layout,
      ...(!this.isFolder && { constants: constants.digests }),
    };
  }

  /** Goes back to the step at which a checkpoint was taken. What was appended since will be written again. */
  resume({ number, outputs, lengths, constants, layout }: Progress, step: number = Infinity): void {
    if (!this.isActive) return;
    if (layout && layout !== this.progress.layout)
      throw new ShocklineError(
        'output_mode, or the iproc that goes with it, is not that of the checkpoint. Undo the change, or start afresh.',
      );
    this.disk.cutBack(lengths, step);
    [this.number, this.outputs] = [number, [...outputs]];
    const known = outputs.flatMap(filesOfOutput).flatMap((file) => this.constantIn(file) ?? []);
    this.constants = new ConstantArrays(constants ?? Object.fromEntries(known.map((name) => [name, ''])));
    this.claim(outputs);
  }

  /** The precision is the one that the run has reached. */
  private get record(): CaseRecord {
    const info = this.destination.backendOf?.(this.setup);
    // On the CPU, the threads and the engine change no bit.
    const device = info?.kind === 'gpu' ? info.device : undefined;
    const backend = info && { kind: info.kind, precision: info.precision, device };
    return { shockline: ownVersion(), backend, ...this.ofCase };
  }

  /** Takes over the periods of the record that it resumes. Other settings from a step on end one more. */
  continuePeriods(record: RunRecord, step: number, hasChanged: boolean): void {
    const { parameters, physics, medium } = recordAtStep(record, step);
    const periods = [
      ...(record.periods ?? []).filter(({ until }) => until < step),
      ...(hasChanged ? [{ until: step, parameters, physics, medium }] : []),
    ];
    this.periods = periods.length > 0 ? periods : undefined;
  }

  async write(solution: Solution): Promise<void> {
    const { grid, split } = this.setup;
    const divergence = solution.fields.divergence?.values;
    if (divergence) {
      const line = divergenceLine(
        solution.time,
        normsOf(divergence.length, grid.points, (i) => divergence[i], split.comm),
      );
      if (this.isActive) this.destination.lines.push(line);
    }
    if (!this.writesFiles && !this.plots) return;
    const { correction, ...fields } = solution.fields;
    const arrays = { ...fields, ...(correction && this.companion(solution, correction)), op: solution };
    const partOf = (data: GridData): Part => ({
      size: grid.size.slice(0, data.grid.length),
      box: { start: split.own.start.slice(0, data.grid.length), size: sizeOf(data) },
      values: data.values,
    });
    await gatherAtRoot(split.comm, mapValues(arrays, partOf), async (found) => {
      const { op, ...others } = mapValues<GridData, LazyData>(arrays, (data, name) => ({
        grid: grid.coordinates.slice(0, data.grid.length),
        nvars: data.nvars,
        values: found[name],
      }));
      const { step, time, variables } = solution;
      const { medium, derived } = this.record;
      const whole = withArrays({ ...op, step, time, variables, medium, derived }, others, this.setup);
      if (this.writesFiles && this.latest?.step !== step) await this.writeFiles(solution, whole, others);
      if (this.plots) await this.plot(solution, whole);
    });
  }

  /** Writes the small files of the end of a run, given by their names without `.dat`. */
  writeSummaries(texts: Readonly<Record<string, string>>): void {
    const suffix = this.suffix || (this.kind === '_fg' ? this.kind : '');
    for (const [root, text] of Object.entries(texts)) this.disk.replace(`${root}${suffix}.dat`, [text]);
  }

  /** Adds lines to a table that grows, which begins with a line of headings. */
  appendRows(root: string, headings: readonly string[], rows: readonly string[]): void {
    const file = `${root}${this.suffix}.csv`;
    if (!this.isActive) return;
    const isNew = !(file in this.disk.lengths);
    this.disk.growTable(file, `${headings.join()}\n`, rows.join(''));
    if (isNew && this.latest) this.writeIndexes(this.latest);
  }

  private tablesOnDisk(): string[] {
    return TABLE_FILES.map((name) => name.replace('.', `${this.suffix}.`)).filter((name) =>
      existsSync(join(this.directory, name)),
    );
  }

  /** Names what is to be removed unless this run writes it too. A HyPar folder keeps its tables and summaries. */
  private listEarlier(tables: readonly string[]): void {
    const isAfresh = !this.isFolder && this.setup.timing.firstStep === 0;
    const summaries = this.earlier.length > 0 ? SUMMARIES.map((root) => `${root}.dat`) : [];
    for (const name of [
      ...this.earlier.flatMap(filesOfOutput),
      ...(isAfresh ? [...tables, ...summaries] : []),
    ])
      this.destination.listed.add(name);
  }

  /** The name of the constant array in a file, if it has one. */
  private constantIn(file: string): string | undefined {
    return CONSTANT_ARRAYS.find((name) => name === arrayName(file, this.suffix)?.root);
  }

  /** A resumed module may have another body, or a format that has not held the body yet. */
  private isDue(name: string, data: LazyData): boolean {
    if (!CONSTANT_ARRAYS.includes(name)) return true;
    if (this.isFolder) return !this.latest;
    return !this.hasWritten && this.constants.renews(name, data.values, sizeOf(data));
  }

  private claim(outputs: readonly Output[]): void {
    for (const name of outputs.flatMap(filesOfOutput)) this.destination.own.add(name);
  }

  private async writeFiles(
    { step, time, surface }: Solution,
    whole: LazySolution,
    others: Record<string, LazyData>,
  ): Promise<void> {
    const { kind, suffix, latest } = this;
    const { overwrites, format: chosen } = this.setup.spec.output;
    this.written = [];
    const label = overwrites ? '' : labelOf(this.number++);
    for (const [name, data] of arraysApart(whole, others, this.loaded)) {
      if (!this.isDue(name, data)) continue;
      const hasKind = /^(ts0|iblank)/.test(name) || whole.derived?.includes(name);
      await this.writeArray(`${fileRoot(name)}${hasKind ? kind : ''}${suffix}`, label, loneArray(name, data));
    }
    const dropped = this.isFolder ? [] : this.constants.dropBeside(Object.keys(others));
    this.hasWritten = true;
    // In an ensemble, HyPar keeps only the latest surface data.
    if (surface) this.writeFile(`surface${suffix ? `${suffix}_` : label}.dat`, surfaceFile(surface));
    const file =
      chosen === 'centpack'
        ? this.writeCentPack(
            { ...wholeData(whole), variables: whole.variables, medium: whole.medium },
            { time, number: Number(label), suffix: kind + suffix },
          )
        : await this.writeArray(`op${kind}${suffix}`, label, whole);
    const replaced = latest?.file === file ? this.outputs.pop() : undefined;
    const names = [
      ...(replaced?.companions ?? []).filter((name) => !dropped.includes(this.constantIn(name) ?? '')),
      ...this.written,
      ...(this.plots ? [pictureOf(file)] : []),
    ];
    const companions = [...new Set(names)].filter((name) => name !== file);
    const output = {
      file,
      step,
      time,
      ...(companions.length > 0 && { companions }),
      ...(dropped.length > 0 && { dropped }),
      ...(file in this.disk.lengths && { times: this.timesIn(file, time, replaced) }),
    };
    this.outputs.push(output);
    this.claim([output]);
    const index = (): void => this.writeIndexes(output);
    this.destination.postponed.set(this, index);
    if (this.outputs.length >= Math.floor(INDEX_GROWTH * this.indexed)) index();
  }

  /** The times of the solutions in a file that has grown. Its beginning may be from the run that this one restarts. */
  private timesIn(file: string, time: number, replaced: Output | undefined): (number | null)[] {
    const { iproc, files } = this.record.blocks as NonNullable<CaseRecord['blocks']>;
    const [bytes] = blockBytes({ size: this.setup.grid.size, nvars: this.setup.nvars }, iproc, files);
    const known = (replaced ?? this.earlier.find((output) => output.file === file))?.times;
    return [...times(this.disk.lengths[file] / bytes - 1, (i) => known?.[i] ?? null), time];
  }

  private writeIndexes({ file }: Output): void {
    const { kind, suffix, destination } = this;
    destination.postponed.delete(this);
    this.indexed = this.outputs.length;
    const own = new Set(this.files);
    const outputs = [...this.before.filter((other) => !own.has(other.file)), ...this.outputs];
    if (file.endsWith('.vtr'))
      this.disk.replace(
        `op${kind}${suffix}.pvd`,
        timeSeries(outputs.filter((one) => one.file.endsWith('.vtr'))),
      );
    if (kind === '_rom') return;
    const grown = Object.keys(this.disk.lengths).filter((name) => name.endsWith('.csv'));
    const tables = [...new Set([...this.tablesBefore, ...grown])].sort();
    const { record, periods } = this;
    const write = (): void =>
      this.disk.replace(recordFile(suffix), [recordText({ ...record, tables, periods, outputs })]);
    // Where HyPar's folders get HyPar's files, their input files tell what a record would, unless a setting overrules them.
    const isAsHyPar = this.isFolder && !destination.isChosen && /\.(bin|dat|0000)$/.test(file);
    const isOverruled = Object.keys(record.parameters ?? {}).length > 0;
    if (isAsHyPar && !isOverruled && this.earlier.length === 0) destination.unrecorded.set(this, write);
    else write();
  }

  private async plot({ step, time }: Solution, whole: LazySolution): Promise<void> {
    const name = pictureOf(this.latest?.file ?? `op${this.kind}${this.suffix}_step_${step}`);
    const [{ variables, medium, iblank, fields = {} }, size] = [whole, sizeOf(whole)];
    const described = {
      ...wholeData(whole),
      variables,
      medium,
      iblank: iblank && valuesIn(iblank, size),
      fields: lazyFields(Object.entries(fields).map(([name, array]) => [name, () => valuesIn(array, size)])),
    };
    await (await import('../../node/pictures.js')).plotSolution(join(this.directory, name), described, time);
  }

  /** HyPar leaves `ts0` as it was at the output before the last. Where there is only one name, the last gets its own. */
  private companion({ step, values }: Solution, correction: GridData): Record<string, GridData> {
    const { spec, tableau, timing, quirks } = this.setup;
    const reach = tableau.correction?.reach ?? 1;
    const name =
      quirks.staleErrorEstimate && spec.output.overwrites && 'dt' in timing && step === timing.lastStep
        ? 'ts0_final'
        : 'ts0';
    if (!spec.output.writesCompanion) return { [name]: correction };
    return {
      [name]: { ...correction, values: values.map((value, i) => value + reach * correction.values[i]) },
    };
  }

  /** Returns the name of the first file. */
  private writeCentPack(...output: Parameters<typeof centPackFiles>): string {
    const names = centPackFiles(...output).map(([name, pieces]) => {
      prepareFolder(join(this.directory, dirname(name)));
      return this.writeFile(name, pieces);
    });
    return names[0];
  }

  /** Returns the name of the array's first file. */
  private async writeArray(root: string, label: string, data: LazySolution): Promise<string> {
    const [{ format: chosen, overwrites }, { blocks }] = [this.setup.spec.output, this.record];
    const isLine = data.grid.length < this.setup.grid.ndims;
    if (!blocks || isLine) {
      const format: OutputFormat = (!isLine && OUTPUT_FORMATS[chosen]) || OUTPUT_FORMATS.text;
      const name = `${root}${isLine && this.suffix ? '_' : ''}${label && `_${label}`}${format.extension}`;
      this.announce(name);
      await writeSolution(join(this.directory, name), format, data, this.record);
      this.destination.own.add(name);
      return name;
    }
    const nameOf = (i: number): string =>
      this.loaded.blockOutput?.files ? numbered(`${root}.bin`, i) : `${root}_mpi.bin`;
    const files = rankBlocks(data, blocks.iproc, blocks.files);
    return files.map((pieces, i) => this.writeFile(nameOf(i), pieces, !overwrites))[0];
  }

  private announce(name: string): void {
    this.destination.lines.push(`Writing solution file ${name}.`);
    this.written.push(name);
  }

  private writeFile(name: string, pieces: Pieces, grows: boolean = false): string {
    this.announce(name);
    if (grows) this.disk.grow(name, pieces);
    else this.disk.replace(name, pieces);
    return name;
  }
}
