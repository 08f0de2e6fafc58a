/**
 * The keywords of the Fokker-Planck equations.
 * The defaults and the network data are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */
import { POSITIVE, real, reals } from '../../../input/options.js';
import { relativeAccelerations } from '../../../physics/swing.js';
import type { Noise } from '../../../spec/equations.js';
import type { ParabolicForm } from '../../../spec/schemes.js';
import type { CaseInput } from '../case-input.js';
import { modelFor } from './named-model.js';

const SIXTY_HERTZ = 120 * Math.PI;

const ONE_STAGE: readonly ParabolicForm[] = ['nonconservative-1stage', 'conservative-1stage'];
const WITH_MIXED: readonly ParabolicForm[] = ['nonconservative-1.5stage', 'nonconservative-2stage'];

/** Whether a part of the diffusion is there. HyPar drops it, without a word, outside some forms. */
function keeps(part: string, forms: readonly ParabolicForm[], { solver, faults, paths }: CaseInput): boolean {
  const form = solver.values.par_space_type;
  if (forms.includes(form)) return true;
  return !faults.meets('droppedDiffusion', paths.parabolicForm, `with ${form} this model has no ${part}`);
}

const coloured = (axes: Noise['axes'], strength: number, correlationTime: number): Noise[] =>
  strength && correlationTime ? [{ axes, strength, correlationTime }] : [];

const doubleWell = modelFor('double-well')({
  ndims: 1,
  options: { q: real(0, { least: 0 }) },
  read: ({ values: { q } }, input) => ({
    diffusivity: q > 0 && keeps('diffusion', ONE_STAGE, input) ? q / 2 : 0,
  }),
});

/** One generator, whose line has a fault from `tf` to `tcl`. */
const faultedLine = modelFor('swing')({
  ndims: 2,
  options: {
    inertia: real(5, POSITIVE),
    omega_s: real(SIXTY_HERTZ),
    D: real(5),
    PM_min: real(0.9),
    E: real(1.1358),
    V: real(1),
    g1: real(0.545, POSITIVE),
    g2: real(0.745, POSITIVE),
    lambda: real(0.1, POSITIVE),
    q: real(1),
    tf: real(0.1),
    tcl: real(0.2),
  },
  read({ values: { inertia, omega_s, D, PM_min, E, V, g1, g2, lambda, q, tf, tcl } }, input) {
    const mass = 2 * inertia;
    const noise: Noise = { axes: [1, 1], strength: q / mass, rate: D / mass + 1 / lambda };
    return {
      frequency: omega_s,
      synchronous: 1,
      damping: D / mass,
      drive: [PM_min / mass],
      load: {
        kind: 'infinite-bus',
        power: E * V,
        mass,
        fault: { start: tf, end: tcl, before: g1, after: g2 },
      },
      noise: q !== 0 && keeps('diffusion', ONE_STAGE, input) ? [noise] : [],
    };
  },
});

const oneBus = modelFor('swing')({
  ndims: 2,
  options: {
    omegaS: real(1),
    omegaB: real(SIXTY_HERTZ),
    H: real(5, POSITIVE),
    D: real(5),
    Pm_avg: real(0.9),
    Pmax: real(2.1),
    sigma: real(0.2),
    lambda: real(100 / SIXTY_HERTZ, { least: 0 }),
  },
  read({ values: { omegaS, omegaB, H, D, Pm_avg, Pmax, sigma, lambda } }, input) {
    const factor = omegaS / (2 * H);
    const towards = keeps('mixed derivatives', WITH_MIXED, input) ? [0, 1] : [1];
    return {
      frequency: omegaB,
      synchronous: omegaS,
      damping: factor * D,
      drive: [factor * Pm_avg],
      load: { kind: 'infinite-bus', power: factor * Pmax, mass: 1 },
      noise: towards.flatMap((axis) => coloured([1, axis], factor * sigma, lambda)),
    };
  },
});

const CONDUCTANCE = [
  [0.276805493111691, 0.213024867595501, 0.209205876527443],
  [0.213024867595501, 0.419642083051144, 0.286592141665043],
  [0.209205876527443, 0.286592141665044, 0.844559256324453],
];
const SUSCEPTANCE = [
  [-2.36794416971567, 1.08817493992579, 1.22601259339234],
  [1.08817493992579, -2.72352378723346, 1.51348094527252],
  [1.22601259339234, 1.51348094527252, -2.98729895217208],
];

/** Two generators, measured against a third. */
const threeBus = modelFor('swing')({
  ndims: 4,
  options: {
    Pm1_avg: real(0.8),
    Pm2_avg: real(1.6),
    Pmref_avg: real(0.79330781761651),
    H1: real(3.2, POSITIVE),
    H2: real(6.4, POSITIVE),
    Href: real(13.6, POSITIVE),
    E1: real(1.01556070860155),
    E2: real(1.0491099265981),
    Eref: real(1.05623172878954),
    omegaB: real(SIXTY_HERTZ),
    gamma: real(0.25),
    sigma: reals(() => 4, [0.0125, 0, 0, 0.0125]),
    lambda: reals(() => 4, [10 / SIXTY_HERTZ, 0, 0, 10 / SIXTY_HERTZ], { least: 0 }),
    G: reals(() => 9, CONDUCTANCE.flat()),
    B: reals(() => 9, SUSCEPTANCE.flat()),
  },
  read({ values }, input) {
    const { G, B, sigma, lambda } = values;
    const inertias = [values.H1, values.H2, values.Href];
    const voltages = [values.E1, values.E2, values.Eref];
    const noiseOf = (speed: number, axis: number): Noise[] => {
      const entry = 2 * (speed - 2) + (axis % 2);
      return coloured([speed, axis], sigma[entry], lambda[entry]);
    };
    const speeds = keeps('diffusion', WITH_MIXED, input) ? [2, 3] : [];
    return {
      frequency: values.omegaB,
      synchronous: 0,
      damping: values.gamma,
      drive: relativeAccelerations([values.Pm1_avg, values.Pm2_avg, values.Pmref_avg], inertias),
      load: { kind: 'network', inertias, voltages, conductance: G, susceptance: B },
      noise: speeds.flatMap((speed) => [0, 1, 2, 3].flatMap((axis) => noiseOf(speed, axis))),
    };
  },
});

export const FOKKER_PLANCK = {
  'fp-double-well': doubleWell,
  'fp-power-system': faultedLine,
  'fp-power-system-1bus': oneBus,
  'fp-power-system-3bus': threeBus,
};
