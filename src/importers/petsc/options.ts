/**
 * PETSc's options, without their dashes, as HyPar's `.petscrc` gives them.
 * The defaults are PETSc's: Copyright (c) 1991-2021 UChicago Argonne, LLC and the PETSc Development Team (see NOTICE).
 */

import * as v from 'valibot';
import { CaseError, nearestWord, quote, type Warn } from '../../errors.js';
import {
  COUNT,
  flag,
  namesOf,
  type Option,
  oneOf,
  optional,
  POSITIVE,
  type Resolved,
  real,
  reals,
  resolveOptions,
  word,
} from '../../input/options.js';
import { SSP } from '../../spec/time/ssp.js';
import { MAX_STAGES } from '../case/shu-osher.js';

/** PETSc's words for true, and for false. */
export const TRUTH_WORDS = [
  ['true', 'yes', 'on', '1'],
  ['false', 'no', 'off', '0'],
];

const truth = flag(false, TRUTH_WORDS);

/** The names that some options have in other releases of PETSc. */
const SPELLINGS = new Map([
  ['ts_time_step', 'ts_dt'],
  ['ts_final_time', 'ts_max_time'],
  ['ts_max_step_rejections', 'ts_max_reject'],
  ['ts_adapt_dt_min_abs', 'ts_adapt_dt_min'],
]);

/** An option's name in `PETSC_OPTIONS`. */
export const petscName = (name: string): string => SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase();

/** These need no value. */
export const PETSC_FLAGS = {
  'use-petscts': truth,
  skip_petscrc: truth,
  ts_arkimex_fully_implicit: truth,
  ts_adapt_always_accept: truth,
  hyperbolic_explicit: truth,
  hyperbolic_implicit: truth,
  hyperbolic_f_explicit: truth,
  hyperbolic_f_implicit: truth,
  hyperbolic_df_explicit: truth,
  hyperbolic_df_implicit: truth,
  parabolic_explicit: truth,
  parabolic_implicit: truth,
  source_explicit: truth,
  source_implicit: truth,
  with_pc: optional(truth),
  ts_monitor: truth,
  ts_adapt_monitor: truth,
  snes_monitor: truth,
  ksp_monitor: truth,
};

const relative = optional(real(undefined, { least: 0, most: 1 }));
const absolute = (fallback: number): ReturnType<typeof real> => real(fallback, { least: 0 });
const count = optional(real(undefined, { whole: true }));
/** A negative count sets no limit. */
const limit: Option<number | undefined> = v.pipe(
  v.unknown(),
  v.transform((given) => (/^(petsc_)?unlimited$/i.test(`${given}`) ? -1 : given)),
  count,
);

export const PETSC_OPTIONS = {
  ...PETSC_FLAGS,
  ts_type: oneOf(['euler', 'rk', 'ssp', 'beuler', 'cn', 'arkimex'], 'beuler'),
  ts_rk_type: word('3bs'),
  ts_arkimex_type: word('3'),
  ts_ssp_type: oneOf(namesOf(SSP), 'rks2'),
  ts_ssp_nstages: optional(real(undefined, { whole: true, least: 1, most: MAX_STAGES })),
  ts_dt: optional(real(undefined, POSITIVE)),
  ts_max_time: optional(real(undefined, POSITIVE)),
  ts_max_steps: optional(real(undefined, COUNT)),
  ts_exact_final_time: oneOf(['matchstep', 'stepover'], 'matchstep'),
  ts_max_reject: limit,
  ts_max_snes_failures: limit,
  ts_adapt_type: oneOf(['none', 'basic'], 'none'),
  ts_rtol: relative,
  ts_atol: absolute(1e-4),
  ts_adapt_wnormtype: oneOf(['2', 'infinity'], '2'),
  ts_adapt_safety: real(0.9, { above: 0, most: 1 }),
  ts_adapt_reject_safety: real(0.5, { above: 0, most: 1 }),
  ts_adapt_clip: reals(() => 2, [0.1, 10], POSITIVE),
  ts_adapt_dt_min: real(1e-20, { least: 0 }),
  ts_adapt_dt_max: real(1e20, POSITIVE),
  ts_adapt_scale_solve_failed: real(0.25, { above: 0, most: 0.99 }),
  snes_type: oneOf(['newtonls', 'newtontr', 'ksponly'], 'newtonls'),
  snes_rtol: relative,
  snes_atol: absolute(1e-50),
  snes_stol: real(1e-8, { least: 0, most: 1 }),
  snes_max_it: real(50, { whole: true, least: 1 }),
  ksp_type: word('gmres'),
  ksp_rtol: relative,
  ksp_atol: absolute(1e-50),
  ksp_max_it: real(10_000, { whole: true, least: 1 }),
  ksp_gmres_restart: real(30, { whole: true, least: 1, most: 200 }),
  pc_type: optional(word()),
};

export type PetscSettings = Resolved<typeof PETSC_OPTIONS>;

/** The options that only tune how PETSc solves or what it prints. None changes a converged answer. */
const TUNING = new RegExp(
  `^(?:${[
    '(?:pc|sub|mg|mat|vec|log|malloc|memory|on_error|viewer)_.*',
    'options_(?:view|left|monitor.*)|use_gpu_aware_mpi|no_signal_handler',
    'ksp_(?:pc_side|norm_type|divtol|[a-z]*gmres_.*|bcgsl_.*|gcr_.*|initial_guess_.*|reuse_preconditioner)',
    'snes_(?:linesearch_.*|lag_.*|mf.*|fd.*|ksp_ew.*|max_funcs|max_fail|max_linear_solve_fail|divergence_tolerance|tr.*)',
    '(?:ts|snes|ksp)_(?:view.*|monitor_.*|converged_reason|error_if_.*)',
    'ts_arkimex_initial_guess_extrapolate|jfnk_epsilon|info|help|version|fp_trap',
  ].join('|')})$`,
);

/** Krylov methods that iterate to a tolerance, and so give what GMRES gives. */
const CONVERGING =
  /^(?:\w*gmres|\w*bcgs\w*|\w*cg\w*|bicg|\w*cr|t[fc]qmr|minres|symmlq|lsqr|richardson|chebyshev)$/;

function refuse(name: string): never {
  const nearest = nearestWord(name, [...namesOf(PETSC_OPTIONS), ...SPELLINGS.keys()]);
  const remedy = nearest ? `Did you mean "-${nearest}"?` : 'Leave it out.';
  throw new CaseError(`petsc.${name}`, `the option ${quote(`-${name}`)} is not implemented. ${remedy}`);
}

/** Checks the options, and gives one notice for all those that only tune PETSc. */
export function resolvePetsc(given: Readonly<Record<string, unknown>>, warn: Warn): PetscSettings {
  const entries = Object.entries(given).flatMap(([spelt, value]): [string, unknown][] => {
    const name = petscName(spelt);
    if (value === undefined) return [];
    return [[name, name === 'ts_adapt_clip' && typeof value === 'string' ? value.split(',') : value]];
  });
  const own = entries.filter(([name]) => Object.hasOwn(PETSC_OPTIONS, name));
  const others = entries.map(([name]) => name).filter((name) => !Object.hasOwn(PETSC_OPTIONS, name));
  for (const name of others) if (!TUNING.test(name)) refuse(name);
  const [bare] = own.find(([name, value]) => value === true && !Object.hasOwn(PETSC_FLAGS, name)) ?? [];
  if (bare)
    throw new CaseError(`petsc.${bare}`, `-${bare} has no value. Give one after it, on the same line.`);
  const settings = resolveOptions(PETSC_OPTIONS, 'petsc', Object.fromEntries(own));
  const { ksp_type, snes_type, pc_type, with_pc } = settings;
  if (!CONVERGING.test(ksp_type))
    throw new CaseError('petsc.ksp_type', `-ksp_type ${quote(ksp_type)} is not implemented. Choose gmres.`);
  const tuning = [
    ...(ksp_type === 'gmres' ? [] : ['ksp_type']),
    ...(snes_type === 'newtontr' ? ['snes_type'] : []),
    ...others,
  ];
  if (tuning.length > 0) {
    const names = tuning.map((name) => `-${name}`).join(', ');
    const [verb, rest] = tuning.length > 1 ? ['tune', 'are'] : ['tunes', 'is'];
    warn(
      'petsc',
      `${names} only ${verb} PETSc, and ${rest} not used. Shockline has its own solver and preconditioner.`,
    );
  }
  const asks = pc_type !== undefined || others.some((name) => name.startsWith('pc_'));
  return { ...settings, with_pc: pc_type !== 'none' && (with_pc ?? asks) };
}
