/** The system's MPI library, through koffi. Open MPI's handles are pointers, and those of MPICH and its kin are integers. */
import { deserialize, serialize } from 'node:v8';
import type { LibraryHandle } from 'koffi';
import { mapValues } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { Communicator, Message } from '../../parallel/communicator.js';
import type { Launcher } from './launcher.js';

type Koffi = Pick<typeof import('koffi'), 'address'>;
type Handle = number | bigint;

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
  Abort: 'H int',
  Comm_rank: 'H P',
  Comm_size: 'H P',
  Comm_split: 'H int int P',
  Isend: 'P int H int int H P',
  Irecv: 'P int H int int H P',
  Waitall: 'int P P',
  Allreduce: 'P P int H H H',
  Allgather: 'P int H P int H H',
  Allgatherv: 'P int H P P P H H',
};

const THREAD_FUNNELED = 1;
/** More than either library's status takes. */
const STATUS_BYTES = 64;
/** Above any tag of a halo. */
const VALUE_TAG = 1000;

interface Library {
  readonly call: Record<keyof typeof FUNCTIONS, (...args: unknown[]) => void>;
  readonly handles: Record<keyof typeof HANDLES, Handle>;
  /** Room for handles that the library writes. */
  slots(count: number): Int32Array | BigInt64Array;
}

function bind(koffi: Koffi, library: LibraryHandle): Library {
  const addressOf = (symbol: string): bigint | undefined => {
    try {
      return koffi.address(library.symbol(symbol));
    } catch {
      return undefined;
    }
  };
  const isOpenMpi = addressOf(HANDLES.comm[0]) !== undefined;
  const types: Record<string, string> = { H: isOpenMpi ? 'intptr_t' : 'int', P: 'void *', int: 'int' };
  const functions = mapValues(FUNCTIONS, (letters, name) => {
    const parameters = letters.split(' ').flatMap((letter) => types[letter] ?? []);
    return library.func(`MPI_${name}`, 'int', parameters);
  });
  const handles = mapValues(HANDLES, ([symbol, number]) => (isOpenMpi ? addressOf(symbol) : number));
  return {
    call: functions as Library['call'],
    handles: handles as Library['handles'],
    slots: (count) => new (isOpenMpi ? BigInt64Array : Int32Array)(count),
  };
}

async function load({ libraries, size }: Launcher): Promise<Library> {
  const refusal = (cause: string): ShocklineError =>
    new ShocklineError(`this is one of ${size} processes of an MPI launcher, but ${cause}`);
  const { default: koffi } = await import('koffi').catch(() =>
    Promise.reject(refusal('the package koffi is missing. Install it with "npm install koffi".')),
  );
  // UCX, which MPICH loads, patches the allocator while Node's threads are using it. One start in fifty then crashes.
  process.env.UCX_MEM_EVENTS ??= 'no';
  for (const name of libraries) {
    try {
      return bind(koffi, koffi.load(name, { global: true }));
    } catch {
      // The next name may be that of this system's library.
    }
  }
  throw refusal(
    `no MPI library loads as ${libraries.join(' or ')}. Install Open MPI or MPICH, or give the path of the launcher's own library in SHOCKLINE_MPI_LIBRARY.`,
  );
}

/** MPI ends the job by itself on any error, so no result is checked. */
function communicatorOf(library: Library, communicator: Handle): Communicator {
  const { call, handles, slots } = library;
  const [rank, size] = [call.Comm_rank, call.Comm_size].map((ask) => {
    const answer = new Int32Array(1);
    ask(communicator, answer);
    return answer[0];
  });

  type Bytes = Omit<Message, 'data'> & { readonly data: ArrayBufferView };
  function exchange(sends: readonly Bytes[], receives: readonly Bytes[]): () => void {
    const messages = [...receives, ...sends];
    const requests = slots(messages.length);
    messages.forEach(({ rank: other, tag, data }, i) => {
      const post = i < receives.length ? call.Irecv : call.Isend;
      post(data, data.byteLength, handles.byte, other, tag, communicator, requests.subarray(i));
    });
    // The wait names the messages, which keeps their memory alive until it is over.
    return () => call.Waitall(messages.length, requests, new Uint8Array(STATUS_BYTES * messages.length));
  }

  return {
    rank,
    size,
    exchange,
    allreduce(values, how) {
      const [own, result] = [Float64Array.from(values), new Float64Array(values.length)];
      call.Allreduce(own, result, values.length, handles.double, handles[how], communicator);
      return result;
    },
    allgather(value) {
      const [own, lengths] = [serialize(value), new Int32Array(size)];
      call.Allgather(Int32Array.of(own.length), 4, handles.byte, lengths, 4, handles.byte, communicator);
      const starts = new Int32Array(size + 1);
      for (let i = 0; i < size; i++) starts[i + 1] = starts[i] + lengths[i];
      const all = Buffer.alloc(starts[size]);
      call.Allgatherv(own, own.length, handles.byte, all, lengths, starts, handles.byte, communicator);
      return Array.from(lengths, (_, i) => deserialize(all.subarray(starts[i], starts[i + 1])));
    },
    send(other, value) {
      const bytes = serialize(value);
      const message = (data: ArrayBufferView): Bytes => ({ rank: other, tag: VALUE_TAG, data });
      exchange([message(Int32Array.of(bytes.length)), message(bytes)], [])();
    },
    receive(other) {
      function filled<T extends ArrayBufferView>(data: T): T {
        exchange([], [{ rank: other, tag: VALUE_TAG, data }])();
        return data;
      }
      return deserialize(filled(Buffer.alloc(filled(new Int32Array(1))[0])));
    },
    group(number) {
      const made = slots(1);
      call.Comm_split(communicator, number, rank, made);
      return communicatorOf(library, made[0]);
    },
  };
}

/** Starts MPI. It is ended with the process: in good order after success, and otherwise with the whole job. */
export async function startMpi(launcher: Launcher): Promise<{ comm: Communicator; finish(): void }> {
  const library = await load(launcher);
  const { call, handles } = library;
  call.Init_thread(null, null, THREAD_FUNNELED, new Int32Array(1));
  const comm = communicatorOf(library, handles.comm);
  const onExit = (status: number): void => (status ? call.Abort(handles.comm, status) : call.Finalize());
  function finish(): void {
    process.off('exit', onExit);
    call.Finalize();
  }
  process.on('exit', onExit);
  if (comm.size === launcher.size) return { comm, finish };
  finish();
  throw new ShocklineError(
    `the launcher started ${launcher.size} processes, but the MPI library sees ${comm.size}. ` +
      "Give the path of the launcher's own library in SHOCKLINE_MPI_LIBRARY, or with srun, choose its --mpi type.",
  );
}
