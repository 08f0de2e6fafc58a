/** Writes the folder of one run of a sweep, through the callbacks of a job. */

import { join } from 'node:path';
import type { Callback, Run } from '../../api.js';
import { Failures } from '../../driver/callbacks/failures.js';
import { fileCallbacks } from '../../driver/callbacks/files.js';
import { summaries } from '../../driver/callbacks/summaries.js';
import { Checkpointer } from '../../driver/checkpoints/checkpointer.js';
import type { Solver } from '../../driver/solver.js';
import type { Notify } from '../../errors.js';
import { ShocklineError } from '../../errors.js';
import { prepareFolder, requiredAt } from '../../node/files.js';
import { JobResults } from '../../results/job-results.js';
import type { LoadedRun } from './cases.js';
import type { SweepRun } from './plan.js';
import { type Ending, writeMark } from './records.js';
import { lastRowOf } from './table.js';
import { runLabelOf } from './values.js';

export class RunFolder {
  readonly callbacks: readonly Callback<Solver>[];
  private readonly results: JobResults;
  private readonly checkpointer: Checkpointer;

  constructor(
    private readonly run: SweepRun,
    private readonly loaded: LoadedRun,
    readonly solver: Solver,
    plots: boolean,
    private readonly warn: Notify,
  ) {
    const [{ directory }, { job }] = [run, loaded];
    prepareFolder(directory);
    writeMark(directory, loaded);
    const results = new JobResults(job, { directory, plots, warn, backendOf: () => solver.engine.info });
    this.results = results;
    // The sweep says when a checkpoint is due, so that all runs of a batch are saved at one point.
    this.checkpointer = new Checkpointer(results, job, [solver], new Map(), { checkpointEvery: Infinity });
    this.callbacks = [
      ...fileCallbacks(job, [solver], results),
      this.endingAtFailure(new Failures(job, results, warn)),
      summaries(job, results, undefined, performance.now(), () => {}),
      this.checkpointer,
      { onEnd: () => this.finish() },
    ];
  }

  get hasEnded(): boolean {
    return this.run.ending !== undefined;
  }

  async restore(): Promise<void> {
    await this.checkpointer.restore(this.warn).catch((error) => {
      if (!(error instanceof ShocklineError)) throw error;
      const cause = error.message.split(/(?<=\.) /)[0];
      throw new ShocklineError(`${cause} Remove ${this.run.directory} to repeat that run.`);
    });
  }

  save(): Promise<void> {
    return this.checkpointer.save();
  }

  /** Writes the solution as it is now, unless that has been done. */
  async output(): Promise<void> {
    await this.results.writerOf(0).write(await this.solver.state());
  }

  /** Where a job would end, only this run does. */
  private endingAtFailure(failures: Failures): Callback<Solver> {
    return {
      onPause: (run) => {
        try {
          failures.onPause(run);
        } catch (error) {
          if (!(error instanceof ShocklineError)) throw error;
          this.end({ status: 'failed', message: error.message });
          this.warn(`the run with ${runLabelOf(this.run.values)} has failed: ${error.message}`);
        }
      },
    };
  }

  private finish(): void {
    const { result, setup } = this.solver;
    const { errors, isSteady } = result ?? {};
    const history = setup.history.length > 0 && join(this.run.directory, 'history.csv');
    this.end({
      status: isSteady ? 'steady' : 'finished',
      history: history ? lastRowOf(requiredAt(history, '')) : undefined,
      errors: errors && [errors.l1, errors.l2, errors.linf].map(String),
    });
  }

  private end(found: Omit<Ending, 'steps' | 'time' | 'precision'>): void {
    const { run, solver } = this;
    this.results.catchUp();
    const ending = {
      ...found,
      steps: solver.step,
      time: `${solver.time}`,
      precision: solver.engine.info.precision,
    };
    writeMark(run.directory, this.loaded, ending);
    run.ending = ending;
  }
}

/** The callbacks of a batch, whose runs all have the same kinds. A run's own callbacks see only it, and only until it has ended. */
export function callbacksOf(folders: readonly RunFolder[]): Callback<Solver>[] {
  const bySolver = new Map(folders.map((folder) => [folder.solver, folder]));
  return folders[0].callbacks.map(({ reportEvery, onReport, onOutput }, place) => {
    const of = (member: Solver): Callback<Solver> | undefined => {
      const folder = bySolver.get(member);
      return folder?.hasEnded ? undefined : folder?.callbacks[place];
    };
    const passing = (event: 'onStart' | 'onPause' | 'onEnd') => async (run: Run<Solver>) => {
      for (const member of run.members) await of(member)?.[event]?.({ ...run, members: [member] });
    };
    return {
      reportEvery,
      onStart: passing('onStart'),
      onPause: passing('onPause'),
      onEnd: passing('onEnd'),
      onReport: onReport && ((report, member) => of(member)?.onReport?.(report, member)),
      onOutput: onOutput && ((solution, member) => of(member)?.onOutput?.(solution, member)),
    };
  });
}
