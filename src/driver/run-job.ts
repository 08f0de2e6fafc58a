/** Runs a job: loads it, gives the driver the callbacks that write and print its results, and disposes of it. */
import type { BackendInfo, JobOptions, JobResult } from '../api.js';
import type { Case } from '../case/case.js';
import { locating, ShocklineError } from '../errors.js';
import { suffixOf } from '../formats/hypar/group-files.js';
import { backendLine } from '../formats/hypar/summaries.js';
import { prepareFolder } from '../node/files.js';
import { resultsFolder } from '../node/load-case.js';
import { joinRanks } from '../node/mpi/ranks.js';
import { NODE } from '../node/platform.js';
import { ALONE } from '../parallel/communicator.js';
import { Batch } from './batch.js';
import { groupsOf } from './batching.js';
import { Checkpointer } from './callbacks/checkpoints.js';
import { SparseGridCombination } from './callbacks/combination.js';
import type { DmdTrainer } from './callbacks/dmd.js';
import { Failures } from './callbacks/failures.js';
import { outputs, type Writers } from './callbacks/outputs.js';
import { probes } from './callbacks/probes.js';
import { progress } from './callbacks/progress.js';
import { summaries } from './callbacks/summaries.js';
import { drive } from './drive.js';
import { type Job, loadJob } from './job.js';
import { type Destination, ResultWriter } from './results/writer.js';
import { outcomeOf } from './solver.js';
import { Warnings } from './warnings.js';

type Say = NonNullable<JobOptions['onLine']>;

/** Says where the job runs, which must be in one precision on all ranks. */
function announce({ comm, count, members }: Job, backend: BackendInfo, say: Say): void {
  const backends = comm.allgather(backend);
  const odd = backends.findIndex(({ precision }) => precision !== backends[0].precision);
  if (odd >= 0)
    throw new ShocklineError(
      `rank 0 would run on ${backends[0].device}, but rank ${odd} on ${backends[odd].device}. Choose --backend gpu or cpu for all.`,
    );
  say(backendLine(backend), 'backend');
  const sharing = count > 1 ? `for ${count} members` : `split ${members[0].setup.split.iproc.join(' x ')}`;
  if (comm.size > 1) say(`Ranks: ${comm.size}, ${sharing}`, 'backend');
}

export async function runJob(source: string | Case, options: JobOptions): Promise<JobResult> {
  const began = performance.now();
  const ranks = options.mpi ? await joinRanks((message) => warnings.warn(message)) : undefined;
  const { comm = ALONE, platform = NODE } = ranks ?? {};
  const warnings: Warnings = new Warnings(options, comm);
  const say: Say = (line, kind) => comm.rank === 0 && options.onLine && options.onLine(line, kind);
  const job = await loadJob(source, options, comm, warnings.warn);
  const { count, sparse, members } = job;
  const directory = options.out ?? resultsFolder(source as string);
  const destination: Destination = {
    directory,
    isChosen: options.out !== undefined,
    plots: Boolean(options.plot),
    lines: [],
  };
  const own = options.callbacks ?? [];
  if (members[0].dmd?.mode === 'predict') {
    prepareFolder(directory);
    const prediction = { folder: source as string, destination, callbacks: own, began, warnings };
    return (await import('./dmd/predict.js')).predictJob(job, prediction, say);
  }

  const batches: Batch[] = [];
  try {
    const launching = { ...options, onWarning: warnings.warn };
    for (const group of groupsOf(members))
      for (const entries of group.batches)
        batches.push(
          await locating(entries[0].locate, () => Batch.launch(entries, launching, platform, group.samples)),
        );
    // In the order of the members.
    const solvers = batches.flatMap((batch) => batch.members).sort((a, b) => a.number - b.number);
    for (const [i, { failure }] of solvers.entries())
      if (failure) await locating(members[i].locate, () => Promise.reject(failure));
    announce(job, batches[0].backend, say);
    warnings.relay();
    prepareFolder(directory);

    const [writers, trainers] = [new Map<number, ResultWriter>(), new Map<number, DmdTrainer>()];
    for (const [i, member] of members.entries()) {
      const { number, dmd } = member;
      writers.set(
        number,
        new ResultWriter(destination, member, sparse ? '_sg' : '', suffixOf({ number, count })),
      );
      if (dmd)
        trainers.set(
          number,
          (await import('./callbacks/dmd.js')).trainerOf(solvers[i], member, count, destination),
        );
    }
    const writerOf: Writers = (number) => writers.get(number) as ResultWriter;
    const combination =
      sparse &&
      new SparseGridCombination(comm, sparse, new ResultWriter(destination, sparse.full, '_fg', ''));
    const failures = new Failures(job, writerOf, warnings.warn);
    const companions = { writerOf, trainers, combined: comm.rank === 0 ? combination?.writer : undefined };
    const checkpointer = new Checkpointer(directory, job, solvers, companions, options);
    const resumed = await checkpointer.restore(Boolean(options.resume), warnings.warn);
    // Those that write come before the one that prints their lines, and a checkpoint is taken when all have had their turn.
    const callbacks = [
      members[0].setup.probes.length > 0 ? probes(members[0].setup, writerOf) : [],
      !sparse || sparse.write_sg_solutions ? outputs(writerOf) : [],
      combination ?? [],
      [...trainers.values()],
      progress(job, destination.lines, warnings, (line) => say(line, 'progress')),
      failures,
      own,
      summaries(job, writerOf, combination, began, (line) => say(line, 'summary')),
      checkpointer,
    ].flat();
    const reusesMemory = typeof source === 'string' && !own.some(({ onOutput }) => onOutput);
    await drive(batches, callbacks, { comm, resumed, reusesMemory });
    const outcomes = solvers.map((solver) => ({
      ...outcomeOf(solver),
      number: solver.number,
      files: writerOf(solver.number).files,
    }));
    return {
      directory,
      count,
      failed: [...failures.numbers].sort((a, b) => a - b),
      outcomes,
      combined: combination?.solution,
    };
  } finally {
    for (const batch of batches) batch.dispose();
  }
}
