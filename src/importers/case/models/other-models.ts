/** The keywords of the scalar equations, the plasmas, Gowdy's spacetimes and a user's own equations. */
import { times } from '../../../arrays.js';
import { CaseError } from '../../../errors.js';
import { type CaseShape, flag, optional, POSITIVE, real, reals, word } from '../../../input/options.js';
import { modelFor, refuseBeside, upwindingIn } from './named-model.js';

const perAxisAndVariable = ({ ndims, nvars }: CaseShape): number => ndims * nvars;

const ONE = real(1, { least: 1, most: 1 });

export const OTHER_MODELS = {
  'linear-advection-diffusion-reaction': modelFor('advection-diffusion-reaction')({
    options: {
      advection: optional(reals(perAxisAndVariable)),
      advection_filename: optional(word()),
      diffusion: reals(perAxisAndVariable, 0),
      reaction: reals(({ nvars }) => nvars, 0),
      centered_flux: flag(false),
    },
    fieldFile: (keywords) => keywords.advection_filename,
    read(physics, input, flux) {
      const { advection, advection_filename: file, diffusion, reaction } = physics.values;
      if (file !== undefined && !input.given.fields?.advection)
        throw new CaseError(
          'physics.advection_filename',
          `${file}.inp is not found. It must give the velocities.`,
        );
      refuseBeside('advection', advection, input);
      const upwinding = upwindingIn(physics, 'centered_flux', flux) ? 'centered' : 'by-speed';
      return { advection: advection ?? diffusion.map(() => 0), diffusion, reaction, upwinding };
    },
  }),
  burgers: modelFor('burgers')({
    options: { viscosity: real(0, { least: 0 }) },
    read: ({ values }) => ({ viscosity: values.viscosity }),
  }),
  'buckley-leverett': modelFor('buckley-leverett')({
    notInHyPar: true,
    options: {
      viscosity_ratio: real(0.5, POSITIVE),
      exponents: reals(() => 2, 2, { least: 1, most: 8 }),
      velocity: optional(reals(({ ndims }) => ndims)),
    },
    read: ({ values }, { shape }) => ({
      viscosityRatio: values.viscosity_ratio,
      exponents: values.exponents,
      velocity: values.velocity ?? times(shape.ndims, (axis) => Number(axis === 0)),
    }),
  }),
  'porous-medium': modelFor('porous-medium')({
    notInHyPar: true,
    options: { m: real(2, { least: 1 }), diffusion: real(1, POSITIVE) },
    read: ({ values }) => ({ exponent: values.m, diffusivity: values.diffusion }),
  }),
  mhd: modelFor('mhd')({
    notInHyPar: true,
    options: { gamma: real(5 / 3, { above: 1 }), powell: optional(flag()) },
    read: ({ values: { gamma, powell } }) => ({
      equationOfState: { kind: 'ideal', gamma },
      divergence: powell ? 'powell' : 'cleaning',
    }),
  }),
  vlasov: modelFor('vlasov')({
    ndims: 2,
    options: {
      self_consistent_electric_field: flag(false),
      use_log_form: flag(false),
      x_ndims: ONE,
      v_ndims: ONE,
    },
    read({ values }) {
      // The spread takes the two counts as well, which can only be 1.
      const { self_consistent_electric_field, use_log_form } = { ...values };
      return { selfConsistent: self_consistent_electric_field, isLogarithmic: use_log_form };
    },
  }),
  gowdy: modelFor('gowdy')({
    ndims: 1,
    notInHyPar: true,
    options: { tau0: real(0) },
    read: ({ values }) => ({ initialTau: values.tau0 }),
  }),
  custom: modelFor('custom')({
    notInHyPar: true,
    /** The names of the variables, with commas between them. */
    options: { variables: optional(word()) },
    read({ values }, { shape: { nvars } }) {
      const variables = values.variables?.split(',');
      if (!variables || (variables.length === nvars && new Set(variables).size === nvars))
        return { variables };
      const problem = `variables needs ${nvars} different names, one for each value of the initial state.`;
      throw new CaseError('physics.variables', problem);
    },
  }),
};
