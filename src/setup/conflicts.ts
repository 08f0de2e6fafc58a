/** The features that do not go together. The manual's table of what goes with what follows this one. */

import { CaseError } from '../errors.js';
import { forDifferences } from '../spec/space.js';
import { isSplit, outrunsWaves } from '../spec/time/additive-scheme.js';
import type { Entry } from '../spec/wording.js';
import type { Setup } from './setup.js';

/** For each feature that the case uses: its entry, and a message for each thing that it would conflict with. */
function* conflictsOf(setup: Setup): Generator<[Entry, (what: string) => string, Record<string, unknown>]> {
  const { spec, grid, periodic, physics, additive, interpolation } = setup;
  const { space, safeguards, words } = spec;
  const isStaggered = space.flux.kind === 'staggered';
  const [integrator] = spec.integrator.name.split(' ');
  if (isStaggered)
    yield [
      'scheme',
      (what) => `fd2 does not go with ${what}. Leave that out, or choose sd2.`,
      {
        [`${words.integrator} ${integrator}, since it takes its own steps`]: integrator !== 'euler',
        'a stretched grid': grid.axes.some((axis) => grid.isStretched(axis)),
        positivity: safeguards.positivity,
        'an immersed body': spec.body,
        'a bed, on which it would not keep a lake at rest': physics.outputs?.topography,
        'an atmosphere, which it would not keep at rest': [...(physics.layers?.values() ?? [])].some(
          ({ isLayered }) => isLayered,
        ),
        'a self-consistent electric field': physics.electric?.selfConsistent,
        [`${words.conservation} on a grid that is not periodic`]:
          spec.measurements.conservation && periodic.includes(false),
      },
    ];
  if (additive && isSplit(additive)) {
    const isOwn = additive.terms.length > 0;
    const able = 'a NUMA model, or a gas with the upwinding roe, rf-char, llf-char or rusanov';
    yield [
      isOwn ? 'implicit' : 'fluxSplit',
      (what) => `the sound ${what}, or ${isOwn ? 'set implicit to all' : `turn ${words.fluxSplit} off`}.`,
      {
        [`can be split off only from finite differences. Leave out ${words.riemann} and choose weno5`]:
          space.flux.kind === 'volumes',
        [`cannot be split off in this case. That needs ${able}. Change that`]: !physics.soundShaders,
      },
    ];
  }
  if (safeguards.positivity)
    yield [
      'positivity',
      (what) => `${what}.`,
      {
        [`model ${spec.model} has no values that the limiter can keep positive`]: !physics.positives,
        'the limiter of positivity needs an explicit flux. Leave it out, or take only the source and the diffusion implicitly':
          outrunsWaves(additive),
      },
    ];
  if (space.limiting.kind === 'slope' && space.limiting.limiter === 'superbee')
    yield [
      'limiter',
      (what) => `superbee steepens waves, which ${what}. Choose vanleer or gmm.`,
      { 'over a bed would set a lake at rest in motion': physics.balance === 'bed' },
    ];
  if (physics.scalars)
    yield [
      physics.scalars[0].isSpecies ? 'species' : 'scalars',
      (what) => `scalars do not go with ${what}.`,
      {
        'a compact scheme or fd2. Choose weno5': interpolation.compact || isStaggered,
        'an implicit flux. Take only the source and the diffusion implicitly': outrunsWaves(additive),
        'a run without the positivity limiter, which keeps their bounds. Turn positivity on':
          !setup.positivity,
      },
    ];
  if (spec.symmetry)
    yield [
      'symmetry',
      (what) => `symmetry does not go with ${what}.`,
      {
        [`HyPar's quirks. Set ${words.quirks} to no`]: spec.quirks !== 'none',
        'fd2. Choose sd2': isStaggered,
        'Kreiss-Oliger dissipation. Leave that out': space.dissipation,
        'sound that is split off. Set implicit to all': isSplit(additive),
      },
    ];
}

export function checkConflicts(setup: Setup): void {
  const { space, paths } = setup.spec;
  if (space.flux.kind === 'staggered' && setup.additive)
    throw new CaseError(
      paths.scheme,
      'fd2 takes its own explicit steps. Choose sd2, which takes any integrator.',
    );
  for (const [entry, problem, conflicts] of conflictsOf(setup))
    for (const [what, holds] of Object.entries(conflicts))
      if (holds) throw new CaseError(paths[entry], problem(what));
  if (space.flux.kind !== 'differences' && setup.hooks.has('upwind'))
    throw forDifferences(paths.scheme, 'upwind');
}
