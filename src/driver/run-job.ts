/** A job that is loaded on its back ends, with all that it writes and prints. */
import type { Report, Result, Solution } from '../api.js';
import { sum } from '../arrays.js';
import { valuesIn } from '../case/grid-array.js';
import { print, relayWarnings, warn } from '../cli/terminal/print.js';
import { interruptibly } from '../cli/terminal/signals.js';
import { ShocklineError } from '../errors.js';
import { suffixOf } from '../formats/hypar/group-files.js';
import { closingLines, errorLines, type Summary, summaryFiles } from '../formats/hypar/summaries.js';
import { greatest } from '../parallel/communicator.js';
import { gatherAtRoot, type Part } from '../parallel/gather.js';
import { relativeNorms } from '../solver/diagnostics/norms.js';
import { Keeper } from './callbacks/checkpoints.js';
import { type Display, displayFor, mergedReports } from './callbacks/progress.js';
import { drive, isShown, resultOf } from './drive.js';
import type { Job, Member, Running } from './job.js';
import { type ResultWriter, type WriterSettings, writerOf } from './result-writer.js';
import type { Solver } from './solver.js';

export interface SessionFlags {
  readonly out?: string;
  readonly quiet?: boolean;
  readonly resume?: boolean;
  readonly checkpointEvery: number;
  readonly plot?: boolean;
}

export class Session {
  private readonly members: readonly Running[];
  /** Writes the full grid of sparse grids, on the first rank. */
  private readonly combined?: ResultWriter;
  private combinedErrors: Summary['errors'];
  private display?: Display;
  private readonly lines: string[] = [];
  /** The members of all ranks that have failed. */
  private readonly failed = new Set<number>();

  constructor(
    private readonly job: Job,
    solvers: ReadonlyMap<Member, Solver>,
    private readonly directory: string,
    private readonly flags: SessionFlags,
  ) {
    const { count, sparse, comm } = job;
    this.members = job.members.map((member) => ({
      ...member,
      solver: solvers.get(member) as Solver,
      writer: this.writerOf(member, { kind: sparse ? '_sg' : '', suffix: suffixOf({ ...member, count }) }),
    }));
    this.combined =
      sparse && comm.rank === 0 ? this.writerOf(sparse.full, { kind: '_fg', suffix: '' }) : undefined;
  }

  /** Gives HyPar's closing lines, and how many members failed. */
  async run(): Promise<{ closing: string[]; failures: number }> {
    const { job, members, flags } = this;
    const [{ solver: leader, setup }] = members;
    const began = performance.now();
    await this.addTrainers();
    const keeper = new Keeper(this.directory, job, members, this.combined);
    const resumed = await keeper.begin(Boolean(flags.resume));
    const { step, time } = leader.position;
    const span =
      'dt' in setup.timing
        ? `${step} to ${setup.solver.n_iter} iterations`
        : `t = ${time} to ${setup.timing.end}`;
    if (!flags.quiet) print(`Solving in time (from ${span})`);
    for (const { solver, writer } of members) {
      if (!resumed && setup.probes.length > 0)
        writer.addProbes({ ...solver.position, probes: solver.start.probes });
    }

    const display = await displayFor(leader, Boolean(flags.quiet), job.count > 1);
    this.display = display;
    const saving = {
      comm: job.comm,
      seconds: flags.checkpointEvery,
      save: () => keeper.save(),
      reached: () => `step ${leader.position.step}`,
    };
    try {
      await this.sample();
      await interruptibly(saving, (pause) =>
        drive([...new Set(members.map(({ solver }) => solver.batch))], {
          ...{ comm: job.comm, resumed, pauseEvery: members[0].dmd?.sampling_frequency },
          isDue: (due) => isShown(leader, due) || this.isProbed(due),
          onReports: (reports) => this.take(reports),
          onOutput: async () => void (await this.output()),
          onPause: async () => {
            display.advance();
            await this.sample();
            await pause();
          },
        }),
      );
      this.take(new Map());
      const results = await this.output();
      await keeper.finish();
      for (const [member, result] of results)
        results.set(member, { ...result, romDifference: await member.trainer?.finish(result) });
      this.showLines();
      return {
        closing: this.summarise(results, (performance.now() - began) / 1000),
        failures: this.failed.size,
      };
    } finally {
      display.close();
    }
  }

  private writerOf(
    member: Omit<Member, 'number'>,
    naming: Pick<WriterSettings, 'kind' | 'suffix'>,
  ): ResultWriter {
    return writerOf(this.directory, member, naming, this.flags, (line) => this.lines.push(line));
  }

  /** Its code is loaded only for a case that has librom.inp. */
  private async addTrainers(): Promise<void> {
    const { count } = this.job;
    for (const member of this.members) {
      if (!member.dmd) continue;
      const [{ DmdTrainer }, { filesOf, unsplit }] = await Promise.all([
        import('./dmd/trainer.js'),
        import('./dmd/common.js'),
      ]);
      const writer = this.writerOf(unsplit(member), { kind: '_rom', suffix: suffixOf({ ...member, count }) });
      member.trainer = new DmdTrainer(
        member.solver,
        member.dmd,
        filesOf(this.directory, member.dmd, member.number, count),
        writer,
      );
    }
  }

  private async sample(): Promise<void> {
    for (const { trainer } of this.members) await trainer?.sampleIfDue();
  }

  private isProbed(step: number): boolean {
    const [{ setup }] = this.members;
    return setup.probes.length > 0 && step % setup.solver.probe_iter === 0;
  }

  /** Takes in a round of steps. A failure ends the job, unless it is that of a member of an ensemble. */
  private take(reports: ReadonlyMap<Solver, readonly Report[]>): void {
    const { comm, count, sparse } = this.job;
    const own = this.members.flatMap(({ number, solver, writer, setup }) => {
      const taken = reports.get(solver) ?? [];
      for (const report of taken) if (this.isProbed(report.step)) writer.addProbes(report);
      writer.flushProbes();
      const { latest } = writer;
      const failure =
        solver.failure &&
        solver.failure.message +
          (latest ? ` The last good output is ${latest.file}, from step ${latest.step}.` : '');
      const shown = taken
        .filter(({ step }) => isShown(solver, step))
        .map((report) => ({ ...report, points: setup.grid.points }));
      return writer.isActive ? { number, failure, shown } : [];
    });
    const all = comm.allgather(own).flat();
    const shown = all.flatMap((member) => member.shown);
    for (const report of count > 1 ? mergedReports(shown) : shown) this.display?.report(report);
    relayWarnings(comm);
    for (const { number, failure } of all) {
      if (failure === undefined || this.failed.has(number)) continue;
      if (count === 1) throw new ShocklineError(failure);
      if (sparse) throw new ShocklineError(`component ${number}: ${failure}`);
      warn(`member ${number}: ${failure}`);
      this.failed.add(number);
    }
  }

  /** Writes the solutions of the members that are running, and gives their results. */
  private async output(): Promise<Map<Running, Result & Summary>> {
    const { comm, sparse } = this.job;
    const results = new Map<Running, Result & Summary>();
    const parts: Record<string, Part> = {};
    for (const member of this.members.filter(({ solver }) => !solver.failure)) {
      const { solver, writer, setup, number } = member;
      // The initial state has served, so its memory takes each solution in turn.
      const solution = await solver.state(setup.initial);
      if (!sparse || sparse.write_sg_solutions) await writer.write(solution);
      member.trainer?.noteOutput(solution);
      parts[number] = { size: setup.grid.size, box: setup.split.own, values: solution.values };
      if (solver.finished) results.set(member, resultOf(solver, solution));
    }
    if (sparse)
      await gatherAtRoot(comm, parts, (found) =>
        this.combine((number) => valuesIn(found[number], sparse.grids.components[number].size)),
      );
    this.showLines();
    return results;
  }

  private showLines(): void {
    for (const line of this.job.comm.allgather(this.lines.splice(0)).flat()) this.display?.detail(line);
  }

  private async combine(valuesOf: (number: number) => Float64Array): Promise<void> {
    const { grids, full } = this.job.sparse as NonNullable<Job['sparse']>;
    const { grid, nvars, exact, physics } = full.setup;
    const values = grids.combined(valuesOf);
    const { step, time } = this.members[0].solver.position;
    const solution: Solution = {
      grid: grid.coordinates,
      nvars,
      values,
      step,
      time,
      variables: physics.variables,
      fields: {},
    };
    await this.combined?.write(solution);
    this.combinedErrors = exact && relativeNorms((i) => values[i] - exact[i], exact, grid.points);
  }

  /** Writes the small files of the end of a run, and gives its closing lines. */
  private summarise(results: ReadonlyMap<Running, Summary>, seconds: number): string[] {
    const { comm, sparse } = this.job;
    const runtimes = { solver: seconds, total: performance.now() / 1000 };
    const own = [...results].flatMap(([{ number, setup, writer }, result]) => {
      if (!writer.isActive || (sparse && !sparse.write_sg_errors)) return [];
      for (const [root, text] of Object.entries(summaryFiles(setup, result, runtimes)))
        writer.writeSummary(root, text);
      return { number, lines: errorLines(`${sparse ? 'sparse grids ' : ''}domain ${number}`, result) };
    });
    const lines = comm
      .allgather(own)
      .flat()
      .sort((a, b) => a.number - b.number)
      .flatMap((member) => member.lines);
    const [first] = results.values();
    if (sparse && this.combined) {
      const summary = {
        ...first,
        errors: this.combinedErrors,
        timeErrors: undefined,
        conservationErrors: undefined,
      };
      this.combined.writeSummary('errors', summaryFiles(sparse.full.setup, summary, runtimes).errors);
      lines.push(...errorLines('full grid solution', summary));
    }
    const stepping = greatest(comm, sum(this.members.map(({ solver }) => solver.seconds)));
    return closingLines(greatest(comm, first?.time ?? 0), stepping, lines, runtimes);
  }
}
