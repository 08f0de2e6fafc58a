/** Tells from the environment whether an MPI launcher started this process as one of several. */
import { quote, ShocklineError } from '../../errors.js';

export interface Launcher {
  /** The number of ranks. Where the launcher does not tell it, only the MPI library can. */
  readonly size?: number;
  /** There are at least so many. */
  readonly leastSize: number;
  /** What shows it, as in `PMI_SIZE=4 makes this one of 4 ranks`. */
  readonly sign: string;
  /** The libraries that may go with it, likeliest first. */
  readonly libraries: readonly string[];
}

export const WITHOUT_MPI = 'If this process is meant to work alone, set SHOCKLINE_MPI=no.';

const isMac = process.platform === 'darwin';
export const OPEN_MPI = [isMac ? 'libmpi.40.dylib' : 'libmpi.so.40'];
/** Cray's and Intel's libraries have MPICH's binary interface. */
export const MPICH = isMac ? ['libmpi.12.dylib'] : ['libmpi_cray.so.12', 'libmpich.so.12', 'libmpi.so.12'];

/** Slurm counts the tasks of any step. They are ranks only if it also gives them a process management interface. */
const HAS_PMI = /^(PMI_(RANK|FD|PORT|CONTROL_PORT)|PMIX_(RANK|NAMESPACE)|PALS_RANKID)$/;

/** The variable in which each launcher gives the number of ranks. */
const LAUNCHERS = {
  OMPI_COMM_WORLD_SIZE: OPEN_MPI,
  PMI_SIZE: [...MPICH, ...OPEN_MPI],
  SLURM_STEP_NUM_TASKS: [...OPEN_MPI, ...MPICH],
};

/** PMIx, PALS, ALPS and PMI over a port may give only the number of the rank. */
const RANK_NUMBERS = {
  PALS_RANKID: [...MPICH, ...OPEN_MPI],
  ALPS_APP_PE: MPICH,
  PMIX_RANK: [...OPEN_MPI, ...MPICH],
  PMI_RANK: [...MPICH, ...OPEN_MPI],
  PMI_ID: MPICH,
};

function launcherIn(environment: NodeJS.ProcessEnv, choice: string): Launcher | undefined {
  // Another launcher may have been started within a step of Slurm's, whose count then says nothing.
  const isNested = !/^slurm/.test(environment.PMIX_NAMESPACE ?? 'slurm');
  const counted = Object.entries(LAUNCHERS).find(
    ([name]) => environment[name] && !(isNested && name === 'SLURM_STEP_NUM_TASKS'),
  );
  if (counted) {
    const [[name, libraries], size] = [counted, Number(environment[counted[0]])];
    const hasPmi = Object.keys(environment).some((other) => HAS_PMI.test(other) && environment[other]);
    if (!(size > 1) || (name === 'SLURM_STEP_NUM_TASKS' && choice === 'auto' && !hasPmi)) return undefined;
    return { size, leastSize: size, sign: `${name}=${size} makes this one of ${size} ranks`, libraries };
  }
  const [name, libraries] = Object.entries(RANK_NUMBERS).find(([name]) => environment[name]) ?? [];
  if (!name || !libraries) return undefined;
  const leastSize = Math.max(1 + (Number(environment[name]) || 0), Number(environment.PALS_LOCAL_SIZE) || 1);
  return { leastSize, sign: `${name}=${environment[name]} makes this a rank of an MPI job`, libraries };
}

/** SHOCKLINE_MPI overrules the signs: `no` runs alone, and `yes` needs only a number of tasks. */
function choiceIn({ SHOCKLINE_MPI: text }: NodeJS.ProcessEnv): string {
  const choice = text?.toLowerCase() || 'auto';
  if (['auto', 'yes', 'no'].includes(choice)) return choice;
  throw new ShocklineError(`SHOCKLINE_MPI is ${quote(text)}. Choose from: auto, yes, no.`);
}

export function findLauncher(environment: NodeJS.ProcessEnv = process.env): Launcher | undefined {
  const choice = choiceIn(environment);
  const launcher = choice === 'no' ? undefined : launcherIn(environment, choice);
  const chosen = environment.SHOCKLINE_MPI_LIBRARY;
  return launcher && chosen ? { ...launcher, libraries: [chosen] } : launcher;
}

/** What to tell a task of Slurm's that works alone, since its user may have meant the tasks to share one run. */
export function loneTaskAdvice(environment: NodeJS.ProcessEnv = process.env): string {
  const tasks = Number(environment.SLURM_STEP_NUM_TASKS);
  if (!(tasks > 1) || choiceIn(environment) !== 'auto' || findLauncher(environment)) return '';
  return ` Slurm gave its ${tasks} tasks no PMI, so each works alone. To make them share one run, use "srun --mpi=pmix", or set SHOCKLINE_MPI=yes.`;
}
