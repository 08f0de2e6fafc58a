/** The models as the digests of the releases 00a64f6 and 9aac5a2 saw them. The names are those of that time, and must never change. */

import { dot, sum } from '../../arrays.js';
import type { SolverSettings } from '../../importers/case/keywords.js';
import { valuesIn } from '../../mesh/grid-array.js';
import { type AirRatios, isothermal, stratified } from '../../physics/fluids/atmosphere.js';
import type { SpaceValue, TimeValue } from '../../physics/model.js';
import type { Setup } from '../../setup/setup.js';
import { declares } from '../../spec/wgsl/wgsl.js';

type Numbers = number | readonly number[];
export type EarlierMember = { at(index: readonly number[]): Numbers } | { when(time: number): Numbers };

export interface EarlierModel {
  readonly shaders: readonly string[];
  readonly constants?: object;
  readonly members?: Readonly<Record<string, EarlierMember>>;
}

/** The keywords of physics.inp, with their defaults. */
// biome-ignore lint/suspicious/noExplicitAny: each model has keywords of its own.
type Keywords = Readonly<Record<string, any>>;
type Describe = (keywords: Keywords, setup: Setup, solver: SolverSettings) => EarlierModel;

function joined(...given: readonly (EarlierModel | false)[]): EarlierModel {
  const parts = given.filter((part) => part !== false);
  return {
    shaders: parts.flatMap((part) => part.shaders),
    constants: Object.assign({}, ...parts.map((part) => part.constants)),
    members: Object.assign({}, ...parts.map((part) => part.members)),
  };
}

function fieldOr(name: string, usual: Numbers, { spec, grid }: Setup): EarlierMember {
  const [field, size] = [spec.fields[name], grid.size.map(() => 1)];
  return { at: (start) => (field ? [...valuesIn(field, grid.size, { start, size })] : usual) };
}

function scalarsIn({ physics: { scalars } }: Setup): EarlierModel | false {
  if (!scalars) return false;
  const finite = scalars.map(({ bounds }) => bounds.filter((bound) => Math.abs(bound) < 1e25));
  const scales = finite.map(([low, high]) => high - low || 1);
  const sizes = finite.map((bounds, i) => Math.max(scales[i], ...bounds.map(Math.abs)));
  const bounds = scalars.flatMap((scalar) => scalar.bounds);
  return {
    shaders: ['models/scalars'],
    constants: { SCALAR_BOUNDS: bounds, SCALAR_SCALES: scales, SCALAR_SIZES: sizes },
  };
}

const gravity = (
  rt: number,
  scales: boolean,
  layerAt: (index: readonly number[]) => AirRatios,
): EarlierModel => ({
  shaders: ['models/gas/gravity'],
  constants: { REFERENCE_RT: rt, SCALE_ONE_WAVE: scales },
  members: {
    thinning: { at: (index) => 1 / layerAt(index).density },
    pressure_ratio: { at: (index) => layerAt(index).pressure },
  },
});

/** `fans` names the upwindings that took their eigensystems from the interpolated states. */
function gas(
  keywords: Keywords,
  setup: Setup,
  fans: readonly string[],
  ...parts: EarlierModel[]
): EarlierModel {
  const { gamma, upwinding, ib_wall_type: [, temperature = 0] = [], ib_T_tolerance } = keywords;
  const euler = {
    shaders: ['models/gas/euler', 'models/gas/waves', 'upwinding/waves', `upwinding/${upwinding}`],
    constants: {
      GAMMA: gamma,
      FAN_FROM_INTERPOLATED: fans.includes(upwinding),
      ENTROPY_FIX: setup.grid.ndims > 1 ? 1e-6 : 0,
    },
  };
  const wall = {
    shaders: ['models/gas/immersed'],
    constants: { WALL_TEMPERATURE: temperature, WALL_TOLERANCE: ib_T_tolerance },
  };
  return joined(euler, ...parts, setup.spec.body !== undefined && wall, scalarsIn(setup));
}

const euler1d: Describe = (keywords, setup) => {
  const {
    gamma,
    gravity: [g],
    gravity_type,
  } = keywords;
  const potential = (x: number): number =>
    gravity_type === '1' ? -Math.sin(2 * Math.PI * x) / (2 * Math.PI) : g * x;
  const layerAt = ([i]: readonly number[]): AirRatios =>
    isothermal({ gamma, rt: 1 }, potential(setup.grid.x(0, i)));
  return gas(keywords, setup, [], gravity(Number(g !== 0), false, layerAt));
};

const navierStokes: Describe = (keywords, setup, { hyp_flux_split, implicit }) => {
  const { gamma, upwinding, Re, Pr, Minf, gravity: g, rho_ref, p_ref, HB } = keywords;
  const air = { gamma, rt: p_ref / rho_ref };
  function layerAt(index: readonly number[]): AirRatios {
    const position = index.map((i, axis) => setup.grid.x(axis, i));
    const potential = HB[0] === '0' ? 0 : dot(g, position);
    return HB[0] === '1'
      ? isothermal(air, potential)
      : stratified(air, potential, HB[1] ? (HB[1] / sum(g)) ** 2 : 0);
  }
  const viscous = {
    shaders: ['models/gas/viscosity', ...(Re > 0 ? ['models/gas/viscous'] : [])],
    constants: Re > 0 ? { INVERSE_REYNOLDS: 1 / (Re / Minf), PRANDTL: Pr } : { INVERSE_REYNOLDS: 0 },
  };
  const isSplit = hyp_flux_split || (implicit?.includes('sound') && !implicit.includes('all'));
  const split = { ...keywords, upwinding: upwinding === 'rusanov' && isSplit ? 'rusanov-split' : upwinding };
  const fans = setup.grid.ndims === 2 ? ['rf-char'] : ['rf-char', 'llf-char'];
  return gas(split, setup, fans, gravity(air.rt, upwinding === 'llf-char', layerAt), viscous);
};

const water: Describe = (keywords, setup) => {
  const { upwinding, coriolis_fhat: base = 0, coriolis_beta: slope = 0, coriolis_D: width = 0 } = keywords;
  const equations = {
    shaders: [
      'models/shallow-water/equations',
      'models/shallow-water/waves',
      'upwinding/waves',
      `upwinding/${upwinding}`,
    ],
    constants: { GRAVITY: keywords.gravity, FAN_FROM_INTERPOLATED: false, ENTROPY_FIX: 0 },
    members: { bed: fieldOr('topography', 0, setup) },
  };
  const turning: EarlierModel = {
    shaders: ['models/shallow-water/coriolis'],
    members: { coriolis: { at: ([, j]) => base + slope * (setup.grid.x(1, j) - width / 2) } },
  };
  return joined(equations, (base !== 0 || slope !== 0) && turning, scalarsIn(setup));
};

const numa: Describe = ({ gamma, R, g, Pref, Tref, init_atmos, mu, Omega }, { grid }) => {
  const [up, stability] = [grid.ndims - 1, g !== 0 && init_atmos === '2' ? (0.01 / g) ** 2 : 0];
  const atRest = (value: (layer: AirRatios) => number): EarlierMember => ({
    at: (index) => value(stratified({ gamma, rt: R * Tref }, g * grid.x(up, index[up]), stability)),
  });
  return {
    shaders: ['models/numa/equations', 'upwinding/rusanov', ...(mu > 0 ? ['models/numa/viscous'] : [])],
    constants: {
      GAMMA: gamma,
      GAS_CONSTANT: R,
      GRAVITY: g,
      ROTATION: grid.ndims === 3 ? Omega : 0,
      VISCOSITY: mu,
    },
    members: {
      rest_density: atRest(({ density }) => (density * Pref) / (R * Tref)),
      rest_pressure: atRest(({ pressure }) => pressure * Pref),
      rest_heat: atRest(({ pressure, exner }) => (pressure * Pref) / (R * exner)),
      exner: atRest(({ exner }) => exner),
    },
  };
};

/** A model that still has the same constants and members in the same order, whatever they are called now. */
const unchanged =
  (shaders: readonly string[], constants: readonly string[], members: readonly string[] = []): Describe =>
  (_, { physics }) => {
    const labelled = <T>(
      names: readonly string[],
      values: Readonly<Record<string, T>> = {},
    ): Record<string, T> => Object.fromEntries(names.map((name, i) => [name, Object.values(values)[i]]));
    return {
      shaders,
      constants: constants.length > 0 ? labelled(constants, physics.constants) : undefined,
      members: labelled<SpaceValue | TimeValue>(members, physics.members),
    };
  };

const swing = unchanged(
  ['models/fokker-planck/swing'],
  ['BASE_FREQUENCY', 'DAMPING', 'DRIVE', 'DIFFUSES'],
  ['slip', 'load', 'line', 'diffusivity'],
);

export const EARLIER_MODELS: Readonly<Record<string, Describe>> = {
  euler1d,
  euler2d: (keywords, setup) => gas(keywords, setup, ['roe', 'rf-char', 'llf-char']),
  navierstokes2d: navierStokes,
  navierstokes3d: navierStokes,
  'shallow-water-1d': water,
  'shallow-water-2d': water,
  numa2d: numa,
  numa3d: numa,
  mhd: ({ gamma, powell = true }) => ({
    shaders: ['models/mhd/equations', ...(powell ? ['models/mhd/powell'] : []), 'upwinding/rusanov'],
    constants: { GAMMA: gamma },
  }),
  'linear-advection-diffusion-reaction': ({ advection, diffusion, reaction, centered_flux }, setup) => ({
    shaders: [
      'models/advection-diffusion-reaction',
      'models/transport',
      centered_flux ? 'upwinding/centered' : 'upwinding/by-speed',
    ],
    constants: { DIFFUSION: diffusion, REACTION: reaction },
    members: { advection: fieldOr('advection', advection ?? diffusion.map(() => 0), setup) },
  }),
  burgers: ({ viscosity }) =>
    joined(
      { shaders: ['models/burgers', 'models/transport', 'upwinding/by-speed'] },
      viscosity > 0 && { shaders: ['models/viscous-burgers'], constants: { VISCOSITY: viscosity } },
    ),
  acoustics: ({ material = 1 }, setup) => ({
    shaders: ['models/acoustics', 'upwinding/rusanov'],
    members: { material: fieldOr('material', material, setup) },
  }),
  custom: (_, { spec }) => ({
    shaders: declares(spec.wgsl, 'upwind') ? [] : ['upwinding/rusanov'],
  }),
  'buckley-leverett': unchanged(
    ['models/buckley-leverett', 'upwinding/rusanov'],
    ['VISCOSITY_RATIO', 'EXPONENTS', 'VELOCITY', 'STEEPEST'],
  ),
  'porous-medium': unchanged(['models/porous-medium'], ['EXPONENT', 'DIFFUSIVITY']),
  vlasov: unchanged(['models/vlasov'], ['LOG_FORM'], ['velocity', 'electric']),
  gowdy: unchanged(['models/gowdy'], [], ['light']),
  'fp-double-well': unchanged(
    ['models/fokker-planck/double-well'],
    ['DIFFUSIVITY'],
    ['drift', 'drift_above'],
  ),
  'fp-power-system': swing,
  'fp-power-system-1bus': swing,
  'fp-power-system-3bus': swing,
};
