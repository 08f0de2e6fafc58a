/** Shares the items of a kernel among threads, through a few counters in shared memory. */

/** All that a thread needs to take part. */
export interface TeamData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly board: Int32Array;
}

/** Starts a thread that calls `body(data).serve()`. The thread must not keep the process alive. */
export type StartThread = (body: (data: TeamData) => Teammate, data: TeamData) => void;

export const BOARD_SLOTS = 64;

interface Teammate {
  /** Runs a kernel, in pieces of `piece` items that any thread may take, and returns when all are done. */
  lead(kernel: number, items: number, piece: number): void;
  /** Takes pieces until the team is dismissed. */
  serve(): void;
  dismiss(): void;
}

/**
 * Joins a team. Pieces are numbered by tickets that only ever count up, so a thread can join at any moment,
 * and the leader never waits for one to start. Threads get this function as text: it must use no outer names.
 */
export function joinTeam({ module, memory, board }: TeamData): Teammate {
  // Counters that different threads write lie in different cache lines.
  const [ISSUED, KERNEL, ITEMS, PIECE, FIRST, DISMISSED, FAILED, TAKEN, DONE] = [0, 1, 2, 3, 4, 5, 6, 16, 32];
  const SPINS_BEFORE_SLEEP = 20_000;
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const kernels = Object.values(exports) as ((first: number, end: number) => void)[];

  function takePiece(): boolean {
    const ticket = Atomics.load(board, TAKEN);
    if (((Atomics.load(board, ISSUED) - ticket) | 0) <= 0) return false;
    if (Atomics.compareExchange(board, TAKEN, ticket, ticket + 1) !== ticket) return true;
    const first = ((ticket - board[FIRST]) | 0) * board[PIECE];
    try {
      kernels[board[KERNEL]](first, Math.min(first + board[PIECE], board[ITEMS]));
    } catch {
      Atomics.store(board, FAILED, 1);
    }
    Atomics.add(board, DONE, 1);
    return true;
  }

  return {
    lead(kernel, items, piece) {
      if (piece >= items) return kernels[kernel](0, items);
      board[KERNEL] = kernel;
      board[ITEMS] = items;
      board[PIECE] = piece;
      board[FIRST] = board[ISSUED];
      const issued = (board[ISSUED] + Math.ceil(items / piece)) | 0;
      Atomics.store(board, ISSUED, issued);
      Atomics.notify(board, ISSUED);
      while (Atomics.load(board, DONE) !== issued) takePiece();
      if (board[FAILED]) throw new Error(`kernel ${kernel} trapped`);
    },
    serve() {
      for (let idle = 0; !Atomics.load(board, DISMISSED); ) {
        const issued = Atomics.load(board, ISSUED);
        if (takePiece()) idle = 0;
        else if (++idle > SPINS_BEFORE_SLEEP) Atomics.wait(board, ISSUED, issued, 1000);
      }
    },
    dismiss() {
      Atomics.store(board, DISMISSED, 1);
      Atomics.notify(board, ISSUED);
    },
  };
}
