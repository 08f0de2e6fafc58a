import { spawnSync } from 'node:child_process';
import { CLI } from './folders.js';

export const [OPEN_MPI, MPICH] = ['mpiexec.openmpi', 'mpiexec.mpich'];

export const LAUNCH_ENVIRONMENT = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  OMPI_MCA_btl: 'self,vader',
};

/** Runs Node with some arguments on several ranks of this machine. */
export function onRanks(launcher, ranks, cwd, args, env = {}) {
  const options = {
    cwd,
    encoding: 'utf8',
    timeout: 110_000,
    env: { ...LAUNCH_ENVIRONMENT, ...env },
  } as const;
  const outcome = spawnSync(launcher, ['-n', `${ranks}`, process.execPath, ...args], options);
  if (outcome.error)
    throw new Error(
      `${launcher}: ${outcome.error.message}. These tests need the packages openmpi-bin and mpich.`,
    );
  return outcome;
}

export const shocklineOn = (launcher, ranks, cwd, args, env) =>
  onRanks(launcher, ranks, cwd, [CLI, ...args], env);
