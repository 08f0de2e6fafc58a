/** Imports a case: turns its keywords into a specification. */

import { mapValues } from '../../arrays.js';
import type { Warn } from '../../errors.js';
import type { OptionTable } from '../../input/options.js';
import type { Symmetry } from '../../mesh/symmetry.js';
import { hasViscousFlux } from '../../spec/equations.js';
import { FaultLog, quirksAt } from '../../spec/quirks.js';
import type { Specification } from '../../spec/specification.js';
import { isSplit } from '../../spec/time/additive-scheme.js';
import { wrongCount } from '../../spec/wording.js';
import { petscScheme, usesPetsc } from '../petsc/scheme.js';
import { bodyOf } from './body.js';
import { conditionsOf } from './boundaries.js';
import { type Case, type LazyCase, shapeOf } from './case.js';
import type { CaseInput } from './case-input.js';
import { wordingOf } from './entries.js';
import { implicitScheme } from './implicit.js';
import { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from './keywords.js';
import { equationsOf, MODELS } from './models/index.js';
import { measurementsOf, outputOf } from './outputs.js';
import { KeywordSection, LEFTOVER } from './section.js';
import { fluxOf, spaceOf } from './space.js';
import { explicitScheme, timingOf } from './time.js';

interface Imported {
  readonly spec: Specification;
  readonly faults: FaultLog;
  /** The path and the problem of each keyword without effect. */
  readonly unused: readonly (readonly [string, string])[];
}

function steppingOf(input: CaseInput): Pick<Specification, 'integrator' | 'timing'> {
  const { solver } = input;
  if (solver.peek.time_scheme !== 'shu-osher' && (solver.peek.shu_osher_alpha || solver.peek.shu_osher_beta))
    throw solver.fault('time_scheme', 'the Shu-Osher coefficients need time_scheme shu-osher.');
  const petsc = usesPetsc(input) ? petscScheme(input) : undefined;
  const timing = petsc?.timing ?? timingOf(input);
  const additive = petsc?.integrator ?? implicitScheme(input, timing);
  if (!additive) return { timing, integrator: explicitScheme(input) };
  const why = `here, since the steps are those of ${additive.name}. Leave it out.`;
  solver.ignore(['time_scheme', 'time_scheme_type', 'shu_osher_alpha', 'shu_osher_beta'], why, LEFTOVER);
  return { timing, integrator: additive };
}

/** A folder may hold a keyword that HyPar passes over. */
function physicsOf({ given, shape, solver, faults, warn, source }: CaseInput): KeywordSection<OptionTable> {
  const { model } = solver.values;
  const { options, unreadByHyPar = [] } = MODELS[model];
  const physics = new KeywordSection(options, 'physics', given, shape);
  const unread = unreadByHyPar.filter((keyword) => source === 'folder' && physics.isChanged(keyword));
  const [path, fault] = [`physics.${unread[0]}`, `${model} passes over ${unread.join(', ')}`];
  if (unread.length === 0 || !faults.meets('passedOverKeywords', path, fault)) return physics;
  warn(path, `as in HyPar, ${fault}. Leave out "match_hypar yes" to change that.`);
  const rest = mapValues(physics.peek, (value, keyword) => (unread.includes(keyword) ? undefined : value));
  return new KeywordSection(options, 'physics', { ...given, physics: rest as Case['physics'] }, shape);
}

export function specificationOf(given: LazyCase, warn: Warn): Imported {
  const shape = shapeOf(given);
  const solver = new KeywordSection(SOLVER_OPTIONS, 'solver', given, shape);
  const { values } = solver;
  const { notInHyPar, ndims = shape.ndims, paths } = MODELS[values.model];
  const wording = wordingOf(given, values.model, paths);
  if (ndims !== shape.ndims) throw wrongCount(wording, 'ndims', ndims, shape.ndims);
  const level = values.match_hypar ? 'all' : values.match_hypar === false || notInHyPar ? 'none' : 'minor';
  const input: CaseInput = {
    given,
    shape,
    solver,
    weno: new KeywordSection(WENO_OPTIONS, 'weno', given, shape),
    muscl: new KeywordSection(MUSCL_OPTIONS, 'muscl', given, shape),
    glmGee: new KeywordSection(GLM_GEE_OPTIONS, 'glm_gee', given, shape),
    quirks: quirksAt(level),
    faults: new FaultLog(level),
    warn,
    ...wording,
  };
  const physics = physicsOf(input);
  const { integrator, timing } = steppingOf(input);
  const flux = fluxOf(input, integrator.kind === 'additive' && isSplit(integrator));
  const equations = equationsOf(input, physics, flux);
  const space = spaceOf(input, flux, hasViscousFlux(equations));
  const basis = { grid: given.grid, nvars: shape.nvars, wgsl: given.wgsl ?? [], ...wording };
  const spec: Specification = {
    symmetry: physics.values.symmetry as Symmetry | undefined,
    equations,
    initial: given.initial,
    exact: given.exact,
    fields: given.fields ?? {},
    boundaries: conditionsOf(given.boundaries, equations.kind, basis),
    dirichletAt: values.dirichlet_at,
    body: bodyOf(given),
    space,
    safeguards: {
      positivity: values.positivity,
      entropyFix: values.entropy_fix,
      carbuncleFix: values.carbuncle_fix,
      stopsIfUnphysical: values.on_unphysical
        ? values.on_unphysical === 'stop'
        : !input.quirks.unphysicalOutputs,
    },
    integrator,
    timing,
    steady: values.steady,
    quirks: level,
    measurements: measurementsOf(input),
    output: outputOf(input),
    hardware: {
      blocks: values.iproc,
      wantsGpu: values.use_gpu,
      adapter: values.gpu_device_no < 0 ? undefined : values.gpu_device_no,
    },
    ...basis,
  };
  const { weno, muscl, glmGee, faults } = input;
  return {
    spec,
    faults,
    unused: [solver, physics, weno, muscl, glmGee].flatMap((section) => section.unused()),
  };
}
