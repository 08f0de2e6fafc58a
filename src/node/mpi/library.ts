/** The system's MPI library, through koffi. Open MPI's handles are pointers, while MPICH and its kin use integers. */
import type { LibraryHandle } from 'koffi';
import { mapValues } from '../../arrays.js';
import { ifPossible, ShocklineError } from '../../errors.js';
import { type Koffi, loadKoffi } from '../koffi.js';

export type MpiHandle = number | bigint;

/** Each handle's symbol in Open MPI, and its number in MPICH. */
const HANDLES = {
  comm: ['ompi_mpi_comm_world', 0x44000000],
  byte: ['ompi_mpi_byte', 0x4c00010d],
  double: ['ompi_mpi_double', 0x4c00080b],
  max: ['ompi_mpi_op_max', 0x58000001],
  add: ['ompi_mpi_op_sum', 0x58000003],
} as const;

/** The parameters of each function. H is a handle, and P a pointer. */
const FUNCTIONS = {
  Init_thread: 'P P int P',
  Finalize: '',
  Get_library_version: 'P P',
  Abort: 'H int',
  Comm_rank: 'H P',
  Comm_size: 'H P',
  Comm_split: 'H int int P',
  Isend: 'P int H int int H P',
  Irecv: 'P int H int int H P',
  Waitall: 'int P P',
  Allreduce: 'P P int H H H',

  Allgatherv: 'P int H P P P H H',
};

export interface MpiLibrary {
  readonly call: Record<keyof typeof FUNCTIONS, (...args: unknown[]) => void>;
  readonly handles: Record<keyof typeof HANDLES, MpiHandle>;
  /** Room for handles that the library writes. */
  slots(count: number): Int32Array | BigInt64Array;
}

function bind(koffi: Koffi, library: LibraryHandle): MpiLibrary {
  const addressOf = (symbol: string): bigint | undefined =>
    ifPossible(() => koffi.address(library.symbol(symbol)));
  const isOpenMpi = addressOf(HANDLES.comm[0]) !== undefined;
  const types: Record<string, string> = { H: isOpenMpi ? 'intptr_t' : 'int', P: 'void *', int: 'int' };
  const functions = mapValues(FUNCTIONS, (letters, name) => {
    const parameters = letters.split(' ').flatMap((letter) => types[letter] ?? []);
    return library.func(`MPI_${name}`, 'int', parameters);
  });
  const handles = mapValues(HANDLES, ([symbol, number]) => (isOpenMpi ? addressOf(symbol) : number));
  return {
    call: functions as MpiLibrary['call'],
    handles: handles as MpiLibrary['handles'],
    slots: (count) => new (isOpenMpi ? BigInt64Array : Int32Array)(count),
  };
}

/** The first of some libraries that loads. Otherwise the error says why each does not. */
export async function loadLibrary(names: readonly string[]): Promise<MpiLibrary & { readonly name: string }> {
  const koffi = await loadKoffi();
  // UCX, which MPICH loads, patches the allocator while Node's threads are using it. One start in fifty then crashes.
  process.env.UCX_MEM_EVENTS ??= 'no';
  const reasons = [];
  for (const name of names) {
    try {
      return { ...bind(koffi, koffi.load(name, { global: true })), name };
    } catch (error) {
      reasons.push(
        `  ${name}: ${(error as Error).message.replace(/^Failed to load shared library: /, '').replace(`${name}: `, '')}\n`,
      );
    }
  }
  throw new ShocklineError(
    `no MPI library loads as ${names.join(' or ')}.\n${reasons.join('')}` +
      "Install Open MPI or MPICH, load your cluster's MPI module, or give the path of the launcher's own library in SHOCKLINE_MPI_LIBRARY.",
  );
}
