/** Writes the solutions, tables and summaries of one case or member, and has them recorded. */
import { readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { BackendInfo, Solution } from '../api.js';
import { isSame, mapValues, times } from '../arrays.js';
import { ShocklineError } from '../errors.js';
import { lazyFields } from '../formats/described.js';
import { blockBytes } from '../formats/hypar/rank-blocks.js';
import { divergenceLine } from '../formats/hypar/summaries.js';
import { surfaceFile } from '../formats/hypar/surface-output.js';
import type { LazySolution } from '../formats/named-arrays.js';
import { type GridData, type LazyData, sizeOf, valuesIn, wholeData } from '../mesh/grid-array.js';
import { prepareFolder, writeAtomically } from '../node/files.js';
import { gatherAtRoot, type RankArray } from '../parallel/gather.js';
import type { Setup } from '../setup/setup.js';
import { normsOf } from '../solver/diagnostics/norms.js';
import { caseRecord, ownVersion } from './case-record.js';
import { GrowingFiles } from './growing-files.js';
import { constantIn, labelOf, type SolutionKind } from './names.js';
import {
  arraysApart,
  endingOf,
  type OutputFile,
  OutputFiles,
  type WrittenCase,
  withArrays,
} from './output-files.js';
import {
  type CaseRecord,
  isResultName,
  type Output,
  type RunRecord,
  readableRecordIn,
  recordFile,
} from './record.js';
import { Recorder } from './recorder.js';
import { restartAfter } from './restart.js';
import { outputsAmong } from './unrecorded.js';

/** What the writers of a job share. */
export interface Destination {
  readonly directory: string;
  /** Whether each solution is drawn. */
  readonly plots: boolean;
  /** Lines that wait to be printed. */
  readonly lines: string[];
  /** Where a member runs now. */
  backendOf?(setup: Setup): BackendInfo;
}

/** What a checkpoint keeps of a writer. */
export interface WriterProgress {
  /** The number of the next output. */
  readonly number: number;
  readonly outputs: readonly Output[];
  /** The length of each file that grows. */
  readonly lengths: Readonly<Record<string, number>>;
}

const namesOf = (files: readonly OutputFile[]): string[] => files.map(({ name }) => name);

const pictureOf = (file: string): string => `${file.replace(/\..*/, '')}.png`;

/** All ranks that share a grid make each call, and the first of them writes. */
export class ResultWriter {
  readonly isActive: boolean;
  readonly recorder: Recorder;
  private number = 0;
  private readonly growing: GrowingFiles;
  private readonly setup: Setup;
  private readonly ofCase: CaseRecord;

  constructor(
    private readonly destination: Destination,
    private readonly loaded: WrittenCase,
    private readonly kind: SolutionKind,
    private readonly suffix: string,
  ) {
    const [{ directory }, { setup }] = [destination, loaded];
    this.setup = setup;
    this.isActive = setup.split.comm.rank === 0;
    this.ofCase = { shockline: ownVersion(), backend: undefined, ...caseRecord(loaded) };
    this.growing = new GrowingFiles(directory, setup.timing.firstStep);
    this.recorder = new Recorder(directory, { kind, suffix }, () => this.record);
    if (this.isActive && setup.timing.firstStep > 0) this.continueAfter(this.readRecord(), []);
  }

  /** The solution last written. */
  get latest(): Output | undefined {
    return this.recorder.outputs.at(-1);
  }

  get files(): string[] {
    return this.recorder.outputs.map(({ file }) => file);
  }

  get progress(): WriterProgress {
    return { number: this.number, outputs: this.recorder.outputs, lengths: this.growing.lengths };
  }

  /** The record that the folder has now. */
  readRecord(): RunRecord | undefined {
    return readableRecordIn(this.destination.directory, recordFile(this.suffix, this.kind));
  }

  /** Goes back to the step of a checkpoint, where the settings may change. What was appended since will be written again. */
  resume(
    { number, outputs, lengths }: WriterProgress,
    step: number = Infinity,
    hasChanged: boolean = false,
  ): void {
    if (!this.isActive) return;
    const earlier = this.readRecord();
    if (earlier?.grid && !isSame(earlier.blocks, this.ofCase.blocks))
      throw new ShocklineError(
        "the solutions' binary blocks would lie in their files otherwise than before the checkpoint. Undo the change, or start afresh.",
      );
    this.growing.cutBack(lengths, step);
    this.continueAfter(earlier, [...outputs]);
    this.number = number;
    if (!earlier) return;
    this.recorder.addDigests(Object.keys(lengths));
    this.recorder.continuePeriods(earlier, step, hasChanged);
  }

  async write(solution: Solution): Promise<void> {
    const [{ grid, split, spec }, { plots, lines }] = [this.setup, this.destination];
    const divergence = solution.fields.divergence?.values;
    const norms = divergence && normsOf(divergence.length, grid.points, (i) => divergence[i], split.comm);
    if (norms && this.isActive) lines.push(divergenceLine(solution.time, norms));
    const writesFiles = spec.output.format !== 'none';
    if (!writesFiles && !plots) return;
    const { correction, ...fields } = solution.fields;
    const arrays = { ...fields, ...(correction && this.errorEstimate(solution, correction)), op: solution };
    const partOf = (data: GridData): RankArray => ({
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
      const [{ step, time, variables }, { medium, derived }] = [solution, this.ofCase];
      const whole = withArrays({ ...op, step, time, variables, medium, derived }, others, this.setup);
      if (writesFiles && this.latest?.step !== step) await this.writeOutput(solution, whole, others);
      if (plots) await this.plot(solution, whole);
    });
  }

  /** Writes the small files of the end of a run, given by their names without `.dat`. */
  writeSummaries(texts: Readonly<Record<string, string>>): void {
    const nameOf = (root: string): string => `${root}${this.kind === '_fg' ? this.kind : this.suffix}.dat`;
    const names = Object.keys(texts).map(nameOf);
    this.recorder.add('files', ...names);
    for (const [root, text] of Object.entries(texts)) writeAtomically(this.pathOf(nameOf(root)), [text]);
    this.recorder.addDigests(names);
  }

  /** Returns the function that adds rows to a table. A restart refuses a table with other headings now. */
  openTable(root: string, headings: readonly string[]): (rows: readonly string[]) => void {
    if (!this.isActive) return () => {};
    const name = `${root}${this.suffix}.csv`;
    const append = this.growing.openTable(name, `${headings.join()}\n`);
    return (rows) => {
      this.recorder.add('tables', name);
      append(rows.join(''));
    };
  }

  /** Records the file of a DMD, if it lies within the folder of results. */
  addModelFile(path: string): void {
    const name = relative(this.destination.directory, path).replaceAll(sep, '/');
    if (isResultName(name)) this.recorder.add('dmd', name);
  }

  /** The precision is the one that the run has reached. On the CPU, the threads and the engine change no bit. */
  private get record(): CaseRecord {
    const info = this.destination.backendOf?.(this.setup);
    const device = info?.kind === 'gpu' ? info.device : undefined;
    return { ...this.ofCase, backend: info && { kind: info.kind, precision: info.precision, device } };
  }

  private pathOf(name: string): string {
    return join(this.destination.directory, name);
  }

  /** Takes over the earlier results in the folder, up to the start of a restart, and then the run's own outputs. */
  private continueAfter(recorded: RunRecord | undefined, own: Output[]): void {
    const [{ kind, suffix, setup }, { directory }] = [this, this.destination];
    if (setup.timing.firstStep === 0)
      return void this.recorder.continue(recorded ?? { outputs: [] }, [], own);
    const series = { kind, suffix, ending: endingOf(this.loaded) };
    const earlier = recorded ?? { outputs: outputsAmong(readdirSync(directory), series) };
    const { number, before } = restartAfter(earlier.outputs, setup, directory, suffix);
    this.recorder.continue(earlier, before, own);
    this.number = number;
  }

  private async writeOutput(
    { step, time, surface }: Solution,
    whole: LazySolution,
    others: Record<string, LazyData>,
  ): Promise<void> {
    const { kind, suffix, recorder } = this;
    const label = this.setup.spec.output.overwrites ? '' : labelOf(this.number++);
    const files = new OutputFiles(this.loaded, this.record, { kind, suffix, label });
    const companions: string[] = [];
    const fresh: OutputFile[] = [];
    for (const [name, data] of arraysApart(whole, others, this.loaded)) {
      const shared = recorder.latestOfPeriod?.companions?.filter((file) => constantIn(file) === name) ?? [];
      const own = shared.length > 0 ? [] : files.ofArray(name, data);
      companions.push(...shared, ...namesOf(own));
      fresh.push(...own);
    }
    // In an ensemble, HyPar keeps only the latest surface data.
    const name = `surface${suffix ? `${suffix}_` : label}.dat`;
    const onBody = surface ? [{ name, content: surfaceFile(surface) }] : [];
    const ofSolution = files.ofSolution(whole);
    const [file, ...parts] = namesOf(ofSolution);
    companions.push(...namesOf(onBody), ...parts, ...(this.destination.plots ? [pictureOf(file)] : []));
    const output = {
      file,
      step,
      time,
      companions: companions.length > 0 ? companions : undefined,
      times: ofSolution[0].grows ? [...this.timesIn(file), time] : undefined,
    };
    await recorder.addOutput(output, () => this.put([...fresh, ...onBody, ...ofSolution]));
  }

  private async put(files: readonly OutputFile[]): Promise<void> {
    for (const { name, content, grows } of files) {
      this.destination.lines.push(`Writing solution file ${name}.`);
      if (name.includes('/')) prepareFolder(this.pathOf(dirname(name)));
      if (typeof content === 'function') await content(this.pathOf(name));
      else if (grows) this.growing.append(name, content);
      else writeAtomically(this.pathOf(name), content);
    }
  }

  /** The times of the solutions that a file holds before it grows. They may be from the run that this one restarts. */
  private timesIn(file: string): (number | null)[] {
    const [{ blocks }, { grid, nvars }] = [this.ofCase, this.setup];
    if (!blocks) return [];
    const [bytes] = blockBytes({ size: grid.size, nvars }, blocks.iproc, blocks.files);
    const known = [...this.recorder.before, this.latest].findLast((output) => output?.file === file)?.times;
    return times(this.growing.lengthOf(file) / bytes, (i) => known?.[i] ?? null);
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
    if (!this.latest) this.recorder.add('files', name);
    await (await import('../node/pictures.js')).plotSolution(this.pathOf(name), described, time);
  }

  /** HyPar leaves `ts0` as it was at the output before the last. Where there is only one name, the last gets its own. */
  private errorEstimate({ step, values }: Solution, correction: GridData): Record<string, GridData> {
    const { spec, tableau, timing, quirks } = this.setup;
    const isLast = 'dt' in timing && step === timing.lastStep;
    const name = quirks.staleErrorEstimate && spec.output.overwrites && isLast ? 'ts0_final' : 'ts0';
    if (!spec.output.writesCompanion) return { [name]: correction };
    const reach = tableau.correction?.reach ?? 1;
    return {
      [name]: { ...correction, values: values.map((value, i) => value + reach * correction.values[i]) },
    };
  }
}
