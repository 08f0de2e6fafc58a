/**
 * Fokker-Planck equations for generators on a power grid. They share the shader of the swing equation.
 * The defaults and the network data are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */
import { sum, times } from '../arrays.js';
import { POSITIVE, real, reals } from '../input/options.js';
import { defineModel, everywhere, type ModelContext, type Physics } from './model.js';
import { hasForm, ONE_STAGE, WITH_MIXED, warnOfDiffusion } from './parabolic-forms.js';

const SIXTY_HERTZ = 120 * Math.PI;

/** Each generator accelerates by drive - line * load - damping * (speed - synchronous). */
interface Swing {
  readonly frequency: number;
  readonly synchronous: number;
  readonly damping: number;
  readonly drive: readonly number[];
  load(angles: readonly number[]): readonly number[];
  line?(time: number): number;
  /** An entry of the diffusion matrix as a function of time, or nothing where it is always zero. */
  diffusivity(first: number, second: number): ((time: number) => number) | undefined;
}

function swing(context: ModelContext, system: Swing): Physics {
  const { grid } = context;
  const [angles, speeds] = [grid.axes.slice(0, grid.ndims / 2), grid.axes.slice(grid.ndims / 2)];
  const entries = grid.axes.flatMap((first) => grid.axes.map((second) => system.diffusivity(first, second)));
  const hasMixed = entries.some((entry, i) => entry && i % (grid.ndims + 1) > 0);
  if (entries.some(Boolean)) warnOfDiffusion(context, hasMixed);
  return {
    variables: ['p'],
    isProbability: true,
    shaders: ['models/fokker-planck/swing'],
    constants: {
      BASE_FREQUENCY: system.frequency,
      DAMPING: system.damping,
      DRIVE: system.drive,
      DIFFUSES: entries.map((entry) => (entry ? 1 : 0)),
    },
    members: {
      slip: {
        axes: speeds,
        at: (index) => speeds.map((axis) => grid.x(axis, index[axis]) - system.synchronous),
      },
      load: { axes: angles, at: (index) => system.load(angles.map((axis) => grid.x(axis, index[axis]))) },
      line: system.line ? { when: system.line } : everywhere(1),
      diffusivity: { when: (time) => entries.map((entry) => entry?.(time) ?? 0) },
    },
  };
}

/** The diffusion, towards an angle or a speed, that noise of strength sigma and correlation time lambda gives. */
function colouredNoise(
  sigma: number,
  lambda: number,
  toAngle: boolean,
  { frequency, damping }: Pick<Swing, 'frequency' | 'damping'>,
): ((time: number) => number) | undefined {
  if (sigma === 0 || lambda === 0) return undefined;
  return (time) => {
    const memory = -lambda * Math.expm1(-time / lambda);
    const moment = lambda * (memory - time * Math.exp(-time / lambda));
    return sigma ** 2 * (toAngle ? frequency * moment : memory - damping * moment);
  };
}

/** One generator, whose line has a fault from `tf` to `tcl`. */
export const faultedLine = defineModel({
  ndims: 2,
  nvars: 1,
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
  build({ inertia, omega_s, D, PM_min, E, V, g1, g2, lambda, q, tf, tcl }, context) {
    const mass = 2 * inertia;
    const rate = D / mass + 1 / lambda;
    const diffuses = q !== 0 && hasForm(context, ONE_STAGE, 'diffusion');
    const diffusivity = (time: number): number => (-((q / mass) ** 2) * Math.expm1(-rate * time)) / rate;
    return swing(context, {
      frequency: omega_s,
      synchronous: 1,
      damping: D / mass,
      drive: [PM_min / mass],
      load: ([angle]) => [(E * V * Math.sin(angle)) / mass],
      line: (time) => (time < tf ? 1 / g1 : Number(time >= tcl) / g2),
      diffusivity: (first, second) => (diffuses && first === 1 && second === 1 ? diffusivity : undefined),
    });
  },
});

export const oneBus = defineModel({
  ndims: 2,
  nvars: 1,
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
  build({ omegaS, omegaB, H, D, Pm_avg, Pmax, sigma, lambda }, context) {
    const factor = omegaS / (2 * H);
    const rotor = { frequency: omegaB, damping: factor * D };
    const mixed = hasForm(context, WITH_MIXED, 'mixed derivatives');
    return swing(context, {
      ...rotor,
      synchronous: omegaS,
      drive: [factor * Pm_avg],
      load: ([angle]) => [factor * Pmax * Math.sin(angle)],
      diffusivity: (first, second) =>
        first === 1 && (mixed || second === 1)
          ? colouredNoise(factor * sigma, lambda, second === 0, rotor)
          : undefined,
    });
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
export const threeBus = defineModel({
  ndims: 4,
  nvars: 1,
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
  build(physics, context) {
    const { G, B, sigma, lambda } = physics;
    const inertias = [physics.H1, physics.H2, physics.Href];
    const voltages = [physics.E1, physics.E2, physics.Eref];
    const accelerations = (powers: readonly number[]): number[] =>
      times(2, (k) => powers[k] / (2 * inertias[k]) - powers[2] / (2 * inertias[2]));
    const electricalPowers = (angles: readonly number[]): number[] =>
      voltages.map((own, i) => {
        const flow = (k: number): number =>
          G[3 * i + k] * Math.cos(angles[i] - angles[k]) + B[3 * i + k] * Math.sin(angles[i] - angles[k]);
        return own * sum(voltages.map((other, k) => other * flow(k)));
      });
    const rotor = { frequency: physics.omegaB, damping: physics.gamma };
    const diffuses = hasForm(context, WITH_MIXED, 'diffusion');
    return swing(context, {
      ...rotor,
      synchronous: 0,
      drive: accelerations([physics.Pm1_avg, physics.Pm2_avg, physics.Pmref_avg]),
      load: (angles) => accelerations(electricalPowers([...angles, 0])),
      diffusivity(first, second) {
        if (!diffuses || first < 2) return undefined;
        const entry = 2 * (first - 2) + (second % 2);
        return colouredNoise(sigma[entry], lambda[entry], second < 2, rotor);
      },
    });
  },
});
