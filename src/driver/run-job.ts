/** Runs a job: loads it, gives the driver the callbacks that write and print its results, and disposes of it. */
import type { BackendInfo, JobOptions, JobResult } from '../api.js';
import { product, sum } from '../arrays.js';
import { suitedTo } from '../backends/choose.js';
import { locating } from '../errors.js';
import { backendLine } from '../formats/hypar/summaries.js';
import type { Case } from '../importers/case/case.js';
import { resultsFolder } from '../node/load-case.js';
import { joinRanks } from '../node/mpi/ranks.js';
import { NODE } from '../node/platform.js';
import { ALONE, greatest, together } from '../parallel/communicator.js';
import { checkOutputs } from '../results/checks.js';
import { type JobResults, withResults } from '../results/job-results.js';
import type { Setup } from '../setup/setup.js';
import { Batch, solversOf } from './batch.js';
import { groupsOf } from './batching.js';
import { SparseGridCombination } from './callbacks/combination.js';
import { Failures } from './callbacks/failures.js';
import { fileCallbacks } from './callbacks/files.js';
import { progress } from './callbacks/progress.js';
import { summaries } from './callbacks/summaries.js';
import { Checkpointer } from './checkpoints/checkpointer.js';
import type { DmdTrainer } from './dmd/trainer.js';
import { drive } from './drive.js';
import { type JobContext, loadJob } from './job.js';
import { outcomeOf, type Solver } from './solver.js';
import { Warnings } from './warnings.js';

/** Gives each member that asks for a DMD its trainer, or its first guesses. Only such a job loads the mathematics. */
async function trainersOf(
  { job, folders }: JobContext,
  solvers: readonly Solver[],
  results: JobResults,
): Promise<Map<number, DmdTrainer>> {
  const trainers = new Map<number, DmdTrainer>();
  for (const [i, member] of job.members.entries()) {
    if (member.dmd?.task === 'guess')
      solvers[i].guess = (await import('./dmd/forecast.js')).guessesOf(member, job.count, folders);
    if (member.dmd?.task !== 'train') continue;
    const { DmdTrainer } = await import('./dmd/trainer.js');
    trainers.set(member.number, new DmdTrainer(solvers[i], member, job.count, results));
  }
  return trainers;
}

async function solve(
  context: JobContext,
  batches: readonly Batch[],
  results: JobResults,
  reusesMemory: boolean,
): Promise<JobResult> {
  const { job, options, warnings, say, began } = context;
  const { comm, count, sparse } = job;
  const solvers = solversOf(batches);
  const trainers = await together(comm, () => trainersOf(context, solvers, results));
  const checkpointer = new Checkpointer(results, job, solvers, trainers, options);
  const resumed = Boolean(options.resume) && (await checkpointer.restore(warnings.warn));
  const combination = sparse && new SparseGridCombination(comm, sparse, results);
  const failures = new Failures(job, results, warnings.warn);
  // The writers come before the callback that prints their lines, and a checkpoint is taken when all have had their turn.
  const callbacks = [
    await together(comm, async () => fileCallbacks(job, solvers, results)),
    combination ?? [],
    [...trainers.values()],
    progress(job, results.lines, warnings, (line) => say(line, 'progress')),
    failures,
    options.callbacks ?? [],
    summaries(job, results, combination, began, (line) => say(line, 'summary')),
    checkpointer,
  ].flat();
  await results.begin(resumed);
  await drive(batches, callbacks, { comm, resumed, reusesMemory });
  return {
    directory: results.directory,
    count,
    failed: [...failures.numbers].sort((a, b) => a - b),
    outcomes: solvers.map((solver) => ({
      ...outcomeOf(solver),
      number: solver.number,
      files: results.writerOf(solver.number).files,
    })),
    combined: combination?.solution,
  };
}

export async function runJob(source: string | Case, options: JobOptions): Promise<JobResult> {
  const began = performance.now();
  const { comm = ALONE, platform = NODE } = (options.mpi ? await joinRanks() : undefined) ?? {};
  const warnings = new Warnings(options, comm);
  const { warn } = warnings;
  const say: JobContext['say'] = (line, kind) => comm.rank === 0 && options.onLine?.(line, kind);
  const job = await loadJob(source, options, { comm, platform }, warn);
  const { members, count } = job;
  const directory = options.out ?? resultsFolder(source as string);
  const context = { job, options, folders: [directory, source as string], warnings, say, began };
  const destination = { directory, plots: options.plot, warn };
  checkOutputs(members, directory, warn);
  if (members[0].dmd?.task === 'predict')
    return (await import('./dmd/predict.js')).predictJob(context, destination);

  const batches: Batch[] = [];
  try {
    const points = greatest(comm, sum(members.map(({ setup }) => product(setup.split.own.size))));
    const launching = suitedTo(points, { ...options, onWarning: warn }, members[0].setup.spec, platform);
    for (const group of groupsOf(members))
      for (const entries of group.batches)
        batches.push(
          await locating(entries[0].locate, () => Batch.launch(entries, launching, platform, group.samples)),
        );
    const solvers = solversOf(batches);
    for (const [i, { failure }] of solvers.entries())
      if (failure) await locating(members[i].locate, () => Promise.reject(failure));
    say(backendLine(batches[0].backend), 'backend');
    const sharing =
      count > 1 ? `for ${count} members` : `split ${members[0].setup.split.ranksAlong.join(' x ')}`;
    if (comm.size > 1) say(`Ranks: ${comm.size}, ${sharing}`, 'backend');
    warnings.relay();
    const backendOf = (setup: Setup): BackendInfo =>
      (solvers.find((solver) => solver.setup === setup) ?? solvers[0]).engine.info;
    const reusesMemory = typeof source === 'string' && !options.callbacks?.some(({ onOutput }) => onOutput);
    return await withResults(job, { ...destination, backendOf }, (results) =>
      solve(context, batches, results, reusesMemory),
    );
  } finally {
    for (const batch of batches) batch.dispose();
  }
}
