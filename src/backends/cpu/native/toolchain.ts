/** What the native engine needs of the machine. */

/** The functions of native/team.c. */
export interface Library {
  startTeam(memory: ArrayBufferLike, size: number): unknown;
  lead(team: unknown, kernel: number, items: number, piece: number): void;
  dismiss(team: unknown): void;
}

/** The system's C compiler, with the cache of what it has built. A source is the kernels alone. */
export interface Toolchain {
  /** The name of the processor's vector instructions, and the doubles in a vector. */
  readonly vectors: string;
  readonly lanes: number;
  readonly stackBytes: number;
  cached(source: string): Library | undefined;
  /** One with a signal goes on in the background, and does not keep the process alive. */
  compile(source: string, signal?: AbortSignal): Promise<Library>;
}
