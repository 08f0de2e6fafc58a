/**
 * The Euler and Navier-Stokes models. They share their shaders, and differ in keywords and in details of upwinding.
 * The defaults are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */

import { dot, sum } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { oneOf, POSITIVE, real, reals, tagged } from '../../input/options.js';
import { splitsSound } from '../../spec/space.js';
import {
  ALL_SYMMETRIES,
  alongAxes,
  defineModel,
  joined,
  type Model,
  type ModelContext,
  type Part,
  type Physics,
} from '../model.js';
import { checkTwoStage } from '../parabolic-forms.js';
import { isothermal, type Layer, stratified } from './atmosphere.js';
import { gravityPart, uniformGravity, type Weight } from './gravity.js';
import { weightOf } from './hypar-gravity.js';
import { immersedWall, WALL_OPTIONS } from './immersed-wall.js';

const gamma = real(1.4, { above: 1 });
const ENTROPY_FIX = 1e-6;

interface GasParts {
  readonly gamma: number;
  readonly upwinding: string;
  /** The schemes that take their eigensystems from the interpolated states, not from the grid points. */
  readonly interpolatedFan: readonly string[];
  readonly weight: Weight;
  readonly extras?: readonly Part[];
}

/** For each upwinding that can split the sound off: how it upwinds the rest. */
const SLOW_UPWINDING: Readonly<Record<string, string>> = {
  roe: 'slow-by-difference',
  'rusanov-split': 'slow-by-difference',
  'rf-char': 'slow-by-waves',
  'llf-char': 'slow-by-waves',
};

/** On one axis, HyPar takes the rest as the difference of two upwinded fluxes. */
function soundShadersOf(upwinding: string, ndims: number): string[] | undefined {
  const slow = SLOW_UPWINDING[upwinding];
  return slow ? ['sound/gas', ...(ndims > 1 ? [`sound/${slow}`] : [])] : undefined;
}

function gas(
  { gamma, upwinding, interpolatedFan, weight, extras = [] }: GasParts,
  { grid }: ModelContext,
): Physics {
  const flux = ['upwinding/characteristic', `upwinding/${upwinding}`];
  const euler = {
    shaders: ['models/gas/euler', 'models/gas/eigensystem', ...flux],
    constants: {
      GAMMA: gamma,
      FAN_FROM_INTERPOLATED: interpolatedFan.includes(upwinding),
      ENTROPY_FIX: grid.ndims > 1 ? ENTROPY_FIX : 0,
    },
  };
  return {
    variables: ['density', ...alongAxes('momentum', grid.ndims), 'energy'],
    positives: ['density', 'pressure'],
    positivityShaders: ['models/rounded-pressure'],
    soundShaders: soundShadersOf(upwinding, grid.ndims),
    layers: weight.layers,
    followsInitial: weight.layers !== undefined,
    ...joined(euler, weight, ...extras),
  };
}

export const euler1d = defineModel({
  ndims: 1,
  nvars: 3,
  family: 'gas',
  symmetries: ALL_SYMMETRIES,
  hasEigensystem: true,
  options: {
    gamma,
    upwinding: oneOf(['roe', 'rf-char', 'llf-char', 'rusanov', 'steger-warming'], 'roe'),
    gravity: real(0),
    gravity_type: oneOf(['0', '1'], '0'),
  },
  build({ gamma, upwinding, gravity, gravity_type }, context) {
    const { grid } = context;
    const faults: Record<string, string> = {
      rusanov: "Rusanov's flux takes c² for the speed of sound",
      'steger-warming': 'steger-warming splits the flux as if the flow went to the right',
    };
    if (context.upwinds && faults[upwinding]) context.keepsQuirk('physics.upwinding', faults[upwinding]);
    const isSine = gravity_type === '1';
    const potential = (i: number): number =>
      isSine
        ? -Math.sin(2 * Math.PI * grid.x(0, i)) / (2 * Math.PI)
        : gravity * grid.x(0, grid.mirrored(0, i));
    const named = {
      axes: gravity !== 0 || isSine ? [0] : [],
      rt: gravity === 0 ? 0 : 1,
      layerAt: ([i]: readonly number[]) => isothermal({ gamma, rt: 1 }, potential(i)),
      upwindings: ['roe', 'llf-char'],
    };
    const uniform = uniformGravity(gamma, [gravity]);
    const sine = {
      ...uniform,
      strength: 1,
      isPeriodic: true,
      at: (_: number, x: number) => -Math.cos(2 * Math.PI * x),
    };
    const weight = weightOf(isSine ? sine : uniform, named, upwinding, context);
    return gas({ gamma, upwinding, interpolatedFan: [], weight }, context);
  },
});

export const euler2d = defineModel({
  ndims: 2,
  nvars: 4,
  family: 'gas',
  symmetries: ALL_SYMMETRIES,
  hasEigensystem: true,
  options: {
    gamma,
    upwinding: oneOf(['roe', 'rf-char', 'llf-char', 'steger-warming'], 'roe'),
    gravity: reals(() => 2, 0),
    ...WALL_OPTIONS,
  },
  build(physics, context) {
    const weight = gravityPart(uniformGravity(physics.gamma, physics.gravity), context);
    const wall = context.hasBody ? immersedWall(physics, context) : undefined;
    const parts = {
      ...physics,
      interpolatedFan: ['roe', 'rf-char', 'llf-char'],
      weight,
      extras: wall ? [wall] : [],
    };
    return { ...gas(parts, context), immersed: wall?.immersed };
  },
});

function viscousPart(reynolds: number, prandtl: number, context: ModelContext): Part {
  if (reynolds <= 0) return { shaders: ['models/gas/viscosity'], constants: { INVERSE_REYNOLDS: 0 } };
  checkTwoStage(context);
  context.keepsQuirk('solver.par_space_type', 'mixed viscous derivatives stop at the faces of the grid');
  return {
    shaders: ['models/gas/viscosity', 'models/gas/viscous'],
    constants: { INVERSE_REYNOLDS: 1 / reynolds, PRANDTL: prandtl },
  };
}

export function navierStokes(ndims: 2 | 3): Model {
  const flat = ndims === 2;
  return defineModel({
    ndims,
    nvars: ndims + 2,
    family: 'gas',
    symmetries: ALL_SYMMETRIES,
    hasEigensystem: true,
    options: {
      gamma,
      upwinding: oneOf(['roe', 'rf-char', 'llf-char', 'rusanov', ...(flat ? ['steger-warming'] : [])], 'roe'),
      Re: real(-1),
      Pr: real(0.72, POSITIVE),
      Minf: real(1, POSITIVE),
      gravity: reals(() => ndims, 0),
      rho_ref: real(1, POSITIVE),
      p_ref: real(1, POSITIVE),
      R: real(1, POSITIVE),
      HB: tagged(['1', '2', '3', '0'], { '3': POSITIVE }),
      ...WALL_OPTIONS,
    },
    isViscous: ({ Re }) => Re > 0,
    build(physics, context) {
      const { gamma, upwinding, Re, Pr, Minf, gravity, rho_ref, p_ref } = physics;
      const [balance, frequency] = physics.HB;
      const { grid, space } = context;
      const axes = grid.axes.filter((axis) => gravity[axis] !== 0);
      if (frequency && context.matchHyPar && axes.join() !== `${ndims - 1}`)
        throw new CaseError('physics.HB', 'HB 3 needs gravity along the last axis, and along no other.');
      if (
        balance === '0' &&
        axes.length > 0 &&
        !context.keepsQuirk('physics.HB', 'HB 0 switches gravity off')
      )
        throw new CaseError('physics.HB', 'HB 0 would switch gravity off. Leave out either HB or gravity.');
      const atmosphere = { gamma, rt: p_ref / rho_ref };
      const stability = frequency ? (frequency / sum(gravity)) ** 2 : 0;
      const layerAt = (index: readonly number[]): Layer => {
        const position = index.map((i, axis) => grid.x(axis, grid.mirrored(axis, i)));
        const potential = balance === '0' ? 0 : dot(gravity, position);
        if (balance === '1') return isothermal(atmosphere, potential);
        return stratified(atmosphere, potential, stability);
      };
      const upwindings = flat ? ['roe', 'llf-char', 'rusanov'] : ['rusanov'];
      const named = { axes, rt: atmosphere.rt, layerAt, scaleOneWave: upwinding === 'llf-char', upwindings };
      const weight = weightOf(uniformGravity(gamma, gravity), named, upwinding, context);
      const wall = context.hasBody ? immersedWall(physics, context) : undefined;
      const extras = [viscousPart(Re / Minf, Pr, context), wall ?? { shaders: [] }];
      const scheme = upwinding === 'rusanov' && splitsSound(space) ? 'rusanov-split' : upwinding;
      const interpolatedFan = flat ? ['rf-char'] : ['rf-char', 'llf-char'];
      const model = gas({ gamma, upwinding: scheme, interpolatedFan, weight, extras }, context);
      return { ...model, immersed: wall?.immersed };
    },
  });
}
