/** Tells from the environment whether an MPI launcher started this process as one of several. */
import { quote, ShocklineError } from '../../errors.js';

export interface Launcher {
  readonly size: number;
  /** The variable that shows it, with its value. */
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
const HAS_PMI = /^(PMI_(RANK|FD|PORT|CONTROL_PORT)|PMIX_(RANK|NAMESPACE))$/;

/** The variable in which each launcher gives the number of ranks. */
const LAUNCHERS = {
  OMPI_COMM_WORLD_SIZE: OPEN_MPI,
  PMI_SIZE: [...MPICH, ...OPEN_MPI],
  SLURM_STEP_NUM_TASKS: [...OPEN_MPI, ...MPICH],
};

/** SHOCKLINE_MPI overrules the signs: `no` runs alone, and `yes` needs only a number of tasks. */
function choiceIn({ SHOCKLINE_MPI: text }: NodeJS.ProcessEnv): string {
  const choice = text?.toLowerCase() || 'auto';
  if (['auto', 'yes', 'no'].includes(choice)) return choice;
  throw new ShocklineError(`SHOCKLINE_MPI is ${quote(text)}. Choose from: auto, yes, no.`);
}

export function findLauncher(environment: NodeJS.ProcessEnv = process.env): Launcher | undefined {
  const choice = choiceIn(environment);
  const [variable, libraries] = Object.entries(LAUNCHERS).find(([name]) => environment[name]) ?? [];
  const size = Number(variable && environment[variable]);
  if (choice === 'no' || !libraries || !(size > 1)) return undefined;
  const hasPmi = Object.keys(environment).some((name) => HAS_PMI.test(name) && environment[name]);
  if (variable === 'SLURM_STEP_NUM_TASKS' && choice === 'auto' && !hasPmi) return undefined;
  const chosen = environment.SHOCKLINE_MPI_LIBRARY;
  return { size, sign: `${variable}=${size}`, libraries: chosen ? [chosen] : libraries };
}

/** What to tell a task of Slurm's that works alone, since its user may have meant the tasks to share one run. */
export function loneTaskAdvice(environment: NodeJS.ProcessEnv = process.env): string {
  const tasks = Number(environment.SLURM_STEP_NUM_TASKS);
  if (!(tasks > 1) || choiceIn(environment) !== 'auto' || findLauncher(environment)) return '';
  return ` Slurm gave its ${tasks} tasks no PMI, so each works alone. To make them share one run, use "srun --mpi=pmix", or set SHOCKLINE_MPI=yes.`;
}
