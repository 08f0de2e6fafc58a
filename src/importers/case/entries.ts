/** Where the entries of a specification stand in a case, and in a module. */
import { cached, mapValues, times } from '../../arrays.js';
import type { Entry, Wording } from '../../spec/wording.js';
import type { LazyCase, Origin } from './case.js';

const PATHS: Readonly<Record<Entry, string>> = {
  model: 'solver.model',
  grid: 'grid',
  size: 'solver.size',
  ndims: 'solver.ndims',
  nvars: 'solver.nvars',
  symmetry: 'physics.symmetry',
  scalars: 'physics.scalars',
  species: 'physics.species',
  upwinding: 'physics.upwinding',
  gravity: 'physics.gravity',
  atmosphere: 'physics.HB',
  viscosity: 'physics.Re',
  coriolis: 'physics.coriolis_fhat',
  electricField: 'physics.self_consistent_electric_field',
  body: 'solver.immersed_body',
  ramp: 'physics.ib_ramp_time',
  surfaceData: 'physics.ib_surface_data',
  scheme: 'solver.hyp_space_scheme',
  limiter: 'muscl.limiter',
  riemann: 'solver.riemann_solver',
  projection: 'solver.hyp_interp_type',
  fluxSplit: 'solver.hyp_flux_split',
  parabolicScheme: 'solver.par_space_scheme',
  parabolicForm: 'solver.par_space_type',
  dissipationOrder: 'solver.ko_order',
  ghost: 'solver.ghost',
  positivity: 'solver.positivity',
  entropyFix: 'solver.entropy_fix',
  carbuncleFix: 'solver.carbuncle_fix',
  integrator: 'solver.time_scheme',
  integratorType: 'solver.time_scheme_type',
  implicit: 'solver.implicit',
  superSteps: 'solver.super_steps',
  stepTolerance: 'petsc.ts_rtol',
  newtonTolerance: 'petsc.snes_rtol',
  linearTolerance: 'petsc.ksp_rtol',
  mostRejections: 'petsc.ts_max_reject',
  mostSteps: 'petsc.ts_max_steps',
  firstDt: 'petsc.ts_dt',
  adaptivity: 'petsc.ts_adapt_type',
  preconditioning: 'petsc.with_pc',
  dt: 'solver.dt',
  cfl: 'solver.cfl',
  longestStep: 'solver.max_dt',
  firstStep: 'solver.restart_iter',
  steady: 'solver.steady',
  quirks: 'solver.match_hypar',
  conservation: 'solver.conservation_check',
  probes: 'solver.probes',
  history: 'solver.history',
  averages: 'solver.averages',
  averageFrom: 'solver.average_from',
  outputs: 'solver.file_op_iter',
  format: 'solver.op_file_format',
  derived: 'solver.op_derived',
};

/** The entry of a module that stands for a part of a case. */
const MODULE_ENTRIES: Readonly<Record<string, string>> = {
  grid: 'domain',
  'solver.ndims': 'domain',
  'solver.size': 'cells',
  'solver.nvars': 'initial',
  'solver.model': 'model',
  'solver.hyp_space_scheme': 'scheme',
  'solver.riemann_solver': 'riemann',
  'solver.cfl': 'cfl',
  'solver.dt': 'dt',
  'solver.end_time': 'end',
  'solver.output_interval': 'outputs',
  'solver.file_op_iter': 'outputs',
  'solver.positivity': 'positivity',
  'solver.probes': 'probes',
  'solver.history': 'history',
  'solver.averages': 'averages',
  'solver.average_from': 'averageFrom',
  'solver.op_derived': 'derived',
  'solver.implicit': 'implicit',
  'solver.super_steps': 'superSteps',
  'solver.tolerance': 'tolerance',
  'solver.steady': 'steady',
  'solver.immersed_body': 'body',
  'physics.symmetry': 'symmetry',
  'physics.scalars': 'scalars',
  'physics.scalar_bounds': 'scalars',
  'physics.species': 'species',
  'physics.variables': 'variables',
};

/** The author's path for that of a case. A keyword that a module gives under its own name keeps that name. */
export function authorsPath(origin: Origin | undefined, path: string): string {
  if (origin?.kind !== 'module' || origin.written.includes(path)) return path;
  if (Object.hasOwn(MODULE_ENTRIES, path)) return MODULE_ENTRIES[path];
  const [, zone] = path.startsWith('boundaries.') ? path.split(/\.(.*)/) : [];
  return origin.zoneEntries?.[Number(zone)] ?? path;
}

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
