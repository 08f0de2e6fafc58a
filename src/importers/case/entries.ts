/** Where the entries of a specification stand in a case, and in a module. */

import { cached, mapValues, times } from '../../arrays.js';
import { CaseError, rethrowing } from '../../errors.js';
import type { Entry, Wording } from '../../spec/wording.js';
import type { CaseOrigin, LazyCase } from './case.js';

/** A module has an entry of the same name for each of these. */
const NAMESAKES = {
  model: 'solver.model',
  symmetry: 'physics.symmetry',
  scalars: 'physics.scalars',
  species: 'physics.species',
  body: 'solver.immersed_body',
  scheme: 'solver.hyp_space_scheme',
  riemann: 'solver.riemann_solver',
  positivity: 'solver.positivity',
  implicit: 'solver.implicit',
  superSteps: 'solver.super_steps',
  dt: 'solver.dt',
  cfl: 'solver.cfl',
  steady: 'solver.steady',
  probes: 'solver.probes',
  history: 'solver.history',
  averages: 'solver.averages',
  averageFrom: 'solver.average_from',
  outputs: 'solver.file_op_iter',
  derived: 'solver.op_derived',
};

const PATHS: Readonly<Record<Entry, string>> = {
  ...NAMESAKES,
  grid: 'grid',
  size: 'solver.size',
  ndims: 'solver.ndims',
  nvars: 'solver.nvars',
  upwinding: 'physics.upwinding',
  gravity: 'physics.gravity',
  atmosphere: 'physics.HB',
  viscosity: 'physics.Re',
  coriolis: 'physics.coriolis_fhat',
  electricField: 'physics.self_consistent_electric_field',
  ramp: 'physics.ib_ramp_time',
  surfaceData: 'physics.ib_surface_data',
  limiter: 'muscl.limiter',
  projection: 'solver.hyp_interp_type',
  fluxSplit: 'solver.hyp_flux_split',
  parabolicScheme: 'solver.par_space_scheme',
  parabolicForm: 'solver.par_space_type',
  dissipationOrder: 'solver.ko_order',
  ghost: 'solver.ghost',
  entropyFix: 'solver.entropy_fix',
  carbuncleFix: 'solver.carbuncle_fix',
  integrator: 'solver.time_scheme',
  integratorType: 'solver.time_scheme_type',
  stepTolerance: 'petsc.ts_rtol',
  newtonTolerance: 'petsc.snes_rtol',
  linearTolerance: 'petsc.ksp_rtol',
  mostRejections: 'petsc.ts_max_reject',
  mostSteps: 'petsc.ts_max_steps',
  firstDt: 'petsc.ts_dt',
  adaptivity: 'petsc.ts_adapt_type',
  preconditioning: 'petsc.with_pc',
  longestStep: 'solver.max_dt',
  firstStep: 'solver.restart_iter',
  quirks: 'solver.match_hypar',
  conservation: 'solver.conservation_check',
  format: 'solver.op_file_format',
};

/** The entry of a module that stands for a part of a case. */
const MODULE_ENTRIES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(NAMESAKES).map(([entry, path]) => [path, entry])),
  grid: 'domain',
  'solver.ndims': 'domain',
  'solver.size': 'cells',
  'solver.nvars': 'initial',
  'solver.end_time': 'end',
  'solver.output_interval': 'outputs',
  'solver.tolerance': 'tolerance',
  'physics.scalar_bounds': 'scalars',
  'physics.variables': 'variables',
};

/** The author's path for that of a case. A keyword that a module gives under its own name keeps that name. */
export function authorsPath(origin: CaseOrigin | undefined, path: string): string {
  if (origin?.kind !== 'module' || origin.written.includes(path)) return path;
  if (Object.hasOwn(MODULE_ENTRIES, path)) return MODULE_ENTRIES[path];
  const [, zone] = path.startsWith('boundaries.') ? path.split(/\.(.*)/) : [];
  return origin.zoneEntries?.[Number(zone)] ?? path;
}

/** Runs an action, and blames the fault of a keyword on the entry of the module that stands for it. */
export const blamingAuthor = <T>(origin: CaseOrigin | undefined, action: () => T): T =>
  rethrowing(
    (error) =>
      error instanceof CaseError ? new CaseError(authorsPath(origin, error.path), error.problem) : error,
    action,
  );

const wordOf = (path: string): string =>
  (path.startsWith('petsc.') ? '-' : '') + path.slice(path.indexOf('.') + 1);

/** Each sample of a study asks for the same ones. */
const NAMES = new Map<string, Pick<Wording, 'paths' | 'words'>>();

export function wordingOf(
  { origin, solver, boundaries }: LazyCase,
  model: string,
  ofModel: Partial<typeof PATHS> = {},
): Wording {
  const outputs = solver.output_interval ? 'solver.output_interval' : PATHS.outputs;
  const { paths, words } = cached(NAMES, [model, outputs, origin?.kind, origin?.written].join(), () => {
    const paths = mapValues({ ...PATHS, ...ofModel, outputs }, (path) => authorsPath(origin, path));
    return { paths, words: mapValues(paths, wordOf) } as Pick<Wording, 'paths' | 'words'>;
  });
  return {
    source: origin?.kind ?? 'case',
    model,
    paths,
    words,
    zonePaths: times(boundaries?.length ?? 0, (i) => authorsPath(origin, `boundaries.${i}`)),
    axisNames: [...(origin?.kind === 'module' ? 'xyzw' : '0123')],
  };
}
