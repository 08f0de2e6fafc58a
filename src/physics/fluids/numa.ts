/**
 * NUMA, the non-hydrostatic unified model of the atmosphere.
 * The constants are HyPar's: Copyright (c) 2015 Debojyoti Ghosh, MIT licence (see NOTICE).
 */
import { sum, times } from '../../arrays.js';
import { CaseError } from '../../errors.js';
import { oneOf, POSITIVE, real } from '../../input/options.js';
import { ZONE_TYPES } from '../../spec/boundaries/zone-types.js';
import { alongAxes, defineModel, type Model, type ModelContext, type SpaceValue } from '../model.js';
import { checkTwoStage } from '../parabolic-forms.js';
import { type Layer, stratified } from './atmosphere.js';
import { Column } from './column.js';
import { samplePoints, statesThrough } from './gravity.js';

/** The Brunt-Väisälä frequency of each `init_atmos`. */
const FREQUENCIES = { '1': 0, '2': 0.01 };

/** Only numa2d has a viscosity, and only numa3d rotates. */
const OWN_OPTIONS = { 2: { mu: real(0) }, 3: { Omega: real(7.292115e-5) } };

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

/** The excess at each height, if the air starts as another hydrostatic atmosphere than the one that the keywords name. */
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
    const column = new Column({ x, gravity: x.map(() => g), density, pressure }, false);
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

export function numa(ndims: 2 | 3): Model {
  const up = ndims - 1;
  return defineModel({
    ndims,
    nvars: ndims + 2,
    family: 'numa',
    options: {
      gamma: real(1.4, { above: 1 }),
      R: real(287.058, POSITIVE),
      g: real(9.8),
      Pref: real(101327, POSITIVE),
      Tref: real(288.15, POSITIVE),
      init_atmos: oneOf(['1', '2'], '1'),
      upwinding: oneOf(['rusanov'], 'rusanov'),
      ...(OWN_OPTIONS[ndims] as (typeof OWN_OPTIONS)[2] & (typeof OWN_OPTIONS)[3]),
    },
    isViscous: ({ mu = 0 }) => mu > 0,
    build({ gamma, R, g, Pref, Tref, init_atmos, mu = 0, Omega = 0 }, context) {
      const { grid, zones, periodic, matchHyPar, keepsQuirk } = context;
      const stability = g === 0 ? 0 : (FREQUENCIES[init_atmos] / g) ** 2;
      const layerAt = (i: number): Layer => stratified({ gamma, rt: R * Tref }, g * grid.x(up, i), stability);
      if (!(layerAt(grid.size[up] + grid.ghost - 1).exner > 0)) {
        const problem = 'the grid reaches above the top of this atmosphere.';
        throw new CaseError('physics.init_atmos', `${problem} Check g, R and Tref.`);
      }
      if (mu > 0) {
        checkTwoStage(context);
        keepsQuirk('physics.mu', 'the viscosity is multiplied by the square of the spacing');
      }
      if (periodic[up] && g !== 0 && !keepsQuirk('physics.g', 'the atmosphere is periodic upwards')) {
        const problem = `the atmosphere thins out along axis ${up}, so that axis cannot be periodic.`;
        throw new CaseError('boundaries', `${problem} Give it walls of type numa-nfbc, or set g to 0.`);
      }
      const named = (i: number): Rest => {
        const { density, pressure, exner } = layerAt(i);
        return {
          density: (density * Pref) / (R * Tref),
          heat: (pressure * Pref) / (R * exner),
          pressure: pressure * Pref,
          exner,
        };
      };
      // Rusanov's flux would smear the warmth at the speed of sound, and leave a cold rim round it.
      const splitsFlux = !matchHyPar && context.upwinds;
      const sound = ['sound/numa', ...(splitsFlux ? ['sound/slow-by-speed'] : [])];
      const [flow, viscous] = [
        ['models/numa/equations', 'upwinding/rusanov'],
        mu > 0 ? ['models/numa/viscous'] : [],
      ];
      const found = offsetsOf(named, gamma, g, context);
      const fault = 'gravity balances another atmosphere than the initial one';
      const offsets = found && !keepsQuirk('physics.init_atmos', fault) ? found : undefined;
      // Where ghost points are mirror images, the atmosphere must be mirrored too, or heat leaks.
      const mirrors = ['low', 'high'].map(
        (side) =>
          (!matchHyPar || offsets) &&
          zones.some(
            (zone) =>
              zone.axis === up &&
              zone.side === side &&
              zone.type !== 'sponge' &&
              ZONE_TYPES[zone.type].isImage,
          ),
      );
      const none = times(ndims + 2, () => 0);
      const offsetAt = (i: number): number[] => offsets?.[grid.mirrored(up, i)] ?? none;
      const atRest = (name: keyof Rest): SpaceValue => ({
        axes: [up],
        at: ({ [up]: i }) =>
          withExcess(named(mirrors[Number(i >= 0)] ? grid.mirrored(up, i) : i), offsetAt(i), gamma)[name],
      });
      return {
        variables: ['density_excess', ...alongAxes('momentum', ndims), 'rho_theta_excess'],
        shaders: [...flow, ...(splitsFlux ? sound : []), ...viscous],
        stored: { shaders: [...flow, ...viscous] },
        followsInitial: g !== 0,
        soundShaders: sound,
        splitsFlux,
        constants: { GAMMA: gamma, GAS_CONSTANT: R, GRAVITY: g, ROTATION: Omega, VISCOSITY: mu },
        members: {
          rest_density: atRest('density'),
          rest_pressure: atRest('pressure'),
          rest_heat: atRest('heat'),
          exner: atRest('exner'),
          offset: { axes: offsets ? [up] : [], at: (index) => offsetAt(index[up]), isDerived: true },
        },
      };
    },
  });
}
