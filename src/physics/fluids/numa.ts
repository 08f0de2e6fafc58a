/** NUMA, the non-hydrostatic unified model of the atmosphere. */
import { sum, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import type { Numa } from '../../spec/equations.js';
import {
  alongAxes,
  type Feature,
  type Model,
  type ModelContext,
  type Physics,
  type SpaceValue,
  upwinds,
  withFeatures,
} from '../model.js';
import { stratified } from './atmosphere.js';
import { AirColumn } from './column.js';
import { samplePoints, statesThrough } from './gravity.js';

/** An excess of density is hydrostatic if the pressure bears all but this part of its weight. */
const UNBORNE = 0.1;
const ROUNDING = 1e-12;

/** Air at rest at some height. Its heat is the density times the potential temperature. */
type Rest = Readonly<Record<'density' | 'heat' | 'pressure' | 'exner', number>>;

/** The same air with some excess of density and of heat. */
function withExcess({ density, heat, pressure, exner }: Rest, u: readonly number[], gamma: number): Rest {
  const ratio = 1 + u[u.length - 1] / heat;
  return {
    density: density + u[0],
    heat: heat + u[u.length - 1],
    pressure: pressure * ratio ** gamma,
    exner: exner * ratio ** (gamma - 1),
  };
}

/** The excess at each height, if the air starts as another hydrostatic atmosphere than the one that the case names. */
function offsetsOf(
  named: (i: number) => Rest,
  gamma: number,
  g: number,
  context: ModelContext,
): number[][] | undefined {
  const up = context.grid.ndims - 1;
  const x = [...context.grid.coordinates[up]];
  const fits = samplePoints(context).map((point) => {
    const line = statesThrough(point, up, context);
    const air = line.map((u, i) => withExcess(named(i), u, gamma));
    const [density, pressure] = [air.map((one) => one.density), air.map((one) => one.pressure)];
    const column = new AirColumn({ x, gravity: x.map(() => g), density, pressure }, false);
    return { line, pressure, column, excess: sum(line.map(([part], i) => Math.abs(part) / density[i])) };
  });
  if (g === 0 || fits.some(({ excess }) => excess < ROUNDING * x.length)) return undefined;
  const { line, pressure, column, excess } = fits.reduce((a, b) =>
    b.column.imbalance < a.column.imbalance ? b : a,
  );
  if (!column.isGentle || column.imbalance > UNBORNE * excess) return undefined;
  for (let i = x.length - 2; i >= 0; i--) pressure[i] = pressure[i + 1] + (column.weightAt(i) as number);
  return line.map((u, i) => {
    const heat = named(i).heat * ((pressure[i] / named(i).pressure) ** (1 / gamma) - 1);
    return u.fill(0, 1).with(-1, heat);
  });
}

/** The atmosphere that the case names, at each index along the last axis. */
function namedAtmosphere(
  equations: Numa,
  { spec, grid, periodic, faults }: ModelContext,
): (i: number) => Rest {
  const { gamma, gasConstant: R, gravity: g, atmosphere } = equations;
  const [up, rt, { paths, words }] = [grid.ndims - 1, R * atmosphere.temperature, spec];
  const stability = g === 0 ? 0 : (atmosphere.bruntVaisala / g) ** 2;
  function restAt(i: number): Rest {
    const { density, pressure, exner } = stratified({ gamma, rt }, g * grid.x(up, i), stability);
    return {
      density: (density * atmosphere.pressure) / rt,
      heat: (pressure * atmosphere.pressure) / (R * exner),
      pressure: pressure * atmosphere.pressure,
      exner,
    };
  }
  if (!(restAt(grid.size[up] + grid.ghost - 1).exner > 0)) {
    const remedy = `Check ${words.gravity}, the gas constant and the reference temperature.`;
    throw new CaseError(paths.atmosphere, `the grid reaches above the top of this atmosphere. ${remedy}`);
  }
  if (periodic[up] && g !== 0 && !faults.meets('periodicAtmosphere', paths.gravity)) {
    const problem = `the atmosphere thins out along axis ${spec.axisNames[up]}, so that axis cannot be periodic.`;
    const remedy = `Give it walls of type no-flux, or set ${words.gravity} to 0.`;
    throw new CaseError('boundaries', `${problem} ${remedy}`);
  }
  return restAt;
}

/** The members of `Cell` that describe the air at rest. */
function restingAir(equations: Numa, context: ModelContext): Feature {
  const [{ gamma, gravity }, { spec, grid, zones, quirks, faults }] = [equations, context];
  const [up, named] = [grid.ndims - 1, namedAtmosphere(equations, context)];
  const found = offsetsOf(named, gamma, gravity, context);
  const offsets = found && !faults.meets('otherAtmosphere', spec.paths.atmosphere) ? found : undefined;
  // Where ghost points are mirror images, the atmosphere must be mirrored too, or heat leaks.
  const images = zones.filter(
    ({ axis, type }) => axis === up && type !== 'sponge' && ZONE_TYPES[type].isImage,
  );
  const isMirrored = (i: number): boolean =>
    Boolean(offsets || !quirks.unmirroredAtmosphere) &&
    images.some(({ side }) => side === (i < 0 ? 'low' : 'high'));
  const none = times(spec.nvars, () => 0);
  const offsetAt = (i: number): number[] => offsets?.[grid.mirrored(up, i)] ?? none;
  const atRest = (name: keyof Rest): SpaceValue => ({
    axes: [up],
    at: ({ [up]: i }) =>
      withExcess(named(isMirrored(i) ? grid.mirrored(up, i) : i), offsetAt(i), gamma)[name],
  });
  return {
    followsInitial: gravity !== 0,
    members: {
      rest_density: atRest('density'),
      rest_pressure: atRest('pressure'),
      rest_heat: atRest('heat'),
      exner: atRest('exner'),
      offset: { axes: offsets ? [up] : [], at: (index) => offsetAt(index[up]) },
    },
  };
}

/** Rusanov's flux would smear the warmth at the speed of sound, and leave a cold rim round it. So the sound is split off. */
function splitSound(context: ModelContext): Feature {
  const { quirks, grid } = context;
  const constants = {
    DAMPED_WARMTH: quirks.dampedWarmth,
    FLOW_IN_SOUND_SPEED: quirks.flowInSoundSpeed && grid.ndims === 3,
  };
  if (quirks.dampedWarmth || !upwinds(context)) return { soundShaders: ['sound/numa'], constants };
  const shaders = ['sound/numa', 'sound/slow-by-speed'];
  return { shaders, soundShaders: shaders, constants, upwindsSlow: true, splitsFlux: true };
}

function diffusion({ viscosity }: Numa, { spec, grid, faults }: ModelContext): Feature | undefined {
  if (viscosity === 0) return undefined;
  const isScaled = grid.ndims === 2 && faults.meets('viscosityTimesSpacing', spec.paths.viscosity);
  return {
    shaders: ['models/numa/viscous'],
    terms: ['viscous_flux'],
    constants: { VISCOSITY: viscosity, VISCOSITY_TIMES_SPACING: isScaled },
  };
}

export const numa: Model<Numa> = {
  mostAxes: 3,
  nvars: (ndims) => ndims + 2,
  build(equations, context) {
    const { gamma, gasConstant, gravity, rotation } = equations;
    const flow: Physics = {
      variables: ['density_excess', ...alongAxes('momentum', context.grid.ndims), 'rho_theta_excess'],
      shaders: ['models/reflected-vector', 'models/numa/equations', 'upwinding/rusanov'],
      terms: ['flux', 'model_source'],
      constants: { GAMMA: gamma, GAS_CONSTANT: gasConstant, GRAVITY: gravity, ROTATION: rotation },
    };
    return withFeatures(
      flow,
      splitSound(context),
      diffusion(equations, context),
      restingAir(equations, context),
    );
  },
};
