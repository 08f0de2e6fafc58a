/** What HyPar does with PETSc's options. */

import { blame, CaseError, type Warn } from '../../errors.js';
import { accept, acceptName, namesOf } from '../../input/options.js';
import { type AdditiveMethod, hasEstimate } from '../../spec/time/additive.js';
import { type Adaptivity, type AdditiveScheme, hasUnevenSteps } from '../../spec/time/additive-scheme.js';
import { ARKIMEX, MISPRINTED_BPR3, THETA_METHODS } from '../../spec/time/arkimex.js';
import { EMBEDDED_RUNGE_KUTTA } from '../../spec/time/embedded.js';
import { type Part, SOURCES, SPLIT, WHOLE } from '../../spec/time/parts.js';
import { SSP } from '../../spec/time/ssp.js';
import { type FixedSteps, stepsToLand } from '../../spec/time/timing.js';
import type { CaseInput } from '../case/case-input.js';
import type { SolverSettings } from '../case/keywords.js';
import { fixedSteps } from '../case/time.js';
import { customMethodOf } from './custom-methods.js';
import { PETSC_FLAGS, type PetscSettings, resolvePetsc } from './options.js';

function methodOf(
  petsc: PetscSettings,
  { given: { timeMethods = [] }, faults }: CaseInput,
): [string, AdditiveMethod] {
  const { ts_type: type, ts_ssp_type, ts_ssp_nstages } = petsc;
  const custom = timeMethods.map((method, i) => customMethodOf(method, `timeMethods.${i}`));
  if (type === 'euler') return [type, EMBEDDED_RUNGE_KUTTA['1fe']];
  if (type === 'beuler' || type === 'cn') return [type, THETA_METHODS[type]];
  if (type === 'ssp')
    return [`ssp ${ts_ssp_type}`, blame('petsc.ts_ssp_nstages', () => SSP[ts_ssp_type](ts_ssp_nstages))];
  const family: Record<string, AdditiveMethod> = {
    ...(type === 'rk' ? EMBEDDED_RUNGE_KUTTA : ARKIMEX),
    ...Object.fromEntries(custom.filter((one) => one.class === type).map((one) => [one.name, one])),
  };
  const option = `ts_${type}_type` as const;
  const name = blame(`petsc.${option}`, () => acceptName(petsc[option], option, namesOf(family)));
  const isMisprinted = family[name] === ARKIMEX.bpr3 && faults.meets('misprintedBpr3', `petsc.${option}`);
  return [`${type} ${name}`, isMisprinted ? MISPRINTED_BPR3 : family[name]];
}

/** For each flag of a term: its parts, and whether they are implicit without a flag. */
const TERM_FLAGS = {
  hyperbolic: [['flux'], false],
  hyperbolic_f: [['slow'], false],
  hyperbolic_df: [['sound'], true],
  parabolic: [['parabolic'], true],
  source: [SOURCES, true],
} as const;

/** Where both flags of a term are given, implicit wins. */
function implicitParts(petsc: PetscSettings, all: readonly Part[]): readonly Part[] {
  if (petsc.ts_type !== 'arkimex') return Object.hasOwn(THETA_METHODS, petsc.ts_type) ? all : [];
  if (petsc.ts_arkimex_fully_implicit) return all;
  const chosen = namesOf(TERM_FLAGS).flatMap((term): readonly Part[] => {
    const [parts, usually] = TERM_FLAGS[term];
    return petsc[`${term}_implicit`] || (usually && !petsc[`${term}_explicit`]) ? parts : [];
  });
  return all.filter((part) => chosen.includes(part));
}

/** Warns where a term is not implicit although a flag asks for that. */
function warnOfIdleFlags(petsc: PetscSettings, implicit: readonly Part[], warn: Warn): void {
  for (const term of namesOf(TERM_FLAGS)) {
    const covering = term === 'hyperbolic' ? ['slow'] : term.startsWith('hyperbolic') ? ['flux'] : [];
    const isMet = [...TERM_FLAGS[term][0], ...covering].some((part) => implicit.includes(part as Part));
    if (!petsc[`${term}_implicit`] || isMet) continue;
    const reason =
      petsc.ts_type === 'arkimex'
        ? `${term === 'hyperbolic' ? 'with' : 'without'} hyp_flux_split`
        : `with -ts_type ${petsc.ts_type}`;
    warn(`petsc.${term}_implicit`, `-${term}_implicit has no effect ${reason}, so that term is explicit.`);
  }
}

function adaptivityOf(petsc: PetscSettings, name: string, method: AdditiveMethod): Adaptivity | undefined {
  if (petsc.ts_adapt_type === 'none') return undefined;
  const [least, most] = petsc.ts_adapt_clip;
  if (!hasEstimate(method)) {
    const problem = `${name} has no estimate of its error. Choose -ts_adapt_type none, or another method.`;
    throw new CaseError('petsc.ts_adapt_type', problem);
  }
  if (least >= 1 || most < 1)
    throw new CaseError(
      'petsc.ts_adapt_clip',
      '-ts_adapt_clip needs a factor below 1, and then one of 1 or more.',
    );
  return {
    norm: petsc.ts_adapt_wnormtype === '2' ? 'rms' : 'max',
    safety: petsc.ts_adapt_safety,
    rejectSafety: petsc.ts_adapt_reject_safety,
    clip: petsc.ts_adapt_clip,
    shortest: petsc.ts_adapt_dt_min,
    longest: petsc.ts_adapt_dt_max,
    alwaysAccepts: petsc.ts_adapt_always_accept,
  };
}

function checkKeywords(solver: SolverSettings): void {
  const unfit = (
    ['cfl', 'implicit', 'tolerance', 'implicit_method', 'super_steps', 'restart_iter'] as const
  ).find((keyword) => solver[keyword]);
  if (!unfit) return;
  const remedy =
    unfit === 'restart_iter' ? 'To go on from a checkpoint, use --resume.' : 'Leave one of them out.';
  throw new CaseError(`solver.${unfit}`, `${unfit} does not go with -use-petscts. ${remedy}`);
}

const unlimited = (count: number): number => (count < 0 ? Infinity : count);

/** The scheme, and the steps of the run, which replace `dt` and `n_iter`. */
export function petscScheme(input: CaseInput): { integrator: AdditiveScheme; timing: FixedSteps } {
  const { given, quirks, faults, warn } = input;
  const solver = input.solver.values;
  checkKeywords(solver);
  const petsc = resolvePetsc(given.petsc ?? {}, warn);
  const { dt: usualStep, n_iter: usualCount } = solver;
  const { ts_type: type, ts_dt: dt = usualStep, ts_max_steps: most = usualCount } = petsc;
  if (dt === undefined) throw new CaseError('solver.dt', 'dt is missing. Give it, or give -ts_dt.');
  const time = petsc.ts_max_time ?? (usualStep ?? dt) * (usualCount || most);
  const [name, method] = methodOf(petsc, input);
  const all = type === 'arkimex' && solver.hyp_flux_split ? SPLIT : WHOLE;
  const implicit = implicitParts(petsc, all);
  warnOfIdleFlags(petsc, implicit, warn);
  const wanted = adaptivityOf(petsc, name, method);
  const neverAdapts = `${name} keeps its step whatever its error, even with -ts_adapt_type basic.`;
  const isStuck =
    wanted && method.looksBack && faults.meets('neverAdapts', 'petsc.ts_adapt_type', neverAdapts);
  // PETSc's count includes the failure that ends the run.
  const retries = unlimited((petsc.ts_max_snes_failures ?? (wanted ? -1 : 1)) || -1) - 1;
  const isOneStep = petsc.snes_type === 'ksponly';
  const lands = petsc.ts_exact_final_time === 'matchstep';
  const integrator: AdditiveScheme = {
    kind: 'additive',
    terms: [],
    name,
    method,
    implicit,
    explicit: all.filter((part) => !implicit.includes(part)),
    superSteps: false,
    freezesWeights: type === 'arkimex' || (isOneStep && implicit.length > 0),
    lags: quirks.laggingStages && type !== 'rk',
    setsWallLast:
      quirks.laggingStages &&
      (type === 'ssp' || !method.explicit || (type === 'arkimex' && petsc.ts_arkimex_fully_implicit)),
    finalTime: { time, lands },
    adaptivity: isStuck ? undefined : wanted,
    tolerances: {
      kind: 'petsc',
      step: { relative: petsc.ts_rtol, absolute: petsc.ts_atol },
      newton: { relative: petsc.snes_rtol, absolute: petsc.snes_atol, shortestStep: petsc.snes_stol },
      linear: { relative: petsc.ksp_rtol, absolute: petsc.ksp_atol },
    },
    retry:
      retries > 0 && implicit.length > 0
        ? { factor: petsc.ts_adapt_scale_solve_failed, most: retries }
        : undefined,
    mostRejections: unlimited(petsc.ts_max_reject ?? 10),
    newton: { isOneStep, mostIterations: petsc.snes_max_it },
    gmres: {
      restart: petsc.ksp_gmres_restart,
      mostIterations: petsc.ksp_max_it,
      preconditioner: solver.preconditioner ?? (petsc.with_pc ? 'auto' : 'none'),
    },
    monitors: (['ts', 'ts_adapt', 'snes', 'ksp'] as const).filter((monitor) => petsc[`${monitor}_monitor`]),
  };
  const needed = hasUnevenSteps(integrator) ? undefined : stepsToLand(time, dt, lands);
  const lastStep = Math.min(needed ?? most, most);
  const end = needed === undefined || (lands && needed <= most) ? time : lastStep * dt;
  return { integrator, timing: fixedSteps(solver, dt, lastStep, end) };
}

/** Whether a case's options ask for PETSc's integrators. */
export function usesPetsc({ given: { petsc }, warn }: CaseInput): boolean {
  if (!petsc) return false;
  const isUsed = blame('petsc.use-petscts', () =>
    accept(PETSC_FLAGS['use-petscts'], petsc['use-petscts'], '-use-petscts'),
  );
  if (!isUsed && Object.keys(petsc).some((name) => name !== 'use-petscts'))
    warn(
      'petsc',
      "as in HyPar, PETSc's options are not used without -use-petscts. Steps are taken by time_scheme.",
    );
  return isUsed;
}
