/**
 * The keywords of solver.inp and of the schemes' files.
 * The defaults are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */

import {
  COUNT,
  flag,
  fractions,
  namesOf,
  oneOf,
  optional,
  POSITIVE,
  type Resolved,
  real,
  realOrAuto,
  reals,
  someOf,
  word,
  words,
} from '../../input/options.js';
import {
  INTERPOLATIONS,
  LIMITERS,
  PARABOLIC_FORMS,
  PARABOLIC_SCHEMES,
  PRECONDITIONERS,
  RIEMANN_SOLVERS,
} from '../../spec/schemes.js';
import { USUAL_EPSILONS } from '../../spec/space.js';
import { FORMAT_NAMES } from '../../spec/specification.js';
import { IMPLICIT_TERMS } from '../../spec/time/additive-scheme.js';
import { ARKIMEX, THETA_METHODS } from '../../spec/time/arkimex.js';
import { GLM_GEE } from '../../spec/time/glm-gee.js';
import { CRANK_NICOLSON, RUNGE_KUTTA } from '../../spec/time/time-schemes.js';

/** Each family of explicit integrators, with the methods that `time_scheme_type` chooses from. */
export const TIME_SCHEMES = {
  euler: undefined,
  rk: RUNGE_KUTTA,
  'glm-gee': GLM_GEE,
  icn: CRANK_NICOLSON,
  'shu-osher': undefined,
};

export const MAX_GHOSTS = 16;

const MODEL_NAMES = [
  'linear-advection-diffusion-reaction',
  'burgers',
  'euler1d',
  'euler2d',
  'navierstokes2d',
  'navierstokes3d',
  'shallow-water-1d',
  'shallow-water-2d',
  'numa2d',
  'numa3d',
  'vlasov',
  'fp-double-well',
  'fp-power-system',
  'fp-power-system-1bus',
  'fp-power-system-3bus',
  'porous-medium',
  'gowdy',
  'mhd',
  'buckley-leverett',
  'acoustics',
  'custom',
] as const;

export type ModelName = (typeof MODEL_NAMES)[number];

export const SOLVER_OPTIONS = {
  model: oneOf(MODEL_NAMES),
  dt: optional(real(undefined, POSITIVE)),
  /** Lets the time step follow this CFL number, which counts the waves along all axes and the diffusion. */
  cfl: optional(realOrAuto(POSITIVE)),
  /** With `cfl`: when the run ends, the time between outputs, and the longest step. */
  end_time: optional(real(undefined, POSITIVE)),
  output_interval: optional(real(undefined, POSITIVE)),
  max_dt: optional(real(undefined, POSITIVE)),
  /** Limits fluxes so that the density and the pressure, or the depth, stay positive. Unset, it is on unless HyPar is matched. */
  positivity: optional(flag()),
  /** The same holds for these two: Harten and Hyman's entropy fix of Roe's flux, and a blend towards HLL along shocks. */
  entropy_fix: optional(flag()),
  carbuncle_fix: optional(flag()),
  /** What happens when an output has a negative density, pressure or depth. */
  on_unphysical: optional(oneOf(['warn', 'stop'])),
  /** Where a `dirichlet` boundary has its values. */
  dirichlet_at: oneOf(['ghost', 'face'], 'ghost'),
  /** The coordinates of points at which the variables are reported, one point after another. */
  probes: reals(undefined, []),
  probe_iter: real(1, { whole: true, least: 1 }),
  /** The columns of history.csv, and the steps between its rows. */
  history: words,
  history_iter: real(1, { whole: true, least: 1 }),
  /** What is averaged over time, and from when on. */
  averages: words,
  average_from: real(0, { least: 0 }),
  /** The step at which the run ends. */
  n_iter: real(0, COUNT),
  /** The step at which the run starts, with the initial state as the state at that step. */
  restart_iter: real(0, COUNT),
  time_scheme: oneOf(namesOf(TIME_SCHEMES), 'euler'),
  time_scheme_type: word(''),
  shu_osher_alpha: optional(fractions),
  shu_osher_beta: optional(fractions),
  /** The terms that are taken implicitly, by this method. They take the place of `time_scheme`. */
  implicit: someOf(IMPLICIT_TERMS),
  implicit_method: optional(oneOf([...namesOf(ARKIMEX), ...namesOf(THETA_METHODS)])),
  preconditioner: optional(oneOf(PRECONDITIONERS)),
  /** Whether the diffusion takes super-time-steps. */
  super_steps: flag(false),
  /** With those two: the error that a step may make, as a part of each variable's range. */
  tolerance: optional(real(undefined, { above: 0, most: 0.1 })),
  /** Ends the run once the rest of it would change no variable by more than this part of its range. */
  steady: optional(real(undefined, { above: 0, most: 0.1 })),
  hyp_space_scheme: oneOf(namesOf(INTERPOLATIONS), '1'),
  /** Makes the scheme one of finite volumes. */
  riemann_solver: optional(oneOf(namesOf(RIEMANN_SOLVERS))),
  /** The default is characteristic, for a model that has an eigensystem, unless the scheme is a central one. */
  hyp_interp_type: optional(oneOf(['characteristic', 'components'])),
  hyp_flux_split: flag(false),
  par_space_type: oneOf(PARABOLIC_FORMS, 'nonconservative-1stage'),
  par_space_scheme: oneOf(namesOf(PARABOLIC_SCHEMES), '2'),
  /** The strength and the order of Kreiss-Oliger dissipation. */
  ko_dissipation: real(0, { least: 0 }),
  ko_order: real(4, { whole: true, least: 2, most: 8 }),
  /** Whether to keep HyPar's quirks. Unset, they are kept, with a warning for each that spoils convergence. */
  match_hypar: optional(flag()),
  /** The default is as many as the schemes need. */
  ghost: optional(real(undefined, { whole: true, least: 1, most: MAX_GHOSTS })),
  conservation_check: flag(false),
  /** Steps between reports. */
  screen_op_iter: real(1, { whole: true }),
  /** Steps between outputs. 0 gives only the first and the last. */
  file_op_iter: real(1000, { whole: true }),
  op_file_format: oneOf(FORMAT_NAMES, 'text'),
  /** The names of derived fields, such as vorticity, that are written with each solution. */
  op_derived: words,
  op_overwrite: flag(false),
  iproc: reals(({ ndims }) => ndims, 1, { whole: true, least: 1 }),
  use_gpu: optional(flag()),
  gpu_device_no: real(-1, { whole: true, least: -1 }),
};

export type SolverSettings = Resolved<typeof SOLVER_OPTIONS>;

export const WENO_OPTIONS = {
  mapped: flag(false),
  borges: flag(false),
  yc: flag(false),
  no_limiting: flag(false),
  epsilon: real(USUAL_EPSILONS.weno, POSITIVE),
  /** For weno6. What diffuses is tiny near a degenerate front, where 1e-6 would let it undershoot. */
  par_epsilon: real(1e-15, POSITIVE),
  p: real(2),
  rc: real(0.3, { above: 0, most: 1 }),
  xi: real(USUAL_EPSILONS.noise, POSITIVE),
  tol: real(1e-16),
};

export const MUSCL_OPTIONS = {
  limiter: oneOf(LIMITERS, 'gmm'),
  /** For gmm: how much steeper than minmod's a slope may be. */
  theta: real(1, { least: 1, most: 2 }),
  epsilon: real(USUAL_EPSILONS.muscl3, POSITIVE),
};

export const GLM_GEE_OPTIONS = { ee_mode: oneOf(['yeps', 'yyt'], 'yeps') };
