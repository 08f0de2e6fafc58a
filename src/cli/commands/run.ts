/** `shockline run`. */
import type { BackendOptions } from '../../api.js';
import type { Platform } from '../../backends/choose.js';
import { byStructure, inBatches } from '../../driver/batching.js';
import { type Job, loadJob, type Member } from '../../driver/job.js';
import { launchBatch } from '../../driver/launch.js';
import { Session, type SessionFlags } from '../../driver/run-job.js';
import type { Solver } from '../../driver/solver.js';
import { ShocklineError } from '../../errors.js';
import { prepareFolder } from '../../node/files.js';
import { type CaseFlags, locating, resultsFolder } from '../../node/load-case.js';
import type { Communicator } from '../../parallel/communicator.js';
import { backendLine, print, relayWarnings, warn } from '../terminal/print.js';
import { onAllRanks } from '../terminal/ranks.js';

export interface RunFlags extends BackendOptions, CaseFlags, SessionFlags {
  readonly format?: string;
  readonly centpack?: string;
}

async function launchInto(
  solvers: Map<Member, Solver>,
  { members }: Job,
  flags: RunFlags,
  platform: Platform,
): Promise<void> {
  for (const group of byStructure(members)) {
    const samples = group.map(({ setup }) => setup);
    for (const together of inBatches(group)) {
      const batch = await locating(group[0], () =>
        launchBatch(
          together.map(({ setup }) => setup),
          { ...flags, onWarning: warn },
          platform,
          samples,
        ),
      );
      for (const [i, member] of together.entries()) solvers.set(member, batch.members[i]);
    }
  }
  for (const [member, { failure }] of solvers)
    if (failure) await locating(member, () => Promise.reject(failure));
}

/** Prints where the job runs, which must be in one precision on all ranks. */
function announce({ comm, count, members }: Job, { backend }: Solver): void {
  const backends = comm.allgather(backend);
  const odd = backends.findIndex(({ precision }) => precision !== backends[0].precision);
  if (odd >= 0) {
    throw new ShocklineError(
      `rank 0 would run on ${backends[0].device}, but rank ${odd} on ${backends[odd].device}. Choose --backend gpu or cpu for all.`,
    );
  }
  print(backendLine(backend));
  if (comm.size > 1)
    print(
      `Ranks: ${comm.size}, ${count > 1 ? `for ${count} members` : `split ${members[0].setup.split.iproc.join(' x ')}`}`,
    );
  relayWarnings(comm);
}

async function runJob(path: string, flags: RunFlags, comm: Communicator, platform: Platform): Promise<void> {
  const given = flags.centpack
    ? await (await import('../../node/centpack-input.js')).withCentPackInput(path, flags.centpack, flags.set)
    : flags.set;
  const set = { ...given, ...(flags.format && { 'solver.op_file_format': flags.format }) };
  const job = await loadJob(path, { set }, comm);
  const directory = flags.out ?? resultsFolder(path);
  if (job.members[0].dmd?.mode === 'predict') {
    prepareFolder(directory);
    return (await import('../../driver/dmd/predict.js')).predictJob(job, { folder: path, directory }, flags);
  }
  const solvers = new Map<Member, Solver>();
  try {
    await launchInto(solvers, job, flags, platform);
    announce(job, [...solvers.values()][0]);
    prepareFolder(directory);
    const { closing, failures } = await new Session(job, solvers, directory, flags).run();
    const [{ settings, setup }] = job.members;
    const canPlot = /^(bin|text|tecplot)/.test(setup.solver.op_file_format);
    if (!flags.quiet && !settings)
      print(
        `The results are in ${directory}.${canPlot ? ` "shockline plot ${flags.out ?? path}" draws them.` : ''}`,
      );
    if (!flags.quiet) closing.forEach(print);
    if (failures > 0)
      throw new ShocklineError(`${failures} of the ${job.count} members blew up. The others ran to the end.`);
  } finally {
    for (const solver of solvers.values()) solver.dispose();
  }
}

export function runCommand(path: string, flags: RunFlags): Promise<void> {
  return onAllRanks((comm, platform) => runJob(path, flags, comm, platform));
}
