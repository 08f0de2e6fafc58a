/** Runs a job: loads it, gives the driver the callbacks that write and print its results, and disposes of it. */
import type { BackendInfo, JobOptions, JobResult } from '../api.js';
import { product, sum } from '../arrays.js';
import { suitedTo } from '../backends/choose.js';
import { locating } from '../errors.js';
import { backendLine } from '../formats/hypar/summaries.js';
import type { Case } from '../importers/case/case.js';
import { suffixOf } from '../importers/hypar/group-files.js';
import { resultsFolder } from '../node/load-case.js';
import { joinRanks } from '../node/mpi/ranks.js';
import { NODE } from '../node/platform.js';
import { ALONE, greatest, together } from '../parallel/communicator.js';
import { Batch, solversOf } from './batch.js';
import { groupsOf } from './batching.js';
import { Checkpointer } from './callbacks/checkpoints.js';
import { SparseGridCombination } from './callbacks/combination.js';
import type { DmdTrainer } from './callbacks/dmd.js';
import { Failures } from './callbacks/failures.js';
import { outputs, type Writers } from './callbacks/outputs.js';
import { progress } from './callbacks/progress.js';
import { recorders } from './callbacks/recorders.js';
import { summaries } from './callbacks/summaries.js';
import { drive } from './drive.js';
import { type Job, loadJob } from './job.js';
import { checkOutputs } from './results/checks.js';
import { Destination } from './results/destination.js';
import { replacingResults } from './results/replacing.js';
import { ResultWriter } from './results/writer.js';
import { outcomeOf } from './solver.js';
import { Warnings } from './warnings.js';

type Say = NonNullable<JobOptions['onLine']>;

/** Says where the job runs. */
function announce({ comm, count, members }: Job, backend: BackendInfo, say: Say): void {
  say(backendLine(backend), 'backend');
  const sharing = count > 1 ? `for ${count} members` : `split ${members[0].setup.split.iproc.join(' x ')}`;
  if (comm.size > 1) say(`Ranks: ${comm.size}, ${sharing}`, 'backend');
}

/** What the parts of a running job share. */
interface Context {
  readonly job: Job;
  readonly options: JobOptions;
  /** That of the case, if it is a folder. */
  readonly folder: string;
  readonly destination: Destination;
  readonly warnings: Warnings;
  readonly say: Say;
  /** When the job was asked for. */
  readonly began: number;
}

async function solve(context: Context, batches: readonly Batch[], reusesMemory: boolean): Promise<JobResult> {
  const { job, options, folder, destination, warnings, say, began } = context;
  const { comm, count, sparse, members } = job;
  const solvers = solversOf(batches);
  const [writers, trainers] = [new Map<number, ResultWriter>(), new Map<number, DmdTrainer>()];
  // The writers read what an earlier run has recorded, before any rank moves it.
  const combination = await together(comm, async () => {
    for (const [i, member] of members.entries()) {
      const { number, dmd } = member;
      writers.set(
        number,
        new ResultWriter(destination, member, sparse ? '_sg' : '', suffixOf({ number, count })),
      );
      if (dmd?.task === 'guess')
        solvers[i].guess = (await import('./dmd/forecast.js')).guessesOf(member, count, [
          destination.directory,
          folder,
        ]);
      else if (dmd)
        trainers.set(
          number,
          (await import('./callbacks/dmd.js')).trainerOf(solvers[i], member, count, destination),
        );
    }
    return (
      sparse && new SparseGridCombination(comm, sparse, new ResultWriter(destination, sparse.full, '_fg', ''))
    );
  });
  const writerOf: Writers = (number) => writers.get(number) as ResultWriter;
  const failures = new Failures(job, writerOf, warnings.warn);
  const companions = { writerOf, trainers, combined: comm.rank === 0 ? combination?.writer : undefined };
  const checkpointer = new Checkpointer(destination, job, solvers, companions, options);
  const resumed = Boolean(options.resume) && (await checkpointer.restore(warnings.warn));
  // Those that write come before the one that prints their lines, and a checkpoint is taken when all have had their turn.
  const callbacks = [
    recorders(members[0].setup, writerOf),
    !sparse || sparse.writesSolutions ? outputs(writerOf) : [],
    combination ?? [],
    [...trainers.values()],
    progress(job, destination.lines, warnings, (line) => say(line, 'progress')),
    failures,
    options.callbacks ?? [],
    summaries(job, writerOf, combination, began, (line) => say(line, 'summary')),
    checkpointer,
  ].flat();
  await drive(batches, callbacks, { comm, resumed, reusesMemory });
  return {
    directory: destination.directory,
    count,
    failed: [...failures.numbers].sort((a, b) => a - b),
    outcomes: solvers.map((solver) => ({
      ...outcomeOf(solver),
      number: solver.number,
      files: writerOf(solver.number).files,
    })),
    combined: combination?.solution,
  };
}

export async function runJob(source: string | Case, options: JobOptions): Promise<JobResult> {
  const began = performance.now();
  const ranks = options.mpi ? await joinRanks() : undefined;
  const { comm = ALONE, platform = NODE } = ranks ?? {};
  const warnings = new Warnings(options, comm);
  const say: Say = (line, kind) => comm.rank === 0 && options.onLine && options.onLine(line, kind);
  const job = await loadJob(source, options, { comm, platform }, warnings.warn);
  const { members } = job;
  const { out, plot, callbacks = [] } = options;
  const destination = new Destination(
    out ?? resultsFolder(source as string),
    out !== undefined,
    Boolean(plot),
  );
  const context = { job, options, folder: source as string, destination, warnings, say, began };
  const replacing = { job, destination, resumes: Boolean(options.resume), warn: warnings.warn };
  checkOutputs(job, destination, warnings.warn);
  if (members[0].dmd?.task === 'predict') {
    const prediction = { folder: context.folder, destination, callbacks, began, warnings };
    return replacingResults(replacing, async () =>
      (await import('./dmd/predict.js')).predictJob(job, prediction, say),
    );
  }

  const batches: Batch[] = [];
  try {
    const points = greatest(comm, sum(members.map(({ setup }) => product(setup.split.own.size))));
    const launching = suitedTo(
      points,
      { ...options, onWarning: warnings.warn },
      members[0].setup.spec,
      platform,
    );
    for (const group of groupsOf(members))
      for (const entries of group.batches)
        batches.push(
          await locating(entries[0].locate, () => Batch.launch(entries, launching, platform, group.samples)),
        );
    for (const [i, { failure }] of solversOf(batches).entries())
      if (failure) await locating(members[i].locate, () => Promise.reject(failure));
    const solvers = solversOf(batches);
    destination.backendOf = (setup) =>
      (solvers.find((solver) => solver.setup === setup) ?? solvers[0]).engine.info;
    announce(job, batches[0].backend, say);
    warnings.relay();
    const reusesMemory = typeof source === 'string' && !callbacks.some(({ onOutput }) => onOutput);
    return await replacingResults(replacing, () => solve(context, batches, reusesMemory));
  } finally {
    for (const batch of batches) batch.dispose();
  }
}
