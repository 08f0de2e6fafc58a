/** Finds the keywords that a case gives, but that its other choices leave without effect. */
import { isSame } from '../../arrays.js';
import { namesOf, type OptionTable, resolveOptions, type Warn } from '../../input/options.js';
import type { LazyCase } from '../../mesh/grid-array.js';
import { MODELS } from '../../physics/index.js';
import type { Setup } from '../../setup/setup.js';
import { isSplit } from '../../spec/time/additive-scheme.js';
import { SECTIONS } from './case-shape.js';
import { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from './keywords.js';
import { type Origin, onUnused, originOf, writtenIn } from './origin.js';

type Tables = Record<(typeof SECTIONS)[number], OptionTable>;
type Values = Readonly<Record<string, unknown>>;

interface Facts extends Setup {
  readonly given: LazyCase;
  readonly origin?: Origin;
  /** The values of the model's keywords. */
  readonly model: Values;
}

interface Rule {
  readonly section: keyof Tables;
  readonly keywords: readonly string[];
  /** If the keywords have no effect: why, and the remedy. */
  why(facts: Facts): string | false;
  /** Whether a folder that has them still gets what its author asked for, and so no warning. */
  isLeftover?(facts: Facts): boolean;
  /** The keyword that switches them on. A case that gives it, as a sweep over it does, has switched them off on purpose. */
  readonly switch?: string;
}

/** A case that gives all of these has had its defaults filled in by a reader. */
const FILLED_IN = ['restart_iter', 'gpu_device_no', 'probe_iter', 'ko_order'];

const always = (): boolean => true;
const isGas = ({ solver }: Facts): boolean => MODELS[solver.model].family === 'gas';
const isInviscid = (facts: Facts): boolean => isGas(facts) && !(Number(facts.model.Re) > 0);
const hasWeights = ({ interpolation, parabolic }: Facts): boolean =>
  [interpolation.section, parabolic.section].includes('weno');
const withScheme = ({ solver }: Facts, remedy: string): string =>
  `with hyp_space_scheme ${solver.hyp_space_scheme}. Choose ${remedy}, or leave it out.`;
const without = (what: string): string => `without ${what}. Give that too, or leave it out.`;

/** For a keyword, the first rule that gives a reason holds. */
const RULES: readonly Rule[] = [
  {
    section: 'solver',
    keywords: ['time_scheme', 'time_scheme_type'],
    why: ({ additive, origin }) =>
      additive !== undefined &&
      origin?.written.has('solver.time_scheme') !== false &&
      `here, since the steps are those of ${additive.name}. Leave it out.`,
    isLeftover: always,
  },
  {
    section: 'solver',
    keywords: ['time_scheme_type'],
    why: ({ solver: { time_scheme } }) =>
      ['euler', 'shu-osher'].includes(time_scheme) &&
      `with time_scheme ${time_scheme}${time_scheme === 'euler' ? ', so the steps are forward Euler' : ''}. ` +
        'Set time_scheme to rk, glm-gee or icn, or leave it out.',
    isLeftover: ({ solver }) => /^(1fe|euler|none|_)$/i.test(solver.time_scheme_type),
  },
  {
    section: 'solver',
    keywords: ['n_iter'],
    why: ({ solver: { cfl, end_time } }) =>
      cfl !== undefined &&
      end_time !== undefined &&
      `with cfl: the run ends at the time ${end_time}. Step by dt, or leave it out.`,
    isLeftover: ({ solver: { n_iter, dt = 0 }, timing }) => Math.abs((n_iter * dt) / timing.end - 1) < 1e-9,
  },
  {
    section: 'solver',
    keywords: ['file_op_iter'],
    why: ({ solver: { cfl, dt, output_interval }, origin }) =>
      cfl !== undefined &&
      (dt === undefined || output_interval !== undefined) &&
      `with cfl, where outputs come at times. Set ${origin?.kind === 'module' ? 'outputs' : 'output_interval'} in its place.`,
    isLeftover: ({ solver }) => solver.output_interval !== undefined || solver.file_op_iter <= 0,
  },
  {
    section: 'solver',
    keywords: ['dt'],
    why: ({ solver: { cfl, end_time, output_interval, restart_iter } }) =>
      ![cfl, end_time, output_interval].includes(undefined) &&
      restart_iter === 0 &&
      'with cfl, which chooses the steps. Set max_dt to limit them, or give dt in place of cfl.',
    isLeftover: always,
  },
  {
    section: 'solver',
    keywords: ['ko_order'],
    why: ({ solver }) => solver.ko_dissipation === 0 && without('a ko_dissipation above 0'),
    switch: 'solver.ko_dissipation',
  },
  {
    section: 'solver',
    keywords: ['entropy_fix'],
    why: ({ solver, entropyFix }) =>
      solver.entropy_fix === true && !entropyFix && 'without the upwinding roe. Leave it out.',
  },
  {
    section: 'solver',
    keywords: ['carbuncle_fix'],
    why: ({ solver, carbuncleFix }) =>
      solver.carbuncle_fix === true &&
      !carbuncleFix &&
      'without a contact-preserving flux that is not split, on two or more axes. Leave it out.',
  },
  {
    section: 'solver',
    keywords: ['probe_iter'],
    why: ({ probes }) => probes.length === 0 && without('probes'),
  },
  {
    section: 'solver',
    keywords: ['history_iter'],
    why: ({ history }) => history.length === 0 && without('a history'),
  },
  {
    section: 'solver',
    keywords: ['average_from'],
    why: ({ averages }) => averages.length === 0 && without('averages'),
  },
  {
    section: 'solver',
    keywords: ['hyp_flux_split'],
    why: ({ solver, physics, additive }) =>
      solver.hyp_flux_split &&
      !isSplit(additive) &&
      !physics.shaders.includes('upwinding/rusanov-split') &&
      'without an IMEX method, or the upwinding rusanov of a Navier-Stokes model. Leave it out.',
    isLeftover: always,
  },
  {
    section: 'solver',
    keywords: ['par_space_type', 'par_space_scheme'],
    why: (facts) =>
      facts.origin !== undefined &&
      isInviscid(facts) &&
      facts.wgsl.length === 0 &&
      'in a gas without viscosity. Leave it out.',
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['Pr', 'Minf'],
    why: (facts) => isInviscid(facts) && without('a positive Re, so the gas is inviscid'),
    switch: 'physics.re',
  },
  {
    section: 'physics',
    keywords: ['rho_ref', 'p_ref', 'HB'],
    why: ({ model }) => ![model.gravity].flat().some(Boolean) && without('gravity'),
    switch: 'physics.gravity',
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['R'],
    why: (facts) =>
      isGas(facts) && 'in this model, whose temperature is pressure over density. Leave it out.',
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['ib_wall_type', 'ib_slip', 'ib_T_tolerance', 'ib_ramp_time', 'ib_ramp_width', 'ib_ramp_type'],
    why: ({ physics }) => !physics.immersed && without('an immersed body'),
  },
  {
    section: 'physics',
    keywords: ['ib_surface_data'],
    why: ({ physics }) => !physics.immersed && without('an immersed body'),
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['ib_surface_data'],
    why: ({ body, model }) =>
      !body &&
      model.ib_surface_data === true &&
      'without facets on three axes. For the force, use a history.',
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['ib_ramp_type', 'ib_ramp_width'],
    why: ({ model }) => Number(model.ib_ramp_time) <= 0 && without('a positive ib_ramp_time'),
    switch: 'physics.ib_ramp_time',
  },
  {
    section: 'physics',
    keywords: ['ib_ramp_width'],
    why: ({ model }) => model.ib_ramp_type !== 'smoothed_slab' && without('ib_ramp_type smoothed_slab'),
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['ib_T_tolerance'],
    why: ({ model }) =>
      ![model.ib_wall_type].flat().includes('isothermal') && without('ib_wall_type isothermal'),
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['coriolis_D'],
    why: ({ model }) => model.coriolis_beta === 0 && without('coriolis_beta'),
    switch: 'physics.coriolis_beta',
    isLeftover: always,
  },
  {
    section: 'physics',
    keywords: ['topography_type'],
    why: ({ given }) => !given.fields?.topography && without('a topography'),
  },
  {
    section: 'weno',
    keywords: namesOf(WENO_OPTIONS).filter((keyword) => keyword !== 'p'),
    why: (facts) => !hasWeights(facts) && withScheme(facts, 'a WENO scheme'),
  },
  {
    section: 'weno',
    keywords: ['mapped', 'epsilon'],
    why: (facts) => facts.interpolation.section !== 'weno' && withScheme(facts, 'a WENO scheme'),
    isLeftover: always,
  },
  {
    section: 'weno',
    keywords: ['rc', 'xi'],
    why: (facts) => facts.solver.hyp_space_scheme !== 'hcweno5' && withScheme(facts, 'hcweno5'),
    isLeftover: always,
  },
  {
    section: 'weno',
    keywords: ['par_epsilon'],
    why: ({ parabolic }) => parabolic.section !== 'weno' && without('par_space_scheme weno6'),
  },
  {
    section: 'weno',
    keywords: ['mapped'],
    why: ({ weno }) =>
      weno.mapped && (weno.yc || weno.borges) && 'beside yc or borges. Choose one kind of weights.',
    isLeftover: always,
  },
  {
    section: 'weno',
    keywords: ['borges'],
    why: ({ weno }) => weno.borges && weno.yc && 'beside yc. Choose one kind of weights.',
  },
  {
    section: 'weno',
    keywords: ['mapped', 'borges', 'yc', 'epsilon'],
    why: ({ weno }) => weno.no_limiting && 'with no_limiting, which makes the weights linear. Leave one out.',
    isLeftover: always,
  },
  {
    section: 'weno',
    keywords: ['p'],
    why: ({ weno }) => weno.p !== 2 && 'in any scheme: the power is always 2. Leave it out.',
  },
  { section: 'weno', keywords: ['tol'], why: () => 'in any scheme. Leave it out.', isLeftover: always },
  {
    section: 'muscl',
    keywords: ['limiter', 'theta'],
    why: (facts) =>
      (facts.interpolation.section !== 'muscl' || facts.solver.hyp_space_scheme === 'muscl3') &&
      withScheme(facts, 'muscl2, sd2 or fd2'),
  },
  {
    section: 'muscl',
    keywords: ['epsilon'],
    why: (facts) => facts.solver.hyp_space_scheme !== 'muscl3' && withScheme(facts, 'muscl3'),
    isLeftover: always,
  },
  {
    section: 'glm_gee',
    keywords: ['ee_mode'],
    why: ({ solver }) => solver.time_scheme !== 'glm-gee' && without('time_scheme glm-gee'),
  },
];

/** The keywords that count even at their defaults. A folder has none, and nor has a copy of what was read from one. */
function deliberateIn(given: LazyCase, origin: Origin | undefined): ReadonlySet<string> {
  if (origin) return origin.kind === 'module' ? origin.written : new Set();
  if (FILLED_IN.every((keyword) => keyword in given.solver)) return new Set();
  return writtenIn(Object.fromEntries(SECTIONS.map((section) => [section, given[section]])));
}

export function checkIdleKeywords(given: LazyCase, setup: Setup, warn: Warn): void {
  const unused = onUnused(given.boundaries, warn);
  const origin = originOf(given.boundaries);
  const shape = { ndims: setup.grid.ndims, nvars: setup.nvars };
  const tables: Tables = {
    solver: SOLVER_OPTIONS,
    physics: MODELS[setup.solver.model].options,
    weno: WENO_OPTIONS,
    muscl: MUSCL_OPTIONS,
    glm_gee: GLM_GEE_OPTIONS,
  };
  const model = resolveOptions(tables.physics, 'physics', given.physics, shape, () => {});
  const facts: Facts = { ...setup, given, origin, model };
  const deliberate = deliberateIn(given, origin);
  const warned = new Set<string>();
  for (const { section, keywords, why, isLeftover, switch: by = '' } of RULES) {
    if ((origin?.written ?? deliberate).has(by)) continue;
    const values: Values = section === 'physics' ? model : setup[section];
    const idle = keywords.filter((keyword) => {
      const path = `${section}.${keyword}`;
      if (!Object.hasOwn(tables[section], keyword) || warned.has(path)) return false;
      const isChanged = !isSame(values[keyword], tables[section][keyword].accept(undefined, shape, keyword));
      if (deliberate.has(path.toLowerCase())) return true;
      return isChanged && !isLeftover?.(facts);
    });
    const reason = idle.length > 0 && why(facts);
    for (const keyword of reason ? idle : []) {
      warned.add(`${section}.${keyword}`);
      unused(`${section}.${keyword}`, `${keyword} has no effect ${reason}`);
    }
  }
}
