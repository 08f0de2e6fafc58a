/** Tells from the environment whether an MPI launcher started this process as one of several. */

export interface Launcher {
  readonly size: number;
  /** The libraries that may go with it, likeliest first. */
  readonly libraries: readonly string[];
}

const OPEN_MPI = ['libmpi.so.40', 'libmpi.40.dylib'];
const MPICH = ['libmpich.so.12', 'libmpi.so.12', 'libmpi.12.dylib'];

/** The variable in which each launcher gives the number of ranks. */
const LAUNCHERS = {
  OMPI_COMM_WORLD_SIZE: OPEN_MPI,
  PMI_SIZE: [...MPICH, ...OPEN_MPI],
  SLURM_STEP_NUM_TASKS: [...OPEN_MPI, ...MPICH],
};

export function findLauncher(environment: NodeJS.ProcessEnv = process.env): Launcher | undefined {
  const [variable, libraries] = Object.entries(LAUNCHERS).find(([name]) => environment[name]) ?? [];
  const size = Number(variable && environment[variable]);
  const chosen = environment.SHOCKLINE_MPI_LIBRARY;
  return libraries && size > 1 ? { size, libraries: chosen ? [chosen] : libraries } : undefined;
}
