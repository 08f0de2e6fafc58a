/** The checks on the parts of a case, and what follows from one part alone. */

import { CaseError, quote, suggest } from '../errors.js';
import { type Box, Grid, indexIn, MAX_DIMENSIONS } from '../mesh/grid.js';
import { type GridArray, valuesIn } from '../mesh/grid-array.js';
import type { Model } from '../physics/model.js';
import { INTERPOLATIONS, PARABOLIC_SCHEMES } from '../spec/schemes.js';
import type { Specification } from '../spec/specification.js';
import { wrongCount } from '../spec/wording.js';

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
export function ghostsOf(
  { space, words, paths }: Specification,
  onFaces: boolean,
  hasScalars: boolean,
): number {
  const { ghost, scheme, parabolic, dissipation } = space;
  const { order } = PARABOLIC_SCHEMES[parabolic.scheme];
  const needs: [number, string][] = [
    [INTERPOLATIONS[scheme].ghost, `${words.scheme} ${scheme}`],
    [order / 2, `${words.parabolicScheme} ${parabolic.scheme}`],
    [(dissipation?.order ?? 0) / 2, `${words.dissipationOrder} ${dissipation?.order}`],
  ];
  const viscous = onFaces && order === 4 ? 3 : 0;
  // A scalar's flux looks at the flux of mass on the next face too.
  if (hasScalars) needs.push([1 + Math.max(needs[0][0], viscous, 2), 'a passive scalar']);
  const [[needed, cause]] = needs.sort(([a], [b]) => b - a);
  if (ghost !== undefined && ghost < needed)
    throw new CaseError(
      paths.ghost,
      `ghost is ${ghost}, but ${cause} needs ${needed}. Set ghost to ${needed}.`,
    );
  return ghost ?? Math.max(needed, viscous);
}

export function checkShapeOf(spec: Specification, model: Model, scalars: number): void {
  if (spec.grid.length > (model.mostAxes ?? MAX_DIMENSIONS))
    throw new CaseError(spec.paths.ndims, `model ${spec.model} takes at most ${model.mostAxes} axes.`);
  const needed = model.nvars && model.nvars(spec.grid.length) + scalars;
  if (needed && needed !== spec.nvars) throw wrongCount(spec, 'nvars', needed, spec.nvars);
}

export function checkFields(
  { fields, model: modelName, nvars }: Specification,
  model: Model,
  grid: Grid,
  box: Box,
): void {
  const shape = { ndims: grid.ndims, nvars };
  const inputs = model.fields ?? {};
  for (const [name, values] of Object.entries(fields)) {
    if (!Object.hasOwn(inputs, name)) {
      const remedy = model.fields ? suggest(name, Object.keys(inputs)) : 'Leave it out.';
      throw new CaseError(`fields.${name}`, `model ${modelName} takes no field ${quote(name)}. ${remedy}`);
    }
    const checked = checkedValues(`fields.${name}`, values, grid, box, inputs[name].components(shape));
    const wrong = inputs[name].positive ? checked.findIndex((value) => value <= 0) : -1;
    if (wrong < 0) continue;
    const point = grid.describe(indexIn(box, wrong));
    throw new CaseError(`fields.${name}`, `is ${checked[wrong]} at ${point}, but must be positive.`);
  }
}

export function probesOf({ measurements, paths }: Specification, grid: Grid): readonly (readonly number[])[] {
  const probes = measurements.probes?.points ?? [];
  const outside = probes.find((point) =>
    point.some((x, axis) => x < grid.x(axis, -1) || x > grid.x(axis, grid.size[axis])),
  );
  if (outside) throw new CaseError(paths.probes, `the probe at (${outside.join(', ')}) is outside the grid.`);
  return probes;
}

export function gridOf({ axisNames, grid: coordinates, paths }: Specification, ghost: number): Grid {
  const [grid, fewest] = [new Grid(coordinates, ghost), Math.max(2, ghost)];
  for (const [axis, x] of grid.coordinates.entries()) {
    if (x.length < fewest)
      throw new CaseError(
        paths.size,
        `axis ${axisNames[axis]} has ${x.length} points, but needs at least ${fewest}.`,
      );
    const wrong = x.findIndex((value, i) => !Number.isFinite(value) || (i > 0 && value <= x[i - 1]));
    if (wrong < 0) continue;
    const problem = `the coordinates along axis ${axisNames[axis]} must increase, but point ${wrong} is at ${x[wrong]}.`;
    throw new CaseError(paths.grid, `${problem} Do they match the grid's size?`);
  }
  return grid;
}
