/** The types that programs see. They refer to nothing of the solver's insides. */

import type { ShocklineError } from './errors.js';
import type { GridData } from './mesh/grid-array.js';

export type Precision = 'f32' | 'mixed' | 'df64' | 'f64';

export type EngineChoice = 'auto' | 'native' | 'wasm';

export interface BackendInfo {
  readonly kind: 'cpu' | 'gpu';
  /** The adapter, or the number of threads. */
  readonly device: string;
  readonly precision: Precision;
  /** On the CPU: what runs the kernels now. Under `auto`, `wasm` can become `native` during a run. */
  readonly engine?: 'native' | 'wasm';
  /** The vector instructions of the native code that runs, or that is being compiled, such as `AVX2`. */
  readonly vectors?: string;
}

export interface AdapterInfo {
  readonly name: string;
  /** `cuda`, or the graphics interface that Dawn reaches it through. */
  readonly api: string;
  readonly software: boolean;
  /** For an adapter of CUDA, which alone has f64. */
  readonly cuda?: {
    /** The option `adapter` takes it as in `cuda:0`. */
    readonly ordinal: number;
    readonly hasFastF64: boolean;
    /** The version of CUDA that the driver runs, such as `13.0`. */
    readonly driver: string;
    /** The version of the compiler. Without one, the adapter cannot run. */
    readonly nvrtc?: string;
  };
}

export interface BackendOptions {
  /** `auto` follows the case's `use_gpu`. Without that, it takes a hardware GPU if there is one and the case is large enough for it, or else the CPU. */
  readonly backend?: 'auto' | 'gpu' | 'cpu';
  /** Without one, a run takes the cheapest that resolves its case, and moves up if it must. `f64` runs on the CPU, or through CUDA. */
  readonly precision?: Precision;
  /** For the CPU. The default is one for each core. */
  readonly threads?: number;
  /** For the CPU. `auto` starts in WebAssembly, and changes over to native code where a C compiler is found. */
  readonly engine?: EngineChoice;
  /** For the GPU: `tile`, `march` or `rematerialised`, perhaps with a size, as in `march:32`. `auto` lets a timing choose. */
  readonly shape?: string;
  /** Part of the name of an adapter, or its number in the list of adapters. `cuda` and `cuda:1` choose CUDA. */
  readonly adapter?: string | number;
}

export interface WarningOptions {
  /** The default is `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export interface SimulationOptions extends BackendOptions, WarningOptions {
  /** Gets the line that says why a run has taken a finer precision. The default prints it on the standard error. */
  readonly onNote?: (message: string) => void;
}

export interface Norms {
  readonly l1: number;
  readonly l2: number;
  readonly linf: number;
}

export interface Solution extends GridData {
  readonly step: number;
  readonly time: number;
  readonly variables: readonly string[];
  /**
   * Other arrays that the case has: `topography`, `advection_field`, `material`, `iblank`, `efield` and `potential`,
   * the `wall_distance` of shapes, each average as `mean_NAME`, the `divergence` of a magnetic field, or with
   * GLM-GEE, the `correction` that would make the solution exact in time.
   */
  readonly fields: Readonly<Record<string, GridData>>;
  /**
   * For each facet of an immersed body: its 9 coordinates, and 8 values. These are the pressure, the temperature,
   * their normal derivatives, the three parts of the shear stress, and its size.
   */
  readonly surface?: { readonly vertices: Float64Array; readonly values: Float64Array };
}

/** What was measured on the device after a step. */
export interface Report {
  readonly step: number;
  readonly time: number;
  readonly dt: number;
  /** The most cells that a wave crossed along one axis. */
  readonly cfl: number;
  /** The variables at each of the case's `probes`. */
  readonly probes: readonly (readonly number[])[];
  /** The columns of the case's `history`, by their names. */
  readonly history?: Readonly<Record<string, number>>;
  /** The root mean square, over the points, of the step's change. */
  readonly norm: number;
  /** The integral of each variable over the grid. */
  readonly integrals: readonly number[];
  /** With `conservation_check`: how much of each variable was made or lost, other than through the faces. */
  readonly conservationErrors?: readonly number[];
  /** Wall-clock seconds a step, averaged over the steps queued with this one. */
  readonly seconds: number;
}

/** A case that is loaded on a back end. Await each call before the next. */
export interface Simulation {
  readonly backend: BackendInfo;
  /** Takes time steps, and reports on the last. Throws a `NonFiniteError` if the solution blows up or stops being physical. */
  step(count?: number): Promise<Report>;
  /** A copy of the current solution. */
  state(): Promise<Solution>;
  /** Frees the device's memory and the threads. */
  dispose(): void;
}

/** How often each term of the right-hand side was evaluated. */
export type Evaluations = Readonly<Record<'hyperbolic' | 'parabolic' | 'source', number>>;

/** The work of steps that the host chooses: implicit ones, super-time-steps, and PETSc's. Rejected attempts count too. */
export type Solves = Readonly<
  Record<
    'rejectedSteps' | 'explicitEvaluations' | 'implicitEvaluations' | 'newtonIterations' | 'linearIterations',
    number
  >
>;

export interface Result extends Solution {
  /** The error against the case's exact solution, relative to that solution's norms. */
  readonly errors?: Norms;
  /** With GLM-GEE: the estimated error of the time steps, and what of the true error it leaves, relative to the solution. */
  readonly timeErrors?: { readonly estimate: Norms; readonly rest?: Norms };
  readonly conservationErrors?: readonly number[];
  readonly evaluations: Evaluations;
  readonly solves?: Solves;
  /** With `steady`: whether the run has stopped at a steady state, and not at its end. */
  readonly isSteady?: boolean;
  /** Where a DMD was trained beside the run: how far its prediction lies from this solution, relative to it. */
  readonly romDifference?: Norms;
  /** Wall-clock seconds spent on time steps. */
  readonly seconds: number;
}

/** One case of a run, as callbacks see it. */
export interface Member {
  /** Its place in an ensemble or a sweep, from 0. */
  readonly number: number;
  readonly step: number;
  readonly time: number;
  /** How much of its time has passed, from 0 to 1. */
  readonly progress: number;
  /** Why it has stopped, if it has blown up. */
  readonly failure?: ShocklineError;
  /** It has this once it has reached its end. */
  readonly result?: Result;
  /** A copy of its current solution. Await each call before the next. */
  state(): Promise<Solution>;
}

export interface Run<M extends Member = Member> {
  /** Under MPI, those that this rank works on. */
  readonly members: readonly M[];
  /** Whether it goes on from a checkpoint, and whether all its steps have been taken. */
  readonly resumed: boolean;
  readonly finished: boolean;
}

/** Watches a run. Each call is awaited, and an error in one ends the run. */
export interface Callback<M extends Member = Member> {
  /** The steps between calls of `onReport`. The default is the case's `screen_op_iter`. */
  readonly reportEvery?: number;
  /** Makes the run pause at every multiple of this many steps. */
  readonly pauseEvery?: number;
  onStart?(run: Run<M>): unknown;
  onReport?(report: Report, member: M): unknown;
  /** Called at step 0, every `file_op_iter` steps or `output_interval`, and at the end. */
  onOutput?(solution: Solution, member: M): unknown;
  /** Called at the start and after each round of steps, once the reports and the outputs so far have been given. */
  onPause?(run: Run<M>): unknown;
  onEnd?(run: Run<M>): unknown;
}

export interface CallbackOptions extends SimulationOptions {
  readonly callbacks?: readonly Callback[];
}

export interface RunOptions extends CallbackOptions {
  /** Called every `screen_op_iter` steps. */
  readonly onReport?: (report: Report) => void;
  /** Called at step 0, every `file_op_iter` steps or `output_interval`, and at the end. */
  readonly onOutput?: (solution: Solution) => void | Promise<void>;
}

export interface JobOptions extends CallbackOptions {
  /** Changes a module's parameters and entries, or a folder's keywords, as `--set` does. */
  readonly settings?: Readonly<Record<string, unknown>>;
  /** The folder for the results. The default is the case's own, or NAME.out for a module. */
  readonly out?: string;
  /** Replaces the case's `op_file_format`. */
  readonly format?: string;
  /** The path of CentPack's input file, which gives a module its grid, times and numbers. */
  readonly centpack?: string;
  /** Draws each solution. */
  readonly plot?: boolean;
  /** Goes on from the checkpoint, which is written every so many seconds. The default is 300. */
  readonly resume?: boolean;
  readonly checkpointEvery?: number;
  /** Once it aborts, the job writes a checkpoint at its next pause, and throws an `Interruption`. */
  readonly signal?: AbortSignal;
  /** Under an MPI launcher, shares the work among the ranks. Every rank must make the same call. */
  readonly mpi?: boolean;
  /** Gets the lines that `shockline run` prints: where the job runs, how it goes, and how it ended. */
  readonly onLine?: (line: string, kind: 'backend' | 'progress' | 'summary') => void;
}

export interface JobResult {
  readonly directory: string;
  /** How many members the job has on all ranks, and the numbers of those that blew up. */
  readonly count: number;
  readonly failed: readonly number[];
  /** For each member of this rank: its number, how it ended, and the names of its solutions' files. */
  readonly outcomes: readonly (Outcome & { readonly number: number; readonly files: readonly string[] })[];
  /** Of sparse grids, on the first rank: the solution on the full grid. */
  readonly combined?: Solution & Pick<Result, 'errors'>;
}

export interface SweepOptions extends CallbackOptions {
  /** The most cases that advance together. The default fills a GPU. */
  readonly batchSize?: number;
  /** Under an MPI launcher, shares the cases among the ranks. Every rank must make the same call, and gets all outcomes. */
  readonly mpi?: boolean;
  /** Called with each output of a case, and the case's number, on the rank that runs it. */
  readonly onOutput?: (solution: Solution, number: number) => void | Promise<void>;
}

/** How one case of a sweep ended. */
export type Outcome =
  | { readonly result: Result; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: ShocklineError };
