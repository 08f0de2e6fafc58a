/** Checks that the grid, the boundaries and the terms of a case go with its symmetry. */

import { CaseError } from '../errors.js';
import { faceRadius } from '../mesh/symmetry.js';
import type { Model } from '../physics/model.js';
import type { Setup } from './setup.js';

function checkRadius({ grid, zones, spec }: Setup): void {
  const inner = faceRadius(grid, 0);
  if (inner < 0) {
    const problem = `the first axis is the radius, but it begins at ${Number(inner.toPrecision(6))}.`;
    throw new CaseError(spec.paths.symmetry, `${problem} Let its first cell begin at 0 or above.`);
  }
  for (const { type, axis, side, path } of zones) {
    if (axis > 0 || type === 'sponge') continue;
    if (type === 'periodic')
      throw new CaseError(path, 'the radius cannot be periodic. Give it other boundaries.');
    if (inner > 0 || side === 'high' || type === 'symmetry' || type === 'custom') continue;
    const problem = `this side is the axis, at r = 0, where no ${type} boundary can be.`;
    throw new CaseError(path, `${problem} Choose the type symmetry.`);
  }
}

export function checkSymmetry(setup: Setup, model: Model): void {
  const { spec, grid, hooks } = setup;
  const { symmetry, equations, nvars, paths } = spec;
  if (!symmetry) return;
  const mostAxes = model.symmetries?.[symmetry] ?? 0;
  if (mostAxes === 0)
    throw new CaseError(paths.symmetry, `model ${spec.model} has no ${symmetry} form. Leave symmetry out.`);
  if (grid.ndims > mostAxes) {
    const takes = `here ${symmetry} symmetry takes ${mostAxes > 1 ? 'the radius and z' : 'the radius alone'}`;
    throw new CaseError(paths.symmetry, `${takes}, but the grid has ${grid.ndims} axes.`);
  }
  checkRadius(setup);
  if (equations.kind !== 'custom' || nvars === 1 || !hooks.has('flux') || hooks.has('hoop_flux')) return;
  throw new CaseError(
    paths.symmetry,
    'the flux round the axis is not known. Give it as fn hoop_flux(cell: Cell) -> State: for a fluid, the pressure in ' +
      'the place of the radial momentum, and for variables that are all scalars, State().',
  );
}

/** Only the user knows which of their variables a mirror reverses. What merely diffuses, or is alone round an axis, is a scalar. */
export function checkMirrors({ spec: { equations, nvars, symmetry }, zones, hooks }: Setup): void {
  if (equations.kind !== 'custom' || hooks.has('reflected')) return;
  const mayHaveVector = (axis: number): boolean =>
    nvars > 1 ? hooks.has('flux') || hooks.has('rate') : hooks.has('flux') && !(symmetry && axis === 0);
  const mirror = zones.find(({ type, axis }) => type === 'symmetry' && mayHaveVector(axis));
  if (!mirror) return;
  throw new CaseError(
    mirror.path,
    'a mirror reverses the normal part of each vector, but which variables those are is not known. ' +
      'Give the mirror image as fn reflected(u: State, axis: u32) -> State. If all are scalars, return u.',
  );
}
