/** The checks on the parts of a case, and what follows from one part alone. */
import { chunks } from '../arrays.js';
import { CaseError, quote, suggest } from '../errors.js';
import type { SolverSettings } from '../importers/case/keywords.js';
import type { Shape } from '../input/options.js';
import { type Box, type Grid, indexIn, MAX_DIMENSIONS } from '../mesh/grid.js';
import { type GridArray, type LazyCase, valuesIn } from '../mesh/grid-array.js';
import type { Model } from '../physics/model.js';
import { ZONE_TYPES } from '../spec/boundaries/zone-types.js';
import { INTERPOLATIONS, PARABOLIC_SCHEMES } from '../spec/schemes.js';
import { declares } from '../spec/wgsl/wgsl.js';

const MAX_PROBES = 64;

const [ORDINARY_POWER, LARGEST_POWER] = [20, 100];

/** Checks the length of an array on the grid, and gives its values in a box, which must be finite. */
export function checkedValues(
  path: string,
  array: GridArray,
  grid: Grid,
  box: Box,
  nvars: number,
): Float64Array {
  if (array.length !== grid.points * nvars)
    throw new CaseError(path, `holds ${array.length} numbers, but the grid needs ${grid.points * nvars}.`);
  const values = valuesIn(array, grid.size, box);
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const point = grid.describe(indexIn(box, Math.floor(i / nvars)));
    const problem = `variable ${i % nvars} is ${values[i]} at ${point}. Every value must be finite.`;
    throw new CaseError(path, problem);
  }
  return values;
}

/** 1, unless the state is very large or very small. */
export function unitOf(largest: number): number {
  const power = Math.round(Math.log2(largest || 1));
  return Math.abs(power) > ORDINARY_POWER ? 2 ** Math.max(-LARGEST_POWER, Math.min(power, LARGEST_POWER)) : 1;
}

/** `onFaces` tells whether there is a viscous flux that is to be taken on the faces, which reaches further. */
export function ghostsOf(solver: SolverSettings, onFaces: boolean, hasScalars: boolean): number {
  const { ghost, hyp_space_scheme, par_space_scheme, ko_order } = solver;
  const needs: [number, string][] = [
    [INTERPOLATIONS[hyp_space_scheme].ghost, `hyp_space_scheme ${hyp_space_scheme}`],
    [PARABOLIC_SCHEMES[par_space_scheme].order / 2, `par_space_scheme ${par_space_scheme}`],
    [solver.ko_dissipation > 0 ? ko_order / 2 : 0, `ko_order ${ko_order}`],
  ];
  const viscous = onFaces && PARABOLIC_SCHEMES[par_space_scheme].order === 4 ? 3 : 0;
  // A scalar's flux looks at the flux of mass on the next face too.
  if (hasScalars) needs.push([1 + Math.max(needs[0][0], viscous, 2), 'a passive scalar']);
  const [[needed, cause]] = needs.sort(([a], [b]) => b - a);
  if (ghost !== undefined && ghost < needed) {
    const problem = `ghost is ${ghost}, but ${cause} needs ${needed}. Set ghost to ${needed}.`;
    throw new CaseError('solver.ghost', problem);
  }
  return ghost ?? Math.max(needed, viscous);
}

export function checkSolver(solver: SolverSettings, model: Model, shape: Shape, scalars: number): void {
  for (const name of ['ndims', 'nvars'] as const) {
    const needed = model[name] && model[name] + (name === 'nvars' ? scalars : 0);
    if (needed === undefined || needed === shape[name]) continue;
    const problem = `model ${solver.model} needs ${name} ${needed}, not ${shape[name]}.`;
    throw new CaseError(`solver.${name}`, problem);
  }
  if (shape.ndims > (model.mostAxes ?? MAX_DIMENSIONS))
    throw new CaseError('solver.ndims', `model ${solver.model} takes at most ${model.mostAxes} axes.`);
  if (solver.op_file_format === 'centpack' && shape.ndims > 2) {
    const problem = "CentPack's files have at most two axes. Choose npy or binary.";
    throw new CaseError('solver.op_file_format', problem);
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
  if (solver.time_scheme !== 'shu-osher' && (solver.shu_osher_alpha || solver.shu_osher_beta))
    throw new CaseError('solver.time_scheme', 'the Shu-Osher coefficients need time_scheme shu-osher.');
  if (solver.op_file_format === 'vtk' && shape.ndims > 3)
    throw new CaseError('solver.op_file_format', 'VTK has at most three axes. Choose npy or binary.');
}

export function checkFields(given: LazyCase, model: Model, grid: Grid, box: Box, shape: Shape): void {
  const { fields = {}, solver } = given;
  const inputs = model.fields ?? {};
  for (const [name, values] of Object.entries(fields)) {
    if (!Object.hasOwn(inputs, name)) {
      const remedy = model.fields ? suggest(name, Object.keys(inputs)) : 'Leave it out.';
      throw new CaseError(`fields.${name}`, `model ${solver.model} takes no field ${quote(name)}. ${remedy}`);
    }
    const checked = checkedValues(`fields.${name}`, values, grid, box, inputs[name].components(shape));
    const wrong = inputs[name].positive ? checked.findIndex((value) => value <= 0) : -1;
    if (wrong < 0) continue;
    const point = grid.describe(indexIn(box, wrong));
    throw new CaseError(`fields.${name}`, `is ${checked[wrong]} at ${point}, but must be positive.`);
  }
}

export function checkOwnBoundaries({ boundaries, wgsl = [] }: LazyCase): void {
  boundaries.forEach(({ name }, i) => {
    if (name === undefined || declares(wgsl, name)) return;
    const problem = `${quote(name)} is no type of boundary, and the case's WGSL has no such function.`;
    throw new CaseError(`boundaries.${i}`, `${problem} ${suggest(name, Object.keys(ZONE_TYPES))}`);
  });
}

export function probesOf(coordinates: readonly number[], grid: Grid): number[][] {
  const probes = chunks(coordinates, grid.ndims);
  if (coordinates.length % grid.ndims !== 0 || probes.length > MAX_PROBES) {
    const problem = `probes needs ${grid.ndims} coordinates for each of up to ${MAX_PROBES} points.`;
    throw new CaseError('solver.probes', problem);
  }
  const outside = probes.find((point) =>
    point.some((x, axis) => x < grid.x(axis, -1) || x > grid.x(axis, grid.size[axis])),
  );
  if (outside)
    throw new CaseError('solver.probes', `the probe at (${outside.join(', ')}) is outside the grid.`);
  return probes;
}
