/** How a case gets the flux at a face: by finite differences, by finite volumes, or on a staggered grid. */

import { CaseError } from '../errors.js';
import type { MUSCL_OPTIONS, SolverSettings, WENO_OPTIONS } from '../importers/case/keywords.js';
import type { Resolved } from '../input/options.js';
import type { Grid } from '../mesh/grid.js';
import type { Model, Physics } from '../physics/model.js';
import type { Wgsl } from '../spec/data.js';
import { INTERPOLATIONS, type Interpolation, RIEMANN_SOLVERS, type RiemannSolver } from '../spec/schemes.js';
import { declares } from '../spec/wgsl/wgsl.js';

export interface Method {
  readonly interpolation: Interpolation;
  /** Files of shaders/volumes. Finite differences have none. */
  readonly volumes: readonly string[];
  /** Whether values are interpolated in characteristic variables. */
  readonly characteristic: boolean;
}

const SCHEME = 'solver.hyp_space_scheme';

function volumesOf(solver: SolverSettings, model: Model, interpolation: Interpolation): readonly string[] {
  const name = solver.riemann_solver ?? interpolation.riemann;
  if (!name) return interpolation.staggered ? ['staggered'] : [];
  const shadersOf = ({ shaders }: RiemannSolver): readonly string[] | undefined =>
    shaders[model.family ?? 'any'] ?? shaders.any;
  const chosen: RiemannSolver = RIEMANN_SOLVERS[name];
  const shaders = shadersOf(chosen);
  if (!shaders) {
    const fitting = Object.entries(RIEMANN_SOLVERS).flatMap(([other, one]) => (shadersOf(one) ? other : []));
    const problem = `the flux ${name} is not made for model ${solver.model}.`;
    const path = solver.riemann_solver ? 'solver.riemann_solver' : SCHEME;
    throw new CaseError(path, `${problem} Choose riemann_solver from: ${fitting.join(', ')}.`);
  }
  if (interpolation.staggered) {
    const problem = 'the staggered scheme fd2 takes no riemann_solver. Leave it out.';
    throw new CaseError('solver.riemann_solver', problem);
  }
  const fits = chosen.schemes?.includes(solver.hyp_space_scheme) ?? interpolation.riemann !== 'es-roe';
  if (fits) return shaders;
  const remedy = chosen.schemes
    ? `hyp_space_scheme from: ${chosen.schemes.join(', ')}`
    : 'es-roe or es-rusanov';
  const problem = `${solver.hyp_space_scheme} does not go with riemann_solver ${name}.`;
  throw new CaseError(SCHEME, `${problem} Choose ${remedy}.`);
}

export function methodOf(solver: SolverSettings, model: Model, nvars: number): Method {
  const interpolation: Interpolation = INTERPOLATIONS[solver.hyp_space_scheme];
  const volumes = volumesOf(solver, model, interpolation);
  const isCentral = interpolation.staggered || interpolation.riemann === 'rusanov';
  const isProjected = solver.hyp_interp_type
    ? solver.hyp_interp_type === 'characteristic'
    : model.hasEigensystem === true && !isCentral;
  const matters = nvars > 1 && !interpolation.linear;
  const refuse = (problem: string, type: string): never => {
    throw new CaseError('solver.hyp_interp_type', `${problem} Set hyp_interp_type to ${type}.`);
  };
  if (matters && isProjected && !model.hasEigensystem)
    refuse(`model ${solver.model} has no characteristic variables.`, 'components');
  if (matters && isProjected && interpolation.staggered) refuse('fd2 limits each component.', 'components');
  if (matters && !isProjected && volumes.includes('energy'))
    refuse('the energy-stable fluxes reconstruct characteristic variables.', 'characteristic');
  return { interpolation, volumes, characteristic: isProjected && matters };
}

/** What of a case a method can conflict with. */
interface Context extends Method {
  readonly solver: SolverSettings;
  readonly grid: Grid;
  readonly periodic: readonly boolean[];
  readonly physics: Physics;
  readonly weno: Resolved<typeof WENO_OPTIONS>;
  readonly muscl: Resolved<typeof MUSCL_OPTIONS>;
  readonly wgsl: readonly Wgsl[];
}

function checkStaggered({ solver, periodic, physics, grid }: Context): void {
  const unfit = {
    [`time_scheme ${solver.time_scheme}, since it takes its own steps`]: solver.time_scheme !== 'euler',
    'a stretched grid': grid.axes.some((axis) => grid.isStretched(axis)),
    positivity: solver.positivity,
    'an immersed body': physics.immersed,
    'a bed, on which it would not keep a lake at rest': physics.outputs?.topography,
    'an atmosphere, which it would not keep at rest': physics.layers?.exist(),
    'a self-consistent electric field': physics.electric?.selfConsistent,
    'conservation_check on a grid that is not periodic':
      solver.conservation_check && periodic.includes(false),
  };
  const [found] = Object.entries(unfit).find(([, holds]) => holds) ?? [];
  if (found) throw new CaseError(SCHEME, `fd2 does not go with ${found}. Leave that out, or choose sd2.`);
}

/** Refuses the keywords that the method would not heed. `changed` names those of the model that are not at their default. */
export function checkMethod(setup: Context, changed: (keyword: string) => boolean): void {
  const { solver, interpolation, volumes, weno, muscl, wgsl } = setup;
  const weights = (['mapped', 'borges', 'yc'] as const).find((name) => weno[name]);
  if (weights && interpolation.shaders.includes('three-points')) {
    const problem = `${weights} is not implemented for ${solver.hyp_space_scheme}. Leave it out.`;
    throw new CaseError(`weno.${weights}`, problem);
  }
  if (muscl.theta !== 1 && muscl.limiter !== 'gmm')
    throw new CaseError('muscl.theta', 'theta goes only with the limiter gmm.');
  const steepens =
    interpolation.section === 'muscl' &&
    !interpolation.shaders.includes('muscl3') &&
    muscl.limiter === 'superbee';
  if (steepens && setup.physics.shaders.includes('models/shallow-water/bed')) {
    const problem = 'superbee steepens waves, which over a bed would set a lake at rest in motion.';
    throw new CaseError('muscl.limiter', `${problem} Choose vanleer or gmm.`);
  }
  if (interpolation.staggered) checkStaggered(setup);
  if (volumes.length === 0) return;
  const unheeded = {
    'physics.upwinding': changed('upwinding'),
    'physics.centered_flux': changed('centered_flux'),
    'solver.hyp_flux_split': solver.hyp_flux_split,
    'wgsl.upwind': declares(wgsl, 'upwind'),
  };
  const [path] = Object.entries(unheeded).find(([, holds]) => holds) ?? [];
  if (!path) return;
  const [section, name] = path.split('.');
  const problem = `${name} is for finite differences, but this case has finite volumes or a central scheme.`;
  throw new CaseError(section === 'wgsl' ? SCHEME : path, `${problem} Leave it out.`);
}
