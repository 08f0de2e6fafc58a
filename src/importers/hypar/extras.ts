/** The features of a case that HyPar lacks, by their keywords. */

import type { Setup } from '../../setup/setup.js';
import type { ModelName } from '../case/keywords.js';
import { MODELS } from '../case/models/index.js';

const EXTRA_BOUNDARIES = ['symmetry', 'neumann', 'isothermal-wall', 'heated-wall', 'non-reflecting'];

const namesIn = (features: object): string[] =>
  Object.entries(features).flatMap(([name, isUsed]) => (isUsed ? name : []));

/** What a case has asked for. */
export function extrasOf(setup: Setup): string[] {
  const { spec, wgsl, probes, interpolation, additive, physics, zones } = setup;
  const { space, integrator, equations } = spec;
  const [family] = integrator.name.split(' ');
  return namesIn({
    ...Object.fromEntries(zones.map(({ type }) => [`the boundary ${type}`, EXTRA_BOUNDARIES.includes(type)])),
    symmetry: setup.symmetry,
    scalars: physics.scalars,
    ib_slip: physics.immersed?.slips,
    history: setup.history.length > 0,
    averages: setup.averages.length > 0,
    [`the model ${spec.model}`]: MODELS[spec.model as ModelName].notInHyPar,
    [`hyp_space_scheme ${space.scheme}`]: interpolation.notInHyPar,
    riemann_solver: space.flux.kind === 'volumes' && space.flux.riemann !== interpolation.riemann,
    theta: space.limiting.kind === 'slope' && space.limiting.theta !== 1,
    "viscosity in Burgers' equation": equations.kind === 'burgers' && equations.viscosity,
    [`viscosity in ${spec.model}`]:
      physics.terms.includes('viscous_flux') && /^(euler|numa3d)/.test(spec.model),
    implicit: additive?.terms.length,
    super_steps: additive?.superSteps,
    steady: spec.steady,
    WGSL: wgsl.length > 0,
    positivity: spec.safeguards.positivity,
    probes: probes.length > 0,
    'Kreiss-Oliger dissipation': space.dissipation,
    [`time_scheme ${family}`]: ['icn', 'shu-osher'].includes(family),
    [`par_space_scheme ${space.parabolic.scheme}`]: !['2', '4'].includes(space.parabolic.scheme),
  });
}

/** What a module has without asking. */
export function extraDefaultsOf({ spec, positivity, entropyFix, carbuncleFix, zones }: Setup): string[] {
  return namesIn({
    positivity: positivity && !spec.safeguards.positivity,
    entropy_fix: entropyFix,
    carbuncle_fix: carbuncleFix,
    dirichlet_at: spec.dirichletAt === 'face' && zones.some(({ type }) => type === 'dirichlet'),
  });
}
