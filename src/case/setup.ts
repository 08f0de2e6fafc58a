/** Checks a case, and works out all that follows from it. */
import { product, unravel } from '../arrays.js';
import { CaseError, quote, suggest } from '../errors.js';
import { type Surface, surfaceOf } from '../geometry/surface.js';
import { MODELS } from '../models/index.js';
import type { Model, Physics } from '../models/model.js';
import type { Case } from './case.js';
import { Grid, MAX_DIMENSIONS } from './grid.js';
import { GLM_GEE_OPTIONS, MUSCL_OPTIONS, SOLVER_OPTIONS, WENO_OPTIONS } from './keywords.js';
import { blame, type OptionTable, type Resolved, resolveOptions, type Shape, type Warn } from './options.js';
import { INTERPOLATIONS, type Interpolation, PARABOLIC_SCHEMES, type ParabolicScheme } from './schemes.js';
import type { Tableau } from './tableau.js';
import { TIME_SCHEMES } from './time-schemes.js';
import { isPeriodic, resolveZones, type Zone } from './zones.js';

export const MAX_VARIABLES = 64;

const [ORDINARY_POWER, LARGEST_POWER] = [20, 100];

export type SolverSettings = Resolved<typeof SOLVER_OPTIONS>;

export interface Setup {
  readonly grid: Grid;
  readonly nvars: number;
  readonly initial: ArrayLike<number>;
  readonly exact?: ArrayLike<number>;
  readonly zones: readonly Zone[];
  readonly solver: SolverSettings;
  readonly weno: Resolved<typeof WENO_OPTIONS>;
  readonly muscl: Resolved<typeof MUSCL_OPTIONS>;
  readonly glm_gee: Resolved<typeof GLM_GEE_OPTIONS>;
  /** Whether HyPar's slips are kept. */
  readonly matchHyPar: boolean;
  /** A power of two, in which differences of the state are counted before they are squared, so that f32 holds them. */
  readonly unit: number;
  readonly periodic: readonly boolean[];
  readonly body?: Surface;
  readonly physics: Physics;
  readonly interpolation: Interpolation;
  /** Whether values are interpolated as waves. */
  readonly characteristic: boolean;
  readonly parabolic: ParabolicScheme;
  readonly tableau: Tableau;
}

function shapeOf({ grid, initial }: Case): Shape {
  if (!Array.isArray(grid) || grid.length < 1 || grid.length > MAX_DIMENSIONS) {
    throw new CaseError('grid', `must list the coordinates along 1 to ${MAX_DIMENSIONS} axes.`);
  }
  const points = product(grid.map((x) => x?.length));
  const nvars = initial?.length / points;
  if (!Number.isInteger(nvars) || nvars < 1 || nvars > MAX_VARIABLES) {
    const problem = `holds ${initial?.length} numbers, but needs 1 to ${MAX_VARIABLES} for each of ${points} points.`;
    throw new CaseError('initial', problem);
  }
  return { ndims: grid.length, nvars };
}

/** Checks the length of an array on the grid, and that it is finite. */
export function checkValues(path: string, values: ArrayLike<number>, grid: Grid, nvars: number): void {
  if (values.length !== grid.points * nvars) {
    throw new CaseError(path, `holds ${values.length} numbers, but the grid needs ${grid.points * nvars}.`);
  }
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const point = grid.describe(unravel(Math.floor(i / nvars), grid.size));
    throw new CaseError(
      path,
      `variable ${i % nvars} is ${values[i]} at ${point}. Every value must be finite.`,
    );
  }
}

/** 1, unless the state is very large or very small. */
function unitOf(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  const power = Math.round(Math.log2(largest || 1));
  return Math.abs(power) > ORDINARY_POWER ? 2 ** Math.max(-LARGEST_POWER, Math.min(power, LARGEST_POWER)) : 1;
}

function ghostsOf(solver: SolverSettings): number {
  const { ghost, hyp_space_scheme, par_space_scheme, ko_order } = solver;
  const needs: [number, string][] = [
    [INTERPOLATIONS[hyp_space_scheme].ghost, `hyp_space_scheme ${hyp_space_scheme}`],
    [PARABOLIC_SCHEMES[par_space_scheme].order / 2, `par_space_scheme ${par_space_scheme}`],
    [solver.ko_dissipation > 0 ? ko_order / 2 : 0, `ko_order ${ko_order}`],
  ];
  const [[needed, cause]] = needs.sort(([a], [b]) => b - a);
  if (ghost !== undefined && ghost < needed) {
    throw new CaseError(
      'solver.ghost',
      `ghost is ${ghost}, but ${cause} needs ${needed}. Set ghost to ${needed}.`,
    );
  }
  return ghost ?? needed;
}

function checkSolver(solver: SolverSettings, model: Model, shape: Shape): void {
  for (const name of ['ndims', 'nvars'] as const) {
    const needed = model[name];
    if (needed === undefined || needed === shape[name]) continue;
    throw new CaseError(
      `solver.${name}`,
      `model ${solver.model} needs ${name} ${needed}, not ${shape[name]}.`,
    );
  }
  const [, plotted] = /^tecplot(\d)d$/.exec(solver.op_file_format) ?? [];
  if (plotted && Number(plotted) !== shape.ndims) {
    const problem = `${solver.op_file_format} needs ndims ${plotted}, not ${shape.ndims}. Choose text or binary.`;
    throw new CaseError('solver.op_file_format', problem);
  }
  if (solver.ko_order % 2)
    throw new CaseError('solver.ko_order', `ko_order must be 2, 4, 6 or 8, not ${solver.ko_order}.`);
  if (solver.par_space_type === 'nonconservative-2stage' && !['2', '4'].includes(solver.par_space_scheme)) {
    const problem = `par_space_scheme ${solver.par_space_scheme} has no two-stage form. Choose 2 or 4, or another par_space_type.`;
    throw new CaseError('solver.par_space_scheme', problem);
  }
  if (solver.time_scheme !== 'shu-osher' && (solver.shu_osher_alpha || solver.shu_osher_beta)) {
    throw new CaseError('solver.time_scheme', 'the Shu-Osher coefficients need time_scheme shu-osher.');
  }
  if (solver.restart_iter > solver.n_iter) {
    const problem = `restart_iter ${solver.restart_iter} is past n_iter ${solver.n_iter}, the step to end at. Raise n_iter.`;
    throw new CaseError('solver.restart_iter', problem);
  }
}

function checkFields({ fields = {}, solver }: Case, model: Model, grid: Grid, shape: Shape): void {
  const inputs = model.fields ?? {};
  for (const [name, values] of Object.entries(fields)) {
    if (!Object.hasOwn(inputs, name)) {
      const remedy = model.fields ? suggest(name, Object.keys(inputs)) : 'Leave it out.';
      throw new CaseError(`fields.${name}`, `model ${solver.model} takes no field ${quote(name)}. ${remedy}`);
    }
    checkValues(`fields.${name}`, values, grid, inputs[name].components(shape));
  }
}

export function resolveCase(given: Case, warn: Warn): Setup {
  const shape = shapeOf(given);
  const { nvars } = shape;
  const section = <Table extends OptionTable>(
    table: Table,
    name: 'solver' | 'physics' | 'weno' | 'muscl' | 'glm_gee',
  ): Resolved<Table> => resolveOptions(table, name, given[name], shape, warn);

  const solver = section(SOLVER_OPTIONS, 'solver');
  const model: Model = MODELS[solver.model];
  checkSolver(solver, model, shape);
  const tableau = TIME_SCHEMES[solver.time_scheme](solver);
  const weno = section(WENO_OPTIONS, 'weno');
  if (weno.p !== 2) warn('weno.p', 'p is not used: as in HyPar, the weights always have the power 2.');

  const grid = new Grid(given.grid, ghostsOf(solver));
  const { initial, exact, fields = {}, body } = given;
  checkValues('initial', initial, grid, nvars);
  if (exact) checkValues('exact', exact, grid, nvars);
  checkFields(given, model, grid, shape);
  const zones = resolveZones(given.boundaries, grid, shape, model.family, warn);
  const periodic = grid.axes.map((axis) => isPeriodic(zones, axis));

  const matchHyPar = solver.match_hypar ?? !model.notInHyPar;
  function keepsSlip(path: string, slip: string): boolean {
    if (matchHyPar && solver.match_hypar === undefined) {
      warn(
        path,
        `as in HyPar, ${slip} In solver.inp, "match_hypar no" mends this, and "match_hypar yes" keeps it.`,
      );
    }
    return matchHyPar;
  }
  const context = { grid, nvars, solver, periodic, fields, hasBody: body !== undefined, keepsSlip };
  const physics = model.build(section(model.options, 'physics'), context);
  if (body && !physics.immersed) {
    throw new CaseError(
      'solver.immersed_body',
      `model ${solver.model} cannot hold an immersed body. Use navierstokes3d.`,
    );
  }

  const interpolation: Interpolation = INTERPOLATIONS[solver.hyp_space_scheme];
  const onWaves = solver.hyp_interp_type
    ? solver.hyp_interp_type === 'characteristic'
    : model.hasWaves === true;
  const characteristic = onWaves && nvars > 1 && !interpolation.linear;
  if (characteristic && !model.hasWaves) {
    const problem = `model ${solver.model} has no characteristic variables. Set hyp_interp_type to components.`;
    throw new CaseError('solver.hyp_interp_type', problem);
  }
  return {
    ...{
      grid,
      nvars,
      initial,
      exact,
      zones,
      periodic,
      solver,
      weno,
      physics,
      interpolation,
      characteristic,
      tableau,
      matchHyPar,
    },
    unit: unitOf(initial),
    muscl: section(MUSCL_OPTIONS, 'muscl'),
    glm_gee: section(GLM_GEE_OPTIONS, 'glm_gee'),
    body: body && blame('body', () => surfaceOf(body)),
    parabolic: PARABOLIC_SCHEMES[solver.par_space_scheme],
  };
}
