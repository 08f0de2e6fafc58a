/** Makes this process one rank of an MPI job, with its share of the node's cores and GPUs. */
import { cpus, hostname } from 'node:os';
import type { Platform } from '../../backends/choose.js';
import type { Communicator } from '../../parallel/communicator.js';
import { adapterInTurn } from '../gpu/adapters.js';
import { NODE } from '../platform.js';
import { findLauncher } from './launcher.js';

export interface Ranks {
  readonly comm: Communicator;
  readonly platform: Platform;
  /** Ends MPI in good order, whatever the exit status will be. All ranks must call it. */
  finish(): void;
}

let started: ReturnType<typeof import('./communicator.js').startMpi> | undefined;

/** Gives nothing, and loads nothing, unless a launcher started several processes. */
export async function joinRanks(warn: (message: string) => void): Promise<Ranks | undefined> {
  const launcher = findLauncher();
  if (!launcher) return undefined;
  started ??= import('./communicator.js').then(({ startMpi }) => startMpi(launcher));
  const { comm, finish } = await started;
  const onNode = comm.allgather(hostname()).flatMap((name, rank) => (name === hostname() ? rank : []));
  const platform: Platform = {
    ...NODE,
    cores: Math.max(1, Math.min(NODE.cores, Math.floor(cpus().length / onNode.length))),
    findAdapter: async (wanted, hardwareOnly) =>
      (wanted === undefined && (await adapterInTurn(onNode.indexOf(comm.rank), warn))) ||
      NODE.findAdapter(wanted, hardwareOnly),
  };
  return { comm, platform, finish };
}
