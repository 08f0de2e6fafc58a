import { flag, namesOf, oneOf, POSITIVE, real, reals, tagged } from '../../../input/options.js';
import type { Gas, HyParAtmosphere, Wall } from '../../../spec/equations.js';
import { splitsSound } from '../../../spec/space.js';
import type { CaseInput } from '../case-input.js';
import { type KeywordSection, LEFTOVER, without } from '../section.js';
import { modelFor, type NamedModel, upwindingIn } from './named-model.js';

const OPTIONS = {
  gamma: real(1.4, { above: 1 }),
  upwinding: oneOf(['roe', 'rf-char', 'llf-char', 'rusanov', 'steger-warming'], 'roe'),
  Re: real(-1),
  Pr: real(0.72, POSITIVE),
  Minf: real(1, POSITIVE),
  gravity: reals(({ ndims }) => ndims, 0),
  gravity_type: oneOf(['0', '1'], '0'),
  rho_ref: real(1, POSITIVE),
  p_ref: real(1, POSITIVE),
  R: real(1, POSITIVE),
  HB: tagged(['1', '2', '3', '0'], { '3': POSITIVE }),
  ib_wall_type: tagged(['adiabatic', 'isothermal'], { isothermal: POSITIVE }),
  ib_slip: flag(false),
  ib_T_tolerance: real(5, { least: 1 }),
  ib_ramp_time: real(-1),
  ib_ramp_width: real(0.05, POSITIVE),
  ib_ramp_type: oneOf(['linear', 'smoothed_slab', 'no_ib'], 'linear'),
  ib_surface_data: flag(true),
};

const OF_BODY = namesOf(OPTIONS).filter((name) => name.startsWith('ib_'));

type Keywords = KeywordSection<typeof OPTIONS>;

function viscosityOf(physics: Keywords, { given, solver }: CaseInput): Gas['viscosity'] {
  const { values } = physics;
  if (values.Re > 0)
    return { kind: 'power-law', coefficient: 1 / (values.Re / values.Minf), prandtl: values.Pr };
  if (given.origin && !given.wgsl?.length)
    solver.ignore(
      ['par_space_type', 'par_space_scheme'],
      'in a gas without viscosity. Leave it out.',
      LEFTOVER,
    );
  return physics.ignore(['Pr', 'Minf'], without('a positive Re, so the gas is inviscid'), { switch: 'Re' });
}

function gravityOf({ values }: Keywords, { quirks, shape }: CaseInput): Gas['gravity'] {
  const pulls = values.gravity.some(Boolean);
  const isSine = shape.ndims === 1 && values.gravity_type === '1';
  if (isSine && (pulls || quirks.namedAtmosphere)) return { kind: 'sine', pulls };
  return pulls ? { kind: 'uniform', vector: values.gravity } : undefined;
}

/** HyPar has an atmosphere even without gravity, and then counts its source as evaluated. */
function atmosphereOf(physics: Keywords, { quirks, faults, shape }: CaseInput): HyParAtmosphere {
  physics.ignore(['R'], 'in this model, whose temperature is pressure over density. Leave it out.', LEFTOVER);
  const { values } = physics;
  const axes = values.gravity.flatMap((part, axis) => (part === 0 ? [] : axis));
  if (axes.length === 0) {
    physics.ignore(['rho_ref', 'p_ref', 'HB'], without('gravity'), { switch: 'gravity', isLeftover: true });
    return { kind: 'isothermal', rt: 1 };
  }
  const [[profile, bruntVaisala = 0], rt] = [values.HB, values.p_ref / values.rho_ref];
  if (bruntVaisala && quirks.namedAtmosphere && axes.join() !== `${shape.ndims - 1}`)
    throw physics.fault('HB', 'HB 3 needs gravity along the last axis, and along no other.');
  if (profile !== '0')
    return profile === '1' ? { kind: 'isothermal', rt } : { kind: 'stratified', rt, bruntVaisala };
  if (faults.meets('weightlessAtmosphere', 'physics.HB')) return { kind: 'weightless', rt };
  throw physics.fault('HB', 'HB 0 would switch gravity off. Leave out either HB or gravity.');
}

function rampOf(physics: Keywords): Wall['ramp'] {
  const { values } = physics;
  const duration = values.ib_ramp_time;
  if (duration <= 0)
    return physics.ignore(['ib_ramp_type', 'ib_ramp_width'], without('a positive ib_ramp_time'), {
      switch: 'ib_ramp_time',
    });
  if (values.ib_ramp_type === 'smoothed_slab')
    return { kind: 'logistic', duration, width: values.ib_ramp_width };
  physics.ignore(['ib_ramp_width'], without('ib_ramp_type smoothed_slab'), LEFTOVER);
  return { kind: values.ib_ramp_type === 'linear' ? 'linear' : 'hidden', duration };
}

function isothermalOf(physics: Keywords, { quirks }: CaseInput): Wall['isothermal'] {
  const [, temperature] = physics.values.ib_wall_type;
  if (!temperature) return physics.ignore(['ib_T_tolerance'], without('ib_wall_type isothermal'), LEFTOVER);
  if (physics.values.Re > 0 || quirks.unheededHeat)
    return { temperature, tolerance: physics.values.ib_T_tolerance };
  const problem = 'the gas conducts no heat, so only the error of the scheme would warm it.';
  throw physics.fault('ib_wall_type', `${problem} Give it a positive Re.`);
}

function wallOf(physics: Keywords, input: CaseInput): Wall | undefined {
  const { given, shape } = input;
  if (!given.body && !given.shapes?.length) {
    physics.ignore(['ib_surface_data'], without('an immersed body'), LEFTOVER);
    return physics.ignore(OF_BODY, without('an immersed body'));
  }
  const [wanted, hasFacets] = [physics.values.ib_surface_data, Boolean(given.body) && shape.ndims === 3];
  const needsFacets = 'without facets on three axes. For the force, use a history.';
  if (wanted && !hasFacets) physics.ignore(['ib_surface_data'], needsFacets, LEFTOVER);
  return {
    slips: physics.values.ib_slip,
    isothermal: isothermalOf(physics, input),
    ramp: rampOf(physics),
    surfaceData: wanted && hasFacets,
  };
}

/** `interpolating` lists the upwindings whose fan HyPar takes from the interpolated states under this name. */
const gas = (ndims: number, interpolating: readonly string[], hasAtmosphere: boolean = true): NamedModel =>
  modelFor('gas')({
    ndims,
    options: OPTIONS,
    read(physics, input, flux) {
      const { quirks } = input;
      const upwinding = upwindingIn(physics, 'upwinding', flux);
      const atmosphere = atmosphereOf(physics, input);
      if (quirks.namedAtmosphere && !hasAtmosphere)
        physics.ignore(['rho_ref', 'p_ref', 'HB'], 'in this model. Choose navierstokes2d, or leave it out.');
      return {
        equationOfState: { kind: 'ideal', gamma: physics.values.gamma },
        upwinding: upwinding === 'rusanov' && splitsSound({ flux }) ? 'rusanov-split' : upwinding,
        interpolatedFan: quirks.interpolatedFan && interpolating.includes(upwinding),
        viscosity: viscosityOf(physics, input),
        gravity: gravityOf(physics, input),
        atmosphere: quirks.namedAtmosphere && hasAtmosphere ? atmosphere : undefined,
        wall: wallOf(physics, input),
      };
    },
  });

const VISCOUS = ['Re', 'Pr', 'Minf'];

export const GASES = {
  euler1d: { ...gas(1, []), unreadByHyPar: [...VISCOUS, 'HB', 'rho_ref', 'p_ref'] },
  euler2d: { ...gas(2, ['roe', 'rf-char', 'llf-char'], false), unreadByHyPar: VISCOUS },
  navierstokes2d: gas(2, ['rf-char']),
  navierstokes3d: gas(3, ['rf-char', 'llf-char']),
};
