/** Keeps the record of a run. It names each file before the run writes it, so that even a killed run leaves none unlisted. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { timeSeries } from '../formats/vtk.js';
import { sampledDigest } from '../node/archive.js';
import { append, remove, writeAtomically } from '../node/files.js';
import type { ResultName } from './names.js';
import {
  type Addition,
  type CaseRecord,
  filesOfOutput,
  filesOfRun,
  journalOf,
  type Output,
  type Period,
  type RunRecord,
  recordAtStep,
  recordFile,
  recordText,
} from './record.js';

/** To save the record after each of many quick outputs would take longer than all else, so they wait this long in its journal. */
const WAIT_MS = 1000;

const HYPARS_FORMATS = /\.(bin|dat|bin\.\d{4})$/;

type Digests = Record<string, string | undefined>;

const LISTS = ['tables', 'dmd', 'files'] as const;

export class Recorder {
  /** The outputs of this run, which follow the outputs of the run that it restarts. */
  outputs: Output[] = [];
  before: readonly Output[] = [];
  /** The files of the earlier outputs that this run writes again, or never reaches. */
  superseded: readonly string[] = [];
  private periods: readonly Period[] = [];
  private readonly lists = { tables: new Set<string>(), dmd: new Set<string>(), files: new Set<string>() };
  private digests: Digests = {};
  private readonly isBesideHyPar: boolean;
  /** The output whose files are being written. */
  private begun?: Output;
  /** When the next output is worth a save. A run that has not begun to write leaves the earlier record alone. */
  private due?: number;

  constructor(
    private readonly directory: string,
    private readonly series: Pick<ResultName, 'kind' | 'suffix'>,
    private readonly describe: () => CaseRecord,
  ) {
    this.isBesideHyPar = existsSync(join(directory, 'solver.inp'));
  }

  /** The last output, unless the settings have changed since. */
  get latestOfPeriod(): Output | undefined {
    const latest = this.outputs.at(-1);
    return (latest?.step ?? -1) > (this.periods.at(-1)?.until ?? -1) ? latest : undefined;
  }

  /** Goes on from an earlier record, of whose outputs only some are kept. */
  continue(
    earlier: Pick<RunRecord, 'outputs' | 'digests' | (typeof LISTS)[number]>,
    before: Output[],
    own: Output[],
  ): void {
    // The record may know more of an output than a checkpoint does, since its upgrade can look into the folder.
    const recorded = new Map(earlier.outputs.map((output) => [`${output.file} ${output.step}`, output]));
    this.outputs = own.map((output) => recorded.get(`${output.file} ${output.step}`) ?? output);
    this.before = before;
    for (const list of LISTS) this.lists[list] = new Set(earlier[list]);
    const kept = new Set([...before, ...this.outputs].flatMap(filesOfOutput));
    this.superseded = earlier.outputs.flatMap(filesOfOutput).filter((file) => !kept.has(file));
    this.digests = { ...earlier.digests };
    for (const file of this.superseded) delete this.digests[file];
  }

  /** Takes over the periods up to a step. If the settings change there, one more period ends. */
  continuePeriods(earlier: CaseRecord, step: number, hasChanged: boolean): void {
    const { parameters, physics, medium } = recordAtStep(earlier, step);
    const ended = (earlier.periods ?? []).filter(({ until }) => until < step);
    this.periods = hasChanged ? [...ended, { until: step, parameters, physics, medium }] : ended;
    this.due = 0;
  }

  add(list: (typeof LISTS)[number], ...files: string[]): void {
    const { size } = this.lists[list];
    for (const file of files) this.lists[list].add(file);
    if (this.lists[list].size > size || !this.due) this.save();
  }

  /** Has an output written. One in the file of the last takes its place, but only once that file is replaced. */
  async addOutput(output: Output, write: () => Promise<void>): Promise<void> {
    const replaces = [...this.before.slice(-1), ...this.outputs.slice(-1)].at(-1)?.file === output.file;
    if (!this.due) this.save();
    if (!replaces) this.note({ outputs: [output] });
    this.begun = replaces ? undefined : output;
    await write();
    this.begun = undefined;
    for (const file of replaces ? this.outputs.splice(-1).flatMap(filesOfOutput) : [])
      if (!filesOfOutput(output).includes(file)) this.lists.files.add(file);
    this.outputs.push(output);
    this.addDigests(filesOfOutput(output));
    if (replaces || this.outputs.length === 1 || performance.now() >= (this.due ?? 0)) this.save();
  }

  /** Takes note of what some files now hold, if HyPar might write over them. */
  addDigests(files: readonly string[]): void {
    if (this.isBesideHyPar) this.note({ digests: this.digestsOf(files, {}) });
  }

  /** Saves what the record lacks, once the run has written anything. */
  catchUp(): void {
    if (this.due !== undefined) this.save();
  }

  save(): void {
    const { directory, periods } = this;
    const { kind, suffix } = this.series;
    const own = new Set(this.outputs.map(({ file }) => file));
    const outputs = [...this.before.filter(({ file }) => !own.has(file)), ...this.outputs];
    if (outputs.at(-1)?.file.endsWith('.vtr')) {
      const name = `op${kind}${suffix}.pvd`;
      const series = outputs.flatMap(({ file, time }) =>
        file.endsWith('.vtr') && time !== undefined ? { file, time } : [],
      );
      writeAtomically(join(directory, name), timeSeries(series));
      this.lists.files.add(name);
    }
    for (const file of this.begun ? filesOfOutput(this.begun) : []) this.lists.files.add(file);
    const [tables, dmd, files] = LISTS.map((list) => [...this.lists[list]].sort());
    const record = {
      ...this.describe(),
      periods: periods.length > 0 ? periods : undefined,
      tables,
      dmd: dmd.length > 0 ? dmd : undefined,
      files,
      outputs,
    };
    // Outputs that were taken over from HyPar or from a release have no digests yet.
    const digests = this.isBesideHyPar ? this.digestsOf(filesOfRun(record), this.digests) : undefined;
    writeAtomically(this.path, recordText({ ...record, digests }));
    remove(journalOf(this.path));
    this.due = performance.now() + WAIT_MS;
  }

  private get path(): string {
    return join(this.directory, recordFile(this.series.suffix, this.series.kind));
  }

  private digestsOf(files: readonly string[], known: Digests): Digests {
    const digests: Digests = {};
    for (const file of files.filter((name) => HYPARS_FORMATS.test(name)))
      digests[file] = this.digests[file] = known[file] ?? sampledDigest(join(this.directory, file));
    return digests;
  }

  /** The line break comes first, in case a killed run has left half a line. */
  private note(addition: Addition): void {
    append(journalOf(this.path), [`\n${JSON.stringify(addition)}`]);
  }
}
