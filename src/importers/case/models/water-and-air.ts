/** The keywords of water and of air. The defaults are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE). */
import { oneOf, optional, POSITIVE, real } from '../../../input/options.js';
import type { Water } from '../../../spec/equations.js';
import { type KeywordSection, without } from '../section.js';
import { modelFor, type NamedModel, refuseBeside, upwindingIn } from './named-model.js';

const WATER_OPTIONS = {
  gravity: real(1, POSITIVE),
  upwinding: oneOf(['roe', 'llf-char'], 'roe'),
  topography_type: oneOf(['0', '1'], '0'),
  coriolis_fhat: real(0),
  coriolis_beta: real(0),
  coriolis_D: real(0),
};

function coriolisOf(physics: KeywordSection<typeof WATER_OPTIONS>): Water['coriolis'] {
  const { coriolis_fhat: base, coriolis_beta: slope } = physics.values;
  if (slope) return { base, slope, middle: physics.values.coriolis_D / 2 };
  physics.ignore(['coriolis_D'], without('coriolis_beta'), { switch: 'coriolis_beta', isLeftover: true });
  return base ? { base, slope, middle: 0 } : undefined;
}

const water = (ndims: number): NamedModel =>
  modelFor('shallow-water')({
    ndims,
    options: WATER_OPTIONS,
    read(physics, { given }, flux) {
      const hasBed = given.fields?.topography !== undefined;
      if (!hasBed) physics.ignore(['topography_type'], without('a topography'));
      return {
        gravity: physics.values.gravity,
        upwinding: upwindingIn(physics, 'upwinding', flux),
        bedWraps: hasBed && physics.values.topography_type === '1',
        coriolis: ndims === 2 ? coriolisOf(physics) : undefined,
      };
    },
  });

const numa = (ndims: number): NamedModel =>
  modelFor('numa')({
    ndims,
    options: {
      gamma: real(1.4, { above: 1 }),
      R: real(287.058, POSITIVE),
      g: real(9.8),
      Pref: real(101327, POSITIVE),
      Tref: real(288.15, POSITIVE),
      init_atmos: oneOf(['1', '2'], '1'),
      upwinding: oneOf(['rusanov'], 'rusanov'),
      mu: real(0),
      Omega: real(7.292115e-5),
    },
    paths: { gravity: 'physics.g', atmosphere: 'physics.init_atmos', viscosity: 'physics.mu' },
    read(physics, _, flux) {
      const { gamma, R, g, Pref, Tref, init_atmos, mu } = physics.values;
      upwindingIn(physics, 'upwinding', flux);
      return {
        gamma,
        gasConstant: R,
        gravity: g,
        atmosphere: { pressure: Pref, temperature: Tref, bruntVaisala: init_atmos === '2' ? 0.01 : 0 },
        viscosity: Math.max(mu, 0),
        rotation: ndims === 3 ? physics.values.Omega : 0,
      };
    },
  });

export const WATER_AND_AIR = {
  'shallow-water-1d': water(1),
  'shallow-water-2d': water(2),
  numa2d: numa(2),
  numa3d: { ...numa(3), unreadByHyPar: ['mu'] },
  acoustics: modelFor('acoustics')({
    notInHyPar: true,
    options: { material: optional(real(undefined, POSITIVE)) },
    read({ values: { material } }, input) {
      refuseBeside('material', material, input);
      return { material: material ?? 1 };
    },
  }),
};
