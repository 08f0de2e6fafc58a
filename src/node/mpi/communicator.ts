/** The communicator of an MPI job. */
import { deserialize, serialize } from 'node:v8';
import { times } from '../../arrays.js';
import { ShocklineError } from '../../errors.js';
import type { Communicator, Message } from '../../parallel/communicator.js';
import { type Launcher, WITHOUT_MPI } from './launcher.js';
import { loadLibrary, type MpiHandle, type MpiLibrary } from './library.js';

const THREAD_FUNNELED = 1;
/** More than either library's status takes. */
const STATUS_BYTES = 64;
/** Above any tag of a halo. */
const VALUE_TAG = 1000;
/** MPI counts in 32-bit integers, so no call takes more than this. */
const LARGEST_CALL = 2 ** 30;

/** MPI ends the job by itself on any error, so no result is checked. */
function communicatorOf(library: MpiLibrary, communicator: MpiHandle, largest: number): Communicator {
  const { call, handles, slots } = library;
  const [rank, size] = [call.Comm_rank, call.Comm_size].map((ask) => {
    const answer = new Int32Array(1);
    ask(communicator, answer);
    return answer[0];
  });

  /** Messages between two ranks with one tag arrive in order, so a long one can go in pieces. */
  const piecesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] =>
    times(
      Math.ceil(byteLength / largest),
      (i) => new Uint8Array(buffer, byteOffset + i * largest, Math.min(largest, byteLength - i * largest)),
    );

  type AnyMessage = Omit<Message, 'data'> & { readonly data: ArrayBufferView };
  function exchange(sends: readonly AnyMessage[], receives: readonly AnyMessage[]): () => void {
    const posts = [...receives, ...sends].flatMap((message, i) => {
      const post = i < receives.length ? call.Irecv : call.Isend;
      return piecesOf(message.data).map((data) => ({ ...message, data, post }));
    });
    const requests = slots(posts.length);
    for (const [i, { post, data, rank: other, tag }] of posts.entries())
      post(data, data.length, handles.byte, other, tag, communicator, requests.subarray(i));
    // The wait names the messages, which keeps their memory alive until it is over.
    return () => call.Waitall(posts.length, requests, new Uint8Array(STATUS_BYTES * posts.length));
  }

  function allreduce(values: ArrayLike<number>, how: 'add' | 'max'): Float64Array {
    const [own, result] = [Float64Array.from(values), new Float64Array(values.length)];
    call.Allreduce(own, result, values.length, handles.double, handles[how], communicator);
    return result;
  }

  /** In each call, each rank gives at most its share of the largest call. */
  function allgather<T>(value: T): T[] {
    const [own, share] = [serialize(value), Math.floor(largest / size)];
    const lengths = allreduce(new Float64Array(size).with(rank, own.length), 'add');
    const all = Array.from(lengths, (length) => Buffer.alloc(length));
    for (let done = 0; lengths.some((length) => length > done); done += share) {
      const counts = Int32Array.from(lengths, (length) => Math.max(0, Math.min(length - done, share)));
      const starts = new Int32Array(size + 1);
      for (let i = 0; i < size; i++) starts[i + 1] = starts[i] + counts[i];
      const [given, taken] = [own.subarray(done), Buffer.alloc(starts[size])];
      call.Allgatherv(given, counts[rank], handles.byte, taken, counts, starts, handles.byte, communicator);
      for (let i = 0; i < size; i++) taken.copy(all[i], done, starts[i], starts[i + 1]);
    }
    return all.map((bytes) => deserialize(bytes));
  }

  return {
    rank,
    size,
    exchange,
    allreduce,
    allgather,
    send(other, value) {
      const bytes = serialize(value);
      const message = (data: ArrayBufferView): AnyMessage => ({ rank: other, tag: VALUE_TAG, data });
      exchange([message(Float64Array.of(bytes.length)), message(bytes)], [])();
    },
    receive(other) {
      function filled<T extends ArrayBufferView>(data: T): T {
        exchange([], [{ rank: other, tag: VALUE_TAG, data }])();
        return data;
      }
      return deserialize(filled(Buffer.alloc(filled(new Float64Array(1))[0])));
    },
    group(number) {
      const made = slots(1);
      call.Comm_split(communicator, number, rank, made);
      return communicatorOf(library, made[0], largest);
    },
  };
}

/** Starts MPI. It is ended with the process: in good order after success, and otherwise with the whole job. */
export async function startMpi(
  launcher: Launcher,
  largestCall: number = LARGEST_CALL,
): Promise<{ comm: Communicator; finish(): void }> {
  const library = await loadLibrary(launcher.libraries).catch(({ message }: Error) => {
    throw new ShocklineError(`${launcher.sign}, but ${message} ${WITHOUT_MPI}`);
  });
  const { call, handles } = library;
  call.Init_thread(null, null, THREAD_FUNNELED, new Int32Array(1));
  const comm = communicatorOf(library, handles.comm, largestCall);
  const onExit = (status: number): void => (status ? call.Abort(handles.comm, status) : call.Finalize());
  function finish(): void {
    process.off('exit', onExit);
    call.Finalize();
  }
  process.on('exit', onExit);
  if (comm.size === (launcher.size ?? Math.max(launcher.leastSize, comm.size))) return { comm, finish };
  finish();
  throw new ShocklineError(
    `the launcher started ${launcher.size ?? `at least ${launcher.leastSize}`} processes, but the MPI library sees ${comm.size}. ` +
      `Give the path of the launcher's own library in SHOCKLINE_MPI_LIBRARY, or with srun, choose its --mpi type. ${WITHOUT_MPI}`,
  );
}
