/** How a case goes through time: by an explicit tableau on the device, or by an additive scheme from the host. */

import { CaseError } from '../errors.js';
import { implicitScheme, splitsSound } from '../importers/case/implicit-scheme.js';
import type { SolverSettings } from '../importers/case/keywords.js';
import { petscScheme, usesPetsc } from '../importers/petsc/scheme.js';
import type { Warn } from '../input/options.js';
import type { LazyCase } from '../mesh/grid-array.js';
import type { ModelContext, Physics } from '../physics/model.js';
import { halfOf } from '../spec/time/additive.js';
import { type AdditiveScheme, isSplit } from '../spec/time/additive-scheme.js';
import type { Tableau } from '../spec/time/tableau.js';
import { TIME_SCHEMES } from '../spec/time/time-schemes.js';
import { type Timing, timingOf } from '../spec/time/timing.js';
import type { Method } from './method.js';

export interface Stepping {
  /** With what the scheme has changed in it. */
  readonly solver: SolverSettings;
  readonly timing: Timing;
  /** Of an additive scheme, its explicit half if it has one. */
  readonly tableau: Tableau;
  readonly additive?: AdditiveScheme;
}

export function steppingOf(
  given: LazyCase,
  solver: SolverSettings,
  quirks: Pick<ModelContext, 'matchHyPar' | 'keepsQuirk'>,
  warn: Warn,
): Stepping {
  function chosen(): Omit<Stepping, 'tableau'> {
    if (usesPetsc(given, warn)) return petscScheme(given, solver, quirks, warn);
    const timing = timingOf(solver);
    const additive = implicitScheme(solver, timing);
    return { timing, additive, solver: splitsSound(solver) ? { ...solver, hyp_flux_split: true } : solver };
  }
  const stepping = chosen();
  if (solver.restart_iter > 0 && !solver.op_overwrite)
    quirks.keepsQuirk('solver.restart_iter', "a restart's first output replaces the one before it");
  const { method } = stepping.additive ?? {};
  const tableau = method ? (method.explicit ?? halfOf(method)) : TIME_SCHEMES[solver.time_scheme](solver);
  return { ...stepping, tableau };
}

/** Whether a step can be far longer than a wave takes to cross a cell. The safeguards of the flux are not made for that. */
export const outrunsWaves = (additive: AdditiveScheme | undefined): boolean =>
  Boolean(additive && !additive.explicit.includes('flux'));

/** Refuses a scheme that the discretisation in space cannot serve. */
export function checkStepping(
  { additive, solver }: Stepping,
  { interpolation, volumes }: Method,
  physics: Physics,
): void {
  if (!additive) return;
  const path = solver.implicit
    ? 'solver.implicit'
    : solver.super_steps
      ? 'solver.super_steps'
      : 'solver.hyp_flux_split';
  if (interpolation.staggered)
    throw new CaseError(
      'solver.hyp_space_scheme',
      'fd2 takes its own explicit steps. Choose sd2, which takes any integrator.',
    );
  if (!isSplit(additive)) return;
  const remedy = solver.implicit ? ', or set implicit to all' : ', or turn hyp_flux_split off';
  if (volumes.length > 0)
    throw new CaseError(
      path,
      `the sound can be split off only from finite differences. Leave out riemann_solver and choose weno5${remedy}.`,
    );
  if (physics.soundShaders) return;
  const able =
    'a NUMA model, or a gas with the upwinding roe, rf-char or llf-char, or in Navier-Stokes rusanov';
  throw new CaseError(
    path,
    `the sound cannot be split off in this case. That needs ${able}. Change that${remedy}.`,
  );
}
