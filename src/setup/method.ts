/** How a case gets the flux at a face: by finite differences, by finite volumes, or on a staggered grid. */

import { CaseError } from '../errors.js';
import type { Model } from '../physics/model.js';
import { INTERPOLATIONS, type Interpolation, RIEMANN_SOLVERS, type RiemannSolver } from '../spec/schemes.js';
import type { Specification } from '../spec/specification.js';
import type { Setup } from './setup.js';

type Method = Pick<Setup, 'interpolation' | 'fluxKind' | 'volumes' | 'characteristic'>;

function volumesOf({ space, equations, model, paths, words }: Specification): readonly string[] {
  const { flux, scheme } = space;
  if (flux.kind !== 'volumes') return flux.kind === 'staggered' ? ['staggered'] : [];
  const { riemann: usual }: Interpolation = INTERPOLATIONS[scheme];
  const shadersOf = ({ shaders }: RiemannSolver): readonly string[] | undefined =>
    shaders[equations.kind] ?? shaders.any;
  const chosen: RiemannSolver = RIEMANN_SOLVERS[flux.riemann];
  const shaders = shadersOf(chosen);
  if (!shaders) {
    const fitting = Object.entries(RIEMANN_SOLVERS).flatMap(([other, one]) => (shadersOf(one) ? other : []));
    const problem = `the flux ${flux.riemann} is not made for model ${model}.`;
    const path = flux.riemann === usual ? paths.scheme : paths.riemann;
    throw new CaseError(path, `${problem} Choose ${words.riemann} from: ${fitting.join(', ')}.`);
  }
  if (chosen.schemes?.includes(scheme) ?? usual !== 'es-roe') return shaders;
  const remedy = chosen.schemes
    ? `${words.scheme} from: ${chosen.schemes.join(', ')}`
    : 'es-roe or es-rusanov';
  const problem = `${scheme} does not go with ${words.riemann} ${flux.riemann}.`;
  throw new CaseError(paths.scheme, `${problem} Choose ${remedy}.`);
}

export function methodOf(spec: Specification, model: Model): Method {
  const { space, nvars, paths, words } = spec;
  const interpolation: Interpolation = INTERPOLATIONS[space.scheme];
  const volumes = volumesOf(spec);
  const { flux } = space;
  const fluxKind =
    flux.kind === 'volumes' && 'schemes' in RIEMANN_SOLVERS[flux.riemann] ? 'energy-stable' : flux.kind;
  const isCentral = interpolation.staggered || interpolation.riemann === 'rusanov';
  const isProjected = space.projection
    ? space.projection === 'characteristic'
    : model.hasEigensystem === true && !isCentral;
  const matters = nvars > 1 && !interpolation.linear;
  const refuse = (problem: string, type: string): never => {
    throw new CaseError(paths.projection, `${problem} Set ${words.projection} to ${type}.`);
  };
  if (matters && isProjected && !model.hasEigensystem)
    refuse(`model ${spec.model} has no characteristic variables.`, 'components');
  if (matters && isProjected && interpolation.staggered) refuse('fd2 limits each component.', 'components');
  if (matters && !isProjected && fluxKind === 'energy-stable')
    refuse('the energy-stable fluxes reconstruct characteristic variables.', 'characteristic');
  return { interpolation, fluxKind, volumes, characteristic: isProjected && matters };
}
