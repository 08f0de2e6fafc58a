/** A problem to solve. Its sections and keywords are those of HyPar's input files. */
import type { MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from './keywords.js';
import type { Resolved } from './options.js';
import type { BoundaryType } from './zones.js';

/** Values on a grid. Variable `v` of point `p` is `values[p * nvars + v]`, and the first axis varies fastest. */
export interface GridData {
  /** The coordinates along each axis. */
  readonly grid: readonly Float64Array[];
  readonly nvars: number;
  readonly values: Float64Array;
}

export interface Boundary {
  readonly type: BoundaryType;
  readonly axis: number;
  readonly side: 'low' | 'high';
  /** The least and greatest coordinate along each axis. The default is the whole face. */
  readonly extent?: readonly (readonly [number, number])[];
  /** Each type needs its own few of these. A wall's velocity is zero unless given. */
  readonly values?: readonly number[];
  readonly density?: number;
  readonly velocity?: readonly number[];
  readonly pressure?: number;
}

type SolverOptions = Resolved<typeof SOLVER_OPTIONS>;

export type PhysicsValue = number | string | boolean | readonly (number | string)[];

export interface Case {
  /** The increasing coordinates along each of one to four axes. */
  readonly grid: readonly ArrayLike<number>[];
  /** The conserved variables, point by point, with the first axis varying fastest. */
  readonly initial: ArrayLike<number>;
  /** The exact solution at the end, laid out like `initial`. */
  readonly exact?: ArrayLike<number>;
  readonly boundaries: readonly Boundary[];
  readonly solver: Partial<SolverOptions> & Pick<SolverOptions, 'model' | 'dt'>;
  readonly physics?: Readonly<Record<string, PhysicsValue>>;
  readonly weno?: Partial<Resolved<typeof WENO_OPTIONS>>;
  readonly muscl?: Partial<Resolved<typeof MUSCL_OPTIONS>>;
}
