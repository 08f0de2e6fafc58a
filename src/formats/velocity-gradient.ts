/** The gradient of the velocity by finite differences, and the fields that follow from it. */

import { denseStrides, forEachIndex, product } from '../arrays.js';
import { sizeOf } from '../mesh/grid-array.js';
import type { HostFormula, Medium } from '../physics/fluids/fluid.js';
import type { Measure } from '../physics/fluids/measures.js';
import { measuresOf } from '../physics/fluids/measures.js';

/** How many points a difference may reach along an axis. */
export const GRADIENT_REACH = 2;

/** The derived fields that follow from the gradient. */
export const gradientMeasures = (medium: Medium, ndims: number): Measure[] =>
  measuresOf(medium, ndims).filter(({ needs, isDensity }) => needs === 'gradient' && !isDensity);

/** The slope at 0 of the parabola whose chords from there to `a` and to `b` have some slopes. */
const parabolaSlope = (a: number, chordA: number, b: number, chordB: number): number =>
  (chordA * b - chordB * a) / (b - a);

/** A formula at each point, to second order. Differences are one-sided where the fluid ends, and beyond it the result is zero. */
export function onGradient(
  grid: readonly Float64Array[],
  velocity: readonly Float64Array[],
  isFluid: (point: number) => boolean,
  formula: HostFormula,
): Float64Array {
  const size = sizeOf({ grid });
  const [strides, values] = [denseStrides(size), new Float64Array(product(size))];
  const inputs = new Float64Array(2 + grid.length ** 2);
  const fluid = new Uint8Array(values.length).map((_, point) => Number(isFluid(point)));
  const has = (axis: number, i: number, point: number, offset: number): boolean =>
    i + offset >= 0 && i + offset < size[axis] && fluid[point + offset * strides[axis]] === 1;
  forEachIndex(size, (index, point) => {
    if (!fluid[point]) return;
    for (let axis = 0; axis < size.length; axis++) {
      const i = index[axis];
      const near = has(axis, i, point, 1) ? 1 : has(axis, i, point, -1) ? -1 : 0;
      const far = has(axis, i, point, -near) ? -near : has(axis, i, point, 2 * near) ? 2 * near : 0;
      const toNear = grid[axis][i + near] - grid[axis][i];
      const toFar = grid[axis][i + far] - grid[axis][i];
      for (let k = 0; k < size.length; k++) {
        const u = velocity[k];
        const nearChord = (u[point + near * strides[axis]] - u[point]) / toNear;
        const farChord = (u[point + far * strides[axis]] - u[point]) / toFar;
        inputs[2 + size.length * axis + k] =
          near && (far ? parabolaSlope(toNear, nearChord, toFar, farChord) : nearChord);
      }
    }
    inputs[0] = grid[0][index[0]];
    inputs[1] = velocity[0][point];
    values[point] = formula(inputs)[0];
  });
  return values;
}
